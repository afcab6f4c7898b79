"""The results that are told a step at a time."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from csp_cli.api.results import OfModel
from csp_cli.model import deductions, events
from csp_cli.model.events import Event

if TYPE_CHECKING:
    from csp_cli.report.base import Report


class TraceResult(OfModel, events.TraceResult):
    steps: Sequence[Event] = ()

    def _repr_html_(self) -> str:
        from csp_cli.report.notebook import as_player

        return as_player(self._model, self.steps, self)


class DeductionResult(OfModel, deductions.DeductionResult):
    def _tell(self, report: "Report") -> None:
        report.deduced(self)
