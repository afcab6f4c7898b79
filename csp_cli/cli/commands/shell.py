"""csp shell"""

from typing import Any

import click

from csp_cli.cli.exits import Exit
from csp_cli.cli.options import complete_level, model_options


@click.command()
@model_options(("rich", "plain", "json", "jsonl"))
@click.option(
    "--level",
    default="gac",
    metavar="LEVEL",
    shell_complete=complete_level,
    help="As in 'csp filter'; gac by default.",
)
def shell(**options: Any) -> Exit:
    """Add and retract constraints, keeping the domains consistent.

    Starts from a model, or from nothing. Type 'help' for the commands. They can also be piped in;
    with '--format jsonl' each is answered by one line. --time-limit is for each command.

    \b
    Examples:
      csp example bicycle > bicycle.csp
      csp shell bicycle.csp
      csp example bicycle-order | csp shell bicycle.csp
    """
    from csp_cli.cli.shell.loop import converse

    return converse(**options)
