"""csp example"""

import sys

import click

from csp_cli.cli.exits import Exit


def complete_example(_context: object, _argument: object, begun: str) -> list[str]:
    from csp_cli.cli import catalogue

    return [name for name in catalogue.examples() if name.startswith(begun)]


@click.command()
@click.argument("name", required=False, shell_complete=complete_example)
@click.option(
    "--to",
    "folder",
    metavar="FOLDER",
    type=click.Path(readable=False),
    help="Write the model and its data files there.",
)
def example(name: str | None, folder: str | None) -> Exit:
    """List the example models, print one, or write one out with its data.

    \b
    Examples:
      csp example
      csp example sudoku | csp solve
      csp example knapsack > mine.csp
      csp example ward-roster --to ward
    """
    from csp_cli.cli import catalogue

    if folder is None:
        catalogue.show(name, sys.stdout, sys.stderr)
    elif name is None:
        raise click.UsageError("--to needs the name of an example; 'csp example' lists them")
    else:
        catalogue.write(name, folder, sys.stdout)
    return Exit.YES
