"""The parts of a flat model that uncompiled code reads and writes."""

from typing import Any, NamedTuple

from csp_cli.base.limits import MAX_VALUE
from csp_cli.model.expressions import Number

# What presolve may replace a variable by. These match types.pxd.
ANY_VIEW, EQUAL_VARIABLE, NOTHING = range(3)

# From this width on, a search should not have to try a domain's values one by one.
WIDE_DOMAIN = 4096


class Predicate(NamedTuple):
    """What a call says of its variables. `posting/calls.py` lists the names."""

    name: str
    constants: tuple[Any, ...] = ()


class Goal(NamedTuple):
    """A variable to minimise, the variables whose high values lower it, and a lower bound.

    The objective's term, negated if it is maximised, is `offset` plus `unit` times the variable.
    """

    variable: int
    better_when_high: list[int]
    least: int = -MAX_VALUE
    unit: Number = 1
    offset: Number = 0


class Cost(NamedTuple):
    """A goal as `offset` plus a factor times each of some open variables.

    If a `row` only serves to define the goal, the terms are that row's. Otherwise it is -1.
    """

    terms: dict[int, int]
    offset: int = 0
    row: int = -1


class TooLarge(Exception):
    """A value might not fit in the kernel's integers."""


class TooMuch(TooLarge):
    """A constraint would take too much to post. The message says what limit it passes."""


def small(value: int) -> int:
    """The value, if it fits in the kernel's integers."""
    if abs(value) > MAX_VALUE:
        raise TooLarge
    return value
