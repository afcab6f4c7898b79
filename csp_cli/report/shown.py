"""The variables that a model shows, and their values, one by one."""

from collections.abc import Iterable
from typing import cast

from csp_cli.model.expressions import Variable
from csp_cli.model.intset import IntSet
from csp_cli.model.model import Model, Value
from csp_cli.model.results import FilterResult


def shown_variables(model: Model) -> list[Variable]:
    return [variable for declaration in model.shown for variable in declaration.variables]


def shown_domains(model: Model, result: FilterResult) -> list[tuple[Variable, IntSet]]:
    """Each shown variable with what is left of it. None, if the filter ended without domains."""
    domains = result.domains
    return [(each, domains[each.name]) for each in shown_variables(model) if each.name in domains]


def flattened(values: Iterable[Value]) -> list[int | str]:
    """The values with arrays opened row by row, which is the order of their variables."""
    cells: list[int | str] = []
    for value in values:
        if not isinstance(value, list):
            cells.append(value)
        elif value and isinstance(value[0], list):
            cells += flattened(value)
        else:
            cells += cast("list[int | str]", value)
    return cells
