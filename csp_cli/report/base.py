"""What every output format can do."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import TYPE_CHECKING, TextIO

from csp_cli.model.expressions import Number
from csp_cli.model.model import Declaration, Model, Solution
from csp_cli.model.results import (
    CheckResult,
    ExplainResult,
    FilterResult,
    LevelRun,
    RepairResult,
    SearchRun,
    SolveResult,
    Statistics,
)
from csp_cli.report import wording

if TYPE_CHECKING:
    from csp_cli.model.deductions import DeductionResult


class Report(ABC):
    """The output of one run. Results go to `out`, and remarks that `out` has no place for to `err`.

    A search calls `begin`, `solution` for each one found, then `solved`. If the run is stopped
    before there is a model, it calls `solved` alone.
    """

    def __init__(self, out: TextIO, err: TextIO, stats: bool = False) -> None:
        self._out = out
        self._err = err
        self._wants_stats = stats
        self._several = False
        self._shown: Sequence[Declaration] = ()

    def begin(self, model: Model, several: bool) -> None:
        """Get ready for the model's solutions; `several` if more than one was asked for."""
        self._several, self._shown = several, model.shown

    @abstractmethod
    def solution(self, solution: Solution) -> None: ...

    def improved(self, objective: Number | tuple[Number, ...]) -> None:  # noqa: B027
        """A search has found a better solution."""

    def refused(self) -> None:  # noqa: B027
        """The model is wrong or past a limit, as an error is about to say."""

    @abstractmethod
    def solved(self, result: SolveResult) -> None: ...

    @abstractmethod
    def filtered(self, model: Model, result: FilterResult) -> None: ...

    @abstractmethod
    def compared(self, model: Model, runs: Sequence[LevelRun]) -> None: ...

    @abstractmethod
    def checked(self, result: CheckResult) -> None: ...

    @abstractmethod
    def explained(self, result: ExplainResult) -> None: ...

    @abstractmethod
    def repaired(self, model: Model, result: RepairResult) -> None: ...

    def compared_searches(self, runs: Sequence[SearchRun]) -> None:
        from csp_cli.report.searches import aligned_lines

        self._out.writelines(aligned_lines(runs))

    def deduced(self, result: "DeductionResult") -> None:
        from csp_cli.report import deductions

        for number, step in enumerate(result.steps, 1):
            self._out.write(f"{number}. {deductions.heading(step)}\n")
            self._out.writelines(f"    {line}\n" for line in deductions.reasons(step))
        self._out.write(f"# {deductions.verdict(result)}\n")

    def counted(self, result: SolveResult) -> None:
        """End a search that only counted. The number stands alone, for `$(csp solve --count)`."""
        self._out.write(f"{result.found}\n")
        if not result.complete or result.may_be_unbounded:
            self._remark(wording.solve_verdict(result), *wording.bound_lines(result))
        self._remark(*self._stats_lines(result.stats))

    def _stats_lines(self, stats: Statistics) -> list[str]:
        return wording.statistics(stats) if self._wants_stats else []

    def _remark_on_search(self, result: SolveResult) -> None:
        """For formats that hold only solutions: say so if there are none, or some are lacking."""
        is_lacking = not (result.complete and result.found) or result.may_be_unbounded
        bounds = wording.bound_lines(result)
        if is_lacking or bounds or self._wants_stats:
            self._remark(wording.solve_verdict(result), *bounds, *self._stats_lines(result.stats))

    def _remark(self, *lines: str) -> None:
        self._out.flush()  # Keeps the order where both streams lead to one place.
        self._err.writelines(f"{line}\n" for line in lines)
