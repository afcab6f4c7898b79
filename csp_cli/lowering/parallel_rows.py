"""Setting long rows over the same sum against each other, before a search.

Bounds see nothing wrong with `sum(x) <= 30; sum(x) >= 31`, nor that the first row limits the
objective `sum(x)`, and a search would try each way to make up the sum.
"""

from collections.abc import Iterator

from csp_cli.kernel.propagation.elimination import Terms, in_lowest_terms
from csp_cli.kernel.propagation.inequalities import Inequality
from csp_cli.kernel.state.atoms import AT_LEAST, AT_MOST
from csp_cli.lowering.network import Network


def narrow_by_parallel_rows(network: Network, rows: list[Inequality]) -> bool:
    """Bound each variable that stands for a sum which a row limits. False on a contradiction."""
    most: dict[Terms, int] = {}
    definitions = []
    for coefficients, constant in _over_open_variables(network, rows):
        # A variable that stands for a sum is wider than any term of it.
        total = max(coefficients, key=lambda x: network.bounds(x)[1] - network.bounds(x)[0])
        factor, rest = coefficients[total], {x: a for x, a in coefficients.items() if x != total}
        definitions.append((factor, total, rest, constant))
        least = min(factor * end for end in network.bounds(total))
        for left, limit in ((coefficients, constant), (rest, constant - least)):
            terms, common = in_lowest_terms(left)
            most[terms] = min(limit // common, most.get(terms, limit // common))
    for terms, limit in most.items():
        network.poll()
        if limit + most.get(_negated(terms), -limit) < 0:
            return False
    for factor, total, rest, constant in definitions:
        network.poll()
        terms, common = in_lowest_terms(rest)
        if (opposite := _negated(terms)) in most:
            limit = (constant + common * most[opposite]) // abs(factor)
            bound = (total, AT_MOST, limit) if factor > 0 else (total, AT_LEAST, -limit)
            if not network.engine.assume(network.literal(*bound)):
                return False
    return True


def _over_open_variables(network: Network, rows: list[Inequality]) -> Iterator[Inequality]:
    for coefficients, constant in rows:
        network.poll()
        kept = {}
        for x, factor in coefficients.items():
            low, high = network.bounds(x)
            if low < high:
                kept[x] = factor
            else:
                constant -= factor * low
        if len(kept) > 1:
            yield kept, constant


def _negated(terms: Terms) -> Terms:
    return tuple([(x, -a) for x, a in terms])
