"""Where the events of `csp trace` go."""

import sys

import click

from csp_cli.cli.run import Run
from csp_cli.model.budget import Stopped
from csp_cli.report.traces import CsvTrace, JsonLinesTrace, JsonTrace, TraceReport


def open_trace(run: Run, html: str | None, step: bool) -> TraceReport:
    streams = sys.stdout, sys.stderr
    if step and (html or not sys.stdout.isatty() or run.format_name != "rich"):
        raise click.UsageError("--step needs a terminal, and goes with no --html or other --format")
    if html:
        from csp_cli.report.page import PageTrace

        return PageTrace(*streams, html)
    if run.format_name == "rich":
        from csp_cli.report.terminal.trace import SteppedTrace, TerminalTrace

        return SteppedTrace(*streams, _key) if step else TerminalTrace(*streams)
    kinds = {"plain": TraceReport, "jsonl": JsonLinesTrace, "json": JsonTrace, "csv": CsvTrace}
    return kinds[run.format_name](*streams)


def _key() -> str:
    """From the terminal itself, since the model may have come on standard input."""
    try:
        key = click.getchar()
    except (KeyboardInterrupt, EOFError):
        key = "q"
    if key in ("q", "\x1b", ""):
        raise Stopped("interrupt")
    return key
