"""csp explain"""

import click

import csp_cli
from csp_cli.cli.exits import Exit, exit_for
from csp_cli.cli.options import playing_options, reads_model, stats_option
from csp_cli.cli.run import Run
from csp_cli.model.deductions import DeductionResult
from csp_cli.model.results import ExplainResult


@click.command()
@reads_model()
@click.option("--why", metavar="CONDITION", help="Explain this fact, and not a conflict.")
@click.option("--steps", is_flag=True, help="Solve it as a person would, one deduction at a time.")
@click.option("--next", "only_next", is_flag=True, help="Give just the first such step, as a hint.")
@playing_options
@stats_option
def explain(
    run: Run, why: str | None, steps: bool, only_next: bool, step: bool, html: str | None
) -> Exit:
    """Say why there is no solution, or why a fact holds.

    Lists constraints that conflict, of which none can be spared. With --why, it lists ones that
    make a condition true in every solution.

    \b
    Examples:
      csp example timetable | csp explain
      csp explain zebra.csp --why "norwegian != 3"
      csp explain zebra.csp --steps
      csp explain zebra.csp --steps --html zebra.html
    """
    if steps or only_next or step:
        if why is not None:
            raise click.UsageError("--why cannot go with --steps, --step or --next")
        if run.wants_stats:
            raise click.UsageError("--stats cannot go with --steps, --step or --next")
        return _deduce(run, only_next, step, html)
    if html is not None:
        raise click.UsageError("--html goes with --steps or --next")
    result = run.attempt(
        lambda model: csp_cli.explain(model, why, budget=run.budget),
        lambda cause: ExplainResult("unknown", [], False, why, {}, cause),
    )
    run.report.explained(result)
    return exit_for(result.status, result.stopped_by)


def _deduce(run: Run, only_next: bool, step: bool, html: str | None) -> Exit:
    from csp_cli.cli.tracing import open_trace, play_deductions

    player = open_trace(run, html, step) if step or html is not None else None
    deduced = run.attempt(
        lambda model: csp_cli.explain_steps(model, limit=only_next or None, budget=run.budget),
        lambda cause: DeductionResult("unknown", [], stopped_by=cause),
    )
    if player:
        deduced = play_deductions(run, player, deduced)
    else:
        run.report.deduced(deduced)
    return exit_for(deduced.status, deduced.stopped_by)
