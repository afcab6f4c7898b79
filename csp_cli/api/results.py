"""Results that know their model, and so can lay themselves out in tables and in a notebook."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Self

from csp_cli.model import results
from csp_cli.model.model import Model

if TYPE_CHECKING:
    from csp_cli.report.base import Report


class OfModel:
    """For a named tuple. The model is not one of its fields, and is not pickled with them."""

    _model = Model((), (), (), ())

    @classmethod
    def of(cls, fields: Iterable[Any], model: Model) -> Self:
        result = cls(*fields)
        result._model = model
        return result

    def __getstate__(self) -> None:
        return None

    def _repr_html_(self) -> str:
        from csp_cli.report.notebook import as_html

        return as_html(self._tell)

    def _tell(self, report: "Report") -> None:
        raise NotImplementedError


class SolveResult(OfModel, results.SolveResult):
    """The outcome of a search, with its tables."""

    @property
    def tables(self) -> dict[str, list[dict[str, Any]]]:
        """The `records` of each array that is shown."""
        return {each.name: self.records(each.name) for each in self._model.shown if each.ranges}

    def records(self, *names: str) -> list[dict[str, Any]]:
        """A dict for each cell of arrays over the same indices, in the last solution: the indices
        by name, and each array's value. A table's name stands for the lists over its rows."""
        from csp_cli.report.records import records_of

        return records_of(self._model, self.last_assignment, names)

    def dataframe(self, *names: str, library: str = "pandas") -> Any:
        """The `records` as a DataFrame of "pandas" or "polars", with fractions as floats."""
        from csp_cli.report.records import dataframe_of

        return dataframe_of(self.records(*names), library)

    def _tell(self, report: "Report") -> None:
        from csp_cli.report.notebook import MOST_SOLUTIONS

        report.begin(self._model, several=len(self.solutions) > 1)
        for solution in self.solutions[:MOST_SOLUTIONS]:
            report.solution(solution)
        report.solved(self)


class FilterResult(OfModel, results.FilterResult):
    def _tell(self, report: "Report") -> None:
        report.filtered(self._model, self)


class CheckResult(OfModel, results.CheckResult):
    def _tell(self, report: "Report") -> None:
        report.checked(self)


class ExplainResult(OfModel, results.ExplainResult):
    def _tell(self, report: "Report") -> None:
        report.explained(self)


class RepairResult(OfModel, results.RepairResult):
    def _tell(self, report: "Report") -> None:
        report.repaired(self._model, self)
