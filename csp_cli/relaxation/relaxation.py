"""The LP at the nodes of a search, and its rounds of cuts at the root.

Its duals, scaled and rounded, add the pool's rows up to one row in integers. That is propagated
like any other, and gives the bound on the goal, a refutation, or reduced-cost fixing.
"""

from collections.abc import Sequence
from math import gcd
from typing import TYPE_CHECKING, Any

import cython
from cython.cimports.csp_cli.kernel.propagation.engine import Engine
from cython.cimports.csp_cli.kernel.state.numbers import BEYOND, CHECKED, Int, length
from cython.cimports.csp_cli.kernel.state.random_generator import RandomGenerator
from cython.cimports.csp_cli.kernel.state.types import AT_LEAST, AT_MOST, DECIDED, Atom
from cython.cimports.csp_cli.relaxation.columns import REAL, WHOLE_VARIABLE, Columns
from cython.cimports.csp_cli.relaxation.combination import Combination, Multiplier
from cython.cimports.csp_cli.relaxation.cuts.aggregation import round_model_rows, round_tableau_rows
from cython.cimports.csp_cli.relaxation.cuts.covers import offer_covers
from cython.cimports.csp_cli.relaxation.cuts.implications import offer_implications
from cython.cimports.csp_cli.relaxation.cuts.rounding import Rounding
from cython.cimports.csp_cli.relaxation.cuts.selection import CutSelection
from cython.cimports.csp_cli.relaxation.derived_rows import DerivedRows
from cython.cimports.csp_cli.relaxation.pool import Pool
from cython.cimports.csp_cli.relaxation.simplex import INFEASIBLE, OPTIMAL, UNFINISHED
from cython.cimports.libc.math import fabs
from cython.cimports.libcpp.vector import vector

from csp_cli.kernel.state.atoms import holds_at

if TYPE_CHECKING:
    from csp_cli.relaxation.program import LinearProgram

# So many of the LP's steps take as long as a unit of the store's work.
STEPS_IN_A_UNIT = cython.declare(Int, 10)
STEPS_AT_A_TIME = cython.declare(Int, 10_000_000)
ROWS_AT_A_TIME = cython.declare(Int, 100)
CUTS_AT_A_TIME = cython.declare(Int, 50)
SHORT_CUT = cython.declare(Int, 20)
LONG_CUT = cython.declare(Int, 100)
MOST_ROUNDS = cython.declare(Int, 60)
IDLE_SOLVES = cython.declare(cython.int, 100)
SOLVES_FOR_A_POINT = cython.declare(Int, 16)
INSIDE = cython.declare(cython.double, 1e-6)


