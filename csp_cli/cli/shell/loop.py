"""A whole run of the shell."""

import signal
import sys

import click

import csp_cli
from csp_cli.base.budget import Budget, Stopped
from csp_cli.base.errors import ModelError
from csp_cli.cli import inputs
from csp_cli.cli.exits import Exit, exit_for
from csp_cli.cli.run import LONGEST_FRACTION
from csp_cli.cli.shell.interpreter import Interpreter
from csp_cli.cli.shell.piped import piped_lines
from csp_cli.cli.signals import interrupting
from csp_cli.cli.warning import announce
from csp_cli.report.formats.replies import JsonReplies, Replies
from csp_cli.report.progress import ProgressLine
from csp_cli.report.wording import STOPS, filter_verdict


def converse(
    files: tuple[str, ...],
    defines: dict[str, str],
    data: dict[str, str],
    names: bool,
    format_name: str | None,
    time_limit: float | None,
    strict: bool,
    level: str,
) -> Exit:
    if inputs.STANDARD_INPUT in files:
        raise click.UsageError("the shell reads its commands from standard input, so name a file")
    progress = ProgressLine(sys.stderr)
    budget = Budget(time_limit, progress.show)
    format_name = format_name or ("rich" if sys.stdout.isatty() else "plain")
    streams = sys.stdout, sys.stderr
    replies = JsonReplies(*streams) if "json" in format_name else Replies(format_name, *streams)
    try:
        with interrupting(budget):
            sources = [inputs.source(file, budget) for file in files]
            session = csp_cli.open_session(
                *sources,
                level=level,
                defines=defines,
                budget=budget,
                data=data,
                folder="",
                names=names or format_name == "rich",
            )
    except Stopped as stop:
        progress.erase()
        replies.failed(ModelError(f"{STOPS[stop.cause]} before the model was ready"))
        return exit_for("unknown", stop.cause)
    finally:
        progress.erase()
    announce(session.warnings, strict)
    sys.set_int_max_str_digits(LONGEST_FRACTION)

    interpreter = Interpreter(session, replies, progress.erase, files, strict)
    is_typed = bool(sys.stdin and sys.stdin.isatty() and sys.stdout.isatty())
    if is_typed:
        from csp_cli.cli.shell.prompt import typed_lines

        replies.said(f"{filter_verdict(session.domains())}. 'help' lists the commands.")
    for line in typed_lines(interpreter, replies) if is_typed else piped_lines():
        with interrupting(budget, patient=is_typed) as signals:
            interpreter.execute(line)
            sys.stdout.flush()
        if signal.SIGTERM in signals or (signals and not is_typed):
            return Exit.INTERRUPTED
        if interpreter.is_over:
            break
    return Exit.YES
