"""Solutions, verdicts and statistics as MiniZinc reads them from a solver."""

from typing import TextIO

from csp_cli.model.model import Model, Solution
from csp_cli.model.results import SolveResult
from csp_cli.report.shown import flattened
from csp_cli.report.wording import MAY_BE_UNBOUNDED

_STATISTICS = ("nodes", "failures", "restarts", "nogoods", "propagators", "propagations")


class FlatZincReport:
    def __init__(self, out: TextIO, model: Model) -> None:
        self._out = out
        self._shapes = [
            (f"{name} = array{len(ranges)}d({spans}, [", "]);\n")
            if ranges
            else (f"{name} = ", ";\n")
            for name, ranges, *_ in model.shown
            for spans in [", ".join(f"{span.start}..{span.stop - 1}" for span in ranges)]
        ]

    def solution(self, solution: Solution) -> None:
        lines = [
            before + str(flattened([value]))[1:-1].lower() + after
            for (before, after), value in zip(self._shapes, solution.values(), strict=True)
        ]
        self._out.write("".join(lines) + "----------\n")

    def solved(self, result: SolveResult) -> None:
        if result.status in ("unsat", "unknown"):
            self._out.write(
                f"====={'UNSATISFIABLE' if result.status == 'unsat' else 'UNKNOWN'}=====\n"
            )
        elif result.may_be_unbounded:
            self._out.write(f"% the objective {MAY_BE_UNBOUNDED}\n")
        elif result.status == "optimal" or result.exhausted:
            self._out.write("==========\n")

    def statistics(self, result: SolveResult, reading_seconds: float) -> None:
        figures = {name: result.stats[name] for name in _STATISTICS if name in result.stats}
        figures["initTime"] = f"{reading_seconds:.6f}"
        figures["solveTime"] = f"{float(result.stats['seconds']) - reading_seconds:.6f}"
        figures["nSolutions"] = result.found
        if result.objective is not None:
            figures["objective"] = str(result.objective)
        self._out.writelines(f"%%%mzn-stat: {name}={value}\n" for name, value in figures.items())
        self._out.write("%%%mzn-stat-end\n")
