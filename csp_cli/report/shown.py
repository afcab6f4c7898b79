"""The variables that a model shows, and their values, one by one."""

from collections.abc import Iterable
from typing import cast

from csp_cli.base.intset import IntSet
from csp_cli.model.expressions import Number, RealRange, Variable
from csp_cli.model.model import Declaration, Model, Value
from csp_cli.model.results import FilterResult

Left = IntSet | RealRange
Cell = Number | str | None


def shown_variables(model: Model) -> list[Variable]:
    """Those whose domains are printed: all of them, if only terms are shown."""
    shown = model.shown if any(not each.terms for each in model.shown) else model.declarations
    return [x for declaration in (model.shown and shown) for x in declaration.variables]


def side_by_side(arrays: Iterable[Declaration], by_number: bool = False) -> list[list[Declaration]]:
    """Those of one dimension over the same names, or `by_number` too, belong in one table. Each
    other stands alone."""
    tables: dict[object, list[Declaration]] = {}
    for each in arrays:
        is_column = len(each.ranges) == 1 and (by_number or any(each.over))
        tables.setdefault(
            (each.ranges, *filter(None, each.over)) if is_column else each.name, []
        ).append(each)
    return list(tables.values())


def left_of(variable: Variable, result: FilterResult) -> Left | None:
    """None if the filter ended without domains."""
    return (result.ranges if variable.real else result.domains).get(variable.name)


def shown_domains(model: Model, result: FilterResult) -> list[tuple[Variable, Left]]:
    pairs = ((each, left_of(each, result)) for each in shown_variables(model))
    return [(variable, left) for variable, left in pairs if left is not None]


def flattened(values: Iterable[Value]) -> list[Cell]:
    """The values with arrays opened row by row, which is the order of their variables."""
    cells: list[Cell] = []
    for value in values:
        if isinstance(value, dict):
            cells += flattened(value.values())
        elif not isinstance(value, list):
            cells.append(value)
        elif value and isinstance(value[0], list | dict):
            cells += flattened(value)
        else:
            cells += cast("list[Cell]", value)
    return cells
