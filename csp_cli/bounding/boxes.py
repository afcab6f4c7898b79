"""The box: a finite domain for each variable that was declared with no bounds.

An end of it is derived from the constraints where it can be, and is otherwise assumed.
"""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from math import inf

from csp_cli.base.budget import Budget
from csp_cli.base.intset import IntSet
from csp_cli.base.limits import ASSUMED_FLOAT, ASSUMED_INTEGER, MAX_VALUE
from csp_cli.bounding.bounds import Bounds, derive_bounds
from csp_cli.bounding.spans import EVERYTHING, End, Span
from csp_cli.model.expressions import Condition, RealRange, Variable
from csp_cli.model.model import AssumedEnd, Declaration, Model
from csp_cli.model.traversal import renamed, variables_of

# A product is posted only if its result stays strictly inside the kernel's range.
_FARTHEST = MAX_VALUE - 1


def conditions_on_unbounded(model: Model, budget: Budget) -> list[Condition]:
    unbounded, found = set(model.unbounded), []
    for constraint in map(model.constraints.__getitem__, model.unpacked_numbers()):
        budget.check()
        if not unbounded.isdisjoint(variables_of(constraint.condition)):
            found.append(constraint.condition)
    return found


def bounds_of(model: Model, budget: Budget) -> Bounds:
    """They owe nothing to the model's present box."""
    nothing_known = dict.fromkeys(model.unbounded, EVERYTHING)
    return derive_bounds(conditions_on_unbounded(model, budget), nothing_known, budget)


def boxed(model: Model, budget: Budget, widest: bool = False) -> Model:
    """A copy, in the box that its constraints give. The `widest` takes all the kernel's range."""
    spans = bounds_of(model, budget).spans
    return in_box(model, box_for(model.unbounded, spans, widest), spans, budget)


def boxed_in_place(model: Model, budget: Budget) -> Model:
    """For a model that has just been read, whose variables nothing else holds."""
    spans = bounds_of(model, budget).spans
    return _assign(model, box_for(model.unbounded, spans), spans)


def box_for(
    variables: Iterable[Variable], spans: Mapping[Variable, Span], widest: bool = False
) -> dict[Variable, Span]:
    box = {}
    for x in variables:
        low, high = spans[x]
        reach = _FARTHEST if widest else ASSUMED_FLOAT if x.real else ASSUMED_INTEGER
        limit = inf if x.real else _FARTHEST
        box[x] = -_upper_end(-high, -low, reach, limit), _upper_end(low, high, reach, limit)
    return box


def in_box(
    model: Model, box: Mapping[Variable, Span], spans: Mapping[Variable, Span], budget: Budget
) -> Model:
    """A copy in this box. An end is assumed if the variable's true span goes past it."""
    twins = {x: _twin(x) for x in model.unbounded}
    names = {x: twins.get(x, x) for x in model.variables}

    def swapped(variables: tuple[Variable, ...]) -> tuple[Variable, ...]:
        return tuple([names[x] for x in variables])

    def redeclared(declarations: Iterable[Declaration]) -> tuple[Declaration, ...]:
        return tuple([each._replace(variables=swapped(each.variables)) for each in declarations])

    constraints = []
    for each in model.constraints:
        budget.check()
        is_same = twins.keys().isdisjoint(variables_of(each.condition))
        constraints.append(
            each if is_same else each._replace(condition=renamed(each.condition, names))
        )
    objective = model.objective
    copy = model._replace(
        variables=swapped(model.variables),
        declarations=redeclared(model.declarations),
        constraints=tuple(constraints),
        shown=redeclared(model.shown),
        objective=objective
        and objective._replace(terms=tuple([renamed(t, names) for t in objective.terms])),
        search=tuple([each._replace(variables=swapped(each.variables)) for each in model.search]),
        unbounded=swapped(model.unbounded),
    )
    return _assign(copy, {twins[x]: box[x] for x in twins}, {twins[x]: spans[x] for x in twins})


def _upper_end(low: End, high: End, reach: int, limit: End) -> End:
    if high < inf and high <= limit:
        return max(high, -limit)
    return min(max(reach, 2 * low), limit)


def _twin(x: Variable) -> Variable:
    twin = Variable(x.index, x.name, x.domain)
    twin.real = x.real
    return twin


def _assign(model: Model, box: Mapping[Variable, Span], spans: Mapping[Variable, Span]) -> Model:
    assumed = []
    for x, (low, high) in box.items():
        if x.real:
            x.real = RealRange(Fraction(low), Fraction(high))
        else:
            x.domain = IntSet.between(low, high)
        assumed += [AssumedEnd(x, -1, low)] if spans[x][0] < low else []
        assumed += [AssumedEnd(x, 1, high)] if spans[x][1] > high else []
    return model._replace(assumed=tuple(assumed))
