"""Solutions, verdicts and statistics as MiniZinc reads them from a solver."""

from fractions import Fraction
from typing import Any, TextIO

from csp_cli.model.model import Model, Solution
from csp_cli.model.results import SolveResult
from csp_cli.report.shown import flattened
from csp_cli.report.wording import unsearched

_STATISTICS = ("nodes", "failures", "restarts", "nogoods", "propagators", "propagations")


class FlatZincReport:
    def __init__(self, out: TextIO, model: Model) -> None:
        self._out = out
        self._has_floats = any(each.is_real for each in model.shown)
        self._shapes = [
            (f"{name} = array{len(ranges)}d({spans}, [", "]);\n")
            if ranges
            else (f"{name} = ", ";\n")
            for name, ranges, *_ in model.shown
            for spans in [", ".join(f"{span.start}..{span.stop - 1}" for span in ranges)]
        ]

    def solution(self, solution: Solution) -> None:
        lines = [
            before + self._written(flattened([value])) + after
            for (before, after), value in zip(self._shapes, solution.values(), strict=True)
        ]
        self._out.write("".join(lines) + "----------\n")

    def _written(self, cells: list[Any]) -> str:
        return str(list(map(_rounded, cells)) if self._has_floats else cells)[1:-1].lower()

    def solved(self, result: SolveResult) -> None:
        if result.assumed:
            doubt = "the objective may be unbounded" if result.may_be_unbounded else "no verdict"
            self._out.write(f"% {doubt}, as {unsearched(result.assumed)}\n")
        if result.status in ("unsat", "unknown"):
            self._out.write(
                f"====={'UNSATISFIABLE' if result.status == 'unsat' else 'UNKNOWN'}=====\n"
            )
        elif result.unbounded:
            self._out.write("=====UNBOUNDED=====\n")
        elif result.bound is not None:
            self._out.write(f"% no solution attains the limit {_rounded(result.bound)}\n")
        elif result.status == "optimal" or result.exhausted:
            self._out.write("==========\n")

    def statistics(self, result: SolveResult, reading_seconds: float) -> None:
        figures = {name: result.stats[name] for name in _STATISTICS if name in result.stats}
        figures["initTime"] = f"{reading_seconds:.6f}"
        figures["solveTime"] = f"{float(result.stats['seconds']) - reading_seconds:.6f}"
        figures["nSolutions"] = result.found
        if result.objective is not None:
            figures["objective"] = str(_rounded(result.objective))
        if result.best_bound is not None:
            figures["objectiveBound"] = str(_rounded(result.best_bound))
        self._out.writelines(f"%%%mzn-stat: {name}={value}\n" for name, value in figures.items())
        self._out.write("%%%mzn-stat-end\n")


def _rounded(value: object) -> object:
    """MiniZinc reads no fractions, so a real is written as the nearest double."""
    return float(value) if type(value) is Fraction else value
