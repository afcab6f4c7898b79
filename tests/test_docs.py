"""The README and the manual say what happens.

python    runs, and its assertions hold
console   each `$ command` prints the lines under it; `...` stands for any lines, and timings vary
sh        a line that runs csp, and needs nothing that is not here, ends in no error

A page's commands run in order in an empty folder, with each example in it as NAME.csp. A block
whose first line is a comment naming a file, such as `# money.csp`, is saved there as that file.
"""

import os
import re
import shlex
import shutil
import signal
import subprocess
import textwrap
from pathlib import Path

import pytest
from command_line import COMMAND, EXAMPLES, FZN_COMMAND, PATIENCE

import csp_cli
from csp_cli.base import limits

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FILE_NAME = re.compile(r"[#%] ([\w-]+\.\w+)\n")
TIMING = re.compile(r" *\d[\d,.]* ?(?:[mµ]?s|seconds)\b|(?<=seconds)\W+[\d.e-]+")
# What a line of an sh block may run beside csp.
HARMLESS = {"csp", "echo", "printf", "cat", "head", "tail", "grep", "wc", "sort"}
# An sh line that is still searching after this many seconds had nothing wrong with its usage.
LONG_SEARCH = 4


def blocks_of(page):
    """The language and text of each fenced block."""
    found = re.findall(r"^( *)```(\w*)\n(.*?)^\1```$", page.read_text("utf-8"), re.S | re.M)
    return [(language, textwrap.dedent(text)) for _, language, text in found]


def exchanges(block):
    """Each command of a console block, with what it is said to print."""
    pieces = re.split(r"^\$ ((?:.*\\\n)*.*)\n", block, flags=re.M)
    assert not pieces[0], "a console block starts with a command"
    return zip(pieces[1::2], pieces[2::2], strict=True)


def agrees(expected, printed):
    def lines(text):
        return [TIMING.sub("<time>", line).rstrip() for line in text.rstrip().splitlines()]

    pattern = [
        r"(?:.*\n)*?" if x.strip() == "..." else re.escape(x + "\n") for x in lines(expected)
    ]
    return bool(re.fullmatch("".join(pattern), "".join(x + "\n" for x in lines(printed))))


def can_run(line, folder):
    """Whether it runs csp, with no terminal, no other tool and no file that is not there."""
    lexer = shlex.shlex(line, posix=True, punctuation_chars=True)
    lexer.whitespace_split = True
    words = list(lexer)
    pairs = list(zip([";", *words], words, strict=False))
    programs = {word for before, word in pairs if before in ("|", ";", "&&", "||", "(")}
    made = {word for before, word in pairs if before in (">", "--html")}
    files = {word for word in words if re.fullmatch(r"[\w./-]+\.[a-z]\w*|FILE\S*", word)}
    waits = "--step" in words or ("shell" in words and not {"|", "<"} & set(words))
    return (
        "csp" in programs
        and programs <= HARMLESS
        and not waits
        and not re.search(r"[$`~]", line)
        and all((folder / name).exists() for name in files - made)
    )


