"""One JSON object for the whole run, on one line."""

import json
from collections.abc import Sequence
from io import StringIO
from typing import TextIO

from csp_cli.model.deductions import DeductionResult
from csp_cli.model.model import Model, Solution
from csp_cli.model.results import (
    CheckResult,
    ExplainResult,
    FilterResult,
    LevelRun,
    RepairResult,
    SearchRun,
    SolveResult,
)
from csp_cli.report import comparison
from csp_cli.report.base import Report
from csp_cli.report.formats.documents import (
    check_document,
    compare_document,
    constraint_document,
    explain_document,
    filter_document,
    repair_document,
    solve_document,
)

# The only values that JSON has no form for are fractions.
encode = json.JSONEncoder(default=str).encode


class JsonReport(Report):
    """Writes nothing until the end, so that an error never leaves half an object."""

    def __init__(self, out: TextIO, err: TextIO, stats: bool = False) -> None:
        super().__init__(out, err, stats)
        # Encoded as they come: text is smaller, and an interrupt then has little left to do.
        self._encoded_solutions = StringIO()
        self._separator = ""

    def solution(self, solution: Solution) -> None:
        self._encoded_solutions.write(self._separator + encode(solution))
        self._separator = ", "

    def solved(self, result: SolveResult) -> None:
        opening = json.dumps(solve_document(result._replace(solutions=[]))).removesuffix("]}")
        self._out.writelines([opening, self._encoded_solutions.getvalue(), "]}\n"])

    def counted(self, result: SolveResult) -> None:
        self._write(solve_document(result))

    def filtered(self, model: Model, result: FilterResult) -> None:
        self._write(filter_document(model, result, self._wants_stats))

    def compared(self, model: Model, runs: Sequence[LevelRun]) -> None:
        self._write(compare_document(model, runs, self._wants_stats))
        self._remark(*comparison.pipeline_notes(runs))

    def compared_searches(self, runs: Sequence[SearchRun]) -> None:
        from csp_cli.report.searches import COLUMNS, overall, row_of

        status, stopped_by = overall(runs)
        rows = [dict(zip(COLUMNS, row_of(each), strict=True)) for each in runs]
        self._write({"status": status, "complete": bool(runs) and not stopped_by, "searches": rows})

    def deduced(self, result: DeductionResult) -> None:
        steps = [
            {"clues": list(map(constraint_document, clues))}
            | {
                name: [[x.name, relation, x.spell(value)] for x, relation, value in own]
                for name, own in zip(("facts", "conclusions", "settled"), facts, strict=True)
            }
            for clues, *facts in result.steps
        ]
        head = {"status": result.status, "complete": result.stopped_by is None}
        self._write(head | {"steps": steps, "left": dict(result.left)})

    def checked(self, result: CheckResult) -> None:
        self._write(check_document(result))

    def explained(self, result: ExplainResult) -> None:
        self._write(explain_document(result, self._wants_stats))

    def repaired(self, model: Model, result: RepairResult) -> None:
        self._write(repair_document(result, self._wants_stats))

    def _write(self, value: object) -> None:
        self._out.write(encode(value) + "\n")
