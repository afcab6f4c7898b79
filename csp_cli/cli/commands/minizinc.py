"""csp minizinc"""

import click

from csp_cli.cli.exits import Exit


@click.command()
@click.option("--install", is_flag=True, help="Register it, so that '--solver csp' finds it.")
def minizinc(install: bool) -> Exit:
    """Print the path of a MiniZinc solver configuration.

    \b
    Examples:
      minizinc --solver "$(csp minizinc)" model.mzn data.dzn
      csp minizinc --install && minizinc --solver csp model.mzn
    """
    from csp_cli.flatzinc import configuration

    click.echo(configuration.install() if install else configuration.configuration_path())
    return Exit.YES
