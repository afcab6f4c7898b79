"""csp repair"""

import click

import csp_cli
from csp_cli.cli.exits import Exit, exit_for
from csp_cli.cli.options import jobs_option, reads_model, stats_option
from csp_cli.cli.run import Run
from csp_cli.model.results import RepairResult


@click.command()
@reads_model()
@click.option(
    "--keep", multiple=True, metavar="LABEL", help="Never give these up. May be repeated."
)
@click.option("--only", multiple=True, metavar="LABEL", help="Give up no others. May be repeated.")
@click.option(
    "-n",
    "limit",
    type=click.IntRange(min=1),
    default=1,
    metavar="K",
    help="List up to K repairs, the smallest first.",
)
@jobs_option
@stats_option
def repair(run: Run, keep: tuple[str, ...], only: tuple[str, ...], limit: int, jobs: int) -> Exit:
    """Find the fewest constraints to give up.

    For a model with no solution, prints them with how far each is missed, and a solution of the
    rest. Each binding of a forall counts as one. The objective and the wishes play no part.

    \b
    Examples:
      csp example timetable | csp repair
      csp repair roster.csp --keep load -n 3
    """
    result = run.attempt(
        lambda model: csp_cli.repair(
            model, keep=keep, only=only, limit=limit, jobs=jobs, budget=run.budget
        ),
        lambda cause: RepairResult("unknown", [], False, {}, cause),
    )
    run.report.repaired(run.model, result)
    return exit_for(result.status, result.stopped_by)