class Relaxation:
    """It is made at the root, and holds for as long as that does. Nothing wakes it: a search calls
    it at a fixed point. Column 0 is the goal.

    `disturb`, for tests, is given each multiplier and returns another. With real variables,
    `exact_check` returns the bounds that leave no solution better than the best, or else None.
    """

    def __init__(self, engine: Engine, program: "LinearProgram", post_twin: Any = None) -> None:
        self.engine, self.store = engine, engine.store
        self.pool = Pool()
        self.lp = self.pool.lp
        self.columns = Columns(self.store, program.columns, program.spans)
        self.auditor: Any = None
        if CHECKED:
            from csp_cli.relaxation.auditing import RelaxationAuditor

            twin = post_twin and post_twin()
            self.auditor = RelaxationAuditor(engine, twin, self.pool, program.columns)
        self.combination = Combination(self.pool, self.auditor)
        self.derived = DerivedRows(engine, self.pool, self.columns, self.auditor)
        self.selection = CutSelection(self.pool, self.auditor)
        self.rounding = Rounding(self.selection)
        self.separators: Any = program.separators
        self.has_separators = bool(program.separators)
        self.next_separation = self.separation_gap = 0  # in solves
        self.disturb: Any = None
        self.exact_check: Any = None
        self.may_tie = False  # whether the ceiling lets in a solution that is only as good
        self.exact_checks_due = 0
        self.solves = self.failures = self.cuts = self.charged = 0
        self.rounds = self.rounds_left = self.idle_rounds = 0
        self.uncut_objective = 0.0
        self.root_bound = -1e300  # roughly, on the goal
        self.status, self.is_stale, self.has_solved_root = UNFINISHED, True, False
        self.point = vector[cython.double]()  # a recent optimum, by column
        self._load_columns(program)
        self._load_rows(program)

    def _load_columns(self, program: "LinearProgram") -> None:
        random: RandomGenerator = RandomGenerator(0)
        costs = program.costs
        self.has_goal = bool(costs)
        self.cost_scale = 1 / max(map(abs, costs.values()), default=1)
        self.cost_offset = program.offset * self.cost_scale
        # Ties would stall the simplex. This noise moves the objective by far less than a step.
        noise = max(0.01 * self.cost_scale / len(program.columns), 1e-9)
        for column in range(len(program.columns)):
            span = self.columns.bounds[column] = self.columns.bounds_of(column)
            cost = costs.get(column, 0) * self.cost_scale
            own = noise * (1 + random.uniform()) / max(span.high - span.low, 1)
            own = own if cost >= 0 else -own
            self.cost_offset -= own * (span.low if cost >= 0 else span.high)
            self.pool.add_column(cost + own, span, self.columns.atoms[column].kind == REAL)
        is_whole = not any(program.columns[column][1] == REAL for column in costs)
        step = gcd(*costs.values()) if costs and is_whole and program.is_goal_exact else 1
        self.step, self.residue = step, program.offset % step

    def _load_rows(self, program: "LinearProgram") -> None:
        objective = program.costs | {0: program.costs.get(0, 0) - self.has_goal}
        if not self.pool.add_row(objective, -BEYOND, -program.offset):
            self.pool.add_row({}, 0, 0)
            self.has_goal = False
        for terms, low, high in program.rows:
            if self.pool.add_row(terms, low, high) and low == high:
                self.pool.activate(length(self.pool.rows) - 1)
            self.store.spend(30 * len(terms))

    @property
    def explanations(self) -> int:
        """In how many conflicts one of its rows had a part."""
        return self.derived.conflicts

    def distances_from(self, values: Sequence[int]) -> dict[int, float]:
        """For each variable on which a recent point differs from a solution, by how much."""
        distances: dict[int, float] = {}
        for column in self.columns.open:
            own = self.columns.atoms[column]
            if 0 < column < length(self.point):
                x = own.var.id
                is_whole = own.kind == WHOLE_VARIABLE
                value = values[x] if is_whole else holds_at((x, own.kind, own.value), values)
                if (distance := min(fabs(value - self.point[column]), 1.0)) > INSIDE:
                    distances[x] = distances.get(x, 0) + distance
        return distances

    def is_due(self) -> cython.bint:
        """Give the LP the present bounds, and say whether its last answer no longer stands."""
        lp, columns = self.lp, self.columns
        for column in columns.open:
            old, new = columns.bounds[column], columns.bounds_of(column)
            if new.low == old.low and new.high == old.high:
                continue
            columns.bounds[column] = new
            if not column and self.has_goal:
                # Its own bound would hold the LP's point in place, and leave the duals at 0.
                self.is_stale |= new.high != old.high
                continue
            is_inside: cython.bint = new.low - INSIDE <= lp.values[column] <= new.high + INSIDE
            self.is_stale |= not is_inside or new.low < old.low or new.high > old.high
            lp.set_bounds(column, new.low, new.high)
        lp.steps += 4 * length(columns.open)
        return self.is_stale

    def tighten(self) -> cython.bint:
        """Solve, and propagate what that shows. False on a failure. Call `is_due` first."""
        cutoff = self.cutoff()
        if not self._solve_and_enforce(cutoff):
            return False
        # Noise and rounding can take the floats past the cutoff, where they would stay unsolved.
        is_misled: cython.bint = self.status != INFEASIBLE and self.lp.objective > cutoff
        if is_misled and not self._solve_and_enforce(1e300):
            return False
        if not self.engine.propagate():
            return False
        if self.exact_check is None:
            return True
        self.exact_checks_due -= self.exact_checks_due > 0
        return self.confirm() if self.exact_checks_due or self._seems_refuted() else True

    def confirm(self) -> cython.bint:
        """Ask the exact check, if there is one. False on a failure."""
        causes = None if self.exact_check is None else self.exact_check()
        if causes is None:
            return True
        if not self._seems_refuted():
            self.exact_checks_due = 20  # The floats did not see it coming.
        self.failures += 1
        return self.derived.fail_by(causes)

    def take_root(self) -> cython.bint:
        """At the root: take what it has fixed out of the LP. False on a failure."""
        if not self._round_goal():
            return False
        self.is_due()
        columns = self.columns
        kept: Int = 0
        for column in columns.open:
            span = self.pool.bounds[column] = columns.bounds[column]
            columns.open[kept] = column
            kept += span.low < span.high or not column
        columns.open.resize(kept)
        self.pool.drop_fixed_columns()
        if self.auditor is not None:
            self.auditor.note_root()
        return True

    def _round_goal(self) -> cython.bint:
        """Bring the goal's bounds in to values that its costs can add up to."""
        goal = self.columns.atoms[0].var
        low = goal.min + (self.residue - goal.min) % self.step
        high = goal.max - (goal.max - self.residue) % self.step
        return self.engine.impose(Atom(goal, AT_LEAST, low), DECIDED) and self.engine.impose(
            Atom(goal, AT_MOST, high), DECIDED
        )

    def ask_for_cuts(self) -> cython.void:
        self.rounds_left, self.idle_rounds = (
            MOST_ROUNDS,
            0 if self.has_goal and not self.rounds else 2,
        )
        self.uncut_objective = self.uncut_objective if self.rounds else 1e300

    def cut(self) -> cython.bint:
        """At the root: a round of cuts. They stop when they no longer raise the bound by much,
        beside what they have gained and what is left of the gap. False on a failure."""
        lp = self.lp
        self.rounds_left -= 1
        if not self._settle():
            return False
        before = lp.objective
        if self.status != OPTIMAL:
            self.rounds_left *= self.is_stale
            return True
        self.uncut_objective = min(self.uncut_objective, before)
        # Cuts slow every node, so they must close enough of the gap to save many.
        closed = (before - self.uncut_objective) / (self.cutoff() - self.uncut_objective)
        is_heavy: cython.bint = self.pool.weight_of_cuts() > 1.5 + 20 * closed
        if not self._separate(is_heavy):
            self.rounds_left = 0
            return True
        self.rounds += 1
        if not self._settle():
            return False
        gap = self.cutoff() - before if self.has_goal else 0.0
        least = max(0.01 * (before - self.uncut_objective), 0.001 * gap, 0.02 * self.cost_scale)
        self.idle_rounds = self.idle_rounds + 1 if lp.objective - before <= least else 0
        self.rounds_left *= self.idle_rounds < 3
        return True

    def cut_at_node(self) -> cython.bint:
        """The cuts of the model's globals hold everywhere. They are sought for as long as they are
        found, and ever more seldom when they are not. True if the LP is to be solved again."""
        if not self.has_separators or self.status != OPTIMAL or self.solves < self.next_separation:
            return False
        added = self.selection.add_best(10) if self._offer_cuts_of_globals() else 0
        self.separation_gap = 1 if added else 1 + self.separation_gap * 3 // 2
        self.next_separation = self.solves + self.separation_gap
        self.cuts += added
        self.is_stale |= added > 0
        return added > 0

    def cutoff(self) -> cython.double:
        """A value of the LP's objective that is safely past the goal's upper bound."""
        if not self.has_goal:
            return 1e300
        return (self.columns.bounds[0].high + 0.1) * self.cost_scale - self.cost_offset + 1e-7

    def charge(self) -> cython.int:
        """Put the LP's work on the store's clock."""
        units = (self.lp.work() - self.charged) // STEPS_IN_A_UNIT
        self.charged += units * STEPS_IN_A_UNIT
        return self.store.spend(units)

    def _seems_refuted(self) -> cython.bint:
        """Floats cannot refute a tie with the best solution, as reals give no step to round to."""
        margin = (2 * self.cost_scale + 2e-7 + 1e-9 * fabs(self.lp.objective)) * self.may_tie
        return self.status == INFEASIBLE or self.lp.objective + margin > self.cutoff()

    def _settle(self) -> cython.bint:
        """Solve at the root until its own propagation leaves the point alone."""
        self.is_stale = True
        for _ in range(5):
            if not self.is_due():
                break
            if not (self.tighten() and self.take_root()):
                return False
        return True

    def _separate(self, is_heavy: cython.bint) -> Int:
        """A round of cuts. Those of the model's globals are the strongest, so they go alone."""
        pool, selection = self.pool, self.selection
        for row in range(length(pool.rows)):
            if pool.rows[row].is_cut and pool.rows[row].is_active and pool.rows[row].age > 1:
                pool.rows[row].age = IDLE_SOLVES
        pool.retire_idle_rows(IDLE_SOLVES)
        selection.longest = SHORT_CUT if is_heavy else LONG_CUT + length(self.columns.open) // 5
        if not self._offer_cuts_of_globals():
            round_model_rows(self.rounding)
            self.charge()
            round_tableau_rows(self.rounding)
            offer_covers(selection)
            offer_implications(selection, self.columns, self.engine)
        added = selection.add_best(CUTS_AT_A_TIME)
        self.cuts += added
        return added

    def _offer_cuts_of_globals(self) -> bool:
        point = [self.lp.values[j] for j in range(self.lp.size)] if self.separators else []
        cuts = [cut for separator in self.separators for cut in separator(point)]
        self.store.spend(2 * len(point) + 20 * sum([len(terms) for terms, _ in cuts]))
        return any([self.selection.offer_row(terms, -constant) for terms, constant in cuts])

    def _solve_and_enforce(self, cutoff: cython.double) -> cython.bint:
        self._solve(cutoff)
        self._load_multipliers()
        self.combination.add_up()
        if self.derived.enforce():
            return True
        self.failures += 1
        return False

    def _solve(self, cutoff: cython.double) -> cython.int:
        lp = self.lp
        deadline = lp.work() + STEPS_AT_A_TIME
        self.solves += 1
        if not self.solves % IDLE_SOLVES:
            self.pool.retire_idle_rows(IDLE_SOLVES)
        while True:
            self.status = lp.solve(deadline - lp.work(), BEYOND, cutoff)
            self.charge()
            if self.status != OPTIMAL or lp.objective > cutoff:
                break
            if not self.pool.activate_violated(ROWS_AT_A_TIME + length(self.pool.active) // 4):
                break
        # At the root it goes on when it is next asked. Below, the search branches instead.
        self.is_stale = lp.work() > deadline and not self.store.graph.level
        if not self.store.graph.level:
            self.root_bound = max(
                self.root_bound, (lp.objective + self.cost_offset) / self.cost_scale
            )
        is_noted: cython.bint = not (self.store.graph.level and self.solves % SOLVES_FOR_A_POINT)
        if is_noted and self.status == OPTIMAL and lp.objective <= cutoff:
            self.point = lp.values
        self.has_solved_root |= self.status != UNFINISHED
        self.pool.note_use()
        return 0

    def _load_multipliers(self) -> cython.int:
        """The duals with the objective, or else the ray."""
        lp, pool, multipliers = self.lp, self.pool, cython.address(self.combination.multipliers)
        is_ray: cython.bint = self.status == INFEASIBLE
        multipliers.clear()
        if not (is_ray or self.has_goal):
            return 0
        if not is_ray:
            multipliers.push_back(Multiplier(0, self.cost_scale))
        for at in range(length(pool.active)):
            dual = lp.ray_sign * lp.rho[at] if is_ray else -lp.reduced[lp.size + at]
            if fabs(dual) > 1e-14:
                row = pool.active[at]
                multipliers.push_back(Multiplier(row, dual * pool.rows[row].scale))
        if self.disturb is not None:
            self._disturb_multipliers()
        return 0

    def _disturb_multipliers(self) -> None:
        multipliers = cython.address(self.combination.multipliers)
        for at in range(length(multipliers[0])):
            multipliers[0][at].value = self.disturb(multipliers[0][at].value)
