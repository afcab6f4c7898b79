"""csp example"""

import sys

import click

from csp_cli.cli.exits import Exit


def complete_example(_context: object, _argument: object, begun: str) -> list[str]:
    from csp_cli.cli import catalogue

    return [name for name in catalogue.examples() if name.startswith(begun)]


@click.command()
@click.argument("name", required=False, shell_complete=complete_example)
def example(name: str | None) -> Exit:
    """List the example models, or print one.

    \b
    Examples:
      csp example
      csp example sudoku | csp solve
      csp example knapsack > mine.csp
    """
    from csp_cli.cli import catalogue

    catalogue.show(name, sys.stdout)
    return Exit.YES
