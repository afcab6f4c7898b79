"""The chain of removals behind an explanation, where filtering alone finds one."""

from collections import defaultdict
from collections.abc import Sequence

from csp_cli.base.budget import Budget
from csp_cli.base.intset import IntSet
from csp_cli.dynamic.chains import chain_to_conflict, chain_to_fact
from csp_cli.dynamic.network import DynamicNetwork
from csp_cli.explanation.conflicts import denials_of
from csp_cli.model.expressions import Variable
from csp_cli.model.model import Constraint, Model
from csp_cli.model.results import Step


def chain_for(
    model: Model,
    constraints: Sequence[Constraint],
    fact: Sequence[Constraint] | None,
    budget: Budget,
) -> list[Step]:
    """Only the constraints given are used, so the chain names no others."""
    denials = denials_of(fact or ())
    if any(each.has_reals for each in (*constraints, *denials)):
        return []
    network = DynamicNetwork("gac", budget)
    for variable in model.variables:
        network.declare(variable)
    for constraint in constraints:
        network.add(constraint)
    if not network.settle():
        chain = chain_to_conflict(network)
    else:
        chain = (chain_to_fact(network, denials[0]) or []) if denials else []
    return _without_laps(chain)


def _without_laps(chain: list[Step]) -> list[Step]:
    """Merge all steps up to the last with several constraints (a cycle) into one per variable."""
    joint = [at for at, step in enumerate(chain) if len(step.constraints) > 1]
    if not joint:
        return chain
    laps = chain[: joint[-1] + 1]
    constraints = tuple({id(each): each for step in laps for each in step.constraints}.values())
    gone: dict[Variable, IntSet] = defaultdict(IntSet)
    for step in laps:
        gone[step.variable] |= step.values
    return [Step(x, values, constraints) for x, values in gone.items()] + chain[len(laps) :]
