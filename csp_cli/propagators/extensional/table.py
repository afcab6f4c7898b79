"""guard -> the variables take one of the rows, or none of them: Compact-Table.

Domain consistent. A bitset holds the rows whose values are all left. An allowed value needs one
such row; a value is forbidden when its rows cover every combination of the other variables. The
variables are distinct, and so are the rows.
"""

from collections.abc import Sequence

import cython
from cython.cimports.csp_cli.kernel.propagation.propagator import Propagator
from cython.cimports.csp_cli.kernel.state.domain import contains, is_false, is_fixed, is_true
from cython.cimports.csp_cli.kernel.state.implication_graph import ImplicationGraph
from cython.cimports.csp_cli.kernel.state.numbers import (
    BEYOND,
    Int,
    Range,
    capped_product,
    length,
    lowest_bit,
)
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.types import (
    CHANGED,
    ENTAILED,
    FAILED,
    FIXPOINT,
    HEAVY_COST,
    UNEQUAL,
    Atom,
)
from cython.cimports.csp_cli.propagators.extensional.rowset import RowSet
from cython.cimports.libcpp.algorithm import lower_bound
from cython.cimports.libcpp.vector import vector

from csp_cli.kernel.state.atoms import TRUE, Literal

UNKNOWN = cython.declare(Int, -2)


@cython.cclass
class CompactTable(Propagator):
    guard: Atom
    arity: Int
    rows: RowSet
    # A group is the rows with one value in one column. Each column's stretch of `groups` has
    # first those whose value was in the domain when the rows were last updated.
    values: vector[Int]  # by group
    groups: vector[Int]
    starts: vector[Int]  # by column
    ends: vector[Int]  # by column
    cells: vector[cython.int]  # row by row: the group of each column
    known_sizes: vector[Int]  # by column: the domain's size at that update

    def __init__(
        self, store: Store, xs: Sequence[int], rows: Sequence[Sequence[int]], guard: Literal = TRUE
    ) -> None:
        self.post(store, HEAVY_COST)
        self.arity = len(xs)
        self.rows = RowSet(store.trail, len(rows))
        self.cells.resize(len(rows) * self.arity)
        number: Int
        for column, x in enumerate(xs):
            self.attach(x, CHANGED)
            rows_with: dict[int, list[int]] = {}
            for number, row in enumerate(rows):
                rows_with.setdefault(row[column], []).append(number)
            self.starts.push_back(length(self.groups))
            for value in sorted(rows_with):
                for number in rows_with[value]:
                    self.cells[number * self.arity + column] = length(self.values)
                self.values.push_back(value)
                self.groups.push_back(self.rows.add_group(rows_with[value]))
            self.ends.push_back(length(self.groups))
            self.known_sizes.push_back(0)
            store.spend(len(rows))
        store.trail.add_ordering(self.groups.data(), length(self.groups))
        self.guard = self.attach_atom(guard, False)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _update_rows(self) -> cython.int:
        for column in range(self.arity):
            x = self.scope[column]
            if x.size == self.known_sizes[column]:
                continue
            self.store.trail.assign(cython.address(self.known_sizes[column]), x.size)
            start, old_end = self.starts[column], self.ends[column]
            end = old_end
            for at in range(old_end - 1, start - 1, -1):
                if not contains(x, self.values[self.groups[at]]):
                    end -= 1
                    self.groups[at], self.groups[end] = self.groups[end], self.groups[at]
            self.store.spend(old_end - start + self.rows.live_words)
            if end == old_end:
                continue
            self.store.trail.assign(cython.address(self.ends[column]), end)
            # Work from the values that stay or from those that went, whichever are fewer.
            keep = end - start <= old_end - end
            self.rows.clear_mask()
            for at in range(start if keep else end, end if keep else old_end):
                self.rows.add_to_mask(self.groups[at])
            self.rows.apply_mask(keep)
        return 0


