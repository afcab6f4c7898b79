"""Where the events of `csp trace` go."""

import sys
from collections.abc import Mapping
from contextlib import closing

import click

from csp_cli.base.budget import Stopped
from csp_cli.base.files import is_same_file
from csp_cli.cli.run import Run
from csp_cli.model.deductions import DeductionResult
from csp_cli.report import deductions
from csp_cli.report.formats.traces import CsvTrace, JsonLinesTrace, JsonTrace, TraceReport


def open_trace(run: Run, html: str | None, step: bool) -> TraceReport:
    streams = sys.stdout, sys.stderr
    if step and (html or not sys.stdout.isatty() or run.format_name != "rich"):
        raise click.UsageError("--step needs a terminal, and goes with no --html or other --format")
    if html == "":
        raise click.UsageError("--html needs the name of a file")
    if html:
        from csp_cli.report.page import PageTrace

        if html != "-" and any(is_same_file(html, each) for each in run.files):
            raise click.UsageError(f"--html would write over the model '{html}'; name another file")
        run.names = True
        return PageTrace(*streams, html)
    if run.format_name == "rich":
        from csp_cli.cli.keyboard import Keyboard
        from csp_cli.report.terminal.stepper import SteppedTrace
        from csp_cli.report.terminal.trace import TerminalTrace

        if not step:
            return TerminalTrace(*streams)
        keyboard = Keyboard(run.budget)
        return SteppedTrace(*streams, keyboard.read, keyboard.listening())
    kinds = {"plain": TraceReport, "jsonl": JsonLinesTrace, "json": JsonTrace, "csv": CsvTrace}
    return kinds[run.format_name](*streams)


def play_deductions(run: Run, player: TraceReport, result: DeductionResult) -> DeductionResult:
    """The result, with what stopped the player if anything did."""
    run.hide_progress()
    with closing(player):
        try:
            player.begin(run.model, "deductions")
            for event in deductions.as_events(result):
                player.event(event)
        except Stopped as stop:
            result = result._replace(stopped_by=stop.cause)
        player.conclude(deductions.verdict(result))
    return result


def method_of(level: str | None, options: Mapping[str, object]) -> str:
    """Such as "gac", or "textbook, fc, mrv"."""
    named = [
        options[each] for each in ("search", "maintain", "algorithm", "var_order", "value_order")
    ]
    words = [level, *named, options["backjump"] and "backjumping"]
    return ", ".join([str(each) for each in words if each and each != "auto"]) or "gac"
