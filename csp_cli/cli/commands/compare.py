"""csp compare"""

import click

import csp_cli
from csp_cli.base.budget import StopCause
from csp_cli.cli.exits import Exit, exit_for
from csp_cli.cli.options import LEVELS, complete_level, reads_model, stats_option
from csp_cli.cli.run import Run
from csp_cli.model.results import FilterResult, LevelRun, SearchRun


@click.command()
@reads_model()
@click.option(
    "--level",
    "levels",
    multiple=True,
    metavar="LEVEL",
    shell_complete=complete_level,
    help="One column; repeat the option for more. A list such as ac,sac is one column too, "
    f"its levels run together. The default is a column each for {', '.join(LEVELS)}.",
)
@click.option("--searches", is_flag=True, help="Compare the textbook's searches, and not levels.")
@stats_option
def compare(run: Run, levels: tuple[str, ...], searches: bool) -> Exit:
    """Show consistency levels side by side.

    Runs each level from the declared domains, and prints what it leaves of each variable, how
    many values it removes, and its time.

    \b
    Examples:
      csp example zebra | csp compare
      csp compare zebra.csp --level ac --level sac
      csp compare queens.csp --searches
    """
    if searches:
        if levels:
            raise click.UsageError("--searches cannot go with --level")
        return _compare_searches(run)
    from csp_cli.report.comparison import overall_status, stop_cause

    def unknown(cause: StopCause) -> list[LevelRun]:
        return [
            LevelRun(level, FilterResult("unknown", level, {}, 0, {}, cause), 0.0, None)
            for level in levels or LEVELS
        ]

    runs = run.attempt(
        lambda model: csp_cli.compare(model, levels or None, budget=run.budget), unknown
    )
    run.report.compared(run.model, runs)
    return exit_for(overall_status(runs), stop_cause(runs))


def _compare_searches(run: Run) -> Exit:
    from csp_cli.report.searches import overall

    stops: list[StopCause] = []

    def unknown(cause: StopCause) -> list[SearchRun]:
        stops.append(cause)
        return []

    runs = run.attempt(lambda model: csp_cli.compare_searches(model, budget=run.budget), unknown)
    run.report.compared_searches(runs)
    status, stopped_by = overall(runs)
    return exit_for(status, stops[0] if stops else stopped_by)
