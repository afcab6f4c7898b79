"""Help, the examples, and every way to go wrong."""

import re
import shlex

import pytest
from command_line import EXAMPLES, csp

import csp_cli
from csp_cli.base.errors import SolverFault
from csp_cli.cli import app

QUEENS = EXAMPLES / "queens.csp"


@pytest.mark.parametrize("command", ["", *app.csp.commands])
def test_every_help_has_an_example(command):
    outcome = csp(*command.split(), "--help")
    assert outcome.status == 0
    assert f"csp {command}" in outcome.out.partition("Examples:")[2]


def test_version():
    assert re.fullmatch(r"csp \d+\.\d+\S*\n", csp("--version").out)


def test_no_command_shows_the_help():
    outcome = csp()
    assert outcome.status == 2
    assert "Commands:" in outcome.err


def test_example_lists_each_with_its_first_line():
    listed = dict(line.split(maxsplit=1) for line in csp("example").out.splitlines())
    assert listed == {
        path.stem: path.read_text().splitlines()[0].removeprefix("# ")
        for path in (*EXAMPLES.glob("[a-z]*.*"), *EXAMPLES.glob("*/*.csp"))
    }


def test_example_prints_one():
    assert csp("example", "queens") == csp("example", "queens.csp") == (0, QUEENS.read_text(), "")


@pytest.mark.parametrize(("name", "hint"), [("qeens", "did you mean 'queens'?"), ("../x", "zebra")])
def test_unknown_example(name, hint):
    outcome = csp("example", name)
    assert outcome.status == 2
    assert hint in outcome.err


@pytest.mark.parametrize(
    ("arguments", "mention"),
    [
        ("solve --all -n 2", "contradict"),
        ("solve -n 1 --expect unique", "2 solutions"),
        ("solve -n 0", "-n"),
        ("solve --expect many", "unique"),
        ("solve --expect -1", "unique"),
        ("solve -D n", "NAME=VALUE"),
        ("solve -D =3", "NAME=VALUE"),
        ("solve --time-limit 0", "seconds"),
        ("solve --time-limit nan", "seconds"),
        ("solve --time-limit 5s", "seconds"),
        ("solve --format xml", "jsonl"),
        ("solve --cuont", "--count"),
        ("solve --\x1b[2J", "No such option"),
        ("solve - -", "only once"),
        ("solve missing.csp", "missing.csp"),
        ("check", "--solution"),
        ("check - --solution -", "both"),
        ("slove", "slove"),
    ],
)
def test_wrong_command_line(arguments, mention):
    outcome = csp(*shlex.split(arguments), QUEENS)
    assert (outcome.status, outcome.out) == (2, "")
    assert "error: " in outcome.err
    assert mention in outcome.err
    assert "\x1b" not in outcome.err


def test_wrong_model_is_located(write):
    model = write("domain red, green in 1..3\nred < gren\n")
    outcome = csp("solve", model, "--format", "json")
    place, line, caret, hint = outcome.err.splitlines()
    assert (outcome.status, outcome.out) == (2, "")
    assert place.startswith(f"{model}:2:7: error: ")
    assert line[caret.index("^") :] == "gren"
    assert "green" in hint


@pytest.mark.parametrize(
    ("failure", "status", "mention"),
    [
        (SolverFault("a solution fails its check"), 70, "a solution fails its check"),
        (KeyError("x"), 70, "KeyError"),
        (RecursionError(), 70, "bug"),
        (MemoryError(), 2, "out of memory"),
    ],
)
def test_failure_is_one_message(monkeypatch, failure, status, mention):
    def fail(*_arguments, **_options):
        raise failure

    monkeypatch.setattr(csp_cli, "solve", fail)
    outcome = csp("solve", QUEENS, "--format", "json")
    assert (outcome.status, outcome.out) == (status, "")
    assert mention in outcome.err
    assert len(outcome.err.splitlines()) == 2


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("filter --level ac3", "--level ac --algorithm ac3"),
        ("solve --level SAC-1", "--level sac --algorithm sac1"),
        ("filter --level simplex", "--level polysa --algorithm simplex"),
        ("solve --json", "--format json"),
        ("solve -json", "--format json"),
        ("compare --csv", "--format csv"),
        ("filter --sac", "--level sac"),
        ("solve --unsat", "--expect unsat"),
        ("solve --timeout 5", "--time-limit SECONDS"),
        ("solve --time_limit=5", "--time-limit"),
        ("solve --threads=4", "--jobs N"),
        ("solve -j4", "--jobs N"),
        ("solve -a", "--all"),
        ("solve --n=12", "-D n=VALUE"),
    ],
)
def test_option_from_elsewhere(typed, meant):
    command, *options = typed.split()
    outcome = csp(command, QUEENS, *options)
    assert outcome.status == 2
    assert f"write '{meant}'" in outcome.err
    assert "Did you mean" not in outcome.err
    filled = re.sub(r"SECONDS|VALUE|(?<=limit)$", " 4", meant).replace("= ", "=").replace("N", "1")
    assert csp(command, QUEENS, *filled.split()).status in (0, 1)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("MODEL", "solve MODEL"),
        ("MODEL --count", "solve MODEL --count"),
        ("--count MODEL", "solve --count MODEL"),
        ("--format json filter MODEL", "filter --format json MODEL"),
        ("run MODEL", "solve MODEL"),
        ("count MODEL", "solve --count MODEL"),
        ("help solve", "solve --help"),
        ("-V", "--version"),
    ],
)
def test_command_from_elsewhere(typed, meant):
    def words(line):
        return [str(QUEENS) if word == "MODEL" else word for word in line.split()]

    assert f"write 'csp {shlex.join(words(meant))}'" in csp(*words(typed)).err
    assert csp(*words(meant)).status == 0


def test_hint_names_no_option_that_the_command_lacks():
    assert "write '--jobs" not in csp("explain", QUEENS, "--threads", "2").err
    assert "'csp explain'" in csp("solve", QUEENS, "--why", "q[1] = 1").err
