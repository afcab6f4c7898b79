"""csp trace"""

from contextlib import closing
from typing import Any

import click

import csp_cli
from csp_cli.base.choices import TEXTBOOK_SEARCHES, TEXTBOOK_VALUE_ORDERS, TEXTBOOK_VAR_ORDERS
from csp_cli.base.limits import MOST_EVENTS
from csp_cli.cli.exits import Exit, exit_for
from csp_cli.cli.options import complete_level, playing_options, reads_model
from csp_cli.cli.run import Run
from csp_cli.model.model import Model


@click.command()
@reads_model()
@click.option(
    "--level",
    metavar="LEVEL",
    shell_complete=complete_level,
    help="The level to reach, and to keep while searching; gac by default. "
    "A textbook search reaches it once, and has none by default.",
)
@click.option(
    "--algorithm", metavar="NAME", help="As in 'csp filter'. With ac3 or ac5, the queue is shown."
)
@click.option(
    "--search",
    type=click.Choice(("auto", *TEXTBOOK_SEARCHES)),
    default="auto",
    help="One of the textbook's searches, as in 'csp solve'.",
)
@click.option(
    "--maintain",
    metavar="LEVEL",
    shell_complete=complete_level,
    help="What a textbook search keeps: none, fc or a level.",
)
@click.option("--backjump", is_flag=True, help="In a textbook search, go back to what is to blame.")
@click.option(
    "--var-order",
    type=click.Choice(("auto", "input", *TEXTBOOK_VAR_ORDERS)),
    default="auto",
    help="Which variable a textbook search tries next.",
)
@click.option(
    "--value-order",
    type=click.Choice(("auto", "min", "max", *TEXTBOOK_VALUE_ORDERS)),
    default="auto",
    help="Which of its values it tries first.",
)
@click.option("--seed", default=0, metavar="N", help="The seed of min-conflicts.")
@playing_options
@click.option("--all", "find_all", is_flag=True, help="Go on past the first solution.")
@click.option(
    "--max-events",
    type=click.IntRange(min=1),
    default=MOST_EVENTS,
    metavar="N",
    help=f"Cut the trace there; at {MOST_EVENTS:,} by default.",
)
def trace(
    run: Run, level: str | None, step: bool, html: str | None, find_all: bool, **options: Any
) -> Exit:
    """Show each removal with its cause, and then the search.

    \b
    Examples:
      csp example zebra | csp trace --step
      csp trace zebra.csp --level sac --html zebra.html
      csp example australia | csp trace --algorithm ac3
      csp trace queens.csp --search textbook --maintain fc --backjump
    """
    from csp_cli.cli.tracing import method_of, open_trace
    from csp_cli.model.events import TraceResult

    def narrate(model: Model) -> TraceResult:
        if not html:
            run.hide_progress()
        report.begin(model, method_of(level, options))
        limit = None if find_all else 1
        return csp_cli.trace(model, report.event, level, limit=limit, budget=run.budget, **options)

    with closing(open_trace(run, html, step)) as report:
        result = run.attempt(narrate, lambda cause: TraceResult("unknown", 0, 0, False, cause))
        report.ended(result)
    if result.is_cut or result.is_withheld:
        return Exit.CUT_SHORT
    return exit_for(result.status, result.stopped_by)
