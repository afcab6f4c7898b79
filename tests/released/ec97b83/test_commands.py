"""What the commands do that one recorded answer cannot show."""

import json
import re
import shutil
import signal
import subprocess
import sysconfig
from pathlib import Path
from string import Template

import pytest
from pygments.lexers import get_lexer_by_name, get_lexer_for_filename
from pygments.token import Comment, Error, Keyword

import csp_cli

from ..formats import READERS, csv_records, flatzinc, json_lines, lines, matches
from ..releases import recorded

EVENT_KEYS = recorded("ec97b83", "event-keys")


@pytest.mark.parametrize(("option", "count"), [("", 1), ("-n 2", 2)])
def test_some_of_several_solutions(run, option, count):
    for command, path, reader in (
        ("csp solve plan.csp --format jsonl", "plan.jsonl", READERS["jsonl solutions"]),
        ("fzn-csp flatzinc/pair.fzn", "pair.out", flatzinc),
    ):
        every = reader(Path("solutions", path).read_text("utf-8"))["solutions"]
        found = reader(run(f"{command} {option}").stdout)["solutions"]
        assert len(found) == sum(each in found for each in every) == count


@pytest.mark.parametrize("flag", ["-a", "-i"])
def test_each_better_solution(run, flag):
    answer = flatzinc(run(f"fzn-csp {flag} flatzinc/best.fzn").stdout)
    found = answer["solutions"]
    assert found in ([["x = 1;", f"y = {y};"] for y in ys] for ys in ([3], [2, 3]))
    assert answer["verdict"] == "=========="


def test_the_narrowed_model_has_the_same_solutions(run):
    done = run("csp filter plan.csp -D top=4 --format csp")
    result = csp_cli.solve(csp_cli.load(csp_cli.Source("narrowed.csp", done.stdout)), limit=None)
    assert matches(
        result.solutions, recorded("ec97b83", "models")["narrowed.csp"]["solutions"], "solutions"
    )
    done = run("csp filter models/no-solution.csp --format csp")
    assert (done.returncode, run("csp solve", done.stdout).returncode) == (1, 1)


def test_an_error_is_located(run):
    done = run("csp solve misspelt.csp")
    assert re.search(r"^misspelt\.csp:2:5: error: ", done.stderr, re.MULTILINE)


def test_examples(run):
    names = {line.split()[0] for line in lines(run("csp example").stdout) if line}
    assert set(recorded("ec97b83", "examples")) <= names
    queens = run("csp example queens").stdout
    assert lines(run("csp solve -D n=6 --count", queens).stdout) == ["4"]
    assert run("csp solve --expect unique", run("csp example zebra").stdout).returncode == 0


@pytest.mark.parametrize("option", ["", "--install"])
def test_the_minizinc_configuration(run, commands, option):
    path = Path(run(f"csp minizinc {option}").stdout.strip())
    settings = json.loads(path.read_text("utf-8"))
    assert (settings["id"], settings["name"]) == ("csp-cli.csp", "csp")
    assert {"-a", "-f", "-i", "-n", "-p", "-r", "-s", "-t"} <= set(settings["stdFlags"])
    assert "--search" in [flag[0] for flag in settings["extraFlags"]]
    assert Path(settings["executable"]).stem == "fzn-csp"
    assert Path(settings["mznlib"]).is_dir()
    assert not option or path == commands.home / ".minizinc/solvers/csp.msc"


@pytest.fixture
def installed_configuration():
    """As `csp minizinc --install` wrote it. Its absolute paths stay as they are in an upgrade."""
    text = Path("minizinc/csp.msc").read_text("utf-8")
    package, scripts = Path(csp_cli.__file__).parent, sysconfig.get_path("scripts")
    return Template(text).substitute(package=package, scripts=scripts)


def test_an_installed_configuration_still_finds_its_files(installed_configuration):
    settings = json.loads(installed_configuration)
    assert Path(settings["executable"]).is_file()
    assert Path(settings["mznlib"], "redefinitions.mzn").is_file()
    # `csp minizinc` printed the path of this one when it could not write a copy.
    assert Path(settings["mznlib"]).with_name("csp.msc").is_file()


@pytest.mark.skipif(not shutil.which("minizinc"), reason="needs MiniZinc")
def test_minizinc_runs_an_installed_configuration(installed_configuration, commands, tmp_path):
    (tmp_path / "csp.msc").write_text(installed_configuration, "utf-8")
    line = ["minizinc", "--solver", tmp_path / "csp.msc", "-a", "minizinc/queens.mzn"]
    answer = flatzinc(subprocess.check_output(line, env=commands.environment, text=True))
    assert sorted(answer["solutions"]) == [["q = [2, 4, 1, 3];"], ["q = [3, 1, 4, 2];"]]
    assert answer["verdict"] == "=========="


