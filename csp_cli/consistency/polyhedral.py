"""The stages that reason over the reals: all rows together, or each by itself."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping

from flint import fmpq

from csp_cli.consistency.stage import Domains, problem_behind
from csp_cli.kernel.atoms import UNEQUAL
from csp_cli.lowering.problem import Problem
from csp_cli.model.choices import POLYHEDRON_ALGORITHMS
from csp_cli.model.expressions import RealRange
from csp_cli.model.model import Constraint
from csp_cli.model.traversal import variables_of
from csp_cli.polyhedron.geometry import Linear, Point, Span, fraction, span_of
from csp_cli.polyhedron.reading import Parts, all_parts
from csp_cli.polyhedron.region import Region
from csp_cli.polyhedron.row_bounds import close, slack

# Rounding can creep over a wide domain, as with `x = 2y; x = 2z + 1`. After this many rounds, a
# bound moves only if that takes off a good share of the width.
_FREE_ROUNDS = 20
_GOOD_SHARE = 1000


class OverReals(ABC):
    """Takes the integers as reals, and rounds their bounds inward until they stand still."""

    idempotent = True

    def __init__(self) -> None:
        self._parts: list[Parts] | None = None
        self._integers: list[int] = []
        self._rounds = 0

    def narrow(self, domains: Domains) -> None:
        problem = problem_behind(domains)
        store, model = problem.engine.store, problem.model
        if self._parts is None:
            self._parts = all_parts(filter(self._takes, model.constraints), problem.budget)
            mentioned = {column for each in self._parts for column in each.columns}
            self._integers = sorted(mentioned - problem.ranges.keys())
        declared = {each.index: span_of(each.real) for each in model.variables if each.real}
        while not domains.failed:
            before = store.changes
            box = declared | {column: integer_span(problem, column) for column in self._integers}
            spans = self._spans(box, self._parts, domains)
            domains.failed = spans is None or not self._round_inward(spans, problem)
            if spans is not None and not domains.failed and problem.engine.depth == 0:
                for column in declared:
                    problem.ranges[column] &= RealRange(*map(fraction, spans[column]))
            if store.changes == before:
                return

    @abstractmethod
    def _takes(self, constraint: Constraint) -> bool: ...

    @abstractmethod
    def _spans(
        self, box: dict[int, Span], parts: list[Parts], domains: Domains
    ) -> dict[int, Span] | None:
        """What is left of the box, or None if nothing is."""

    def _round_inward(self, spans: Mapping[int, Span], problem: Problem) -> bool:
        self._rounds += 1
        for column in self._integers:
            x, (least, most) = column + 1, spans[column]
            (low, high), new = problem.network.bounds(x), (int(least.ceil()), int(most.floor()))
            gain = max(new[0] - low, 0) + max(high - new[1], 0)
            worthwhile = self._rounds <= _FREE_ROUNDS or gain * _GOOD_SHARE >= high - low
            if gain and worthwhile and not problem.engine.restrict(x, [new]):
                return False
        return True


class PolyhedronCheck(OverReals):
    """The level `polysa`."""

    base = "nc"
    algorithms = POLYHEDRON_ALGORITHMS

    def __init__(self, algorithm: str = "auto") -> None:
        super().__init__()
        self._algorithm = algorithm
        self._region: Region | None = None

    def _takes(self, constraint: Constraint) -> bool:
        return True

    def _spans(
        self, box: dict[int, Span], parts: list[Parts], domains: Domains
    ) -> dict[int, Span] | None:
        problem, is_new = problem_behind(domains), self._region is None
        region = self._region = self._region or Region(problem.budget, self._algorithm)
        for column, span in box.items():
            region.set_span(column, span)
        for each in parts if is_new else ():
            region.add(each)
        if problem.engine.depth == 0:
            problem.budget.enter("polysa", lambda: {"pivots": region.simplex.pivots})
        try:
            return region.bounds() if region.decide() else None
        finally:
            domains.stats.update(region.statistics())


class RowByRow(OverReals):
    """What the other levels do with constraints over real variables: seek supports in each."""

    def __init__(self, unary_only: bool) -> None:
        super().__init__()
        self._unary_only = unary_only

    def _takes(self, constraint: Constraint) -> bool:
        is_left_out = self._unary_only and len(variables_of(constraint.condition, at_most=2)) > 1
        return constraint.has_reals and not is_left_out

    def _spans(
        self, box: dict[int, Span], parts: list[Parts], domains: Domains
    ) -> dict[int, Span] | None:
        problem = problem_behind(domains)
        if not close(box, [each.row for each in parts if each.row], problem.budget):
            return None
        corner = Point({column: low for column, (low, _) in box.items()})
        for each in parts:
            problem.budget.check()
            is_fixed = all(box[column][0] == box[column][1] for column in each.columns)
            if is_fixed and each.disequation and not each.disequation.at(corner):
                return None
            for column, value in _excluded_values(each, box, corner):
                if column not in problem.ranges and value.q == 1:
                    literal = problem.network.literal(column + 1, UNEQUAL, int(value.p))
                    if not problem.engine.assume(literal):
                        return None
        return box


def integer_span(problem: Problem, column: int) -> Span:
    low, high = problem.network.bounds(column + 1)
    return fmpq(low), fmpq(high)


def _excluded_values(
    parts: Parts, box: Mapping[int, Span], corner: Point
) -> Iterator[tuple[int, fmpq]]:
    """The value of a column that only equality would support, where that is forbidden."""
    row, linear = parts
    if not isinstance(linear, Linear):
        return
    slopes = linear.slopes()
    if row:
        room = slack(box, row.direction, *next(row.sides())) * abs(linear.factor)
        yield from ((column, box[column][a < 0] + room / a) for column, a in slopes.items())
    elif len(open_columns := [c for c in slopes if box[c][0] < box[c][1]]) == 1:
        [column] = open_columns
        yield column, corner.values[column] - linear.at(corner) / slopes[column]
