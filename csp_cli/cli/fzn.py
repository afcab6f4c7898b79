"""The `fzn-csp` command: the interface that MiniZinc expects of a solver.

MiniZinc starts it for every run, so it loads neither Click nor the .csp language.
"""

import argparse
import gc
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NoReturn

from csp_cli.base.budget import Budget, Stopped
from csp_cli.base.choices import SEARCHES
from csp_cli.base.errors import ModelError
from csp_cli.base.files import read_source
from csp_cli.base.limits import MAX_JOBS
from csp_cli.cli import inputs, streams
from csp_cli.cli.exits import Exit
from csp_cli.cli.process_budget import ProcessBudget
from csp_cli.cli.signals import interrupting
from csp_cli.frontends.flatzinc.loading import load_flatzinc
from csp_cli.model.model import Model
from csp_cli.report.formats.flatzinc import FlatZincReport
from csp_cli.search.request import Request
from csp_cli.solving import solve_request

_EXAMPLES = """Examples:
  minizinc --compile --solver "$(csp minizinc)" model.mzn -o model.fzn
  fzn-csp model.fzn
  fzn-csp -a -s -t 60000 model.fzn"""


class _Parser(argparse.ArgumentParser):
    """Its own messages would echo terminal escapes, and hide a failure to write."""

    def error(self, message: str) -> NoReturn:
        raise ModelError(message, hint="see 'fzn-csp --help'")

    def print_help(self, file: Any = None) -> None:
        print(self.format_help(), end="", flush=True)


def main() -> NoReturn:
    streams.prepare()
    gc.disable()  # It would walk the whole model again and again, and search leaves no cycles.
    status = run(sys.argv[1:])
    streams.drop_unwritable_output()
    os._exit(status)  # Taking a large model apart can be slower than solving it.


def run(arguments: Sequence[str]) -> Exit:
    try:
        options = _options(arguments)
        budget = ProcessBudget(
            options.t / 1000 if options.t else None, lambda _: sys.stdout.flush()
        )
        with interrupting(budget, patient=True):
            try:
                _solve(options, budget)
            except Stopped:
                print("=====UNKNOWN=====")
            sys.stdout.flush()
    except Exception as failure:
        from csp_cli.cli.failures import report_failure

        status = report_failure(failure)
        with suppress(OSError):
            print("=====ERROR=====")
        return status
    return Exit.YES


def _load(file: str, budget: Budget) -> Model:
    given = inputs.source(file, budget)
    source = read_source(given) if isinstance(given, str) else given
    return load_flatzinc(source, budget, keeps_text=False)


def _solve(options: argparse.Namespace, budget: Budget) -> None:
    model = _load(options.file, budget)
    report, reading_seconds = FlatZincReport(sys.stdout, model), budget.seconds
    request = Request(
        seed=options.r, search=options.search, free=options.f, on_solution=report.solution
    )
    if not model.objective:
        request = request._replace(limit=options.n or (None if options.a or options.n == 0 else 1))
    elif options.a or options.i:
        request = request._replace(on_improvement=report.solution, on_solution=lambda _: None)
    result = solve_request(model, request, min(options.p, MAX_JOBS), None, budget)
    report.solved(result)
    if options.s:
        report.statistics(result, reading_seconds)


def _options(arguments: Sequence[str]) -> argparse.Namespace:
    parser = _parser()
    options = parser.parse_args(arguments)
    if options.file is None:
        if not inputs.is_piped():
            parser.error("no model: name a FlatZinc file")
        options.file = inputs.STANDARD_INPUT
    return options


def _parser() -> argparse.ArgumentParser:
    def amount(text: str) -> int:
        if not text.isdecimal() or len(text) > 100:
            raise argparse.ArgumentTypeError(f"{text!r} is not a whole number")
        return int(text)

    parser = _Parser(
        "fzn-csp",
        description="Solve a FlatZinc model.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("file", nargs="?", metavar="FILE.fzn", help="'-' is standard input")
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
