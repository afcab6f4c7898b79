"""csp example"""

import click

from csp_cli.cli.exits import Exit


@click.command()
@click.argument("name", required=False)
def example(name: str | None) -> Exit:
    """List the example models, or print one.

    \b
    Examples:
      csp example
      csp example sudoku | csp solve
      csp example knapsack > mine.csp
    """
    from csp_cli.cli import catalogue

    click.echo(catalogue.listing() if name is None else catalogue.example_text(name), nl=False)
    return Exit.YES
