"""csp filter"""

import click

import csp_cli
from csp_cli.cli.exits import Exit, exit_for
from csp_cli.cli.options import LEVELS, complete_level, jobs_option, reads_model, stats_option
from csp_cli.cli.run import Run
from csp_cli.model.results import FilterResult
from csp_cli.report import FILTER_FORMATS


@click.command("filter")
@reads_model(FILTER_FORMATS)
@click.option(
    "--level",
    default="gac",
    metavar="LEVEL",
    shell_complete=complete_level,
    help=f"How hard to look: {', '.join(LEVELS)} or a plug-in; gac by default. "
    "A list such as gac,sac runs to a common fixed point.",
)
@click.option(
    "--algorithm",
    metavar="NAME",
    help="How to get there: ac5 (the default), ac3 or ac4 for ac; greedy (the default), sac1, "
    "sac2 or sac-opt for sac; polysa, hsa or simplex for polysa. A list picks for several levels. "
    "The domains are the same.",
)
@jobs_option
@stats_option
def filter_domains(run: Run, level: str, algorithm: str | None, jobs: int) -> Exit:
    """Narrow the domains, without search.

    Removes the values that a consistency level rules out, and prints what is left. That may
    still hold values which are in no solution. '--format csp' prints the whole model with the
    narrowed domains.

    \b
    Examples:
      csp example zebra | csp filter
      csp filter zebra.csp --level ac --format json
      csp filter zebra.csp --level sac --algorithm sac1 --stats
      csp filter queens.csp -D n=4 --level sac --format csp > narrowed.csp
    """
    result = run.attempt(
        lambda model: csp_cli.filter(
            model, level, algorithm=algorithm, jobs=jobs, budget=run.budget
        ),
        lambda cause: FilterResult("unknown", level, {}, 0, {}, cause),
    )
    run.report.filtered(run.model, result)
    return exit_for(result.status, result.stopped_by)
