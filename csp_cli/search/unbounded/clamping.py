"""A weaker model, in which a value at an assumed end stands for all those beyond it too.

Take any solution, inside the box or not, and move each value that is past an end back to that end:
the result satisfies the weaker model. So what that model rules out is ruled out for good.
"""

from collections.abc import Iterable, Sequence

from csp_cli.base.budget import Budget
from csp_cli.base.intset import IntSet
from csp_cli.bounding.spans import declared_span, scaled
from csp_cli.model.expressions import Comparison, Condition, Logic, RealRange, Variable
from csp_cli.model.model import AssumedEnd, Model
from csp_cli.model.results import FilterResult
from csp_cli.model.traversal import variables_of
from csp_cli.search.unbounded.normal_form import Row, all_of, any_of, as_row, normal_form


def clamped(model: Model, budget: Budget) -> Model:
    """It has the same variables, and no assumed end."""
    ends = {(end.variable, end.side): end for end in model.assumed}
    open_ended = {end.variable for end in model.assumed}
    constraints = []
    for constraint in model.constraints:
        budget.check()
        if not open_ended.isdisjoint(variables_of(constraint.condition)):
            exact = normal_form(constraint.condition, open_ended)
            weaker = _weakened(exact, ends)
            if weaker != exact:
                # A real variable cannot stand in a disjunction.
                weaker = constraint.has_reals or weaker
                constraint = constraint._replace(condition=weaker, has_reals=False)
        constraints.append(constraint)
    return model._replace(constraints=tuple(constraints), assumed=())


def at_some_end(ends: Iterable[AssumedEnd]) -> Condition:
    return any_of(Comparison(">=" if side > 0 else "<=", x, value) for x, side, value in ends)


def _weakened(condition: Condition, ends: dict[tuple[Variable, int], AssumedEnd]) -> Condition:
    if isinstance(condition, Logic) and condition.operator in ("and", "or"):
        join = all_of if condition.operator == "and" else any_of
        return join(_weakened(each, ends) for each in condition.operands)
    if row := as_row(condition):
        # Moving a variable back to its end raises the sum only on one side.
        sides = [(x, -1 if a > 0 else 1) for x, a in row.weights.items()]
        harmful = _able_to_break(row, [ends[each] for each in sides if each in ends])
        return any_of([condition, at_some_end(harmful)])
    return any((x, 1) in ends or (x, -1) in ends for x in variables_of(condition)) or condition


def _able_to_break(row: Row, ends: Sequence[AssumedEnd]) -> list[AssumedEnd]:
    """Those ends at which the row can be false."""
    most = {x: scaled(declared_span(x), a)[1] for x, a in row.weights.items()} if ends else {}
    total = sum(most.values())
    excesses = [total - most[x] + row.weights[x] * value - row.limit for x, _, value in ends]
    pairs = zip(ends, excesses, strict=True)
    return [end for end, excess in pairs if excess > 0 or (row.is_strict and excess == 0)]


def with_open_ends(model: Model, result: FilterResult) -> FilterResult:
    """The result of filtering the `clamped` model, with the assumed ends that are left in it."""
    left: dict[str, IntSet | RealRange] = {**result.domains, **result.ranges}
    ends = [
        end
        for end in model.assumed
        if (values := left.get(end.variable.name))
        and end.value == (values.max if end.side > 0 else values.min)
    ]
    return result._replace(open_ends=tuple(ends))
