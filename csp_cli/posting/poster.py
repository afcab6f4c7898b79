"""Posts a flat model on a store, where each variable keeps its index."""

from collections.abc import Callable
from typing import Any

import cython
from cython.cimports.csp_cli.flat.builder import Builder
from cython.cimports.csp_cli.flat.model import FlatModel
from cython.cimports.csp_cli.flat.types import REMOVED, LinearRow, LiteralSet, as_tuple, is_always
from cython.cimports.csp_cli.kernel.propagation.engine import Engine
from cython.cimports.csp_cli.kernel.state.numbers import Int, length
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.types import AT_MOST, EQUAL, UNEQUAL, Atom
from cython.cimports.libcpp.vector import vector

from csp_cli.base.intset import IntSet
from csp_cli.flat.records import Predicate
from csp_cli.kernel.state.atoms import TRUE
from csp_cli.posting.calls import NEED_DISTINCT_VARIABLES, Calls
from csp_cli.posting.rows import post_line, post_sum
from csp_cli.propagators.linear.antifunctional import AntiFunctional
from csp_cli.propagators.linear.equality import Equality
from csp_cli.propagators.linear.monotonic import Monotonic

# Search breaks a domain into no more pieces than this for the sake of a stronger filter.
FEW_INTERVALS = 256


@cython.final
@cython.cclass
class Poster:
    """`for_search` allows propagators that are quicker, or stronger, than a named level's."""

    flat = cython.declare(FlatModel, visibility="readonly")
    store = cython.declare(Store, visibility="readonly")
    engine = cython.declare(Engine, visibility="readonly")
    max_intervals = cython.declare(Int, visibility="public")
    calls: Any
    poll: Any
    atoms: vector[Atom]
    # How many of each have been posted.
    clauses: Int
    at_most_ones: Int
    rows: Int
    called: Int

    def __init__(self, flat: FlatModel, poll: Callable[[], None], for_search: bool) -> None:
        self.flat, self.poll, self.store = flat, poll, Store(poll)
        self.engine = Engine(self.store)
        self.max_intervals = FEW_INTERVALS
        self.calls = Calls(self, for_search)

    def post(self) -> None:
        """Post what has been added to the flat model since the last call. Nothing is propagated."""
        flat = self.flat
        self.declare()
        if flat.is_infeasible:
            self.store.origin = -1
            self.engine.post_clause([])
            return
        while self.clauses < length(flat.clauses):
            self.clauses += 1
            if flat.clauses[self.clauses - 1].size != REMOVED:
                self._post_clause(flat.clauses[self.clauses - 1])
        while self.at_most_ones < length(flat.at_most_ones):
            self.at_most_ones += 1
            if flat.at_most_ones[self.at_most_ones - 1].size != REMOVED:
                self.calls.at_most_one(self._members(flat.at_most_ones[self.at_most_ones - 1]))
        while self.rows < length(flat.rows):
            self.rows += 1
            if flat.rows[self.rows - 1].size != REMOVED:
                self._post_row(flat.rows[self.rows - 1])
        while self.called < length(flat.calls):
            call = flat.calls[self.called]
            self.called += 1
            if call.size != REMOVED:
                self._begin(call.origin, call.size)
                xs = [flat.arguments[at] for at in range(call.start, call.start + call.size)]
                predicate = flat.predicates[call.predicate]
                if predicate[0] in NEED_DISTINCT_VARIABLES and len(set(xs)) < len(xs):
                    xs = self._made_distinct(xs, call.start)
                self.calls.post(predicate, xs, as_tuple(call.guard))

    def declare(self) -> None:
        """Give the store the flat model's new variables. An eliminated one is a constant there."""
        for x in range(len(self.store), length(self.flat.variables)):
            variable = self.flat.variables[x]
            if variable.view >= 0:
                self.store.add_variable(0, 0)
            elif variable.has_holes:
                self.store.new_variable(self.flat.domain(x).intervals)
            else:
                self.store.add_variable(variable.low, variable.high)
            self.store.spend(10)

    def read_domains(self) -> None:
        """Narrow the flat model's domains to those of the store, which must be at its root."""
        flat = self.flat
        for x in range(length(flat.variables)):
            left = self.store.var(x)
            if flat.variables[x].view >= 0:
                continue
            if left.size > left.max - left.min:
                flat.narrow(x, left.min, left.max)
            else:
                flat.restrict(x, IntSet(self.store.intervals(x)))
                self.store.spend(100)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _begin(self, origin: cython.int, size: Int) -> cython.int:
        self.store.origin = origin
        return self.store.spend(20 + size)

    def _made_distinct(self, xs: list[int], start: Int) -> list[int]:
        """Give a call a copy of each repeated argument. The flat model gets the change, so that
        posting it again gives the same store."""
        builder = Builder(self.flat, False, self.poll)
        distinct: dict[int, bool] = {}
        builder.origin = self.store.origin
        for at, x in enumerate(xs):
            low, high = self.flat.bounds(x)
            own = self.flat.add_variable(low, high) if x in distinct else x
            if own != x:
                builder.require_call(Predicate("equal"), [x, own])
                self.flat.arguments[start + at] = own
            distinct[own] = True
        self.declare()
        return list(distinct)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _post_clause(self, clause: LiteralSet) -> cython.int:
        self._begin(clause.origin, clause.size)
        self.atoms.clear()
        for at in range(clause.start, clause.start + clause.size):
            literal = self.flat.literals[at]
            self.atoms.push_back(Atom(self.store.var(literal.var), literal.kind, literal.value))
        return self.engine.add_clause(cython.address(self.atoms))

    @cython.cfunc
    def _members(self, each: LiteralSet) -> Any:
        self._begin(each.origin, each.size)
        literals = self.flat.literals.data()
        return [as_tuple(literals[at]) for at in range(each.start, each.start + each.size)]

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _post_row(self, row: LinearRow) -> cython.int:
        self._begin(row.origin, row.size)
        terms = self.flat.summands.data() + row.start
        x, a, y, b = terms[0].var, terms[0].factor, terms[1].var, terms[1].factor
        is_guarded: cython.bint = not is_always(row.guard)
        guard = as_tuple(row.guard) if is_guarded else TRUE
        if row.size == 2 and row.relation == AT_MOST:
            Monotonic(self.store, -a, x, b, y, -row.constant, guard)
        elif row.size == 2 and row.relation == UNEQUAL and not is_guarded:
            AntiFunctional(self.store, a, x, -b, y, row.constant)
        elif row.size == 2 and not is_guarded:
            post_line(self.engine, {x: a, y: b}, row.constant, self.max_intervals)
        elif row.size == 2 and row.relation == EQUAL and a == -b and not row.constant:
            Equality(self.store, x, y, guard)
        else:
            coefficients = {terms[at].var: terms[at].factor for at in range(row.size)}
            sign = "<=" if row.relation == AT_MOST else "=" if row.relation == EQUAL else "!="
            post_sum(self.store, coefficients, sign, row.constant, guard)
        return 0
