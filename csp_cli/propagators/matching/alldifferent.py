"""The terms x + offset differ pairwise.

A fixed term's value is removed from the others, which is arc consistency on the pairwise `!=`.
With `matching` it is domain consistent, by Régin's filter: an edge between a variable and a value
stays if it lies in a maximum matching, on an alternating cycle, or on an alternating path to a free
value. The last matching is repaired, never rebuilt. Only k variables with at most k values each can
form a Hall set, so the others stay out of the graph, and a wide domain costs nothing.
"""

from collections.abc import Sequence
from itertools import combinations, islice

import cython
from cython.cimports.csp_cli.kernel.propagation.propagator import Propagator
from cython.cimports.csp_cli.kernel.state.domain import contains, value_from, window
from cython.cimports.csp_cli.kernel.state.implication_graph import ImplicationGraph
from cython.cimports.csp_cli.kernel.state.numbers import (
    BEYOND,
    Int,
    Range,
    Word,
    bit,
    highest_bit,
    hull,
    is_empty,
    length,
    lowest_bit,
    no_range,
)
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.types import (
    AT_LEAST,
    AT_MOST,
    CHANGED,
    FAILED,
    FIXED,
    FIXPOINT,
    HEAVY_COST,
    UNEQUAL,
    Atom,
    Mark,
    Term,
    is_lower,
)
from cython.cimports.csp_cli.propagators.matching.value_graph import ValueGraph
from cython.cimports.libcpp.algorithm import lower_bound, sort, unique
from cython.cimports.libcpp.vector import vector

from csp_cli.kernel.propagation.inequalities import MOST_OPTIONS, Choice, at_most, either_side

# A Hall set is sought again, to explain a removal, among this many consecutive values at most.
WIDEST_EXPLAINED = cython.declare(Int, 4096)
MANY_TERMS = cython.declare(Int, 1000)


