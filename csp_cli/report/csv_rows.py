"""A header and rows, safe to open in a spreadsheet."""

import csv
from typing import TextIO

from csp_cli.model.model import Model, Solution
from csp_cli.model.results import CheckResult, Fault, FilterResult, SolveResult
from csp_cli.report import wording
from csp_cli.report.base import Report
from csp_cli.report.shown import flattened, shown_domains, shown_variables
from csp_cli.report.text import printable

_FORMULA_OPENERS = ("=", "+", "-", "@")
_FAULT_COLUMNS = ("solution", "message", "file", "line", "label", "text", "bindings")


class CsvReport(Report):
    """Solutions and domains hold only numbers and names, neither of which can be a formula."""

    def __init__(self, out: TextIO, err: TextIO, stats: bool = False) -> None:
        super().__init__(out, err, stats)
        self._row = csv.writer(out, lineterminator="\n").writerow

    def begin(self, model: Model, several: bool) -> None:
        self._row([variable.name for variable in shown_variables(model)])

    def solution(self, solution: Solution) -> None:
        self._row(flattened(solution.values()))

    def solved(self, result: SolveResult) -> None:
        self._remark_on_search(result)

    def filtered(self, model: Model, result: FilterResult) -> None:
        self._row(["variable", "min", "max"])
        for variable, domain in shown_domains(model, result):
            # A range of enum members would hide those between its ends.
            rows = zip(domain, domain, strict=True) if variable.enumeration else domain.intervals
            for low, high in rows:
                self._row([variable.name, variable.spell(low), variable.spell(high)])
        if result.status != "consistent":
            self._remark(wording.filter_verdict(result))
        self._remark(*self._stats_lines(result.stats))

    def checked(self, result: CheckResult) -> None:
        self._row(_FAULT_COLUMNS)
        for fault in result.faults:
            self._row(_fault_row(fault))
        if result.stopped_by:
            self._remark(wording.check_verdict(result))


def _fault_row(fault: Fault) -> list[int | str]:
    row: list[int | str] = [fault.solution, _inert(fault.message)]
    if constraint := fault.constraint:
        origin = constraint.origin
        texts = (origin.label or "", " ".join(origin.text.split()), wording.bindings(constraint))
        row += [_inert(origin.location.file), origin.location.line, *map(_inert, texts)]
    return row + [""] * (len(_FAULT_COLUMNS) - len(row))


def _inert(text: str) -> str:
    """Free text that a spreadsheet takes as text: a leading apostrophe says so."""
    text = printable(text)
    return "'" + text if text.lstrip().startswith(_FORMULA_OPENERS) else text
