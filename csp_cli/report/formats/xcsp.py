"""The lines of the XCSP3 competition: `o` for a cost, `s` for the status, `v` for a solution."""

from html import escape

from csp_cli.model.expressions import Number
from csp_cli.model.model import Solution
from csp_cli.model.results import SolveResult, ranks_of
from csp_cli.report import wording
from csp_cli.report.formats.plain import PlainReport
from csp_cli.report.shown import flattened
from csp_cli.report.text import printable

_STATUSES = {"sat": "SATISFIABLE", "unsat": "UNSATISFIABLE", "optimal": "OPTIMUM FOUND"}


class XcspReport(PlainReport):
    _held: Solution | None = None

    def improved(self, objective: Number | tuple[Number, ...]) -> None:
        self._out.write(f"o {_cost(objective)}\n")
        self._out.flush()

    def refused(self) -> None:
        self._out.write("s UNSUPPORTED\n")
        self._out.flush()

    def solution(self, solution: Solution) -> None:
        """The last waits for the status, which comes before it."""
        if self._held is not None:
            self._instantiation(self._held, 'type="solution"')
        self._held = solution

    def solved(self, result: SolveResult) -> None:
        self._out.write(f"s {_STATUSES.get(result.status, 'UNKNOWN')}\n")
        if self._held is not None:
            kind = "optimum" if result.status == "optimal" else "solution"
            cost = "" if result.objective is None else f' cost="{_cost(result.objective)}"'
            self._instantiation(self._held, f'type="{kind}"{cost}')
        remarks = wording.solve_verdict(result), *wording.bound_lines(result)
        self._out.writelines(f"c {line}\n" for line in (*remarks, *self._stats_lines(result.stats)))

    def counted(self, result: SolveResult) -> None:
        self.solved(result)

    def _instantiation(self, solution: Solution, attributes: str) -> None:
        names = " ".join([each.name + "[]" * len(each.ranges) for each in self._shown])
        cells = flattened(solution.values())
        values = " ".join(
            [str(int(x) if isinstance(x, bool) else "*" if x is None else x) for x in cells]
        )
        parts = f"<list> {names} </list> <values> {printable(escape(values))} </values>"
        self._out.write(f"v <instantiation {attributes}> {parts} </instantiation>\n")


def _cost(objective: Number | tuple[Number, ...]) -> str:
    return " ".join(map(str, ranks_of(objective)))
