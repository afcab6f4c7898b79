"""Checks that the kernel's `culprit`, the last propagator to run, really caused a failure."""

from collections.abc import Sequence

from csp_cli.base.budget import Budget
from csp_cli.base.errors import ModelError
from csp_cli.base.intset import IntSet
from csp_cli.kernel.propagation.engine import Engine
from csp_cli.lowering.for_closure import ClosureProblem
from csp_cli.model.expressions import Variable
from csp_cli.model.model import Constraint, Declaration, Model
from csp_cli.model.traversal import renamed, variables_of

# The least `patience` in `Engine.propagate`. After this many steps it may add up several linear
# constraints and fail on their sum, for which no one propagator is responsible.
STEPS_BEFORE_SHORTCUTS = 10_000


def steps_of(engine: Engine) -> int:
    return engine.propagations + engine.notices


def fails_alone(constraint: Constraint, domains: Sequence[IntSet], budget: Budget) -> bool:
    """Whether filtering this one constraint shows that it cannot hold in the domains."""
    scope = variables_of(constraint.condition)
    copies = {x: Variable(index, x.name, domains[x.index]) for index, x in enumerate(scope)}
    variables = tuple(copies.values())
    declarations = tuple(Declaration(x.name, (), (x,), constraint.origin) for x in variables)
    alone = constraint._replace(condition=renamed(constraint.condition, copies))
    try:
        return not ClosureProblem(
            Model(variables, declarations, (alone,), ()), budget, "gac"
        ).post()
    except ModelError:  # Its values fit the kernel only with the help of other constraints.
        return False
