"""What only a real process shows: pipes, signals, terminals and imports."""

import os
import re
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import pytest
from command_line import COMMAND, EXAMPLES, PATIENCE, Outcome, finish, spawn, start

QUEENS = EXAMPLES / "queens.csp"
ENDLESS = ("solve", QUEENS, "-Dn=24")

pytestmark = pytest.mark.skipif(os.name != "posix", reason="uses POSIX signals and terminals")


def wait_with_input_open(process):
    with process:
        try:
            process.wait(PATIENCE)
        finally:
            process.kill()
        return Outcome(process.returncode, process.stdout.read(), process.stderr.read())


def read_terminal(screen, until=None):
    """What reaches a terminal, up to some text or until the process lets go of it."""
    seen = b""
    with suppress(OSError):  # How Linux says that the other end is closed.
        while not (until and until.encode() in seen) and (more := os.read(screen, 65536)):
            seen += more
    return seen.decode()


@pytest.fixture
def on_terminal():
    """Start a process with all its streams on a terminal, and return it with the screen."""
    screen, device = os.openpty()
    started = []

    def start_there(*arguments, **env):
        streams = dict.fromkeys(("stdin", "stdout", "stderr"), device)
        started.append(start(*arguments, env={"TERM": "xterm", "COLUMNS": "80", **env}, **streams))
        os.close(device)
        return started[0], screen

    yield start_there
    started[0].kill()
    started[0].wait()
    os.close(screen)


@pytest.mark.parametrize("file", [[], ["-"]])
def test_model_from_standard_input(file):
    assert spawn("solve", *file, stdin="domain x in 1..2\nx > 1") == (0, "x = 2\n", "")


def test_standard_input_beside_a_file():
    assert spawn("solve", QUEENS, "-", "--count", stdin="q[1] = 1").out == "4\n"


def test_error_in_standard_input_is_located():
    assert spawn("solve", stdin="domain x in 1..2\ny > 1").err.startswith("<stdin>:2:1: error: ")


@pytest.mark.parametrize("format_name", ["plain", "json", "jsonl"])
def test_solve_pipes_into_check(format_name):
    solutions = spawn("solve", QUEENS, "--all", "--format", format_name).out
    outcome = spawn("check", QUEENS, "--solution", "-", stdin=solutions)
    assert outcome == (0, "# valid: 92 solutions checked\n", "")


def test_endless_standard_input_is_refused():
    with Path("/dev/zero").open() as endless:
        outcome = finish(start("solve", stdin=endless))
    assert outcome.status == 2
    assert "limit" in outcome.err


def test_time_limit_ends_the_wait_for_standard_input():
    outcome = wait_with_input_open(start("solve", "--time-limit", 0.2, "--format", "json"))
    assert (outcome.status, outcome.json["status"], outcome.err) == (3, "unknown", "")


