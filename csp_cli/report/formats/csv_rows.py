"""A header and rows, safe to open in a spreadsheet."""

import csv
from collections.abc import Sequence
from typing import TextIO

from csp_cli.model.deductions import DeductionResult
from csp_cli.model.expressions import RealRange
from csp_cli.model.model import Constraint, Model, Solution
from csp_cli.model.results import (
    CheckResult,
    ExplainResult,
    Fault,
    FilterResult,
    LevelRun,
    RepairResult,
    SearchRun,
    SolveResult,
)
from csp_cli.report import comparison, deductions, explanation, searches, wording
from csp_cli.report.base import Report
from csp_cli.report.shown import flattened, shown_domains, shown_variables
from csp_cli.report.text import printable
from csp_cli.report.wishes import repair_verdict

_FORMULA_OPENERS = (
    "=",
    "+",
    "-",
    "@",
    "＝",
    "＋",
    "－",
    "＠",
)  # East Asian Excel takes the wide ones.
_CONSTRAINT_COLUMNS = ("file", "line", "label", "text", "bindings")
_FAULT_COLUMNS = ("solution", "message", *_CONSTRAINT_COLUMNS)


class CsvReport(Report):
    """Solutions and domains hold only numbers and names, which scripts must get as they are."""

    def __init__(self, out: TextIO, err: TextIO, stats: bool = False) -> None:
        super().__init__(out, err, stats)
        self._row = csv.writer(out, lineterminator="\n").writerow

    def begin(self, model: Model, several: bool) -> None:
        self._row([cell.name for each in model.shown for cell in each.cells])

    def solution(self, solution: Solution) -> None:
        cells = flattened(solution.values())
        self._row([each if type(each) is int else _written(each) for each in cells])

    def solved(self, result: SolveResult) -> None:
        self._remark_on_search(result)

    def filtered(self, model: Model, result: FilterResult) -> None:
        self._row(["variable", "min", "max"])
        for variable, domain in shown_domains(model, result):
            if isinstance(domain, RealRange):
                self._row([variable.name, *domain])
                continue
            # A range of enum members would hide those between its ends.
            rows = zip(domain, domain, strict=True) if variable.enumeration else domain.intervals
            for low, high in rows:
                self._row(
                    [
                        variable.name,
                        *(
                            [_written(variable.spell(low))] * 2
                            if variable.enumeration
                            else (low, high)
                        ),
                    ]
                )
        self._remark(*wording.inexact_notes(result.inexact))
        if result.status != "consistent":
            self._remark(wording.filter_verdict(result))
        self._remark(*self._stats_lines(result.stats))

    def compared(self, model: Model, runs: Sequence[LevelRun]) -> None:
        self._row(["variable", *(inert(run.level) for run in runs)])
        for variable in shown_variables(model):
            self._row(
                [variable.name, *(_braced(comparison.left_by(run, variable)) for run in runs)]
            )
        # No variable's name has round brackets.
        self._row(["(status)", *map(comparison.status_of, runs)])
        self._row(["(removed)", *(run.result.removed if run.result else "" for run in runs)])
        self._row(["(seconds)", *(f"{run.seconds:.6f}" for run in runs)])
        self._remark(*comparison.exceptions(runs), *comparison.notes(runs))
        if self._wants_stats:
            self._remark(*comparison.statistics(runs))

    def compared_searches(self, runs: Sequence[SearchRun]) -> None:
        for row in searches.COLUMNS, *map(searches.row_of, runs):
            self._row(["" if each is None else str(each) for each in row])

    def deduced(self, result: DeductionResult) -> None:
        self._row(["step", "conclusions", "reasons"])
        for number, step in enumerate(result.steps, 1):
            self._row(
                [number, inert(deductions.heading(step)), "; ".join(deductions.reasons(step))]
            )
        self._remark(deductions.verdict(result))

    def checked(self, result: CheckResult) -> None:
        self._row(_FAULT_COLUMNS)
        for fault in result.faults:
            self._row(_fault_row(fault))
        if result.stopped_by or result.left_out or result.assumed or result.broken:
            self._remark(wording.check_verdict(result))

    def explained(self, result: ExplainResult) -> None:
        self._row(_CONSTRAINT_COLUMNS)
        for constraint in result.constraints:
            self._row(_constraint_row(constraint))
        if result.stopped_by or result.status != "explained" or self._wants_stats:
            self._remark(explanation.verdict(result), *self._stats_lines(result.stats))

    def repaired(self, model: Model, result: RepairResult) -> None:
        self._row(["repair", *_CONSTRAINT_COLUMNS, "miss"])
        for number, (constraints, misses, _) in enumerate(result.repairs, 1):
            for constraint, miss in zip(constraints, misses, strict=True):
                self._row([number, *_constraint_row(constraint), inert(miss)])
        if result.stopped_by or result.status != "repaired" or self._wants_stats:
            self._remark(repair_verdict(result), *self._stats_lines(result.stats))


def inert_name(name: str) -> str:
    """One that starts as a comment or a quotation does would not read back as it is."""
    return "'" + name if name.startswith(("#", "%", '"', "“", "”")) else inert(name)


def _written(cell: object) -> object:
    if type(cell) is str:
        return inert_name(cell)
    return str(cell).lower() if type(cell) is bool else cell


def _fault_row(fault: Fault) -> list[int | str]:
    rest = (
        _constraint_row(fault.constraint) if fault.constraint else [""] * len(_CONSTRAINT_COLUMNS)
    )
    return [fault.solution, inert(fault.message), *rest]


def _constraint_row(constraint: Constraint) -> list[int | str]:
    origin = constraint.origin
    texts = (origin.label or "", " ".join(origin.text.split()), wording.bindings(constraint))
    return [inert(origin.location.file), origin.location.line, *map(inert, texts)]


def _braced(values: str) -> str:
    """A bare `-3..4` would be taken for a formula."""
    return f"{{{values}}}" if values and not values.startswith("{") else values


def inert(text: str) -> str:
    """Free text that a spreadsheet takes as text: a leading apostrophe says so."""
    text = printable(text)
    return "'" + text if text.lstrip().startswith(_FORMULA_OPENERS) else text
