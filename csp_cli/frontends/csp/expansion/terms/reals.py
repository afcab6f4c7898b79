"""Where a real variable may stand."""

from csp_cli.base.errors import Location, ModelError
from csp_cli.base.limits import MAX_DEGREE
from csp_cli.model.expressions import Comparison, Expression, Sum, Variable
from csp_cli.model.model import Constraint, Objective
from csp_cli.model.traversal import degree_of, first_real

ALLOWED = (
    "a real variable may stand in a linear row (2u + n <= 5) or a polynomial '!=' (u * w != 4)"
    " that is a constraint of its own, and in a linear objective"
)


def marked(constraint: Constraint) -> Constraint:
    """The constraint, saying whether it has real variables. Raises if it may not have them."""
    real = first_real(constraint.condition)
    if real is None:
        return constraint
    location = constraint.origin.location
    if not isinstance(constraint.condition, Comparison):
        raise ModelError(f"the real variable '{real}' cannot stand here", location, ALLOWED)
    relation, *sides = constraint.condition
    degree = degree_of(Sum((1, -1), (constraint.condition.left, constraint.condition.right)))
    if degree is None or (degree > 1 and relation != "!="):
        needed = "a polynomial" if relation == "!=" else "linear"
        raise _refusal(f"this constraint is not {needed}", real, sides, location)
    if degree > MAX_DEGREE:
        raise ModelError(f"this polynomial's degree passes the limit of {MAX_DEGREE:,}", location)
    return constraint._replace(has_reals=True)


def check_objective(objective: Objective) -> None:
    for term in objective.terms:
        if (real := first_real(term)) and degree_of(term) not in (0, 1):
            raise _refusal("this objective is not linear", real, [term], objective.origin.location)


def _refusal(fault: str, real: Variable, sides: list[Expression], location: Location) -> ModelError:
    parts = [part for side in sides for part in (side.terms if type(side) is Sum else [side])]
    hint = ALLOWED
    if all(degree_of(part) in (0, 1) or not first_real(part) for part in parts):
        hint += "; give the integer term a variable of its own"
    return ModelError(f"{fault}, but it has the real variable '{real}'", location, hint)
