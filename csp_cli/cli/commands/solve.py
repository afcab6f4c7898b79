"""csp solve"""

import sys
from fractions import Fraction

import click

import csp_cli
from csp_cli.base.budget import StopCause
from csp_cli.base.choices import ALL_SEARCHES, ALL_VALUE_ORDERS, ALL_VAR_ORDERS
from csp_cli.cli import inputs
from csp_cli.cli.exits import Exit
from csp_cli.cli.goal import (
    Expectation,
    judge,
    parse_expectation,
    parse_gap,
    refuse_blank,
    solution_limit,
)
from csp_cli.cli.options import complete_level, jobs_option, reads_model, stats_option
from csp_cli.cli.run import Run
from csp_cli.model.model import Model
from csp_cli.model.results import SolveResult, Statistics
from csp_cli.report import SOLVE_FORMATS


@click.command()
@reads_model(SOLVE_FORMATS)
@click.option("--all", "find_all", is_flag=True, help="Print every solution.")
@click.option("-n", "at_most", type=click.IntRange(min=1), metavar="K", help="Stop at K solutions.")
@click.option("--count", "count_only", is_flag=True, help="Print only the number of solutions.")
@click.option(
    "--expect",
    "expectation",
    metavar="sat|unsat|unique|N",
    callback=parse_expectation,
    help="Exit with 0 if the model has that many solutions, and 1 if not.",
)
@click.option(
    "--gap",
    metavar="1%|0.01",
    callback=parse_gap,
    help="Stop at a solution that is proved to be this near the optimum.",
)
@click.option(
    "--start",
    metavar="FILE",
    type=click.Path(readable=False),
    help="Look first near this solution, which may be partial or no longer valid.",
)
@click.option(
    "--output",
    metavar="FILE",
    type=click.Path(readable=False),
    help="Also write the solution for people, as .xlsx, .csv or .html.",
)
@click.option(
    "--level",
    metavar="LEVEL",
    shell_complete=complete_level,
    help="Filter to this level first, as 'csp filter' does.",
)
@click.option(
    "--maintain",
    metavar="LEVEL",
    shell_complete=complete_level,
    help="Keep this level at every node of the search. A textbook search also takes none and fc.",
)
@click.option(
    "--algorithm",
    metavar="NAME",
    help="For real variables: polysa, hsa or simplex. Also as in 'csp filter', for the levels.",
)
@click.option(
    "--search",
    "search_name",
    type=click.Choice(ALL_SEARCHES),
    default="auto",
    help="Plain depth-first search, learning from conflicts, or by default both in turn."
    " The last three are for teaching.",
)
@click.option("--backjump", is_flag=True, help="In a textbook search, go back to what is to blame.")
@click.option(
    "--var-order",
    type=click.Choice(ALL_VAR_ORDERS),
    default="auto",
    help="Which variable the search tries next.",
)
@click.option(
    "--value-order",
    type=click.Choice(ALL_VALUE_ORDERS),
    default="auto",
    help="Which of its values the search tries first.",
)
@click.option("--seed", default=0, metavar="N", help="The seed of the search's random choices.")
@jobs_option
@click.option("--cluster", metavar="ADDRESS", help="Search on the workers of this Dask scheduler.")
@stats_option
def solve(
    run: Run,
    find_all: bool,
    at_most: int | None,
    count_only: bool,
    expectation: Expectation | None,
    gap: Fraction | None,
    start: str | None,
    output: str | None,
    level: str | None,
    maintain: str | None,
    algorithm: str | None,
    search_name: str,
    backjump: bool,
    var_order: str,
    value_order: str,
    seed: int,
    jobs: int,
    cluster: str | None,
) -> Exit:
    """Find a solution, or the best one.

    Several files make one model. With no FILE, or '-', it is read from standard input. If the
    model has an objective, only optimal solutions are listed and counted.

    \b
    Examples:
      csp example zebra | csp solve
      csp solve queens.csp -D n=6 --all
      csp solve queens.csp -D n=12 --count --jobs 4
      csp solve sudoku.csp --expect unique
      csp example salesman | csp solve --gap 1%
      csp solve sudoku.csp --output sudoku.xlsx
      csp solve zebra.csp --level sac --stats
      csp solve queens.csp --maintain sac --stats
    """
    limit = solution_limit(find_all, at_most, count_only, expectation)
    if count_only and output is not None:
        raise click.UsageError("--count finds no solution for --output to write")
    file = None if start is None else inputs.solution_file(start, run.files)

    def search(model: Model) -> SolveResult:
        if expectation:
            refuse_blank(model)
        if output is not None:
            from csp_cli.report.files import check_output

            check_output(model, output, run.files)
        return csp_cli.solve(
            model,
            limit=limit,
            count_only=count_only,
            level=level,
            maintain=maintain,
            algorithm=algorithm,
            search=search_name,
            backjump=backjump,
            seed=seed,
            jobs=jobs,
            cluster=cluster,
            var_order=var_order,
            value_order=value_order,
            on_solution=None if count_only else run.solution_printer(several=limit != 1),
            on_objective=run.report.improved if run.format_name == "xcsp" else None,
            budget=run.budget,
            gap=gap,
            start=None if file is None else inputs.source(file, run.budget),
        )

    def unknown(cause: StopCause) -> SolveResult:
        stats: Statistics = {"nodes": 0, "failures": 0, "seconds": run.budget.seconds}
        return SolveResult("unknown", 0, [], None, False, stats, cause)

    result = run.attempt(search, unknown)
    sys.set_int_max_str_digits(0)  # A count may have more digits than Python likes to print.
    try:
        (run.report.counted if count_only else run.report.solved)(result)
    finally:  # The plan is kept even if whoever reads the output has gone.
        if output and result.found:
            csp_cli.write(run.model, result, output)
    return judge(result, expectation)
