"""A trace on a terminal, as a scroll of lines."""

from typing import TextIO

from rich.text import Text

from csp_cli.model.events import Event
from csp_cli.model.model import Model
from csp_cli.report.formats.traces import TraceReport, event_line
from csp_cli.report.terminal import TerminalReport
from csp_cli.report.terminal.console import VALUE, open_console
from csp_cli.report.text import as_shown

_STYLES = {
    "decide": "bold cyan", "backtrack": "bold yellow", "restart": "bold yellow", "fail": "bold red",
    "solution": "bold green", "filtered": "dim", "cut": "yellow", "retry": "bold cyan",
    "assign": "cyan", "dead-end": "bold yellow", "conflict": "magenta", "arc": "dim",
    "queue": "dim",
}  # fmt: skip


def styled(event: Event, out: TextIO) -> Text:
    line = Text(as_shown(event_line(event), out), _STYLES.get(event.kind, ""))
    if event.kind == "remove" and event.variable:
        line.stylize(VALUE, 0, line.plain.find(": "))
    return line


class TerminalTrace(TraceReport):
    def __init__(self, out: TextIO, err: TextIO) -> None:
        super().__init__(out, err)
        self._console = open_console(out)
        self._sheets = TerminalReport(out, err)

    def begin(self, model: Model, level: str) -> None:
        self._sheets.begin(model, several=False)

    def event(self, event: Event) -> None:
        self._console.print(styled(event, self._out), soft_wrap=True)
        if event.solution is not None:
            self._sheets.solution(event.solution)

    def conclude(self, verdict: str) -> None:
        status, colon, details = verdict.partition(":")
        colour = {"unsatisfiable": "red", "unknown": "yellow"}.get(status, "green")
        self._console.print(Text.assemble((status.capitalize(), f"bold {colour}"), colon, details))