@cython.final
@cython.cclass
class AllDifferent(Propagator):
    """`thrifty` lets the matching rest, below the root, for as long as it has found little."""

    terms: vector[Term]  # those whose value has not been removed from the others come first
    open_terms: Int
    tags: vector[Int]  # by position
    positions: vector[Int]  # by tag
    last_match: vector[Int]  # by tag

    matching: cython.bint
    graph: ValueGraph
    members: vector[Int]  # the positions of the graph's variables
    size_counts: vector[Int]
    # The graph's values count up from `lowest`, or, if they lie far apart, are those of `listed`.
    lowest: Int
    listed: vector[Int]

    def __init__(
        self, store: Store, terms: Sequence[tuple[int, int]], matching: bool, thrifty: bool = False
    ) -> None:
        self.post(store, HEAVY_COST)
        for tag, (index, offset) in enumerate(terms):
            x = self.attach(index, CHANGED if matching else 0)
            self.listen(x, FIXED, tag)
            self.terms.push_back(Term(x, offset))
            self.tags.push_back(tag)
            self.positions.push_back(tag)
            self.last_match.push_back(x.min + offset)
        self.open_terms = len(terms)
        store.trail.add_ordering(self.terms.data(), 2 * self.open_terms)
        store.trail.add_ordering(self.tags.data(), self.open_terms)
        store.trail.add_ordering(self.positions.data(), self.open_terms)
        self.matching, self.throttled = matching, thrifty
        self.graph = ValueGraph()

    def disequations(self) -> list[Choice]:
        terms = [(term.var.id, term.factor) for term in self.terms]
        pairs = islice(combinations(terms, 2), MOST_OPTIONS)
        return [either_side(*at_most((1, x), (1, y), b - a)) for (x, a), (y, b) in pairs]

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def on_removal(self, tag: cython.int, low: Int, high: Int) -> cython.bint:
        at, last = self.positions[tag], self.open_terms - 1
        if at > last:
            return True
        if last > MANY_TERMS and self._are_all_fixed():
            return self._close_all()
        fixed, moved = self.terms[at], self.tags[last]
        self.terms[at], self.tags[at], self.positions[moved] = self.terms[last], moved, at
        self.terms[last], self.tags[last], self.positions[tag] = fixed, tag, last
        self.store.trail.assign(cython.address(self.open_terms), last)
        taken = fixed.var.min + fixed.factor
        self.store.checks += last
        for at in range(last):
            x, value = self.terms[at].var, taken - self.terms[at].factor
            if contains(x, value) and not self.store.remove(x, value, self.id):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def _are_all_fixed(self) -> cython.bint:
        for at in range(self.open_terms):
            if self.terms[at].var.size > 1:
                return False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _close_all(self) -> cython.bint:
        """One sort checks many that were fixed at once, where each would take a pass."""
        marks = vector[Mark]()
        for at in range(self.open_terms):
            marks.push_back(Mark(self.terms[at].var.min + self.terms[at].factor, at))
        sort(marks.begin(), marks.end(), is_lower)
        for at in range(1, length(marks)):
            if marks[at].value == marks[at - 1].value:
                x = self.terms[marks[at].item].var
                return self.store.remove(x, x.min, self.id)
        self.store.trail.assign(cython.address(self.open_terms), 0)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def propagate(self) -> cython.int:
        if not self.matching or self.skips_costly_part():
            return FIXPOINT
        changes_before = self.store.changes
        return FAILED if self.update_backoff(self._filter(), changes_before) == FAILED else FIXPOINT

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _filter(self) -> cython.bint:
        if not self._choose_members():
            return True
        self._build_graph()
        if not self.graph.complete_matching():
            return False
        for variable in range(length(self.members)):
            tag = self.tags[self.members[variable]]
            self.last_match[tag] = self._value_of(self.graph.partner[variable])
        if not self.graph.prune():
            return True
        member: Int = 0
        for at in range(self.open_terms):
            in_graph: cython.bint = member < length(self.members) and self.members[member] == at
            trapped = in_graph and not self.graph.escapes[member]
            for word in range(self.graph.width):
                gone = self.graph.tight[word]
                if trapped:
                    gone &= ~self.graph.edges[member * self.graph.width + word]
                if gone and not self._remove(self.terms[at], word, gone):
                    return False
            member += in_graph
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _choose_members(self) -> cython.bint:
        """Find the variables that could be in a Hall set. False if there are none."""
        count = self.open_terms
        self.size_counts.assign(count + 1, 0)
        for at in range(count):
            self.size_counts[min(self.terms[at].var.size, count)] += 1
        largest: Int = 0
        small: Int = 0
        for size in range(1, count):
            small += self.size_counts[size]
            if small >= size:
                largest = size
        self.members.clear()
        for at in range(count if largest else 0):
            if self.terms[at].var.size <= largest:
                self.members.push_back(at)
        return largest > 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _build_graph(self) -> cython.int:
        span = no_range()
        edges: Int = 0
        for at in self.members:
            term = self.terms[at]
            span = hull(span, Range(term.var.min + term.factor, term.var.max + term.factor))
            edges += term.var.size
        self.lowest = span.low
        self.listed.clear()
        if span.high - span.low >= max(64, 4 * edges):
            self._list_values()
        columns = span.high - span.low + 1 if self.listed.empty() else length(self.listed)
        self.graph.reset(length(self.members), columns)
        self.store.spend(length(self.graph.edges))
        for variable in range(length(self.members)):
            term = self.terms[self.members[variable]]
            self._write_edges(term, self.graph.edges.data() + variable * self.graph.width)
            matched = self.last_match[self.tags[self.members[variable]]]
            if contains(term.var, matched - term.factor):
                self.graph.keep_match(variable, self._column_of(matched))
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _list_values(self) -> cython.int:
        for at in self.members:
            x = self.terms[at].var
            value = x.min
            while value <= x.max:
                self.listed.push_back(value + self.terms[at].factor)
                value = value_from(x, value + 1)
        self.store.spend(length(self.listed))
        sort(self.listed.begin(), self.listed.end())
        self.listed.erase(unique(self.listed.begin(), self.listed.end()), self.listed.end())
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def _write_edges(self, term: Term, row: cython.pointer[Word]) -> cython.void:
        x = term.var
        for word in range(self.graph.width):
            row[word] = (
                window(x, self.lowest + 64 * word - term.factor) if self.listed.empty() else 0
            )
        value = BEYOND if self.listed.empty() else x.min
        while value <= x.max:
            column = self._column_of(value + term.factor)
            row[column >> 6] |= bit(column)
            value = value_from(x, value + 1)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _remove(self, term: Term, word: Int, columns: Word) -> cython.bint:
        if self.listed.empty():
            start = self.lowest + 64 * word - term.factor
            columns &= window(term.var, start)
            return not columns or self.store.remove_bits(term.var, start, columns, self.id)
        while columns:
            value = self.listed[64 * word + lowest_bit(columns)] - term.factor
            if not self.store.remove(term.var, value, self.id):
                return False
            columns &= columns - 1
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def _column_of(self, value: Int) -> Int:
        if self.listed.empty():
            return value - self.lowest
        return lower_bound(self.listed.begin(), self.listed.end(), value) - self.listed.begin()

    @cython.cfunc
    @cython.exceptval(check=False)
    def _value_of(self, column: Int) -> Int:
        return self.lowest + column if self.listed.empty() else self.listed[column]

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def explain(self, graph: ImplicationGraph, atom: Atom) -> cython.bint:
        if atom.kind != UNEQUAL:
            return self._cite_hall_set(graph, -1, BEYOND)
        for own in range(length(self.terms)):
            if self.terms[own].var == atom.var:
                value = atom.value + self.terms[own].factor
                for at in range(length(self.terms)):
                    x = self.terms[at].var
                    if x.min + self.terms[at].factor == value and at != own and graph.was_fixed(x):
                        return graph.cite_domain(x)
                if self.matching and self._cite_hall_set(graph, own, value):
                    return True
        return False

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _cite_hall_set(self, graph: ImplicationGraph, own: Int, taken: Int) -> cython.bint:
        """With one value taken by one term, find some others that had too few values left."""
        span = no_range()
        self.members.clear()
        for at in range(length(self.terms)):
            term = self.terms[at]
            if at != own and term.var.size < length(self.terms):
                span = hull(
                    span,
                    Range(graph.low(term.var) + term.factor, graph.high(term.var) + term.factor),
                )
                self.members.push_back(at)
        if is_empty(span) or span.high - span.low >= WIDEST_EXPLAINED:
            return False
        value_graph = self.graph
        value_graph.reset(length(self.members), span.high - span.low + 1)
        for variable in range(length(self.members)):
            term, row = (
                self.terms[self.members[variable]],
                value_graph.edges.data() + variable * value_graph.width,
            )
            for word in range(value_graph.width):
                row[word] = graph.window(term.var, span.low + 64 * word - term.factor)
            if span.low <= taken <= span.high:
                row[(taken - span.low) >> 6] &= ~bit(taken - span.low)
            matched = self.last_match[self.tags[self.members[variable]]]
            if span.low <= matched <= span.high:
                value_graph.keep_match(variable, matched - span.low)
        if value_graph.complete_matching():
            return False
        # The search for a free value reached the `pending` variables, and only values that they
        # use.
        if span.low <= taken <= span.high:
            value_graph.unseen[(taken - span.low) >> 6] &= ~bit(taken - span.low)
        used = no_range()
        for word in range(value_graph.width):
            if ~value_graph.unseen[word]:
                reached = Range(
                    lowest_bit(~value_graph.unseen[word]), highest_bit(~value_graph.unseen[word])
                )
                used = hull(used, Range(64 * word + reached.low, 64 * word + reached.high))
        for variable in value_graph.pending:
            term = self.terms[self.members[variable]]
            offset = span.low - term.factor
            if graph.was_fixed(term.var):
                graph.cite_domain(term.var)
                continue
            graph.cite(Atom(term.var, AT_LEAST, used.low + offset))
            graph.cite(Atom(term.var, AT_MOST, used.high + offset))
            for column in range(used.low + 1, used.high):
                if value_graph.unseen[column >> 6] & bit(column):
                    graph.cite(Atom(term.var, UNEQUAL, column + offset))
        return True
