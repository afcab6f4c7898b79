"""The shell as a line protocol and on a terminal, and `csp explain`."""

import json
import os
import pty
import re
import select

import pytest
from command_line import EXAMPLES, PATIENCE, csp, spawn, start

BICYCLE = EXAMPLES / "bicycle.csp"


def test_a_conversation(tmp_path):
    with start("shell", "--format", "jsonl") as process:

        def ask(line):
            process.stdin.write(line + "\n")
            process.stdin.flush()
            return json.loads(process.stdout.readline())

        assert ask("domain x, y, g[1..2] in 1..3")["status"] == "consistent"
        assert ask("# no answer\n\nadd up: x < y")["changed"] == {"x": [[1, 2]], "y": [[2, 3]]}
        assert ask("add y < 3")["added"] == ["1"]
        before = ask("domains")
        mistakes = [
            "add x <",
            "add up: x = 1",
            "retract down",
            "x < 2",
            "domains z",
            "why y",
            "add",
            "domain w in 1..2; z < 1",
            "solve it",
            f"save {tmp_path}/no/m.csp",
            "undo 2",
            "\0",
        ]
        assert {ask(each)["status"] for each in mistakes} == {"error"}
        assert ask("domains") == before
        assert ask("domains x, g[2]")["domains"] == {"x": [[1, 1]], "g[2]": [[1, 3]]}
        why = ask("why x != 2")
        assert (why["status"], why["names"]) == ("explained", ["up", "1"])
        assert [step["variable"] for step in why["chain"]] == ["y", "x"]
        assert ask('add "my rule": x = 2')["status"] == "unsat"
        assert ask("solve")["status"] == ask("domains")["status"] == "unsat"
        assert ask("retract 1")["status"] == "consistent"
        assert ask("solve")["solutions"][0]["y"] == 3
        assert ask("undo")["status"] == "unsat"
        assert ask("retract my rule")["retracted"] == ["my rule"]
        assert [each["name"] for each in ask("list")["constraints"]] == ["up", "1"]
        assert ask(f"save {tmp_path}/m.csp")["status"] == ask("quit")["status"] == "ok"
        assert process.wait(PATIENCE) == 0
    assert (
        csp("filter", tmp_path / "m.csp", "--format", "json").json["domains"] == before["domains"]
    )


def test_the_time_limit_is_for_each_command():
    pigeons = "domain p[1..30] in 1..29\nadd forall i in 1..30, j in 1..i-1: (p[i] - p[j])^2 > 0"
    outcome = spawn(
        "shell", "--format", "jsonl", "--time-limit", 2, stdin=f"{pigeons}\nsolve\nundo"
    )
    statuses = [json.loads(line)["status"] for line in outcome.out.splitlines()]
    assert statuses == ["consistent", "consistent", "unknown", "consistent"]


def test_warnings_and_strict(tmp_path):
    (model := tmp_path / "m.csp").write_text("domain x in 0..1\nx not in 3..2\n")
    script = "domain y in 0..1\nadd y not in {1-5}\nadd y = 1\nlist\n"
    outcome = spawn("shell", model, "--format", "jsonl", stdin=script)
    replies = list(map(json.loads, outcome.out.splitlines()))
    assert "m.csp:2:10: warning" in outcome.err
    assert [[each["column"] for each in r.get("warnings", [])] for r in replies] == [
        [],
        [15],
        [],
        [],
    ]
    assert "2:15: warning" in (printed := spawn("shell", stdin=script).err)
    assert "  add y not in {1-5}\n" in printed

    assert spawn("shell", model, "--strict", stdin=script)[:2] == (2, "")
    outcome = spawn("shell", "--strict", "--format", "jsonl", stdin=script)
    replies = list(map(json.loads, outcome.out.splitlines()))
    assert replies[1]["status"] == "error"
    assert replies[3]["constraints"] == [{"name": "1", "text": "y = 1"}]


def test_a_piped_save_does_not_ask(tmp_path):
    (other := tmp_path / "other.csp").write_text("old")
    spawn("shell", stdin=f"domain x in 0..1\nsave {other}\n")
    assert other.read_text() == "domain x in 0..1\n"


def test_on_a_terminal(tmp_path):
    (loaded := tmp_path / "bicycle.csp").write_bytes(BICYCLE.read_bytes())
    (other := tmp_path / "other.csp").write_text("old")
    ours, theirs = pty.openpty()
    env = {"TERM": "xterm", "XDG_STATE_HOME": str(tmp_path), "PROMPT_TOOLKIT_NO_CPR": "1"}

    def type_and_expect(keys, expected):
        os.write(ours, keys.encode())
        seen = ""
        while not re.search(expected, re.sub(r"\x1b\[[0-9;?]*\w", "", seen), re.S):
            assert select.select([ours], [], [], PATIENCE)[0], seen
            seen += os.read(ours, 4096).decode(errors="replace")

    with start("shell", loaded, env=env, stdin=theirs, stdout=theirs, stderr=theirs) as process:
        try:
            type_and_expect("", "csp>")
            type_and_expect("add motor: drive = elec\t", "tric")
            type_and_expect("\r", r"lost \{pedal\}.*csp>")
            type_and_expect("half a line\x03", r"line.*csp>")
            type_and_expect("retract cl\t", "earance")
            type_and_expect("\x15retract motor\r", r"regained \{pedal\}.*csp>")
            type_and_expect(f"save {loaded}\r", "saved.*csp>")
            for refusal in ("\r", "n\r", "\x03"):
                type_and_expect(f"save {other}\r", "y/N")
                type_and_expect(refusal, "not saved.*csp>")
            assert other.read_text() == "old"
            type_and_expect(f"save {other}\r", "y/N")
            type_and_expect("y\r", "saved.*csp>")
            assert other.read_text() == loaded.read_text()
            type_and_expect(f"save {other}\r", "saved.*csp>")
            os.write(ours, b"\x04")
            assert process.wait(PATIENCE) == 0
        finally:
            process.kill()
            os.close(ours)
            os.close(theirs)
    assert "add motor: drive = electric" in (tmp_path / "csp-cli/history").read_text()


@pytest.mark.parametrize("format_name", ["rich", "plain", "csv", "json"])
def test_explain_in_each_format(format_name):
    outcome = csp("explain", EXAMPLES / "timetable.csp", "--format", format_name)
    assert outcome.status == 0
    assert "the stage is busy first" in outcome.out
    assert "two rooms" not in outcome.out


def test_nothing_to_explain_and_a_wrong_fact():
    assert csp("explain", BICYCLE).status == 1
    assert csp("explain", BICYCLE, "--why", "frame = city").status == 1
    assert "did you mean 'frame'?" in csp("explain", BICYCLE, "--why", "fram = city").err


def test_solve_points_to_explain():
    assert "csp explain" in csp("solve", EXAMPLES / "timetable.csp").err
