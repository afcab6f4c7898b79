"""Sets long rows over the same sum against each other (Achterberg et al. 2020, 5.2).

Bounds see nothing wrong with `sum(x) <= 30; sum(x) >= 31`, nor that the first row limits a variable
that equals `sum(x)`, such as an objective. A search would try each way to make up the sum.
"""

from collections.abc import Iterator

from csp_cli.kernel.propagation.elimination import Terms, in_lowest_terms
from csp_cli.kernel.propagation.inequalities import Inequality, both_ways
from csp_cli.kernel.state.atoms import AT_LEAST, AT_MOST, TRUE
from csp_cli.presolve.census import rows_over_shared_variables
from csp_cli.presolve.context import Context


def parallel_sums(context: Context) -> int:
    """Bound each variable that stands for a sum which a row limits."""
    bounds, builder = context.flat.bounds, context.builder
    most: dict[Terms, int] = {}
    definitions = []
    for coefficients, constant in _inequalities(context):
        # A variable that stands for a sum is wider than any term of it.
        total = max(coefficients, key=lambda x: bounds(x)[1] - bounds(x)[0])
        factor, rest = coefficients[total], {x: a for x, a in coefficients.items() if x != total}
        definitions.append((factor, total, rest, constant))
        least = min(factor * end for end in bounds(total))
        for left, limit in ((coefficients, constant), (rest, constant - least)):
            terms, common = in_lowest_terms(left)
            most[terms] = min(limit // common, most.get(terms, limit // common))
    for terms, limit in most.items():
        context.spend(20 * len(terms))
        if limit + most.get(_negated(terms), -limit) < 0:
            context.flat.is_infeasible = True
            return 1
    narrowed = 0
    for factor, total, rest, constant in definitions:
        context.spend(50 * len(rest))
        terms, common = in_lowest_terms(rest)
        if (opposite := _negated(terms)) in most:
            limit = (constant + common * most[opposite]) // abs(factor)
            kind, value = (AT_MOST, limit) if factor > 0 else (AT_LEAST, -limit)
            if (bound := builder.literal(total, kind, value)) != TRUE:
                builder.require_any([bound])
                narrowed += 1
    return narrowed


def _inequalities(context: Context) -> Iterator[Inequality]:
    for coefficients, relation, constant in rows_over_shared_variables(context.flat):
        context.spend(200 * len(coefficients))
        yield from both_ways(coefficients, constant)[: 2 if relation == "=" else 1]


def _negated(terms: Terms) -> Terms:
    return tuple([(x, -a) for x, a in terms])
