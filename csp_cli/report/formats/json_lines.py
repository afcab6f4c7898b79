"""One JSON value a line: each solution as it is found, or the one object of any other answer."""

from csp_cli.model.model import Solution
from csp_cli.model.results import SolveResult
from csp_cli.report.base import Report
from csp_cli.report.formats.json_object import JsonReport


class JsonLinesReport(JsonReport):
    def solution(self, solution: Solution) -> None:
        self._write(solution)

    def solved(self, result: SolveResult) -> None:
        self._remark_on_search(result)

    def counted(self, result: SolveResult) -> None:
        Report.counted(self, result)
