"""Domains that are kept at a level's closure as constraints are added and retracted.

A change is only noted; `settle` does the work, and can be stopped and called again. It first gives
back the values whose removal relied on something that has gone, and then filters what that touched.
"""

from collections import Counter, OrderedDict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from heapq import heappop, heappush
from itertools import count
from typing import cast

from csp_cli.base.budget import Budget
from csp_cli.base.errors import ModelError
from csp_cli.base.intset import IntSet
from csp_cli.dynamic.dngac4 import TableReviser, rows_within
from csp_cli.dynamic.kernel_reviser import Benches, KernelReviser
from csp_cli.dynamic.reviser import Removal, Reviser, Values
from csp_cli.lowering.for_closure import BaseLevel
from csp_cli.model.expressions import Table, Variable
from csp_cli.model.model import Constraint
from csp_cli.model.traversal import variables_of
from csp_cli.search.verification import is_satisfied

# A reviser that removes values this often in one settling is on a cycle, where bounds may creep.
_PATIENCE = 40


class DynamicNetwork:
    """Constraints over real variables are not its business."""

    def __init__(self, level: BaseLevel, budget: Budget) -> None:
        self.variables: list[Variable] = []
        self.domains: list[IntSet] = []
        self.changed: set[int] = set()  # for the caller to clear
        self.work: Counter[str] = Counter()
        self._level = level
        self._budget = budget
        self._benches = Benches(level, budget)
        self._declared: list[IntSet] = []
        self._history: list[dict[int, Removal]] = []  # by variable, then by time, rising
        self._revisers_on: list[dict[Reviser, None]] = []
        self._revisers: dict[int, Reviser] = {}  # by the id of the constraint
        self._cycles: dict[Reviser, None] = {}
        self._falsehoods: dict[int, Constraint] = {}
        self._emptied: set[int] = set()
        self._clock = count()
        self._to_revise: OrderedDict[Reviser, None] = OrderedDict()
        self._to_return: list[tuple[Removal, Values]] = []
        self._doubts: dict[int, Removal] = {}
        self._doubted_times: list[int] = []

    def declare(self, variable: Variable) -> None:
        """Variables come in the order of their indices."""
        self.variables.append(variable)
        self._declared.append(variable.domain)
        self.domains.append(variable.domain)
        self._history.append({})
        self._revisers_on.append({})
        self._set_domain(variable.index, variable.domain)

    def keep_variables(self, how_many: int) -> None:
        """Forget the newest variables, which no constraint may have any more."""
        self._give_back()
        for column in (
            self.variables,
            self._declared,
            self.domains,
            self._history,
            self._revisers_on,
        ):
            del column[how_many:]
        self._emptied = {x for x in self._emptied if x < how_many}
        self.changed = {x for x in self.changed if x < how_many}

    def add(self, constraint: Constraint) -> None:
        scope = [] if constraint.has_reals else variables_of(constraint.condition)
        if scope and (self._level != "nc" or len(scope) == 1):
            reviser = self._revisers[id(constraint)] = self.reviser_for([constraint])
            self._link(reviser)
            gone = [(removal, x) for x in reviser.scope for removal in self._history[x].values()]
            for removal, x in sorted(gone, key=lambda pair: pair[0].time):
                reviser.on_removal(x, removal.values[x], removal)
            self._to_revise[reviser] = None
        elif not (scope or constraint.has_reals or is_satisfied(constraint, ())):
            self._falsehoods[id(constraint)] = constraint

    def retract(self, constraint: Constraint) -> None:
        self._falsehoods.pop(id(constraint), None)
        if reviser := self._revisers.pop(id(constraint), None):
            self._unlink(reviser)
            for cycle in [
                each for each in self._revisers_on[reviser.scope[0]] if each in self._cycles
            ]:
                if any(each is constraint for each in cycle.constraints):
                    self._unlink(cycle)

    def settle(self) -> bool:
        """False if a domain is empty. What was left to filter then waits for a retraction."""
        self._give_back()
        while self._doubts:
            self._budget.check()
            self._settle_doubt(self._doubts[self._doubted_times[0]])
            del self._doubts[heappop(self._doubted_times)]
            self._give_back()
        self._filter()
        return not (self._emptied or self._falsehoods)

    def reviser_for(self, constraints: Sequence[Constraint]) -> Reviser:
        scope = list(dict.fromkeys([x for c in constraints for x in variables_of(c.condition)]))
        indices = [x.index for x in scope]
        declared = [self._declared[x] for x in indices]
        match constraints:
            case [Constraint(Table(terms, rows)) as only] if list(terms) == scope:
                return TableReviser(only, indices, rows_within(rows, declared), self._count_rows)
        bench = self._benches.bench(constraints, scope, declared)
        return KernelReviser(constraints, indices, bench)

    def inexact_constraints(self, left: Sequence[object]) -> list[Constraint]:
        """Those in which a value may have no support, given what is left of each variable."""
        return [
            reviser.constraints[0]
            for reviser in self._revisers.values()
            if reviser.is_inexact([cast("IntSet", left[x]) for x in reviser.scope])
        ]

    def removals_from(self, x: int) -> Iterable[Removal]:
        """Those that are in force, the earliest first."""
        return self._history[x].values()

    def domains_before(self, removal: Removal) -> list[IntSet]:
        """The domains of its reviser's scope, with all that went then or later put back."""
        domains = []
        for x in removal.reviser.scope:
            pieces = list(self.domains[x].intervals)
            for each in reversed(self._history[x].values()):
                if each.time < removal.time:
                    break
                pieces += each.values[x].intervals
            domains.append(IntSet(pieces))
        return domains

    def _filter(self) -> None:
        removals_by: Counter[Reviser] = Counter()
        refused: set[Reviser] = set()
        while self._to_revise and not (self._emptied or self._falsehoods):
            self._budget.check()
            reviser = next(iter(self._to_revise))
            try:
                has_removed = self._revise(reviser)
            except ModelError:
                # Its values are too large, unless the others narrow its domains first.
                if reviser in refused:
                    raise
                refused.add(reviser)
                self._to_revise.move_to_end(reviser)
                continue
            if has_removed:
                refused.clear()
            del self._to_revise[reviser]
            removals_by[reviser] += has_removed
            if removals_by[reviser] > _PATIENCE and not self._emptied:
                self._revise_together([each for each, times in removals_by.items() if times > 1])
                removals_by.clear()

    def _revise(self, reviser: Reviser) -> bool:
        self.work["revisions"] += 1
        domains = [self.domains[x] for x in reviser.scope]
        values = {x: v for x, v in zip(reviser.scope, reviser.revise(domains), strict=True) if v}
        if not values:
            return False
        if emptied := [x for x in values if values[x].size == self.domains[x].size]:
            values = {emptied[0]: values[emptied[0]]}  # One is enough, and less to give back.
        removal = Removal(next(self._clock), reviser, values)
        reviser.removals[removal.time] = removal
        for x, gone in values.items():
            self._history[x][removal.time] = removal
            self._set_domain(x, self.domains[x] - gone)
            self.work["values_removed"] += gone.size
            for other in self._revisers_on[x]:
                other.on_removal(x, gone, removal)
                if other is not reviser and other not in self._cycles:
                    self._to_revise[other] = None
        return True

    def _revise_together(self, revisers: list[Reviser]) -> None:
        """In one store, where the kernel cuts a creep short. They justify the removal jointly."""
        cycle = self.reviser_for([each for reviser in revisers for each in reviser.constraints])
        self._link(cycle)
        self._cycles[cycle] = None
        try:
            self._revise(cycle)
        finally:
            if not cycle.removals:
                self._unlink(cycle)

    def _settle_doubt(self, removal: Removal) -> None:
        """Give back whatever the reviser would not have removed, had only earlier values gone."""
        if removal.values:
            self.work["revisions"] += 1
            ruled_out = [IntSet()] * len(removal.reviser.scope)
            with suppress(ModelError):  # Over those wider domains its values may be too large.
                ruled_out = removal.reviser.unsupported(self.domains_before(removal))
            still = dict(zip(removal.reviser.scope, ruled_out, strict=True))
            self._to_return.append((removal, {x: v - still[x] for x, v in removal.values.items()}))

    def _give_back(self) -> None:
        while self._to_return:
            removal, values = self._to_return.pop()
            for x, asked in values.items():
                if x in removal.values and (back := asked & removal.values[x]):
                    self._restore(removal, x, back)

    def _restore(self, removal: Removal, x: int, values: IntSet) -> None:
        self.work["values_restored"] += values.size
        self._set_domain(x, self.domains[x] | values)
        removal.values[x] -= values
        if not removal.values[x]:
            del removal.values[x], self._history[x][removal.time]
        if not removal.values:
            owner = removal.reviser
            del owner.removals[removal.time]
            if owner in self._cycles and not owner.removals:
                self._unlink(owner)
        for reviser in self._revisers_on[x]:
            if reviser not in self._cycles:
                self._to_revise[reviser] = None
            for dependent, certain in reviser.on_return(x, values, removal.time):
                if certain is not None:
                    self._to_return.append((dependent, certain))
                elif dependent.time not in self._doubts:
                    self._doubts[dependent.time] = dependent
                    heappush(self._doubted_times, dependent.time)

    def _link(self, reviser: Reviser) -> None:
        for x in reviser.scope:
            self._revisers_on[x][reviser] = None

    def _unlink(self, reviser: Reviser) -> None:
        for x in reviser.scope:
            del self._revisers_on[x][reviser]
        self._to_revise.pop(reviser, None)
        self._cycles.pop(reviser, None)
        self._to_return += [(each, dict(each.values)) for each in reviser.removals.values()]

    def _set_domain(self, x: int, domain: IntSet) -> None:
        self.domains[x] = domain
        self.changed.add(x)
        if domain:
            self._emptied.discard(x)
        else:
            self._emptied.add(x)

    def _count_rows(self, rows: int) -> None:
        self.work["rows_visited"] += rows
