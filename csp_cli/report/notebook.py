"""Results as HTML for a notebook: what a terminal would show, or the page of a trace."""

import io
from collections.abc import Callable, Sequence
from html import escape

from rich.text import Text

from csp_cli.model.events import Event, TraceResult
from csp_cli.model.model import Model
from csp_cli.report.base import Report
from csp_cli.report.formats.traces import trace_verdict
from csp_cli.report.terminal import TerminalReport
from csp_cli.report.terminal.console import open_console

MOST_SOLUTIONS = 100
_MOST_LINES = 500
_LOOK = (
    "font-family: Menlo, 'DejaVu Sans Mono', Consolas, monospace; line-height: 1.15; "
    "white-space: pre; overflow-x: auto"
)


class _Screen(io.StringIO):
    def isatty(self) -> bool:
        return True


def as_html(tell: Callable[[Report], None]) -> str:
    screen = _Screen()
    tell(TerminalReport(screen, screen))
    lines = screen.getvalue().splitlines()
    if (surplus := len(lines) - _MOST_LINES) > 0:
        lines[_MOST_LINES // 2 : -_MOST_LINES // 2] = [f"… {surplus:,} more lines"]
    spans = []
    for text, style, _ in Text.from_ansi("\n".join(lines)).render(open_console(screen)):
        look = style.get_html_style() if style else ""
        spans.append(f'<span style="{look}">{escape(text)}</span>' if look else escape(text))
    return f'<pre style="{_LOOK}">{"".join(spans)}</pre>'


def as_player(model: Model, events: Sequence[Event], result: TraceResult) -> str:
    from csp_cli.report.page import PageTrace

    if not events:
        return f"<pre>{escape(trace_verdict(result))}</pre>"
    out = io.StringIO()
    page = PageTrace(out, out, "-")
    page.begin(model, "trace")
    for event in events:
        page.event(event)
    page.ended(result)
    frame = (
        'sandbox="allow-scripts" title="csp trace" style="width: 100%; height: 720px; border: 0"'
    )
    return f'<iframe {frame} srcdoc="{escape(out.getvalue())}"></iframe>'
