"""Which variable comes next, and its values in order. Ties go to the first, and to the least."""

from collections.abc import Callable

from csp_cli.textbook.inference import Inference
from csp_cli.textbook.network import Network


def degree(network: Network, x: int) -> int:
    """Its constraints with other variables that are not assigned."""
    return sum([len(network.unassigned_in(each)) > 1 for each in network.relations_on[x]])


def variable_order(name: str, inference: Inference) -> Callable[[], int]:
    network = inference.network

    def key(x: int) -> tuple[int, int]:
        return (
            len(inference.legal_values(x)) if "mrv" in name else 0,
            -degree(network, x) if "degree" in name else 0,
        )

    def choose() -> int:
        unassigned = (x for x in range(len(network.domains)) if x not in network.assignment)
        return min(unassigned, key=key)

    return (lambda: len(network.assignment)) if name in ("auto", "input") else choose


def value_order(name: str, inference: Inference) -> Callable[[int], list[int]]:
    network = inference.network

    def least_constraining(x: int) -> list[int]:
        pairs = [
            (relation, y)
            for relation in network.relations_on[x]
            if len(unassigned := network.unassigned_in(relation)) == 2
            for y in unassigned
            if y != x
        ]
        legal = {y: inference.legal_values(y) for y in {y for _, y in pairs}}

        def ruled_out(value: int) -> int:
            network.assignment[x] = value
            lost = {
                (y, each)
                for relation, y in pairs
                for each in legal[y]
                if not network.allows(relation, y, each, is_counted=False)
            }
            del network.assignment[x]
            return len(lost)

        return sorted(network.domains[x], key=ruled_out)

    if name == "lcv":
        return least_constraining
    return lambda x: sorted(network.domains[x], reverse=name == "max")
