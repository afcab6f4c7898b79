"""What each column of the LP stands for in the store. A real column stands for nothing there."""

import cython
from cython.cimports.csp_cli.kernel.state.domain import is_false, is_true, negation
from cython.cimports.csp_cli.kernel.state.numbers import Int, Range
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.types import AT_LEAST, AT_MOST, Atom
from cython.cimports.csp_cli.relaxation.columns import REAL, WHOLE_VARIABLE
from cython.cimports.libcpp.vector import vector

from csp_cli.kernel.state.atoms import Literal


class Columns:
    def __init__(self, store: Store, meanings: list[Literal], spans: list[tuple[int, int]]) -> None:
        self.atoms = vector[Atom]()
        self.bounds = vector[Range]()  # as the LP last saw them
        self.open = vector[cython.int]()  # those that the root has not been seen to fix
        for column, (x, kind, value) in enumerate(meanings):
            if kind != REAL:
                self.open.push_back(column)
            self.atoms.push_back(Atom(store.var(x), kind, value))
            self.bounds.push_back(Range(spans[column][0], spans[column][1]))

    def bounds_of(self, column: Int) -> Range:
        own = self.atoms[column]
        if own.kind == WHOLE_VARIABLE:
            return Range(own.var.min, own.var.max)
        return self.bounds[column] if own.kind == REAL else Range(is_true(own), not is_false(own))

    def bound_on(self, column: Int, is_lower: cython.bint, value: Int) -> Atom:
        own = self.atoms[column]
        if own.kind == WHOLE_VARIABLE:
            return Atom(own.var, AT_LEAST if is_lower else AT_MOST, value)
        return own if is_lower else negation(own)
