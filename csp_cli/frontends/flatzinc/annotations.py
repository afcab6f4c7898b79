"""What the solve item's annotations ask for. Any other, or one not as expected, is ignored."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from csp_cli.frontends.flatzinc.scanner import Call
from csp_cli.model.expressions import Number, Variable
from csp_cli.model.model import Phase, Restarts


def phases_in(annotations: Iterable[Any]) -> tuple[Phase, ...]:
    phases = []
    for name, (items, *choices) in _simple(annotations):
        if name in ("int_search", "bool_search") and list(map(type, choices[:2])) == [Call, Call]:
            variables = tuple([each for each in items if type(each) is Variable and not each.real])
            phases.append(Phase(variables, choices[0].name, choices[1].name))
    return tuple(phases)


def start_in(annotations: Iterable[Any]) -> tuple[tuple[int, Number], ...]:
    """The first value that a `warm_start` gives each variable, by its index."""
    values: dict[int, Number] = {}
    for name, (items, *given) in _simple(annotations):
        if name.startswith("warm_start") and list(map(type, given)) == [tuple]:
            for x, value in zip(items, given[0], strict=False):
                if type(x) is Variable and isinstance(value, int):
                    values.setdefault(x.index, int(value))
    return tuple(values.items())


def restarts_in(annotations: Iterable[Any]) -> Restarts | None:
    for each in annotations:
        match each:
            case Call("restart_none", []):
                return Restarts("none")
            case Call("restart_constant" | "restart_linear" | "restart_luby" as name, [int(scale)]):
                return Restarts(name.removeprefix("restart_"), max(scale, 1))
            case Call("restart_geometric", [int(base) | float(base), int(scale)]):
                return Restarts("geometric", max(scale, 1), max(base, 1))
    return None


def _simple(annotations: Iterable[Any]) -> Iterator[tuple[str, Sequence[Any]]]:
    """Those whose first argument is an array, with any list of annotations opened out."""
    for each in annotations:
        if type(each) is Call and each.arguments and type(each.arguments[0]) is tuple:
            if each.name in ("seq_search", "warm_start_array"):
                yield from _simple(each.arguments[0])
            else:
                yield each.name, each.arguments
