"""What a wrong command line was meant to say. Imported only on an error."""

import shlex
from collections.abc import Sequence

import click

from csp_cli.cli.options import LEVELS

# Each option, as it is written here, with the names that other tools give it.
_OPTIONS = {
    "--time-limit SECONDS": "t timeout time timelimit max-time tmlim time-out",
    "--jobs N": "j p threads workers parallel processes cores cpus num-workers",
    "--all": "a all-solutions enumerate",
    "-n K": "solutions num-solutions max-solutions",
    "-D NAME=VALUE": "d define set param let",
    "--seed N": "r random-seed",
    "--stats": "s v statistics verbose",
    "--format NAME": "f output-format output-mode",
    "--level LEVEL": "l consistency",
    "--algorithm NAME": "algo alg method",
    "--solution FILE": "s sol answer assignment",
    "--why CONDITION": "fact",
}
_COMMANDS = {
    "solve": "run search optimize optimise minimize maximize",
    "solve --count": "count",
    "filter": "propagate prune reduce",
    "check": "verify validate",
    "explain": "why conflict mus iis",
    "shell": "repl interactive",
    "example": "examples list demo",
    "--help": "help",
    "--version": "version -v",
}


def explained(failure: click.UsageError, arguments: Sequence[str]) -> tuple[str, str]:
    """A message and a hint. Click's guess by spelling is left out where the meaning is known."""
    context = failure.ctx
    if context and isinstance(context.command, click.Group):
        if hint := _command_hint(context.command, arguments):
            return failure.message.partition(" Did you mean")[0], hint
    elif context and isinstance(failure, click.NoSuchOption):
        if hint := _option_hint(context, _as_typed(failure.option_name, arguments)):
            return failure.message, hint
    elif (
        isinstance(failure, click.MissingParameter)
        and failure.param
        and "--solution" in failure.param.opts
    ):
        return failure.format_message(), "write 'csp check MODEL --solution FILE'"
    return failure.format_message(), f"see '{context.command_path if context else 'csp'} --help'"


def _command_hint(group: click.Group, arguments: Sequence[str]) -> str | None:
    first, *rest = arguments or [""]
    for command, others in _COMMANDS.items():
        if first.lower() in others.split():
            words = [*rest[:1], command] if command == "--help" else [*command.split(), *rest]
            return _write(words)
    if first.lower().lstrip("-") in group.commands:
        return _write([first.lower().lstrip("-"), *rest])
    if named := next((each for each in rest if each in group.commands), None):
        rest.remove(named)
        return f"the command comes first: {_write([named, first, *rest])}"
    names_model = "." in first or (first.startswith("-") and any("." in each for each in rest))
    return _write(["solve", *arguments]) if names_model or first == "-" else None


def _write(words: Sequence[str]) -> str:
    return f"write 'csp {shlex.join(words)}'"


def _as_typed(option: str, arguments: Sequence[str]) -> str:
    """Click reads `-timeout` as `-t` and more."""
    typed = (each.partition("=")[0] for each in arguments if each.startswith(option))
    return option if option in arguments else next(typed, option).rstrip("0123456789") or option


def _option_hint(context: click.Context, typed: str) -> str | None:
    word = typed.lstrip("-").lower().replace("_", "-")
    options = {name: each for each in context.command.params for name in each.opts}
    if f"--{word}" in options:
        return f"write '--{word}'"
    for name, option in options.items():
        if word in _values_of(option):
            return f"write '{name} {word}'"
    for spelling, others in _OPTIONS.items():
        if word in others.split() and spelling.split()[0] in options:
            return f"write '{spelling}'"
    if word == "n" and "-D" in options:
        count = ", or '-n K' for K solutions" if "-n" in options else ""
        return f"write '-D n=VALUE' to replace a 'let n'{count}"
    if word in ("o", "out", "output", "output-file") and "--format" in options:
        return "send the output to a file with '> FILE', and choose its kind with '--format'"
    if word in ("model", "file", "input", "m", "i"):
        return f"name the model with no option, as in '{context.command_path} model.csp'"
    group = context.find_root().command
    commands = group.commands if isinstance(group, click.Group) else {}
    owners = [
        f"'csp {name}'"
        for name, command in commands.items()
        if any(typed in option.opts for option in command.params)
    ]
    return f"it is an option of {' and '.join(owners)}" if owners else None


def _values_of(option: click.Parameter) -> Sequence[str]:
    """Those that could be taken for an option of their own, as `--json` is."""
    if isinstance(option.type, click.Choice) and option.opts[0] in ("--format", "--search"):
        return [str(choice) for choice in option.type.choices]
    if "--expect" in option.opts:
        return ("sat", "unsat", "unique")
    return LEVELS if "--level" in option.opts else ()
