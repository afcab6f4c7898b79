"""The operators of functional expressions."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise

from csp_cli.frontends.building import terms
from csp_cli.frontends.building.terms import Terms, truth
from csp_cli.model.expressions import (
    AllDifferent,
    Arithmetic,
    Comparison,
    Conditional,
    Expression,
    Logic,
    Relation,
)

RELATIONS: dict[str, Relation] = {
    "lt": "<", "le": "<=", "ge": ">=", "gt": ">", "eq": "=", "ne": "!=",
}  # fmt: skip


def _differ(xs: Terms) -> Expression:
    return Comparison("!=", *xs) if len(xs) == 2 else AllDifferent(tuple(xs))


def _equivalent(xs: Terms) -> Expression:
    return terms.every([Logic("<->", pair) for pair in pairwise(map(truth, xs))])


def _choice(xs: Terms) -> Expression:
    condition, then, otherwise = truth(xs[0]), xs[1], xs[2]
    if isinstance(then, Comparison | Logic) and isinstance(otherwise, Comparison | Logic):
        return Logic("if", (condition, then, otherwise))
    return Conditional(condition, then, otherwise)


# Each with how many operands it takes, or minus the fewest.
OPERATORS: dict[str, tuple[int, Callable[[Terms], Expression]]] = {
    **{name: (-2, partial(terms.chain, relation)) for name, relation in RELATIONS.items()},
    "ne": (-2, _differ),
    "neg": (1, lambda xs: terms.total(xs, [-1])),
    "abs": (1, lambda xs: terms.absolute(*xs)),
    "sqr": (1, lambda xs: Arithmetic("^", (*xs, 2))),
    "add": (-1, terms.total),
    "sub": (2, lambda xs: terms.difference(*xs)),
    "mul": (-1, terms.product),
    "div": (2, lambda xs: terms.quotient(*xs)),
    "mod": (2, lambda xs: terms.remainder(*xs)),
    "pow": (2, lambda xs: Arithmetic("^", tuple(xs))),
    "dist": (2, lambda xs: terms.absolute(terms.difference(*xs))),
    "min": (-1, lambda xs: Arithmetic("min", tuple(xs))),
    "max": (-1, lambda xs: Arithmetic("max", tuple(xs))),
    "not": (1, lambda xs: terms.negation(truth(*xs))),
    "and": (-1, lambda xs: terms.every(map(truth, xs))),
    "or": (-1, lambda xs: terms.some(map(truth, xs))),
    "xor": (-1, lambda xs: terms.odd(list(map(truth, xs)))),
    "iff": (-2, _equivalent),
    "imp": (2, lambda xs: Logic("->", tuple(map(truth, xs)))),
    "if": (3, _choice),
}