def test_time_limit_ends_the_wait_for_a_named_pipe(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    assert spawn("filter", tmp_path / "pipe", "--time-limit", 0.2).status == 3


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_signal_ends_the_wait_for_standard_input(number):
    process = start("solve", "--format", "json")
    # More than a pipe holds, so this returns only once the process is reading.
    process.stdin.write("\n" * 2**20)
    process.stdin.flush()
    process.send_signal(number)
    outcome = wait_with_input_open(process)
    assert (outcome.status, outcome.json["status"], outcome.err) == (130, "unknown", "")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_signal_prints_what_was_found(number):
    process = start(*ENDLESS, "--all")
    os.read(process.stdout.fileno(), 1)
    process.send_signal(number)
    outcome = finish(process)
    assert (outcome.status, outcome.err) == (130, "")
    verdict = re.search(
        r"\]\n# satisfiable: ([\d,]+) solutions? found, interrupted\n$", outcome.out
    )
    assert int(verdict[1].replace(",", "")) == outcome.out.count(" = ")


SLOW_TO_STOP = """
import sys
from csp_cli.cli import main, signals
from csp_cli.search.driver import Space

def close_when_told(space):
    print("stopping", file=sys.stderr, flush=True)
    sys.stdin.readline()

signals._ECHO_SECONDS, signals._GRACE_SECONDS = -1, 1000
Space.close = close_when_told
main()
"""


def test_second_ctrl_c_lets_a_run_print_its_best_solution(write):
    model = write("domain x in 1..5\nmaximize x")
    command = [sys.executable, "-c", SLOW_TO_STOP, "solve", model, "--format=json"]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    process = subprocess.Popen(command, text=True, **pipes)
    assert process.stderr.readline() == "stopping\n"
    for _ in range(3):
        process.send_signal(signal.SIGINT)
        time.sleep(0.05)
    assert finish(process, "\n").json["objective"] == 5


def test_second_ctrl_c_ends_a_run_that_cannot_print(write):
    with start("solve", write("domain x[1..50000] in 1000..1000")) as process:
        os.read(process.stdout.fileno(), 1)
        for _ in range(PATIENCE * 5):
            process.send_signal(signal.SIGINT)
            with suppress(subprocess.TimeoutExpired):
                process.wait(0.2)
        process.kill()
    assert process.returncode == 130


@pytest.mark.parametrize("format_name", ["plain", "jsonl", "csv", "rich"])
def test_closed_pipe_ends_an_endless_run_quietly(format_name):
    process = start(*ENDLESS, "--all", "--format", format_name)
    assert process.stdout.readline()
    process.stdout.close()
    outcome = finish(process)
    assert (outcome.status, outcome.err) == (141, "")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
@pytest.mark.parametrize(
    "arguments",
    [("solve", QUEENS), ("solve", QUEENS, "--format", "rich"), (*ENDLESS, "--all"), ("example",)],
)
def test_full_disk_is_an_error(arguments):
    with Path("/dev/full").open("w") as full:
        outcome = finish(start(*arguments, stdout=full))
    assert outcome.status == 2
    assert re.fullmatch(r"csp: error: cannot write the output: .*\n", outcome.err)


@pytest.mark.parametrize("format_name", ["plain", "csv", "rich"])
def test_names_survive_an_ascii_locale(format_name):
    env = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    outcome = spawn("solve", "--format", format_name, stdin="domain größe in 1..1", env=env)
    assert outcome.status == 0
    assert "größe" in outcome.out


def test_terminal_gets_a_table(on_terminal):
    _, screen = on_terminal("solve", QUEENS, PYTHONUTF8="1")
    assert "╭" in read_terminal(screen)


def test_dumb_terminal_gets_no_escapes(on_terminal):
    _, screen = on_terminal(*ENDLESS, "--count", "--time-limit", 0.7, TERM="dumb")
    shown = read_terminal(screen)
    assert "time limit" in shown
    assert "\x1b" not in shown


def test_no_model_on_a_terminal_is_an_error_and_no_wait(on_terminal):
    process, screen = on_terminal("solve")
    assert "no model" in read_terminal(screen)
    assert process.wait(PATIENCE) == 2


def test_progress_is_erased_before_the_answer(on_terminal):
    process, screen = on_terminal(*ENDLESS, "--count", "--format", "json", "--time-limit", PATIENCE)
    shown = read_terminal(screen, until="nodes")
    process.send_signal(signal.SIGINT)
    shown += read_terminal(screen)
    outcome = Outcome(process.wait(PATIENCE), shown.rpartition("\r\x1b[K")[2], "")
    assert (outcome.status, outcome.json["complete"]) == (130, False)


def test_piped_solve_imports_nothing_that_it_does_not_need():
    script = (
        "import sys; from csp_cli.cli import app;"
        f"app.run(['solve', {str(EXAMPLES / 'zebra.csp')!r}]); print(*sys.modules)"
    )
    printed = subprocess.check_output([sys.executable, "-c", script], text=True)
    modules = printed.splitlines()[-1].split()
    assert "zebra = 5" in printed
    assert not {"rich", "json", "csv", "importlib.metadata", "difflib"} & set(modules)


STUCK_WHILE_BUILDING = """
import sys, time
from csp_cli.cli import main
from csp_cli.lowering.for_search import SearchProblem

def stuck(_):
    print("building", file=sys.stderr, flush=True)
    while True:
        time.sleep(0.01)

SearchProblem._post = stuck
main()
"""


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, None])
def test_a_pass_that_never_checks_the_budget_is_stopped(number):
    limit = [] if number else ["--time-limit", "3"]
    command = [sys.executable, "-c", STUCK_WHILE_BUILDING, "solve", QUEENS, "--format=json", *limit]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    process.stderr.readline()
    if number:
        process.send_signal(number)
    outcome = wait_with_input_open(process)
    assert (outcome.status, outcome.json["status"]) == (130 if number else 3, "unknown")


@pytest.mark.skipif(sys.platform != "linux", reason="limits the address space")
def test_the_kernel_running_out_of_memory_is_an_error(write):
    model = write("domain x[1..100000] in 1..100000\ncircuit(x)")
    command = ["sh", "-c", 'ulimit -v 700000; exec "$@"', "sh", *COMMAND, "solve", model]
    done = subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE)
    assert (done.returncode, done.stderr.splitlines()[0]) == (2, "csp: error: out of memory")


def test_a_signal_while_a_thread_starts_waits_for_the_next_check():
    script = """
import threading
from csp_cli.base.budget import Stopped
from csp_cli.cli.process_budget import ProcessBudget

budget, thread = ProcessBudget(None, print), threading.Thread()
thread._started.wait = budget.interrupt  # as a handler would be called, inside `start`
try:
    with budget.building():
        thread.start()
        print("started")
        budget.check()
except Stopped as stop:
    print(stop.cause)
"""
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert (done.stdout, done.stderr) == ("started\ninterrupt\n", "")
