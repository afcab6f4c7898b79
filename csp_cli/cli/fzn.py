"""The `fzn-csp` command: the interface that MiniZinc expects of a solver.

MiniZinc starts it for every run, so it loads neither Click nor the .csp language.
"""

import argparse
import gc
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import NoReturn

from csp_cli.cli import streams
from csp_cli.cli.exits import Exit
from csp_cli.cli.signals import interrupting
from csp_cli.flatzinc.reader import read_flatzinc
from csp_cli.model.budget import Budget, Stopped
from csp_cli.model.choices import SEARCHES
from csp_cli.model.files import read_source
from csp_cli.model.limits import MAX_JOBS
from csp_cli.report.flatzinc import FlatZincReport
from csp_cli.search.request import Request
from csp_cli.search.solving import solve_model


def main() -> NoReturn:
    streams.prepare()
    gc.disable()  # It would walk the whole model again and again, and search leaves no cycles.
    status = run(sys.argv[1:])
    streams.drop_unwritable_output()
    os._exit(status)  # Taking a large model apart can be slower than solving it.


def run(arguments: Sequence[str]) -> Exit:
    options = _parser().parse_args(arguments)
    budget = Budget(options.t / 1000 if options.t else None, lambda _: sys.stdout.flush())
    try:
        with interrupting(budget, patient=True):
            _solve(options, budget)
            sys.stdout.flush()
    except Stopped:
        print("=====UNKNOWN=====")
    except Exception as failure:
        from csp_cli.cli.failures import report_failure

        status = report_failure(failure)
        with suppress(OSError):
            print("=====ERROR=====")
        return status
    return Exit.YES


def _solve(options: argparse.Namespace, budget: Budget) -> None:
    model = read_flatzinc(read_source(options.file), budget)
    report, reading_seconds = FlatZincReport(sys.stdout, model), budget.seconds
    request = Request(
        seed=options.r, search=options.search, free=options.f, on_solution=report.solution
    )
    if not model.objective:
        request = request._replace(limit=options.n or (None if options.a or options.n == 0 else 1))
    elif options.a or options.i:
        request = request._replace(on_improvement=report.solution, on_solution=lambda _: None)
    if options.p > 1:
        from csp_cli.parallel.solving import solve_with_workers

        result = solve_with_workers(model, request, min(options.p, MAX_JOBS), None, budget)
    else:
        result = solve_model(model, request, budget)
    report.solved(result)
    if options.s:
        report.statistics(result, reading_seconds)


def _parser() -> argparse.ArgumentParser:
    def amount(text: str) -> int:
        if not text.isdecimal():
            raise argparse.ArgumentTypeError(f"{text!r} is not a whole number")
        return int(text)

    parser = argparse.ArgumentParser("fzn-csp", description="Solve a FlatZinc model.")
    parser.add_argument("file", metavar="FILE.fzn")
    add = parser.add_argument
    add("-a", action="store_true", help="print all solutions, or each better one")
    add("-i", action="store_true", help="print each better solution")
    add("-n", type=amount, metavar="K", help="stop at K solutions, if there is no objective")
    add("-f", action="store_true", help="let the search depart from the model's annotation")
    add("-s", action="store_true", help="print statistics")
    add("-p", type=amount, default=1, metavar="N", help="search with N processes")
    add("-r", type=int, default=0, metavar="SEED", help="seed the random choices")
    add("-t", type=amount, metavar="MS", help="stop after so many milliseconds")
    add("-v", action="store_true", help=argparse.SUPPRESS)
    add("--search", choices=SEARCHES, default="auto", help="plain, learning, or both in turn")
    return parser
