"""The group of commands."""

import sys
from collections.abc import Iterator, Mapping, Sequence
from importlib import import_module

import click

from csp_cli.cli.exits import Exit
from csp_cli.cli.failures import report_failure

_COMMANDS = (
    "solve",
    "filter",
    "compare",
    "check",
    "explain",
    "repair",
    "trace",
    "shell",
    "example",
    "minizinc",
)


class _Commands(Mapping[str, click.Command]):
    """Each is imported only if it is wanted, from the module of its name."""

    def __getitem__(self, name: str) -> click.Command:
        if name not in _COMMANDS:
            raise KeyError(name)
        members = vars(import_module(f"csp_cli.cli.commands.{name}")).values()
        return next(each for each in members if isinstance(each, click.Command))

    def __iter__(self) -> Iterator[str]:
        return iter(_COMMANDS)

    def __len__(self) -> int:
        return len(_COMMANDS)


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
    commands=_Commands(),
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
