"""One run of a command: its model, its budget, its progress line and its report."""

import gc
import io
import sys
from collections.abc import Callable
from typing import TypeVar

import csp_cli
from csp_cli.base.budget import Progress, StopCause, Stopped
from csp_cli.base.errors import ModelError
from csp_cli.cli import inputs
from csp_cli.cli.process_budget import ProcessBudget
from csp_cli.cli.warning import announce
from csp_cli.model.model import Model, Solution
from csp_cli.report import open_report
from csp_cli.report.progress import ProgressLine

Result = TypeVar("Result")

# Exact answers can have more digits than Python likes to print or read.
LONGEST_FRACTION = 200_000


class Run:
    def __init__(
        self,
        files: tuple[str, ...],
        defines: dict[str, str],
        data: dict[str, str],
        names: bool,
        format_name: str | None,
        time_limit: float | None,
        stats: bool,
        strict: bool,
    ) -> None:
        self.files = files
        self.budget = ProcessBudget(time_limit, self._on_progress)
        self._itself = self  # Never freed: a large model takes seconds to take apart.
        self.model = Model((), (), (), ())  # Until the real one is read, which it may never be.
        self._defines, self._data = defines, data
        self._strict = strict
        self._on_terminal = sys.stdout.isatty()
        self._progress = ProgressLine(sys.stderr)
        self.format_name = format_name or ("rich" if self._on_terminal else "plain")
        # `--format csp` writes a model, whose items have a notation of their own.
        self.names = (
            names and self.format_name not in ("csp", "xcsp")
        ) or self.format_name == "rich"
        self.wants_stats = stats
        self.report = open_report(self.format_name, sys.stdout, sys.stderr, stats)

    def attempt(
        self, work: Callable[[Model], Result], unknown: Callable[[StopCause], Result]
    ) -> Result:
        """Read the model and work on it. If the budget runs out first, the result is `unknown`."""
        try:
            sources = [inputs.source(file, self.budget) for file in self.files]
            self.model = csp_cli.load(
                *sources,
                defines=self._defines,
                budget=self.budget,
                data=self._data,
                folder="",
                names=self.names,
            )
            gc.freeze()  # The model lasts as long as the run.
            if self.model.warnings:
                self._progress.erase()
                announce(self.model.warnings, self._strict)
            if self.model.has_reals:
                sys.set_int_max_str_digits(LONGEST_FRACTION)
            return work(self.model)
        except Stopped as stop:
            self._remains = stop  # To free what was half built would hold up the answer.
            return unknown(stop.cause)
        except ModelError as error:
            if error.location:
                self.report.refused()
            raise
        finally:
            self._progress.erase()

    def solution_printer(self, several: bool) -> Callable[[Solution], None]:
        """Begin the report of a search, and return what prints each solution."""
        self._progress.erase()
        self.report.begin(self.model, several)
        return self._print_over_progress if self._on_terminal else self.report.solution

    def hide_progress(self) -> None:
        """For a run that prints as it goes."""
        self._progress.erase()
        self._progress = ProgressLine(io.StringIO())

    def flush(self) -> None:
        sys.stdout.flush()

    def _print_over_progress(self, solution: Solution) -> None:
        self._progress.erase()
        self.report.solution(solution)

    def _on_progress(self, progress: Progress) -> None:
        self.flush()  # A pipe gets each solution promptly, without a system call for each.
        # While waiting, the terminal belongs to whoever is typing, or to the command upstream.
        if progress.phase == inputs.WAITING:
            self._progress.erase()
        else:
            self._progress.show(progress)
