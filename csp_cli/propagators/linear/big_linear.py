"""guard -> a linear row whose sum may not fit in a machine word: <= or != a constant.

Domain consistent, like the ordinary rows, but in Python's integers: slow, and never wrong. Clearing
the fractions from `x >= 1.000000000001y` is enough to need it.
"""

import cython
from cython.cimports.csp_cli.kernel.propagation.propagator import Propagator
from cython.cimports.csp_cli.kernel.state.domain import (
    is_false,
    is_true,
)
from cython.cimports.csp_cli.kernel.state.numbers import (
    length,
)
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.types import (
    AT_LEAST,
    AT_MOST,
    BOUNDS,
    ENTAILED,
    FIXPOINT,
    HEAVY_COST,
    Atom,
)

from csp_cli.kernel.propagation.inequalities import Inequality
from csp_cli.kernel.state.atoms import Literal


@cython.final
@cython.cclass
class BigLinear(Propagator):
    coefficients: list[tuple[int, int]]
    constant: int
    unequal: cython.bint
    guard: Atom

    def __init__(
        self,
        store: Store,
        coefficients: dict[int, int],
        constant: int,
        unequal: bool,
        guard: Literal,
    ) -> None:
        self.post(store, HEAVY_COST)
        for x in coefficients:
            self.attach(x, BOUNDS)
        self.coefficients = list(coefficients.items())
        self.constant = constant
        self.unequal = unequal
        self.guard = self.attach_atom(guard, False)

    def inequalities(self) -> list[Inequality]:
        holds = is_true(self.guard) and not self.unequal
        return [(dict(self.coefficients), self.constant)] if holds else []

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def propagate(self) -> cython.int:
        if is_false(self.guard):
            return ENTAILED
        self.store.spend(100 * length(self.scope))
        terms = [(factor, x, *self.store.bounds(x)) for x, factor in self.coefficients]
        slack = self.constant - sum([min(a * low, a * high) for a, _, low, high in terms])
        open_terms = [(a, x, low, high) for a, x, low, high in terms if low < high]
        if not open_terms:
            holds = slack != 0 if self.unequal else slack >= 0
            return ENTAILED if holds else self.refute(self.guard)
        if slack < 0:
            return ENTAILED if self.unequal else self.refute(self.guard)
        if not is_true(self.guard) or (self.unequal and len(open_terms) > 1):
            return FIXPOINT
        for a, x, low, high in open_terms:
            steps, remainder = divmod(slack, abs(a))
            if steps > high - low:
                continue
            edge = low + steps if a > 0 else high - steps
            if not self.unequal:
                self.store.enforce(
                    Atom(self.store.var(x), AT_MOST if a > 0 else AT_LEAST, edge), self.id
                )
            elif not remainder:
                self.store.remove(self.store.var(x), edge, self.id)
        return FIXPOINT
