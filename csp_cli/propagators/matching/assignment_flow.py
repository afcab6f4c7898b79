"""Each term goes in one of its columns, and each column's load stays within its limits."""

import cython
from cython.cimports.csp_cli.kernel.state.numbers import Int, Range, length
from cython.cimports.libcpp.vector import vector


class AssignmentFlow:
    """`reset`, `connect` and set the `limits`; then `complete` repairs the last assignment.

    If it fails, the columns that are `is_reached` show why. Either they cannot hold the `unplaced`
    term and those in them, none of which has another option; or, if that is -1, the terms in them
    are too few, and no other term can come.
    """

    def __init__(self) -> None:
        self.options: vector[vector[cython.int]]  # by term
        self.holders: vector[vector[cython.int]]  # by column: the terms that have it as an option
        self.limits: vector[Range]
        self.assigned: vector[cython.int]  # by term: a column, or -1
        self.loads: vector[cython.int]
        self.components: vector[cython.int]
        self.is_reached: vector[cython.char]
        self.pending: vector[cython.int]
        # By column, on an augmenting path: the term that moves into or out of it, and to where.
        self.movers: vector[cython.int]
        self.destinations: vector[cython.int]
        self.ranks: vector[cython.int]
        self.unplaced = self.edges = self.visits = 0

    def reset(self, terms: Int, columns: Int) -> cython.int:
        self.options.resize(terms)
        self.assigned.resize(terms, -1)
        for term in range(terms):
            self.options[term].clear()
        self.holders.resize(columns)
        for column in range(columns):
            self.holders[column].clear()
        self.limits.assign(columns, Range(0, terms))
        self.movers.resize(columns)
        self.destinations.resize(columns)
        self.edges = 0
        return 0

    def connect(self, term: cython.int, column: cython.int) -> cython.int:
        self.options[term].push_back(column)
        self.holders[column].push_back(term)
        self.edges += 1
        return 0

    def complete(self) -> cython.bint:
        self.loads.assign(length(self.limits), 0)
        for term in range(length(self.options)):
            last, self.assigned[term] = self.assigned[term], -1
            for column in self.options[term]:
                if column == last and self.loads[column] < self.limits[column].high:
                    self._move(term, column)
        for term in range(length(self.options)):
            if self.assigned[term] < 0 and not self._place(term):
                self.unplaced = term
                return False
        self.unplaced = -1
        for wanting in range(length(self.limits)):
            while self.loads[wanting] < self.limits[wanting].low:
                if not self._fill(wanting):
                    return False
        return True

    def find_components(self) -> cython.int:
        """Of the residual graph (Tarjan, 1972). A term can move only within its column's."""
        nodes = length(self.limits) + 1
        self.components.assign(nodes, -1)
        self.ranks.assign(nodes, -1)
        self.pending.clear()
        self.visits = 0
        for node in range(nodes):
            self._rank_through(node)
        return 0

    def _place(self, term: cython.int) -> cython.bint:
        """Push terms along to a column that has room."""
        self.is_reached.assign(length(self.limits), False)
        self.pending.clear()
        self._reach_options(term)
        head: Int = 0
        while head < length(self.pending):
            column = self.pending[head]
            head += 1
            if self.loads[column] < self.limits[column].high:
                while column >= 0:
                    left = self.assigned[self.movers[column]]
                    self._move(self.movers[column], column)
                    column = left
                return True
            for holder in self.holders[column]:
                if self.assigned[holder] == column:
                    self._reach_options(holder)
        return False

    def _reach_options(self, term: cython.int) -> cython.int:
        for column in self.options[term]:
            if not self.is_reached[column]:
                self.is_reached[column], self.movers[column] = True, term
                self.pending.push_back(column)
        return 0

    def _fill(self, wanting: cython.int) -> cython.bint:
        """Pull terms along from a column that can spare one."""
        self.is_reached.assign(length(self.limits), False)
        self.is_reached[wanting] = True
        self.pending.assign(1, wanting)
        head: Int = 0
        while head < length(self.pending):
            column = self.pending[head]
            head += 1
            if self.loads[column] > self.limits[column].low:
                while column != wanting:
                    self._move(self.movers[column], self.destinations[column])
                    column = self.destinations[column]
                return True
            for holder in self.holders[column]:
                source = self.assigned[holder]
                if not self.is_reached[source]:
                    self.is_reached[source] = True
                    self.movers[source], self.destinations[source] = holder, column
                    self.pending.push_back(source)
        return False

    def _move(self, term: cython.int, column: cython.int) -> cython.void:
        if self.assigned[term] >= 0:
            self.loads[self.assigned[term]] -= 1
        self.assigned[term] = column
        self.loads[column] += 1

    def _visit(self, node: cython.int) -> cython.int:
        """The lowest rank that it reaches. The node after the columns is the sink."""
        sink = length(self.limits)
        lowest = self.ranks[node] = self.visits
        self.visits += 1
        self.pending.push_back(node)
        if node == sink:
            for column in range(sink):
                if self.loads[column] > self.limits[column].low:
                    lowest = min(lowest, self._rank_through(column))
        else:
            if self.loads[node] < self.limits[node].high:
                lowest = min(lowest, self._rank_through(sink))
            for holder in self.holders[node]:
                if self.assigned[holder] == node:
                    for option in self.options[holder]:
                        lowest = min(lowest, self._rank_through(option))
        while lowest == self.ranks[node] and self.components[node] < 0:
            self.components[self.pending.back()] = node
            self.pending.pop_back()
        return lowest

    def _rank_through(self, node: cython.int) -> cython.int:
        if self.ranks[node] < 0:
            return self._visit(node)
        return self.ranks[node] if self.components[node] < 0 else self.visits
