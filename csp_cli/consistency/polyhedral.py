"""The stages that reason over the reals: all rows together, or each by itself."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping

from flint import fmpq

from csp_cli.base.choices import POLYHEDRON_ALGORITHMS
from csp_cli.consistency.stage import Domains, problem_behind
from csp_cli.kernel.state.atoms import UNEQUAL
from csp_cli.lowering.problem import Problem
from csp_cli.model.expressions import RealRange
from csp_cli.model.model import Constraint
from csp_cli.model.traversal import variables_of
from csp_cli.polyhedron.geometry import Linear, Point, Span, fraction, span_of
from csp_cli.polyhedron.reading import Parts, parts_of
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
        self._problem: Problem | None = None
        self._parts: dict[int, tuple[Constraint, Parts | None]] = {}  # by the constraint's id
        self._integers: list[int] = []
        self._rounds = 0

    def narrow(self, domains: Domains) -> None:
        problem = problem_behind(domains)
        store, model = problem.engine.store, problem.model
        if self._problem is not problem:
            self._take_up(problem)
        declared = {each.index: span_of(each.real) for each in model.variables if each.real}
        while not domains.failed:
            before = store.changes
            box = declared | {column: integer_span(problem, column) for column in self._integers}
            try:
                domains.failed = not (
                    self._narrow(box, domains) and self._round_inward(box, problem)
                )
            finally:
                for column in declared if problem.engine.depth == 0 else ():
                    problem.ranges[column] &= RealRange(*map(fraction, box[column]))
            if store.changes == before:
                return

    @abstractmethod
    def _takes(self, constraint: Constraint) -> bool: ...

    @abstractmethod
    def _narrow(self, box: dict[int, Span], domains: Domains) -> bool:
        """Narrow the box in place. False if nothing is left of it."""

    def _take_up(self, problem: Problem) -> None:
        """A session hands one stage each version of its model, so most constraints are known."""
        parts = {}
        for each in filter(self._takes, problem.model.constraints):
            problem.budget.check()
            parts[id(each)] = self._parts.get(id(each)) or (each, parts_of(each))
        self._problem, self._parts, self._rounds = problem, parts, 0
        mentioned = {column for each in self._all_parts() for column in each.columns}
        self._integers = sorted(mentioned - problem.ranges.keys())

    def _all_parts(self) -> list[Parts]:
        return [parts for _, parts in self._parts.values() if parts]

    def _round_inward(self, spans: Mapping[int, Span], problem: Problem) -> bool:
        self._rounds += 1
        for column in self._integers:
            x, (least, most) = column + 1, spans[column]
            (low, high), new = (
                problem.engine.store.bounds(x),
                (int(least.ceil()), int(most.floor())),
            )
            gain = max(new[0] - low, 0) + max(high - new[1], 0)
            if self._is_worthwhile(gain, high - low) and not problem.engine.restrict(x, [new]):
                return False
        return True

    def _is_worthwhile(self, gain: int, width: int) -> bool:
        return gain > 0 and (self._rounds <= _FREE_ROUNDS or gain * _GOOD_SHARE >= width)


class PolyhedronCheck(OverReals):
    """The level `polysa`."""

    base = "nc"
    algorithms = POLYHEDRON_ALGORITHMS

    def __init__(self, algorithm: str = "auto") -> None:
        super().__init__()
        self._algorithm = algorithm
        self._region: Region | None = None
        self._added: dict[int, Parts] = {}  # by their id

    def _takes(self, constraint: Constraint) -> bool:
        return True

    def _narrow(self, box: dict[int, Span], domains: Domains) -> bool:
        problem = problem_behind(domains)
        if self._region is None or not box.keys() >= self._region.system.columns.keys():
            self._region, self._added = Region(problem.budget, self._algorithm), {}
        region, wanted = self._region, {id(each): each for each in self._all_parts()}
        for column, span in box.items():
            region.set_span(column, span)
        for key in self._added.keys() - wanted.keys():
            region.remove(self._added[key])
        for key, parts in wanted.items():
            if key not in self._added:
                region.add(parts)
        self._added = wanted
        if problem.engine.depth == 0:
            problem.budget.enter("polysa", lambda: {"pivots": region.simplex.pivots})
        try:
            if not region.decide():
                return False
            region.narrow_to_bounds(box)
            return True
        finally:
            domains.stats.update(region.statistics())


class RowByRow(OverReals):
    """What the other levels do with constraints over real variables: seek supports in each.

    Beside `polysa`, only those that have an integer variable can show more than it does.
    """

    def __init__(self, unary_only: bool, beside_polysa: bool) -> None:
        super().__init__()
        self._unary_only = unary_only
        self._beside_polysa = beside_polysa

    def _takes(self, constraint: Constraint) -> bool:
        scope = variables_of(constraint.condition) if constraint.has_reals else []
        if self._beside_polysa and all(each.real for each in scope):
            return False
        return len(scope) == 1 if self._unary_only else bool(scope)

    def _narrow(self, box: dict[int, Span], domains: Domains) -> bool:
        problem, parts = problem_behind(domains), self._all_parts()
        box |= {column: span_of(left) for column, left in problem.ranges.items()}
        if not close(box, [each.row for each in parts if each.row], problem.budget):
            return False
        corner = Point({column: low for column, (low, _) in box.items()})
        for each in parts:
            problem.budget.check()
            is_fixed = all(box[column][0] == box[column][1] for column in each.columns)
            if is_fixed and each.disequation and not each.disequation.at(corner):
                return False
            for column, value in _excluded_values(each, box, corner):
                if column in problem.ranges or value.q != 1:
                    continue
                low, high = problem.engine.store.bounds(column + 1)
                if value in (low, high) and not self._is_worthwhile(1, high - low):
                    continue
                literal = problem.literal(column + 1, UNEQUAL, int(value.p))
                if not problem.engine.assume(literal):
                    return False
        return True


def integer_span(problem: Problem, column: int) -> Span:
    low, high = problem.engine.store.bounds(column + 1)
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
