"""The group of commands."""

import sys
from collections.abc import Sequence

import click

from csp_cli.cli.commands.check import check
from csp_cli.cli.commands.compare import compare
from csp_cli.cli.commands.example import example
from csp_cli.cli.commands.explain import explain
from csp_cli.cli.commands.filter import filter_domains
from csp_cli.cli.commands.minizinc import minizinc
from csp_cli.cli.commands.shell import shell
from csp_cli.cli.commands.solve import solve
from csp_cli.cli.commands.trace import trace
from csp_cli.cli.exits import Exit
from csp_cli.cli.failures import report_failure


class _Group(click.Group):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """As in `invoke`, for --help and --version, which print from here."""
        try:
            return super().parse_args(ctx, args)
        except BrokenPipeError:
            ctx.exit(Exit.CLOSED_PIPE)

    def invoke(self, ctx: click.Context) -> object:
        """Catch a closed pipe before Click does: it would exit with 1, which means "no"."""
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            return Exit.CLOSED_PIPE


@click.group(
    cls=_Group,
    commands=[solve, filter_domains, compare, check, explain, trace, shell, example, minizinc],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(package_name="csp-cli", message="csp %(version)s")
def csp() -> None:
    """Solve constraint problems written in plain text.

    \b
    Examples:
      csp example zebra | csp solve
      csp example queens > queens.csp
      csp solve queens.csp -D n=12 --count
    """


def run(arguments: Sequence[str]) -> int:
    """Carry out one command line, and return its exit status. No error gets past this."""
    try:
        status: int = csp.main(arguments, prog_name="csp", standalone_mode=False)
        sys.stdout.flush()
    except Exception as failure:
        return report_failure(failure, arguments)
    return status
