"""Proving an objective unbounded: a direction in which a solution stays one, and gets better."""

from collections.abc import Collection, Iterator, Mapping, Sequence

from csp_cli.base.budget import Budget
from csp_cli.bounding.boxes import conditions_on_unbounded
from csp_cli.model.evaluator import holds, value
from csp_cli.model.expressions import Arithmetic, Comparison, Condition, Logic, Number, Variable
from csp_cli.model.model import AssumedEnd, Model
from csp_cli.model.traversal import variables_of
from csp_cli.polyhedron.geometry import ONE, ZERO, Linear
from csp_cli.polyhedron.simplex import Simplex
from csp_cli.polyhedron.system import System
from csp_cli.search.unbounded.normal_form import as_row, normal_form


def has_ray(model: Model, solution: Sequence[Number], goal: AssumedEnd, budget: Budget) -> bool:
    """Whether solutions go on for ever past the `goal`.

    The direction is found in fractions. A multiple of it is whole, and does as well.
    """
    moving = {end.variable for end in model.assumed}
    system = System()
    for x in moving:
        system.set_span(x.index, (-ONE, ONE))
    for condition in conditions_on_unbounded(model, budget):
        budget.check()
        for weights in _must_not_rise(normal_form(condition, moving), moving, solution):
            if slopes := {x.index: a for x, a in weights.items() if x in moving}:
                system.add(Linear.of(slopes).at_most(ZERO))
    column = goal.variable.index
    direction = Simplex(system, budget).minimise({column: -goal.side * ONE})
    return direction is not None and goal.side * direction.values[column] > 0


def _must_not_rise(
    condition: Condition, moving: Collection[Variable], solution: Sequence[Number]
) -> Iterator[Mapping[Variable, Number]]:
    """The condition holds at the solution, and goes on holding while none of these sums rises."""
    match condition:
        case Logic("and", operands):
            for each in operands:
                yield from _must_not_rise(each, moving, solution)
        case Logic("or", operands):
            true_ones = [each for each in operands if holds(each, solution)]
            freest = min(true_ones, key=lambda each: sum(x in moving for x in variables_of(each)))
            yield from _must_not_rise(freest, moving, solution)
        case Comparison("=", Arithmetic("*", (Variable() as x, Variable() as y)), result):
            held, free = (y, x) if x in moving else (x, y)
            yield from ({held: 1}, {held: -1})
            linear = Comparison("=", Arithmetic("*", (int(value(held, solution)), free)), result)
            yield from _must_not_rise(normal_form(linear, moving), moving, solution)
        case _ if row := as_row(condition):
            yield row.weights
        case _:
            yield from ({x: sign} for x in variables_of(condition) for sign in (1, -1))
