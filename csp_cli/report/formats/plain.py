"""Lines in the model's own notation, with everything else as a comment."""

import re
from collections.abc import Sequence

from csp_cli.model.expressions import Variable
from csp_cli.model.model import Declaration, Model, Solution, Value, Wish
from csp_cli.model.results import (
    CheckResult,
    ExplainResult,
    Fault,
    FilterResult,
    LevelRun,
    RepairResult,
    SolveResult,
)
from csp_cli.report import wording
from csp_cli.report.base import Report
from csp_cli.report.shown import Left, flattened, shown_domains
from csp_cli.report.text import printable

_INTEGERS = re.compile(r"[-0-9, \[\]]*+")


class PlainReport(Report):
    _separator = ""

    def solution(self, solution: Solution) -> None:
        self._out.write(self._separator + solution_lines(solution, self._shown))
        self._separator = "\n"

    def solved(self, result: SolveResult) -> None:
        is_plain_yes = result.status == "sat" and result.complete and result.objective is None
        self._list_broken(result.broken)
        if self._several or not is_plain_yes:
            self._comment(wording.solve_verdict(result), *wording.bound_lines(result))
        self._comment(*self._stats_lines(result.stats))

    def filtered(self, model: Model, result: FilterResult) -> None:
        self._out.writelines(domain_line(*each) for each in shown_domains(model, result))
        self._comment(*wording.inexact_notes(result.inexact))
        self._comment(wording.filter_verdict(result), *self._stats_lines(result.stats))

    def compared(self, model: Model, runs: Sequence[LevelRun]) -> None:
        from csp_cli.report import comparison  # Here, since a piped `csp solve` loads this file.

        self._out.writelines(comparison.aligned_lines(model, runs))
        self._comment(*map(comparison.timed_verdict, runs), *comparison.notes(runs))
        if self._wants_stats:
            self._comment(*comparison.statistics(runs))

    def checked(self, result: CheckResult) -> None:
        self._out.writelines(map(fault_lines, result.faults))
        self._list_broken(result.broken)
        self._comment(wording.check_verdict(result))

    def explained(self, result: ExplainResult) -> None:
        from csp_cli.report import explanation

        self._out.writelines(
            explanation.constraint_line(each) + "\n" for each in result.constraints
        )
        self._comment(*explanation.chain_lines(result), *explanation.totals_lines(result))
        self._comment(explanation.verdict(result), *self._stats_lines(result.stats))

    def repaired(self, model: Model, result: RepairResult) -> None:
        from csp_cli.report.wishes import given_up, repair_verdict

        for number, repair in enumerate(result.repairs):
            self._out.write("\n" * (number > 0) + solution_lines(repair.solution, model.shown))
            self._comment(*[f"give up {line}" for line in given_up(repair)])
        self._comment(repair_verdict(result), *self._stats_lines(result.stats))

    def _list_broken(self, broken: Sequence[Wish] | None) -> None:
        if broken:
            from csp_cli.report.wishes import broken_lines

            self._comment(*broken_lines(broken))

    def _comment(self, *lines: str) -> None:
        self._out.writelines(f"# {line}\n" for line in lines)


def solution_lines(solution: Solution, shown: Sequence[Declaration] = ()) -> str:
    """An array by names has a line for each of its items."""
    values = solution.items()
    if keyed := {each.name: each.cells for each in shown if each.by_name and any(each.over)}:
        values = {
            cell.name if cell else name: item
            for name, value in values
            for cell, item in (
                zip(keyed[name], flattened([value]), strict=True)
                if name in keyed
                else [(None, value)]
            )
        }.items()
    lines = "".join([f"{name} = {_written(value)}\n" for name, value in values])
    return lines or "{}\n"  # No lines at all would read back as no solution.


def domain_line(variable: Variable, domain: Left) -> str:
    return f"{variable.name} in {wording.value_set(domain, variable.enumeration)}\n"


def fault_lines(fault: Fault) -> str:
    reason = f"solution {fault.solution}: {printable(fault.message)}\n"
    if not fault.constraint:
        return reason
    return f"{wording.place(fault.constraint)}: {wording.quotation(fault.constraint)}\n  {reason}"


def _written(value: Value) -> str:
    if type(value) is str:
        return wording.as_written(value)
    assert not isinstance(value, dict), "an array by names is written item by item"
    if not isinstance(value, list):
        return "undefined" if value is None else str(value).lower()
    # Python's own notation for a list of integers is ours, and the fastest way to it.
    written = str(value)
    return written if _INTEGERS.fullmatch(written) else f"[{', '.join(map(_written, value))}]"
