"""An alldifferent for each clique of four or more `!=`, found greedily.

Its matching sees that n variables cannot share n - 1 values, which the pairs do not.
"""

from collections import defaultdict

from csp_cli.flat.records import Predicate
from csp_cli.presolve.census import crowded_disequations
from csp_cli.presolve.context import Context

# Finding cliques costs up to the square of a variable's degree, so it may look at this many
# candidates for each edge.
_CANDIDATES_FOR_AN_EDGE = 50


def all_different(context: Context) -> int:
    """Each clique has some pair that no earlier one has."""
    pairs = crowded_disequations(context.flat)
    neighbours: defaultdict[int, set[int]] = defaultdict(set)
    for x, y in pairs:
        neighbours[x].add(y)
        neighbours[y].add(x)
        context.spend(10)
    uncovered = {x: set(others) for x, others in neighbours.items()}
    allowance, found = _CANDIDATES_FOR_AN_EDGE * len(pairs), 0
    context.builder.origin = -1
    for x in sorted(neighbours):
        while uncovered[x] and allowance > 0:
            clique, candidates = [x], neighbours[x]
            while candidates:
                context.spend(10 + len(candidates))
                allowance -= len(candidates)
                clique.append(min(candidates & uncovered[x] or candidates))
                candidates = candidates & neighbours[clique[-1]]
            for member in clique:
                uncovered[member].difference_update(clique)
            if len(clique) > 3:
                predicate = Predicate("alldifferent", ((0,) * len(clique), True))
                context.builder.require_call(predicate, clique)
                found += 1
    return found
