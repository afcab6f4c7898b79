"""Min-conflicts (Minton, Johnston, Philips and Laird, 1992)."""

from collections.abc import Iterator
from random import Random

from csp_cli.textbook.network import GaveUp, Network

MOST_REPAIRS = 10_000


def min_conflicts(network: Network, seed: int) -> Iterator[list[int]]:
    """One solution, or GaveUp. Ties are broken at random."""
    random, assignment = Random(seed), network.assignment
    # By each relation's identity, in the order that they broke.
    broken: dict[int, tuple[int, ...]] = {}

    def assign_best(x: int) -> None:
        assignment.pop(x, None)
        ready = [each for each in network.relations_on[x] if network.unassigned_in(each) == [x]]
        conflicts = {
            value: [each for each in ready if not network.allows(each, x, value)]
            for value in network.domains[x]
        }
        fewest = min(map(len, conflicts.values()))
        assignment[x] = random.choice([v for v, own in conflicts.items() if len(own) == fewest])
        network.count("assignments")
        for relation in ready:
            broken.pop(id(relation), None)
        broken.update({id(each): each.scope for each in conflicts[assignment[x]]})
        network.observer.repairs(x, assignment[x], len(broken))

    constants = [each for each in network.relations if not each.scope]
    if not (all(network.domains) and all(map(network.check, constants))):
        raise GaveUp
    for x in range(len(network.domains)):
        assign_best(x)
    for _ in range(MOST_REPAIRS):
        if not broken:
            break
        assign_best(random.choice(sorted({x for scope in broken.values() for x in scope})))
    if broken:
        raise GaveUp
    yield network.solution()
