"""csp filter"""

import click

import csp_cli
from csp_cli.cli.exits import Exit, exit_for
from csp_cli.cli.options import reads_model, stats_option
from csp_cli.cli.run import Run
from csp_cli.model.results import FilterResult


@click.command("filter")
@reads_model
@click.option(
    "--level",
    default="gac",
    metavar="LEVEL",
    help="How hard to look: nc, ac or gac (the default).",
)
@stats_option
def filter_domains(run: Run, level: str) -> Exit:
    """Narrow the domains, without search.

    Removes the values that a consistency level rules out, and prints what is left. That may
    still hold values which are in no solution.

    \b
    Examples:
      csp example zebra | csp filter
      csp filter zebra.csp --level ac --format json
    """
    result = run.attempt(
        lambda model: csp_cli.filter(model, level, budget=run.budget),
        lambda cause: FilterResult("unknown", level, {}, 0, {}, cause),
    )
    run.report.filtered(run.model, result)
    return exit_for(result.status, result.stopped_by)
