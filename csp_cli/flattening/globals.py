"""A global constraint: its own call where it must hold, and its decomposition anywhere else."""

from collections.abc import Iterator
from typing import Any

from csp_cli.base.limits import MAX_CONSTRAINTS
from csp_cli.flat.records import WIDE_DOMAIN, TooMuch
from csp_cli.flattening.protocol import Parts, Provisos
from csp_cli.kernel.state.atoms import Literal
from csp_cli.model.expressions import Comparison, Condition, Expression, Global, Variable

_MOST_TERMS_TO_COMPARE = 2000


def require_global(parts: Parts, constraint: Global, for_search: bool) -> None:
    definition = constraint.definition
    if definition.post is None:
        for condition in _decomposition(parts, constraint, None):
            parts.require(condition)
        return
    lists = [[_variable_for(parts, term, None) for term in each] for each in constraint.arguments]
    arguments = definition.in_order(lists, constraint.constants)
    definition.flatten(parts.helpers, for_search, *arguments)
    sizes = map(parts.helpers.flat.size, definition.compared_terms(*arguments))
    is_wide = for_search and max(sizes, default=0) > WIDE_DOMAIN
    if is_wide and sum(map(len, lists)) <= _MOST_TERMS_TO_COMPARE:
        for condition in _decomposition(parts, constraint, None):
            parts.require(condition)


def global_literal(parts: Parts, constraint: Global, provisos: Provisos) -> Literal:
    """True exactly when it holds, given that its terms are defined."""
    return parts.helpers.all_of(map(parts.literal, _decomposition(parts, constraint, provisos)))


def _decomposition(parts: Parts, constraint: Global, provisos: Provisos) -> Iterator[Condition]:
    definition: Any = constraint.definition
    if definition.decomposition_size(*constraint.in_order()) > MAX_CONSTRAINTS:
        raise TooMuch(
            f"this '{definition.name}' is broken into simpler constraints, and they pass the limit"
            f" of {MAX_CONSTRAINTS:,}"
        )

    def define(term: Expression, provisos: Provisos = None) -> Expression:
        """The flattener takes the Variable of index i for the flat model's variable i + 1."""
        parts.builder.poll()
        if type(term) is int:
            return term
        x = _variable_for(parts, term, provisos)
        return Variable(x - 1, "", parts.helpers.flat.domain(x))

    lists = [[define(term, provisos) for term in each] for each in constraint.arguments]
    arguments = definition.in_order(lists, constraint.constants)
    for terms, low, high in definition.spans(*arguments):
        yield from [Comparison(">=", term, low) for term in terms]
        yield from [Comparison("<=", term, high) for term in terms if high is not None]
    for condition in definition.decompose(define, *arguments):
        parts.builder.poll()
        yield condition


def _variable_for(parts: Parts, term: Expression, provisos: Provisos) -> int:
    return parts.helpers.variable_for(parts.form(term, provisos))
