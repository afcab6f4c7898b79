"""Following justifications back: the removals that another removal relied on."""

from collections import defaultdict
from math import inf

from csp_cli.base.intset import IntSet
from csp_cli.dynamic.network import DynamicNetwork
from csp_cli.dynamic.reviser import Removal, Reviser, Values
from csp_cli.model.model import Constraint
from csp_cli.model.results import Step
from csp_cli.model.traversal import variables_of

# Up to this many earlier values are tried one by one, and more than that a removal at a time.
_FEW_VALUES = 60


def chain_to_fact(network: DynamicNetwork, denial: Constraint) -> list[Step] | None:
    """The removals that leave the denial of a fact no support. None if it has some."""
    if not variables_of(denial.condition):
        return None
    reviser = network.reviser_for([denial])
    domains = [network.domains[x] for x in reviser.scope]
    if reviser.unsupported(domains) != domains:
        return None
    return _chain(network, _causes(network, reviser, inf, None))


def chain_to_conflict(network: DynamicNetwork) -> list[Step]:
    """The removals that empty a domain."""
    emptied = [x for x, domain in enumerate(network.domains) if not domain][:1]
    return _chain(network, [(r, x, r.values[x]) for x in emptied for r in network.removals_from(x)])


def _chain(network: DynamicNetwork, ends: list[tuple[Removal, int, IntSet]]) -> list[Step]:
    needed: dict[Removal, Values] = defaultdict(dict)
    steps: list[Step] = []
    while ends or needed:
        for removal, x, values in ends:
            needed[removal][x] = needed[removal].get(x, IntSet()) | values
        latest = max(needed, key=lambda each: each.time)
        wanted, reviser = needed.pop(latest), latest.reviser
        steps += [Step(network.variables[x], v, reviser.constraints) for x, v in wanted.items()]
        ends = _causes(network, reviser, latest.time, wanted)
    return steps[::-1]


def _causes(
    network: DynamicNetwork, reviser: Reviser, time: float, wanted: Values | None
) -> list[tuple[Removal, int, IntSet]]:
    """A minimal set of earlier removals after which the wanted values, or all, have no support."""
    domains = {x: network.domains[x] for x in reviser.scope}
    earlier = []
    for x in reviser.scope:
        for removal in network.removals_from(x):
            if removal.time < time:
                earlier.append((removal, x, removal.values[x]))
            else:
                domains[x] |= removal.values[x]
    if sum(values.size for _, _, values in earlier) <= _FEW_VALUES:
        earlier = [(removal, x, IntSet.of([v])) for removal, x, values in earlier for v in values]
    causes = []
    for removal, x, values in sorted(earlier, key=lambda each: -each[0].time):
        wider = domains | {x: domains[x] | values}
        ruled_out = dict(zip(wider, reviser.unsupported(list(wider.values())), strict=True))
        if any(each - ruled_out[y] for y, each in (wanted or wider).items()):
            causes.append((removal, x, values))
        else:
            domains = wider
    return causes