@cython.final
@cython.cclass
class AllowedTable(CompactTable):
    # For `explain`, by group: where its value went, if that has been looked up.
    went_at: vector[Int]

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, graph: ImplicationGraph, atom: Atom) -> cython.bint:
        """Each row that has the value had lost another. The earliest losses are named."""
        if self.repeats_a_variable or not self.cite_guard(graph, self.guard, atom):
            return False
        self.went_at.assign(length(self.values), UNKNOWN)
        for column in range(self.arity):
            if self.scope[column] == atom.var and atom.var.id:
                if atom.kind != UNEQUAL:
                    return True  # The values beyond that bound are in no row.
                after = self.starts[column + 1] if column + 1 < self.arity else length(self.values)
                first = self.values.begin()
                group: Int = (
                    lower_bound(first + self.starts[column], first + after, atom.value) - first
                )
                return (
                    group == after
                    or self.values[group] != atom.value
                    or self._cite_group(graph, group)
                )
        for row in range(length(self.cells) // self.arity):
            if not self._cite_row(graph, row):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _cite_group(self, graph: ImplicationGraph, group: Int) -> cython.bint:
        self.went_at[group] = BEYOND
        for entry in range(self.rows.group_starts[group], self.rows.group_starts[group + 1]):
            rows = self.rows.group_bits[entry]
            while rows:
                if not self._cite_row(graph, 64 * self.rows.group_words[entry] + lowest_bit(rows)):
                    return False
                rows &= rows - 1
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _cite_row(self, graph: ImplicationGraph, row: Int) -> cython.bint:
        cells, went_at = self.cells.data() + row * self.arity, self.went_at.data()
        earliest: Int = 0
        for column in range(self.arity):
            group = cells[column]
            if went_at[group] == UNKNOWN:
                absence = Atom(self.scope[column], UNEQUAL, self.values[group])
                went_at[group] = graph.position_of(absence) if is_true(absence) else BEYOND
            if went_at[group] < 0:
                return True
            if went_at[group] < went_at[cells[earliest]]:
                earliest = column
        if went_at[cells[earliest]] >= graph.position:
            return False
        went_at[cells[earliest]] = -1  # From now on it is as free as a loss at the root.
        return graph.cite(Atom(self.scope[earliest], UNEQUAL, self.values[cells[earliest]]))

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def propagate(self) -> cython.int:
        if is_false(self.guard):
            return ENTAILED
        self._update_rows()
        if not self.rows.live_words:
            return self.refute(self.guard)
        if not is_true(self.guard):
            return FIXPOINT
        open_columns: Int = 0
        for column in range(self.arity):
            if not is_fixed(self.scope[column]):
                if not self._filter(column):
                    return FAILED
                open_columns += not is_fixed(self.scope[column])
        return FIXPOINT if open_columns > 1 else ENTAILED

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _filter(self, column: Int) -> cython.bint:
        x, start, end = self.scope[column], self.starts[column], self.ends[column]
        if x.size > end - start and not self._keep_listed_values(column):
            return False
        for at in range(end - 1, start - 1, -1):
            group = self.groups[at]
            if not self.rows.meets(group):
                if not self.store.remove(x, self.values[group], self.id):
                    return False
                end -= 1
                self.groups[at], self.groups[end] = self.groups[end], group
        if end != self.ends[column]:
            self.store.trail.assign(cython.address(self.ends[column]), end)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _keep_listed_values(self, column: Int) -> cython.bint:
        listed = vector[Range]()
        after = self.starts[column + 1] if column + 1 < self.arity else length(self.groups)
        for group in range(self.starts[column], after):
            listed.push_back(Range(self.values[group], self.values[group]))
        return self.store.restrict(self.scope[column], cython.address(listed), self.id)


@cython.final
@cython.cclass
class ForbiddenTable(CompactTable):
    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def propagate(self) -> cython.int:
        if is_false(self.guard):
            return ENTAILED
        self._update_rows()
        forbidden = self.rows.count()
        if forbidden == 0:
            return ENTAILED
        combinations: Int = 1
        for column in range(self.arity):
            combinations = capped_product(combinations, self.known_sizes[column])
        if forbidden == combinations:
            return self.refute(self.guard)
        if not is_true(self.guard):
            return FIXPOINT
        for column in range(self.arity):
            others: Int = 1
            for other in range(self.arity):
                if other != column and others <= forbidden:
                    others = capped_product(others, self.known_sizes[other])
            for at in range(self.starts[column], self.ends[column] if others <= forbidden else 0):
                group = self.groups[at]
                covered = self.rows.count_in(group) == others
                if covered and not self.store.remove(
                    self.scope[column], self.values[group], self.id
                ):
                    return FAILED
        return FIXPOINT
