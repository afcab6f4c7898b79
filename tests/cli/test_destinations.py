"""Output to ASCII terminals, closed pipes, full disks and files that exist."""

import io
import os
import shlex
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import pytest
from command_line import EXAMPLES, FZN_COMMAND, PATIENCE, csp, finish, spawn, start

from csp_cli.cli import app, fzn
from csp_cli.report.text import SPELL_OUT

ASCII = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
FLAT = "var 2..2: x :: output_var; solve satisfy;"
HOSTILE = "[red]\x1b[41m\x9b\u202e"

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses Linux's devices and locales")


def fzn_csp(*arguments, **streams):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
    return subprocess.run(
        [*FZN_COMMAND, *arguments], input=FLAT, text=True, timeout=PATIENCE, **streams
    )


def in_ascii(*arguments):
    stream = io.TextIOWrapper(io.BytesIO(), "ascii", SPELL_OUT, write_through=True)
    digits = sys.get_int_max_str_digits()
    with redirect_stdout(stream), redirect_stderr(stream):
        app.run(list(map(str, arguments)))
    sys.set_int_max_str_digits(digits)  # A run lifts it.
    return stream.buffer.getvalue().decode()


def test_an_ascii_terminal(write):
    model = write("domain ö in 1..2; ö ≥ 2")
    assert in_ascii("solve", model, "--format", "rich").startswith("\\xf6 = 2\n")
    assert in_ascii("filter", model, "--format", "rich").startswith("\\xf6 in {2}\n")
    assert "\\xf6 != 1: " in in_ascii("trace", model)
    _, line, caret, _ = in_ascii("solve", write("domain ö in 1..2; ö ≥ z")).splitlines()
    assert line[caret.index("^") :] == "z"


def test_names_typed_in_an_ascii_locale(write, tmp_path):
    model = write("let ä = 1; domain ö in ä..2")
    assert "alone force ö ≠ 1" in spawn("explain", model, "-Dä=2", "--why", "ö ≠ 1", env=ASCII).out
    assert spawn("shell", model, stdin=f"save {tmp_path}/ö.csp", env=ASCII).err == ""
    assert "domain ö" in (tmp_path / "ö.csp").read_text(encoding="utf-8")


@pytest.mark.parametrize("format_name", ["rich", "plain", "json", "csv"])
def test_labels_stay_text(write, format_name):
    model = write(f'domain x in 1..2\n"={HOSTILE}": x > 2 # {HOSTILE}', f"{HOSTILE}.csp")
    for command in (["explain"], ["trace"], ["check", "--solution", write("x = 1", "s")]):
        printed = csp(*command, model, "--format", format_name).out
        assert "=[red]\\" in printed
        assert not set(printed) & set("\x1b\x9b\u202e")
        assert ",=" not in printed


def test_the_page_spells_out_overrides(write):
    page = csp("trace", write(f'domain x in 1..2\n"{HOSTILE}": x > 1'), "--html", "-").out
    assert page.count("\\\\u202e") == page.count("u202e") > 1


def test_fzn_csp_spells_out_a_wrong_argument(capsys):
    assert fzn.run(["m.fzn", HOSTILE]) == 2
    assert "[red]\\x1b[41m\\x9b\\u202e" in capsys.readouterr().err


def test_fzn_csp_reads_standard_input():
    assert fzn_csp("-").stdout == "x = 2;\n----------\n"


def test_fzn_csp_on_a_full_disk():
    with Path("/dev/full").open("w") as full:
        outcome = fzn_csp("--help", stdout=full)
    assert outcome.returncode == 2
    assert outcome.stderr.startswith("csp: error: cannot write the output")


def test_help_into_a_closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    outcome = finish(start("--help", stdout=writer))
    os.close(writer)
    assert (outcome.status, outcome.err) == (141, "")


def test_a_file_is_replaced_whole_or_not_at_all(write, tmp_path):
    import resource

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    model, old = write("domain x in 1..2\n" + "# long\n" * 500), write("old", "old")
    for arguments in (["trace", model, "--html", old], ["shell", model]):
        assert "too large" in finish(start(*arguments, preexec_fn=limit), f"save {old}").err
        assert old.read_text() == "old"
    assert set(tmp_path.iterdir()) == {model, old}


def test_where_a_page_may_go(write, tmp_path):
    model = write("domain x in 1..2")
    assert csp("trace", model, "--html", model).status == 2
    assert csp("trace", model, "--html", f"{tmp_path}/new/").status == 2
    assert [each.read_text() for each in tmp_path.iterdir()] == ["domain x in 1..2"]
    assert spawn("trace", model, "--html", "/dev/stdout").out.startswith("<!doctype html>")


def examples_in(help_text):
    return [
        shlex.split(line)
        for line in help_text.partition("Examples:")[2].split("\n\n")[0].splitlines()
    ]


@pytest.mark.parametrize("command", ["solve", "filter", "compare", "check", "explain", "trace"])
def test_the_examples_in_help_work(command, write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("queens.csp", "zebra.csp", "sudoku.csp"):
        write((EXAMPLES / name).read_text(encoding="utf-8"), name)
    write(csp("solve", "queens.csp").out, "answer.txt")
    lines = [each for each in examples_in(csp(command, "--help").out) if each]
    alone = [each for each in lines if not {"|", ">", "--jobs"} & set(each)]
    assert {csp(*each[1:]).status for each in alone} == {0}


def test_the_examples_of_fzn_csp_work(write, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write(FLAT, "model.fzn")
    lines = [each for each in examples_in(fzn_csp("--help").stdout) if each[:1] == ["fzn-csp"]]
    assert [fzn.run(each[1:]) for each in lines] == [0, 0]
    assert capsys.readouterr().out.count("x = 2;") == 2
