"""Where the events of `csp trace` go."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from csp_cli.base.budget import Stopped
from csp_cli.cli.run import Run
from csp_cli.report.formats.traces import CsvTrace, JsonLinesTrace, JsonTrace, TraceReport


def open_trace(run: Run, html: str | None, step: bool) -> TraceReport:
    streams = sys.stdout, sys.stderr
    if step and (html or not sys.stdout.isatty() or run.format_name != "rich"):
        raise click.UsageError("--step needs a terminal, and goes with no --html or other --format")
    if html == "":
        raise click.UsageError("--html needs the name of a file")
    if html:
        from csp_cli.report.page import PageTrace

        if html != "-" and any(_is_same_file(html, each) for each in run.files):
            raise click.UsageError(f"--html would write over the model '{html}'; name another file")
        return PageTrace(*streams, html)
    if run.format_name == "rich":
        from csp_cli.report.terminal.trace import SteppedTrace, TerminalTrace

        if not step:
            return TerminalTrace(*streams)
        return SteppedTrace(*streams, _key, _without_echo())
    kinds = {"plain": TraceReport, "jsonl": JsonLinesTrace, "json": JsonTrace, "csv": CsvTrace}
    return kinds[run.format_name](*streams)


def _is_same_file(first: str, second: str) -> bool:
    try:
        return Path(first).samefile(second)
    except OSError:
        return False


@contextmanager
def _without_echo() -> Iterator[None]:
    """A key that is held down would otherwise be written into the grid as it is drawn."""
    if sys.platform == "win32":  # Its console echoes only while a line is being read.
        yield
        return
    import termios

    before, quiet = termios.tcgetattr(sys.stdout), termios.tcgetattr(sys.stdout)
    quiet[3] &= ~termios.ECHO
    termios.tcsetattr(sys.stdout, termios.TCSANOW, quiet)
    try:
        yield
    finally:
        termios.tcsetattr(sys.stdout, termios.TCSAFLUSH, before)


def _key() -> str:
    """From the terminal itself, since the model may have come on standard input."""
    try:
        key = click.getchar()
    except (KeyboardInterrupt, EOFError):
        key = "q"
    if key in ("q", "\x1b", ""):
        raise Stopped("interrupt")
    return key
