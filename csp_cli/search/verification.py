"""Holding an assignment against the model itself, with the evaluator."""

from collections.abc import Sequence
from fractions import Fraction

from csp_cli.base.errors import ModelError, SolverFault
from csp_cli.model.evaluator import Undefined, holds, value
from csp_cli.model.expressions import Number
from csp_cli.model.model import Constraint, Model, Objective
from csp_cli.model.traversal import is_whole


def is_satisfied(constraint: Constraint, assignment: Sequence[Number]) -> bool:
    try:
        return holds(constraint.condition, assignment)
    except OverflowError as error:
        raise ModelError(f"{error}: it is past the limit", constraint.origin.location) from None


def verify(model: Model, assignment: Sequence[Number]) -> None:
    """Raise SolverFault unless this is a solution."""
    # One variable stands for all those with its domain and its value.
    cases = zip((id(x.real or x.domain) for x in model.variables), assignment, strict=False)
    for variable in dict(zip(cases, model.variables, strict=True)).values():
        if not variable.admits(assignment[variable.index]):
            raise SolverFault(f"the solution found puts {variable.label} outside its domain")
    constraints = model.constraints
    failing = (n for n in model.unpacked_numbers() if not is_satisfied(constraints[n], assignment))
    broken = next(failing, model.packed.first_broken(assignment) if model.packed else None)
    if broken is not None:
        origin = constraints[broken].origin
        raise SolverFault(f"the solution found breaks {origin.location}: {origin.text}")


def objective_value(
    objective: Objective, assignment: Sequence[Number]
) -> Number | tuple[Number, ...]:
    """A term with fractions or real variables gives a Fraction, even when it comes out whole."""
    try:
        values = tuple(
            (int if is_whole(term) else Fraction)(value(term, assignment))
            for term in objective.terms
        )
    except Undefined:
        raise SolverFault("the solution found leaves the objective undefined") from None
    return values if len(values) > 1 else values[0]
