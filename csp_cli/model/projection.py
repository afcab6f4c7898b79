"""Solutions that agree on what is shown count as one, but a search compares only variables."""

from math import ceil, floor

from csp_cli.base.intset import IntSet
from csp_cli.model.expressions import Comparison, Condition, Expression, Logic, Sum, Variable
from csp_cli.model.extents import bounds_of, denominator_of
from csp_cli.model.model import Constraint, Model
from csp_cli.model.traversal import degree_of, variables_of


def with_shown_terms(model: Model) -> Model:
    """The same model, with a variable for each shown term that the shown variables leave open.

    A term over real variables is told apart by its own variables instead.
    """
    known = {x for each in model.shown for x in each.variables}
    variables, constraints = list(model.variables), list(model.constraints)
    shown, declarations = [], list(model.declarations)
    for each in model.shown:
        telling, first = dict.fromkeys(each.variables), len(variables)
        for term, stand_in in zip(each.terms, each.stands_in, strict=True):
            own = variables_of(term)
            if any(x.real for x in own):
                telling |= dict.fromkeys(own)
            elif not known.issuperset(own):
                x, definition = _variable_for(term, len(variables), stand_in.label)
                variables.append(x)
                constraints.append(Constraint(definition, each.origin))
                telling[x] = None
        shown.append(each._replace(variables=tuple(telling)))
        if added := tuple(variables[first:]):
            declarations.append(each._replace(variables=added))
    return model._replace(
        variables=tuple(variables),
        declarations=tuple(declarations),
        constraints=tuple(constraints),
        shown=tuple(shown),
    )


def _variable_for(term: Expression, index: int, name: str) -> tuple[Variable, Condition]:
    """A multiple of the term that is whole. It has one lower value for where that is undefined."""
    whole = Sum((denominator_of(term),), (term,))
    low, high = bounds_of(whole)
    x = Variable(index, name, IntSet.between(floor(low) - 1, ceil(high)))
    definition: Condition = Comparison("=", x, whole)
    if degree_of(term) is None:
        is_defined, is_lower = Comparison("=", term, term), Comparison("=", x, floor(low) - 1)
        definition = Logic("if", (is_defined, definition, is_lower))
    return x, definition