class Scratch:
    """A folder to work in, and a `csp` and an `fzn-csp` that note each exit status."""

    def __init__(self, root):
        self.folder, self._statuses = root / "work", root / "statuses"
        shutil.copytree(EXAMPLES, self.folder)
        note = f"echo $status >> {shlex.quote(str(self._statuses))}"
        for name, command in (("csp", COMMAND), ("fzn-csp", FZN_COMMAND)):
            (root / name).write_text(
                f'#!/bin/sh\n{shlex.join(command)} "$@"\nstatus=$?\n{note}\nexit $status'
            )
            (root / name).chmod(0o755)
        self._env = {
            **{name: value for name, value in os.environ.items() if "COLOR" not in name},
            "PATH": f"{root}{os.pathsep}{os.environ['PATH']}",
            "HOME": str(root),
            "COLUMNS": "100",
            "PYTHONUTF8": "1",
        }

    def run(self, command, seconds):
        """What it prints on both streams, and the statuses with which csp exits."""
        self._statuses.write_text("")
        with subprocess.Popen(
            ["bash", "-c", command],
            cwd=self.folder,
            env=self._env,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            start_new_session=True,
        ) as process:
            try:
                printed = process.communicate(timeout=seconds)[0]
            except subprocess.TimeoutExpired:
                os.killpg(process.pid, signal.SIGKILL)
                printed = "(still running)"
        return printed, set(map(int, self._statuses.read_text().split()))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_commands(page, tmp_path):
    scratch, wrong = Scratch(tmp_path), []
    for language, text in blocks_of(page):
        if language == "console":
            for command, expected in exchanges(text):
                printed, _ = scratch.run(command, PATIENCE)
                if not agrees(expected, printed):
                    wrong.append(f"$ {command}\n{printed}-- but the page has --\n{expected}")
        elif language == "sh":
            for line in text.replace("\\\n", " ").splitlines():
                if "csp " in line and can_run(line, scratch.folder):
                    printed, statuses = scratch.run(line, LONG_SEARCH)
                    if statuses & {2, 70}:
                        wrong.append(f"$ {line}\n{printed}")
        elif named := FILE_NAME.match(text):
            (scratch.folder / named[1]).write_text(text, encoding="utf-8")
    if wrong:
        pytest.fail("\n".join(wrong), pytrace=False)


@pytest.mark.parametrize(
    "code",
    [
        pytest.param(code, id=page.name)
        for page in PAGES
        for language, code in blocks_of(page)
        # A file with a name is installed by a test of its own.
        if language == "python" and not code.startswith("# ")
    ],
)
def test_python_block(code):
    assert "assert" in code
    exec(code, {})


def test_the_comparison_can_fail():
    assert agrees("a\n...\nd in 0.5 s\n", "a\nb\nc\nd in 12 ms\n")
    assert not agrees("a\n...\nd\n", "a\nb\n")
    assert not agrees("a\n", "a\nb\n")
    assert not agrees("2 solutions\n", "3 solutions\n")


def test_which_lines_are_run():
    assert can_run("echo 'x; y' | csp solve zebra.csp - > out.txt  # why", EXAMPLES)
    for line in ("csp solve absent.csp", "csp shell", "csp trace --step", "pip install csp"):
        assert not can_run(line, EXAMPLES)


def test_the_phrasebook_speaks_the_language():
    table = (ROOT / "docs/recipes.md").read_text("utf-8").partition("## Phrasebook")[2]
    cells = re.findall(r"^\| (`.*?) \|", table, re.M)[1:]
    first, second, *phrases = [each for cell in cells for each in re.findall("`(.*?)`", cell)]
    known = f"""{first}; {second}; data staff = "s.csv" key name; bool p, q; let c = x
        domain a, b in 1..3; domain m[1..2, 1..2] in 0..1; let i = 1; let j = 1"""
    assert len(phrases) > 15
    for each in phrases:
        statement = each if each.startswith(("forall", "minimize")) else f"let it = {each}"
        csp_cli.loads(f"{known}\n{statement}", data={"staff": [{"name": "Ann", "wage": 1}]})


def test_every_limit_is_stated_on_its_page():
    cells = re.findall(r"\| ([^|]+) \|$", (ROOT / "docs/limits.md").read_text("utf-8"), re.M)
    for name, size in vars(limits).items():
        if name.startswith(("MAX_", "MOST_")):
            powers = {f"±2^{size.bit_length() - 1}"} if size.bit_count() == 1 else set()
            spellings = {f"{size:,}", f"{size / 2**20:g} MiB", f"{size / 2**30:g} GiB", *powers}
            assert spellings & set(cells), name


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for path, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text("utf-8")):
        text = (page.parent / path if path else page).read_text("utf-8", "replace")
        headings = [re.sub(r"[^\w -]", "", each) for each in re.findall(r"^#+ (.*)", text, re.M)]
        assert not anchor or anchor in [each.lower().replace(" ", "-") for each in headings], path
