"""csp check"""

import click

import csp_cli
from csp_cli.cli import inputs
from csp_cli.cli.exits import Exit, exit_for
from csp_cli.cli.options import reads_model
from csp_cli.cli.run import Run
from csp_cli.model.results import CheckResult


@click.command()
@reads_model()
@click.option(
    "--solution",
    required=True,
    metavar="FILE",
    type=click.Path(readable=False),
    help="JSON, JSON lines, CSV, a workbook or 'name = value' lines; '-' is standard input.",
)
@click.option(
    "--complete", is_flag=True, help="A solution must give every variable that the model shows."
)
def check(run: Run, solution: str, complete: bool) -> Exit:
    """Check solutions against a model.

    Lists the constraints that they break. A solution that leaves variables out is valid if it
    can be completed, unless --complete is given.

    \b
    Examples:
      csp check queens.csp --solution answer.txt
      csp solve queens.csp --all | csp check queens.csp --solution -
    """
    file = inputs.solution_file(solution, run.files)
    result = run.attempt(
        lambda model: csp_cli.check(
            model, inputs.source(file, run.budget), complete=complete, budget=run.budget
        ),
        lambda cause: CheckResult("unknown", 0, [], cause),
    )
    run.report.checked(result)
    return exit_for(result.status, result.stopped_by)
