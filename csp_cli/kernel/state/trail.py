"""The undo trail. Nothing is saved at depth 0, which is never left."""

import cython
from cython.cimports.csp_cli.kernel.state.implication_graph import ImplicationGraph
from cython.cimports.csp_cli.kernel.state.numbers import Int, Word, length
from cython.cimports.csp_cli.kernel.state.types import (
    HoleEdit,
    Level,
    SavedInt,
    Snapshot,
    Span,
    Var,
)
from cython.cimports.libcpp.vector import vector


class Trail:
    def __init__(self) -> None:
        self.depth = 0
        self.levels = vector[Level]()
        self.snapshots = vector[Snapshot]()
        self.ints = vector[SavedInt]()
        self.hole_edits = vector[HoleEdit]()
        self.graph = ImplicationGraph()
        # The variables that have changed, for the variable selector that was last attached.
        self.touched = vector[Var]()
        self.orderings = vector[Span]()

    def push(self) -> cython.int:
        self.levels.push_back(
            Level(
                length(self.snapshots),
                length(self.ints),
                length(self.hole_edits),
                length(self.graph.entries),
            )
        )
        self.graph.level += 1
        self.depth += 1
        return 0

    def pop(self) -> cython.int:
        level = self.levels.back()
        self.levels.pop_back()
        while length(self.snapshots) > level.snapshots:
            old = self.snapshots.back()
            self.snapshots.pop_back()
            x = old.var
            x.min, x.max, x.size, x.bits = old.min, old.max, old.size, old.bits
            x.saved_at = old.saved_at
            if not x.touched:
                self.touch(x)
        while length(self.ints) > level.ints:
            self.ints.back().address[0] = self.ints.back().value
            self.ints.pop_back()
        while length(self.hole_edits) > level.hole_edits:
            edit = self.hole_edits.back()
            self.hole_edits.pop_back()
            if edit.added:
                edit.var.detail.holes.erase(edit.first)
            else:
                edit.var.detail.holes[edit.first] = edit.last
        self.graph.level -= 1
        if (
            length(self.graph.entries) > level.inferences
            or self.graph.refused.atom.var != cython.NULL
        ):
            self.graph.truncate(level.inferences)
        self.depth -= 1
        return 0

    def save_domain(self, x: Var) -> cython.int:
        """Call before the first change to x at a level: when `saved_at` is not the depth."""
        self.snapshots.push_back(Snapshot(x, x.min, x.max, x.size, x.bits, x.saved_at))
        x.saved_at = self.depth
        return 0

    def assign(self, address: cython.pointer[Int], value: Int) -> cython.int:
        """Set an integer until the level is popped. It must not move in memory meanwhile."""
        if self.depth:
            self.ints.push_back(SavedInt(address, address[0]))
        address[0] = value
        return 0

    def assign_word(self, address: cython.pointer[Word], value: Word) -> cython.int:
        return self.assign(cython.cast(cython.pointer[Int], address), cython.cast(Int, value))

    def add_hole(self, x: Var, first: Int, last: Int) -> cython.int:
        if self.depth:
            self.hole_edits.push_back(HoleEdit(x, first, last, True))
        x.detail.holes[first] = last
        return 0

    def drop_hole(self, x: Var, first: Int, last: Int) -> cython.int:
        if self.depth:
            self.hole_edits.push_back(HoleEdit(x, first, last, False))
        x.detail.holes.erase(first)
        return 0

    def add_ordering(self, start: cython.p_void, words: Int) -> cython.int:
        """Declare an array that is only permuted within a trailed prefix. Backtracking need not
        undo that, but a copy of the state has to include it."""
        self.orderings.push_back(Span(cython.cast(cython.pointer[Int], start), words))
        return 0

    def touch(self, x: Var) -> cython.int:
        """List x for the variable selector."""
        x.touched = True
        self.touched.push_back(x)
        return 0
