"""csp trace"""

from contextlib import closing

import click

import csp_cli
from csp_cli.base.limits import MOST_EVENTS
from csp_cli.cli.exits import Exit, exit_for
from csp_cli.cli.options import complete_level, reads_model
from csp_cli.cli.run import Run
from csp_cli.model.model import Model


@click.command()
@reads_model()
@click.option(
    "--level",
    default="gac",
    metavar="LEVEL",
    shell_complete=complete_level,
    help="The level to reach, and to keep while searching; gac by default.",
)
@click.option("--step", is_flag=True, help="Advance on a key press, beside a grid of the domains.")
@click.option(
    "--html",
    metavar="FILE",
    type=click.Path(readable=False),
    help="Write it as a page to play in a browser; '-' is standard output.",
)
@click.option("--all", "find_all", is_flag=True, help="Go on past the first solution.")
@click.option(
    "--max-events",
    type=click.IntRange(min=1),
    default=MOST_EVENTS,
    metavar="N",
    help=f"Cut the trace there; at {MOST_EVENTS:,} by default.",
)
def trace(
    run: Run, level: str, step: bool, html: str | None, find_all: bool, max_events: int
) -> Exit:
    """Show each removal with its cause, and then the search.

    \b
    Examples:
      csp example zebra | csp trace --step
      csp trace zebra.csp --level sac --html zebra.html
    """
    from csp_cli.cli.tracing import open_trace
    from csp_cli.model.events import TraceResult

    def narrate(model: Model) -> TraceResult:
        if not html:
            run.hide_progress()
        report.begin(model, level)
        limit = None if find_all else 1
        return csp_cli.trace(
            model, report.event, level, limit=limit, max_events=max_events, budget=run.budget
        )

    run.names |= bool(html)
    with closing(open_trace(run, html, step)) as report:
        result = run.attempt(narrate, lambda cause: TraceResult("unknown", 0, 0, False, cause))
        report.ended(result)
    if result.is_cut or result.is_withheld:
        return Exit.CUT_SHORT
    return exit_for(result.status, result.stopped_by)
