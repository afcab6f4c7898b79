"""A variable's membership of a set, required or tied to a literal."""

from csp_cli.base.intset import IntSet
from csp_cli.flat.builder import Builder
from csp_cli.flat.helpers import Helpers
from csp_cli.flat.records import Predicate
from csp_cli.kernel.state.atoms import (
    AT_LEAST,
    AT_MOST,
    EQUAL,
    FALSE,
    TRUE,
    UNEQUAL,
    Literal,
    negated,
)

# To narrow a domain in more pieces than this again and again would take quadratic time.
_MOST_NARROWED_INTERVALS = 256


def require_member(builder: Builder, x: int, values: IntSet, guard: Literal = TRUE) -> None:
    span = IntSet.between(*builder.flat.bounds(x))
    if not span - values:
        return
    narrows = builder.simplifies and guard == TRUE
    if narrows and builder.flat.interval_count(x) <= _MOST_NARROWED_INTERVALS:
        builder.flat.restrict(x, values)
    else:
        builder.require_call(Predicate("member", (values & span,)), [x], guard)


def member_literal(helpers: Helpers, x: int, values: IntSet) -> Literal:
    builder, span = helpers.builder, IntSet.between(*helpers.flat.bounds(x))
    inside, outside = span & values, span - values
    if not inside or not outside:
        return TRUE if inside else FALSE
    if inside.size == 1:
        return builder.literal(x, EQUAL, inside.min)
    if outside.size == 1:
        return builder.literal(x, UNEQUAL, outside.min)
    if inside.max < outside.min:
        return builder.literal(x, AT_MOST, inside.max)
    if inside.min > outside.max:
        return builder.literal(x, AT_LEAST, inside.min)
    key = "member", x, inside
    if key not in helpers.known:
        result = helpers.known[key] = helpers.new_literal()
        require_member(builder, x, inside, result)
        require_member(builder, x, outside, negated(result))
    literal: Literal = helpers.known[key]
    return literal
