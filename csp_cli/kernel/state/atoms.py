"""Atoms as uncompiled code writes them: (variable, kind, value). The kinds match types.pxd."""

from collections.abc import Sequence

Literal = tuple[int, int, int]

AT_LEAST, AT_MOST, EQUAL, UNEQUAL, OUTSIDE = range(5)

SHORTCUT = -3  # the reason for a bound at which a creep was cut short
FIRST_CLAUSE = -8  # any lower reason is a clause

TRUE: Literal = (0, AT_LEAST, 0)
FALSE: Literal = (0, AT_MOST, -1)

_STEP_WHEN_NEGATED = {AT_LEAST: -1, AT_MOST: 1, EQUAL: 0, UNEQUAL: 0}


def negated(literal: Literal) -> Literal:
    variable, kind, value = literal
    return variable, kind ^ 1, value + _STEP_WHEN_NEGATED[kind]


def holds_at(literal: Literal, values: Sequence[int]) -> bool:
    variable, kind, value = literal
    if kind >= EQUAL:
        return (values[variable] == value) == (kind == EQUAL)
    return values[variable] >= value if kind == AT_LEAST else values[variable] <= value
