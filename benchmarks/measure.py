"""Timing whole processes side by side."""

import compileall
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import csp_cli

HERE = Path(__file__).resolve().parent
EXAMPLES = HERE.parent / "examples"
CSP = Path(sys.executable).with_name("csp")

# pip does this for an installed package; a checkout may be told never to write bytecode.
compileall.compile_dir(Path(csp_cli.__file__).parent, quiet=1)


class Run(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def run_once(command, statuses=(0,)):
    with tempfile.TemporaryFile("w+") as output:
        started = time.perf_counter()
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode not in statuses:
            raise subprocess.CalledProcessError(process.returncode, command)
        output.seek(0)
        return Run(seconds, usage.ru_maxrss / 1024, output.read())


def race(commands, rounds):
    """Each command's median time and peak memory. They take turns, so that drift hits all alike."""
    runs = [[run_once(command) for command in commands] for _ in range(rounds)]
    return [
        Run(statistics.median(r.seconds for r in own), max(r.megabytes for r in own), own[0].output)
        for own in zip(*runs, strict=True)
    ]


def print_table(heading, rows):
    for row in (heading, ["---"] * len(heading), *rows):
        print("| " + " | ".join(map(str, row)) + " |")
    print()
