"""Integers beside reals, as a store and a polyhedron that are kept in step.

An integer is *linked* if it stands beside a real variable, or in the objective. The polyhedron
takes the linked ones as reals; the kernel holds every constraint over integers alone.
"""

from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpq

from csp_cli.consistency.polyhedral import integer_span
from csp_cli.flat import forms
from csp_cli.model.expressions import Number
from csp_cli.model.model import Model, Objective
from csp_cli.polyhedron.geometry import Linear, Point, fraction, span_of
from csp_cli.polyhedron.projection import integer_rows
from csp_cli.polyhedron.reading import Parts, all_parts, linear_of
from csp_cli.polyhedron.region import Optimum, Region
from csp_cli.search.posting import Posting


class Found(NamedTuple):
    """A solution: the real part, and a value for each of the kernel's integers."""

    optimum: Optimum
    integers: list[int]

    def assignment(self, model: Model, point: Point | None = None) -> list[Number]:
        """The model's variables, and then the helpers."""
        values = (point or self.optimum.point).values
        assignment: list[Number] = list(self.integers)
        for each in model.variables:
            if each.real:
                value = values[each.index]
                assignment[each.index] = int(value.p) if value.q == 1 else fraction(value)
        return assignment


class MixedProblem:
    """Made once the integer constraints are posted. The `costs` are the objective, to minimise."""

    def __init__(self, posting: Posting, region: Region) -> None:
        self.posting, self.region = posting, region
        self.problem = problem = posting.problem
        self.engine = problem.engine
        model, budget = problem.model, problem.budget
        self.costs = self._costs(model.objective) if model.objective else []

        parts = all_parts((each for each in model.constraints if each.has_reals), budget)
        self.rows = [each.row for each in parts if each.row]  # that the kernel does not have
        columns = {column for each in parts for column in each.columns}
        columns.update(column for cost in self.costs for column in cost.direction.columns)
        self.linked = sorted(columns - problem.ranges.keys())
        if self.linked:
            rows = all_parts((each for each in model.constraints if not each.has_reals), budget)
            parts += [each for each in rows if columns.issuperset(each.columns)]
        for column, real in problem.ranges.items():
            region.set_span(column, span_of(real))
        self.synchronise()
        for each in parts:
            region.add(each)
        reals = {column: region.system.span(column) for column in problem.ranges}
        for row in integer_rows(parts, reals):
            region.add(Parts(row, None))
            [(sign, bound)] = row.sides()
            terms = {column + 1: sign * a for column, a in row.direction.terms()}
            problem.require_row(forms.Row(terms, "<=", int(bound.p)))

    def hold(self, values: Sequence[fmpq]) -> None:
        """Keep the first costs at most at these values, and minimise only the others."""
        for value in values:
            self.rows.append(self.costs.pop(0).at_most(value))
            self.region.add(Parts(self.rows[-1], None))

    def synchronise(self) -> None:
        """Give the polyhedron the present bounds of the linked integers."""
        for column in self.linked:
            self.region.set_span(column, integer_span(self.problem, column))

    def fix_linked(self, integers: Sequence[int]) -> None:
        """Or else give it these values for them."""
        for column in self.linked:
            self.region.set_span(column, (fmpq(integers[column]), fmpq(integers[column])))

    def relaxed(self, costs: Sequence[Linear]) -> Optimum | None:
        """The best that the polyhedron allows within the present bounds, exactly."""
        self.synchronise()
        if costs:
            return self.region.minimise(costs)
        point = self.region.decide()
        return Optimum((), True, point, point) if point else None

    def _costs(self, objective: Objective) -> list[Linear]:
        costs = []
        for term in objective.terms:
            cost = linear_of(term)
            if cost is None:
                # Then it has no real variable, and the kernel's helpers stand for its parts.
                [form] = self.problem.objective_forms(objective._replace(terms=(term,)))
                by_column = {x - 1: a for x, a in form.coefficients.items() if x}
                cost = Linear.of(by_column, form.constant)
            costs.append(cost)
        return costs if objective.sense == "minimize" else [cost.negated() for cost in costs]
