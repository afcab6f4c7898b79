"""A trace's events as lines of text, JSON or CSV."""

import csv
from typing import TextIO

from csp_cli.model.events import Event, TraceResult
from csp_cli.model.model import Declaration, Model
from csp_cli.report import wording
from csp_cli.report.formats.csv_rows import inert
from csp_cli.report.formats.documents import (
    Document,
    assumption,
    constraint_document,
    domain_document,
)
from csp_cli.report.formats.json_object import encode
from csp_cli.report.formats.plain import solution_lines
from csp_cli.report.text import printable

# A sign for each kind of event, so that none is told by colour alone.
SIGNS = {
    "remove": "-", "narrow": "-", "row": "/", "filtered": "=", "decide": ">", "fail": "x",
    "backtrack": "<", "solution": "*", "restart": "<", "cut": "!", "retry": ">", "dead-end": "<",
    "conflict": "?", "assign": ">", "arc": ":", "queue": "+",
}  # fmt: skip
_DEEPEST_INDENT = 20


def event_line(event: Event) -> str:
    depth = event.depth - (event.kind in ("decide", "retry"))
    return f"{'  ' * min(depth, _DEEPEST_INDENT)}{SIGNS[event.kind]} {printable(event.text)}"


def trace_verdict(result: TraceResult) -> str:
    status = {"sat": "satisfiable", "unsat": "unsatisfiable"}.get(result.status, result.status)
    details = [wording.quantity(result.found, "solution"), wording.quantity(result.events, "event")]
    if result.is_withheld:
        details += wording.reasons(result.assumed)
    elif result.assumed:
        details.append(f"which leave out values such as {wording.beyond(result.assumed)}")
    return wording.verdict(
        status, details + ["cut short by --max-events"] * result.is_cut, result.stopped_by
    )


def event_document(event: Event) -> Document:
    document: Document = {"event": event.kind, "depth": event.depth, "text": event.text}
    if event.variable:
        document["variable"] = event.variable.name
    if event.variable and event.values is not None:
        document["values"] = domain_document(event.variable, event.values)
    if event.kind in ("remove", "fail", "row", "arc"):
        document["constraint"] = event.constraint and constraint_document(event.constraint)
    more: Document = {
        "solution": event.solution,
        "polygon": event.polygon,
        "conflict_set": event.conflict_set and [x.name for x in event.conflict_set],
        "arcs": event.arcs and [[x.name, y.name] for x, y in event.arcs],
    }
    return document | {key: value for key, value in more.items() if value is not None}


class TraceReport:
    """Plain lines. `event` is called for each, and then `ended`."""

    def __init__(self, out: TextIO, err: TextIO) -> None:
        self._out, self._err = out, err
        self._shown: tuple[Declaration, ...] = ()

    def begin(self, model: Model, level: str) -> None:
        self._shown = model.shown

    def event(self, event: Event) -> None:
        self._out.write(event_line(event) + "\n")
        if event.solution is not None:
            self._out.write(solution_lines(event.solution, self._shown))

    def ended(self, result: TraceResult) -> None:
        self.conclude(trace_verdict(result))

    def conclude(self, verdict: str) -> None:
        self._out.write(f"# {verdict}\n")

    def close(self) -> None:
        """Called last, even after an error."""


class JsonLinesTrace(TraceReport):
    def event(self, event: Event) -> None:
        self._out.write(encode(event_document(event)) + "\n")

    def ended(self, result: TraceResult) -> None:
        self._out.write(encode({"event": "end", **_summary(result)}) + "\n")


class JsonTrace(TraceReport):
    def __init__(self, out: TextIO, err: TextIO) -> None:
        super().__init__(out, err)
        self._events: list[Document] = []

    def event(self, event: Event) -> None:
        self._events.append(event_document(event))

    def ended(self, result: TraceResult) -> None:
        self._out.write(encode({**_summary(result), "events": self._events}) + "\n")


class CsvTrace(TraceReport):
    def begin(self, model: Model, level: str) -> None:
        self._out.write("event,depth,text\n")

    def event(self, event: Event) -> None:
        csv.writer(self._out, lineterminator="\n").writerow(
            [event.kind, event.depth, inert(event.text)]
        )

    def ended(self, result: TraceResult) -> None:
        if result.stopped_by or result.assumed:
            self._err.write(trace_verdict(result) + "\n")


def _summary(result: TraceResult) -> Document:
    is_complete = not (result.is_cut or result.stopped_by or result.is_withheld)
    summary = {"status": result.status, "complete": is_complete, "count": result.found}
    return summary | assumption(result.assumed)
