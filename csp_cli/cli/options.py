"""The arguments and options of every command that reads a model."""

import os
from collections.abc import Callable, Sequence
from functools import reduce, wraps
from typing import Any

import click

from csp_cli.base.limits import MAX_JOBS
from csp_cli.cli.exits import Exit
from csp_cli.cli.inputs import model_files
from csp_cli.cli.run import Run
from csp_cli.cli.signals import interrupting
from csp_cli.report import FORMATS

# For help texts, which must not wait for the solver to load.
LEVELS = ("nc", "ac", "gac", "sac", "1ac", "spac", "pc", "polysa")

_Command = Callable[..., Exit]

stats_option = click.option("--stats", is_flag=True, help="Also print the work done and its time.")


def complete_level(_context: object, _option: object, begun: str) -> list[str]:
    return [name for name in LEVELS if name.startswith(begun)]


def model_options(formats: Sequence[str]) -> Callable[[_Command], _Command]:
    """Add FILE, -D, --data, --format, --names, --time-limit and --strict."""
    options = [
        click.argument("files", nargs=-1, metavar="[FILE]...", type=click.Path(readable=False)),
        click.option(
            "-D",
            "defines",
            multiple=True,
            metavar="NAME=VALUE",
            callback=_parse_defines,
            help="Replace the value of a 'let' in the model. May be repeated.",
        ),
        click.option(
            "--data",
            multiple=True,
            metavar="NAME=FILE",
            callback=_parse_data,
            help="Read the table of 'data NAME' from another file. May be repeated.",
        ),
        click.option(
            "--format",
            "format_name",
            type=click.Choice(formats),
            help="The default is rich on a terminal, and plain elsewhere.",
        ),
        click.option(
            "--names", is_flag=True, help="In every format, write indices by name: work[Ann,Mon]."
        ),
        click.option(
            "--time-limit",
            metavar="SECONDS",
            callback=_parse_seconds,
            help="Stop after this long, and print what was found.",
        ),
        click.option("--strict", is_flag=True, help="Treat a warning about the model as an error."),
    ]
    return lambda command: reduce(lambda inner, option: option(inner), reversed(options), command)


def reads_model(formats: Sequence[str] = FORMATS) -> Callable[[_Command], _Command]:
    """Add those options, and hand them to the command as one `Run`."""

    def decorate(command: _Command) -> _Command:
        @model_options(formats)
        @wraps(command)
        def with_run(
            files: tuple[str, ...],
            defines: dict[str, str],
            data: dict[str, str],
            names: bool,
            format_name: str | None,
            time_limit: float | None,
            strict: bool,
            stats: bool = False,
            **options: Any,
        ) -> Exit:
            run = Run(
                model_files(files), defines, data, names, format_name, time_limit, stats, strict
            )
            with interrupting(run.budget):
                status = command(run, **options)
                run.flush()
            return status

        return with_run

    return decorate


def _parse_defines(_context: object, _option: object, texts: tuple[str, ...]) -> dict[str, str]:
    return _pairs(texts, "NAME=VALUE, as in -D n=12")


def _parse_data(_context: object, _option: object, texts: tuple[str, ...]) -> dict[str, str]:
    files = _pairs(texts, "NAME=FILE, as in --data staff=march.csv")
    # After `=`, not every shell expands `~`.
    return {name: os.path.expanduser(file) for name, file in files.items()}  # noqa: PTH111


def _pairs(texts: tuple[str, ...], form: str) -> dict[str, str]:
    defines = {}
    for text in texts:
        name, _, value = (part.strip() for part in text.partition("="))
        if not name or not value:
            raise click.BadParameter(f"{text!r} is not {form}")
        defines[name] = value
    return defines


def _parse_seconds(_context: object, _option: object, text: str | None) -> float | None:
    if text is None:
        return None
    try:
        if (seconds := float(text)) > 0:
            return seconds
    except ValueError:
        pass
    raise click.BadParameter(f"{text!r} is not a positive number of seconds, such as 30 or 0.5")


jobs_option = click.option(
    "--jobs",
    type=click.IntRange(1, MAX_JOBS),
    default=1,
    metavar="N",
    help="Share the work among N processes.",
)


def playing_options(command: _Command) -> _Command:
    """Add --step and --html."""
    step = click.option("--step", is_flag=True, help="Advance on a key press, beside the domains.")
    html = click.option(
        "--html",
        metavar="FILE",
        type=click.Path(readable=False),
        help="Write it as a page to play in a browser; '-' is standard output.",
    )
    return step(html(command))
