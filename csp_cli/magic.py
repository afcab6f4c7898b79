"""The cell magic `%%csp`."""

import shlex
import sys
from argparse import ArgumentParser
from typing import Any, NoReturn

from csp_cli.api import reasoning, searching
from csp_cli.api.loading import load
from csp_cli.base.budget import Budget, Stopped
from csp_cli.base.errors import ModelError
from csp_cli.base.source import Source
from csp_cli.report.errors import write_error, write_warnings

_COMMANDS = ("solve", "filter", "explain", "steps", "repair", "trace")
_TAKEN_BY = {"all": ("solve", "trace"), "level": ("solve", "filter", "trace"), "why": ("explain",)}


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ModelError(message, hint=" ".join(self.format_usage().split()))


class _Refusal(Exception):
    """Fails the cell with no traceback, as the error has been written."""

    def _render_traceback_(self) -> list[str]:
        return []


def register(shell: Any) -> None:
    def csp(line: str, cell: str) -> object:
        """Run the cell as a model.

        %%csp [solve|filter|explain|steps|repair|trace] [--all] [--level LEVEL] [--why CONDITION]
              [--time-limit SECONDS] [-D NAME[=VALUE]] [--data NAME[=VARIABLE]] [--to VARIABLE]

        `-D n` and `--data staff` take the notebook's variable of that name.
        """
        try:
            return _run(line, cell, shell.user_ns)
        except ModelError as error:
            write_error(sys.stderr, error.message, error.location, error.hint)
            raise _Refusal(str(error)) from None
        except Stopped as stop:
            write_error(sys.stderr, f"the model was not read within the {stop.cause}")
            raise _Refusal(stop.cause) from None

    shell.register_magic_function(csp, "cell")


def _run(line: str, cell: str, variables: dict[str, Any]) -> object:
    def variable(name: str) -> object:
        if name not in variables:
            raise ModelError(f"the notebook has no variable '{name}'")
        return variables[name]

    try:
        options = _parser().parse_args(shlex.split(line))
    except ValueError:
        raise ModelError("a quote on the first line is not closed") from None
    for name, commands in _TAKEN_BY.items():
        if getattr(options, name) and options.command not in commands:
            raise ModelError(f"--{name} goes with {' or '.join(commands)}, not {options.command}")
    pairs = [[each.partition("=")[::2] for each in own] for own in (options.D, options.data)]
    defines = {name: value or variable(name) for name, value in pairs[0]}
    data = {name: variable(value or name) for name, value in pairs[1]}
    budget, limit = Budget(options.time_limit), None if options.all else 1
    source = Source("<cell>", "\n" + cell)  # The magic is the cell's first line.
    model = load(source, defines=defines, budget=budget, data=data, folder="", names=True)
    write_warnings(sys.stderr, model.warnings)
    result: object
    match options.command:
        case "solve":
            result = searching.solve(model, limit=limit, level=options.level, budget=budget)
        case "filter":
            result = reasoning.filter(model, options.level or "gac", budget=budget)
        case "explain":
            result = reasoning.explain(model, options.why, budget=budget)
        case "steps":
            result = reasoning.explain_steps(model, budget=budget)
        case "repair":
            result = searching.repair(model, budget=budget)
        case _:
            result = searching.trace(model, None, options.level, limit=limit, budget=budget)
    if options.to:
        variables[options.to] = result
    return result


def _parser() -> ArgumentParser:
    parser = _Parser("%%csp", add_help=False)
    parser.add_argument("command", nargs="?", choices=_COMMANDS, default="solve")
    parser.add_argument("--all", action="store_true")
    parser.add_argument("--time-limit", type=float)
    for name in "--level", "--why", "--to":
        parser.add_argument(name)
    for name in "-D", "--data":
        parser.add_argument(name, action="append", default=[])
    return parser
