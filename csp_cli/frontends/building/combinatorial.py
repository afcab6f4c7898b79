"""Global constraints that are ours with a twist."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations, pairwise
from typing import Any

from csp_cli.base.intset import IntSet
from csp_cli.frontends.building.terms import (
    Terms,
    afford,
    all_values_of,
    chain,
    every,
    least,
    some,
    total,
    values_of,
    within,
)
from csp_cli.globals import global_definitions
from csp_cli.model.expressions import AllDifferent, Comparison, Condition, Conditional, Expression

_MOST_VALUES_FOR_A_TERM = 200


def call(name: str, *arguments: Any) -> Condition:
    """One of `csp_cli.globals`. Raises Misfit."""
    return global_definitions()[name].constraint(*arguments)


def all_different(terms: Terms, exempt: IntSet) -> Condition:
    if not exempt:
        return AllDifferent(tuple(terms))
    if exempt.size == 1:
        return call("alldifferent_except_0", [total([each, -exempt.min]) for each in terms])
    shift = 1 - min(map(least, terms), default=0)
    masked = [Conditional(within(each, exempt), 0, total([each, shift])) for each in terms]
    return call("alldifferent_except_0", masked)


def all_equal(terms: Terms, exempt: IntSet) -> Condition:
    return Comparison("<=", distinct_values(terms, exempt), 1) if exempt else chain("=", terms)


def distinct_values(terms: Terms, exempt: IntSet) -> Expression:
    """How many there are. Where the values are very many, each counts at its first term."""
    domains = [values_of(each) - exempt for each in terms]
    if sum([each.size for each in domains]) <= _MOST_VALUES_FOR_A_TERM * len(terms):
        takers: defaultdict[int, list[Condition]] = defaultdict(list)
        for term, domain in zip(terms, domains, strict=True):
            for value in domain:
                takers[value].append(Comparison("=", term, value))
        return total(list(map(some, takers.values())))
    afford(len(terms) ** 2 // 2)
    firsts = [
        every([within(term, exempt, False), *[Comparison("!=", term, x) for x in terms[:at]]])
        for at, term in enumerate(terms)
    ]
    return total(firsts)


def occurrences(terms: Terms, values: Terms) -> Expression:
    """How many of the terms have one of the values."""
    constants = [each for each in values if isinstance(each, int)]
    if len(constants) == len(values):
        wanted = IntSet.of(constants)
        return total([within(each, wanted) for each in terms])
    afford(len(terms) * len(values))
    return total([some([Comparison("=", each, value) for value in values]) for each in terms])


def lex_chain(lists: Sequence[Terms], is_strict: bool) -> Condition:
    return every(
        [call("lex_less" if is_strict else "lex_lesseq", *each) for each in pairwise(lists)]
    )


def apart(origins: Sequence[Terms], lengths: Sequence[Terms], ignores_zero: bool) -> Condition:
    """No two boxes overlap. Each has an origin and a length in each dimension."""
    axes, sizes = list(zip(*origins, strict=True)), list(zip(*lengths, strict=True))
    shortest = min([least(each) for own in lengths for each in own], default=1)
    if len(axes) == 1 and shortest >= (0 if ignores_zero else 1):
        return call("disjunctive", *axes, *sizes)
    if len(axes) == 2 and shortest >= (1 if ignores_zero else 0):
        return call("diffn", *axes, *sizes)
    afford(len(origins) ** 2 * len(axes))
    boxes = [list(zip(*each, strict=True)) for each in zip(origins, lengths, strict=True)]
    pairs = []
    for one, other in combinations(boxes, 2):
        sides = [*zip(one, other, strict=True), *zip(other, one, strict=True)]
        cases = [Comparison("<=", total(first), second[0]) for first, second in sides]
        empty = [size for _, size in (*one, *other) if ignores_zero and 0 in values_of(size)]
        pairs.append(some([*cases, *[Comparison("=", each, 0) for each in empty]]))
    return every(pairs)


def precedence(terms: Terms, values: Sequence[int] | None) -> Condition:
    """With no `values`, they are all that the terms can have, in rising order."""
    if values is None:
        afford((possible := all_values_of(terms)).size)
        values = list(possible)
    return call("value_precede_chain", tuple(values), terms)
