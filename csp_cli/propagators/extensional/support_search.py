"""Any constraint, by searching for a support of each value: GAC-schema (Bessière and Régin, 1997).

Domain consistent, and exponential in the number of variables. The search runs on the constraint's
decomposition in a store of its own, which constraints of one shape share. The last support of each
value is kept as a residue (Lecoutre and Hemery, 2007), and is tried first.
"""

from collections.abc import Sequence

import cython
from cython.cimports.csp_cli.kernel.propagation.engine import Engine
from cython.cimports.csp_cli.kernel.propagation.propagator import Propagator
from cython.cimports.csp_cli.kernel.state.domain import contains, is_fixed, run_end, value_from
from cython.cimports.csp_cli.kernel.state.numbers import BEYOND, Int, Range, length
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.types import (
    CHANGED,
    DECIDED,
    EQUAL,
    FAILED,
    FIXPOINT,
    HEAVY_COST,
    Atom,
    Var,
)
from cython.cimports.libcpp.algorithm import lower_bound
from cython.cimports.libcpp.vector import vector


@cython.final
@cython.cclass
class SupportSearch(Propagator):
    """`copies` are the variables' places in `scratch`, where fixing them fixes everything."""

    scratch: Engine
    copies: vector[Var]
    values: vector[Int]  # column by column, sorted
    starts: vector[Int]  # of each column in `values`
    residues: vector[Int]  # a tuple for each of `values`

    def __init__(
        self, store: Store, xs: Sequence[int], scratch: Engine, copies: Sequence[int]
    ) -> None:
        self.post(store, HEAVY_COST)
        self.scratch = scratch
        for index, copy in zip(xs, copies, strict=True):
            x = self.attach(index, CHANGED)
            self.copies.push_back(scratch.store.var(copy))
            self.starts.push_back(length(self.values))
            value = x.min
            while value <= x.max:
                self.values.push_back(value)
                value = value_from(x, value + 1)
        self.starts.push_back(length(self.values))
        self.residues.assign(length(self.values) * length(self.scope), BEYOND)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def propagate(self) -> cython.int:
        is_loaded: cython.bint = False
        for column in range(length(self.scope)):
            x = self.scope[column]
            for at in range(self.starts[column], self.starts[column + 1]):
                value = self.values[at]
                if not contains(x, value) or self._has_residue(at):
                    continue
                if not (is_loaded or self._load_domains()):
                    return FAILED
                is_loaded = True
                if self._finds_support(Atom(self.copies[column], EQUAL, value)):
                    continue
                if not self.store.remove(x, value, self.id):
                    return FAILED
        self.store.spend(length(self.values))
        return FIXPOINT

    @cython.cfunc
    @cython.exceptval(check=False)
    def _has_residue(self, at: Int) -> cython.bint:
        arity = length(self.scope)
        for column in range(arity):
            if not contains(self.scope[column], self.residues[at * arity + column]):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _load_domains(self) -> cython.bint:
        """Give the scratch store the present domains. False if that fails there."""
        while self.scratch.store.trail.depth:
            self.scratch.pop()
        self.scratch.push()
        runs = vector[Range]()
        for column in range(length(self.scope)):
            x = self.scope[column]
            runs.clear()
            first = x.min
            while first <= x.max:
                runs.push_back(Range(first, run_end(x, first)))
                first = value_from(x, runs.back().high + 1)
            if not self.scratch.store.restrict(self.copies[column], cython.address(runs), DECIDED):
                return False
        return self.scratch.propagate()

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _finds_support(self, atom: Atom) -> cython.bint:
        self.store.checks += 1
        self.scratch.push()
        found: cython.bint = self.scratch.impose(atom, DECIDED) and self._completes()
        self.scratch.pop()
        return found

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _completes(self) -> cython.bint:
        for x in self.copies:
            if not is_fixed(x):
                value = x.min
                while value <= x.max:
                    if self._finds_support(Atom(x, EQUAL, value)):
                        return True
                    value = value_from(x, value + 1)
                return False
        self._keep_as_residue()
        return True

    @cython.cfunc
    def _keep_as_residue(self) -> cython.void:
        """A solution supports each of its values."""
        arity = length(self.scope)
        first = self.values.begin()
        for column in range(arity):
            start, end = self.starts[column], self.starts[column + 1]
            at: Int = lower_bound(first + start, first + end, self.copies[column].min) - first
            for other in range(arity):
                self.residues[at * arity + other] = self.copies[other].min