def test_every_kind_of_event_keeps_its_keys(run):
    kinds = set()
    models = "levels.csp", "pigeons.csp", "region.csp", "models/minimise-ranked.csp"
    for arguments in (*models, "levels.csp --max-events 1"):
        for event in json_lines(run(f"csp trace --format jsonl {arguments}").stdout):
            kinds.add(event["event"])
            assert set(EVENT_KEYS.get(event["event"], ())) <= event.keys()
    assert EVENT_KEYS.keys() <= kinds


def test_a_trace_replays_to_its_solutions(run):
    trace = json.loads(run("csp trace levels.csp --level ac --all --format json").stdout)
    assert (trace["status"], trace["complete"], trace["count"]) == ("sat", True, 4)
    left, saved, found = {name: {1, 2, 3} for name in "abcde"}, [], 0
    for event in trace["events"]:
        if event["event"] == "decide":
            saved.append(left)
        elif event["event"] == "backtrack":
            left, saved = saved[event["depth"]], saved[: event["depth"]]
        elif event["event"] == "solution":
            assert left == {name: {value} for name, value in event["solution"].items()}
            found += 1
        assert event["depth"] == len(saved)
        for low, high in event.get("values", ()):
            name = event["variable"]
            left = {**left, name: left[name] - set(range(low, high + 1))}
    assert found == 4


def test_a_trace_as_csv_and_as_a_page(run, tmp_path):
    table = csv_records(run("csp trace levels.csp --format csv").stdout)
    assert list(table["columns"])[:3] == ["event", "depth", "text"]
    assert (table["records"][0]["event"], table["records"][0]["depth"]) == ("remove", "0")
    assert table["records"][-1]["event"] == "solution"
    assert run(f"csp trace levels.csp --html '{tmp_path}/page.html'").returncode == 0
    assert "<html" in (tmp_path / "page.html").read_text("utf-8")
    assert "<html" in run("csp trace levels.csp --html -").stdout


def test_the_shell_answers_at_once_and_replaces_a_file_without_asking(start, tmp_path):
    (tmp_path / "saved.csp").write_text("false")
    shell = start("csp shell plan.csp --format jsonl")

    def ask(command):
        print(command, file=shell.stdin, flush=True)
        return json.loads(shell.stdout.readline())

    assert ask("add x = 7")["status"] == "consistent"
    step = ask("why c = blue")["chain"][-1]
    assert (step["variable"], step["constraints"][0]["label"]) == ("c", "tie")
    assert "green" in step["removed"]
    assert ask(f"save {tmp_path}/saved.csp")["status"] == "ok"
    shell.stdin.close()
    assert shell.wait() == 0
    assert csp_cli.solve(csp_cli.load(tmp_path / "saved.csp"), limit=None).found == 1


def test_python_dash_m_with_jobs(start):
    process = start("python -m csp_cli solve plan.csp --count --jobs 2")
    assert (lines(process.communicate()[0]), process.returncode) == (["3"], 0)


def test_a_time_limit_covers_waiting_for_the_model(start):
    process = start("csp solve --time-limit 0.05 --format json")
    answer = json.loads(process.stdout.read())
    assert matches(answer, {"status": "unknown", "complete": False, "count": 0, "solutions": []})
    assert process.wait() == 3
    process = start("fzn-csp -t 50")
    assert (flatzinc(process.stdout.read())["verdict"], process.wait()) == ("=====UNKNOWN=====", 0)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_whole_lines(start, number):
    process = start("csp solve endless.csp --all --format jsonl")
    first = process.stdout.readline()
    process.send_signal(number)
    assert sorted(json_lines(first + process.stdout.read())[-1]["x"]) == list(range(1, 41))
    assert process.wait() == 130


def test_a_closed_pipe_ends_the_run_quietly(start):
    process = start("csp solve endless.csp --all")
    process.stdout.readline()
    process.stdout.close()
    assert (process.stderr.read(), process.wait()) == ("", 141)


def test_completion(start, commands, monkeypatch):
    words = {"_CSP_COMPLETE": "bash_complete", "COMP_WORDS": "csp sol", "COMP_CWORD": "1"}
    for name, value in words.items():
        monkeypatch.setitem(commands.environment, name, value)
    assert "solve" in start("csp").communicate()[0]


def test_the_lexer_is_registered():
    lexer = get_lexer_by_name("csp")
    assert type(get_lexer_for_filename("model.csp")) is type(lexer)
    kinds = {text: kind for kind, text in lexer.get_tokens("domain x in 1..3 # note\n")}
    assert kinds["domain"] in Keyword
    assert kinds["# note"] in Comment
    assert Error not in kinds.values()
