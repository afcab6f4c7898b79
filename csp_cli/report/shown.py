"""The variables that a model shows, and their values, one by one."""

from collections.abc import Iterable
from typing import cast

from csp_cli.base.intset import IntSet
from csp_cli.model.expressions import Number, RealRange, Variable
from csp_cli.model.model import Model, Value
from csp_cli.model.results import FilterResult

Left = IntSet | RealRange


def shown_variables(model: Model) -> list[Variable]:
    return [variable for declaration in model.shown for variable in declaration.variables]


def left_of(variable: Variable, result: FilterResult) -> Left | None:
    """None if the filter ended without domains."""
    return (result.ranges if variable.real else result.domains).get(variable.name)


def shown_domains(model: Model, result: FilterResult) -> list[tuple[Variable, Left]]:
    pairs = ((each, left_of(each, result)) for each in shown_variables(model))
    return [(variable, left) for variable, left in pairs if left is not None]


def flattened(values: Iterable[Value]) -> list[Number | str]:
    """The values with arrays opened row by row, which is the order of their variables."""
    cells: list[Number | str] = []
    for value in values:
        if not isinstance(value, list):
            cells.append(value)
        elif value and isinstance(value[0], list):
            cells += flattened(value)
        else:
            cells += cast("list[Number | str]", value)
    return cells
