"""Running a store with only some of its constraints, each under a selector variable that is
assumed (Eén and Sörensson, 2003).
"""

from collections.abc import Iterable, Sequence

import cython
from cython.cimports.csp_cli.kernel.propagation.engine import Engine
from cython.cimports.csp_cli.kernel.propagation.propagator import Propagator
from cython.cimports.csp_cli.kernel.state.numbers import Int, length
from cython.cimports.csp_cli.kernel.state.types import DECIDED, RETIRED, Notice
from cython.cimports.libcpp.vector import vector


@cython.final
@cython.cclass
class Assumptions:
    """Made after posting, and before any propagation: the root must owe nothing to a constraint."""

    engine: Engine
    first_notices: vector[Notice]

    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.first_notices = engine.queue.notices

    def start(self, origins: Iterable[int], selectors: Sequence[int]) -> bool:
        """Push a level on which only these origins are in force, and propagate.

        Each origin has a selector, a variable that is then assumed to be 1, or else 0.
        """
        queue, trail = self.engine.queue, self.engine.store.trail
        in_force = vector[cython.bint](len(selectors), False)
        origin: Int
        for origin in origins:
            in_force[origin] = True
        clauses = self.engine.clauses
        clauses.in_force.assign(1, True)  # those with no origin
        for origin in range(length(in_force)):
            clauses.in_force.push_back(in_force[origin])
        queue.clear()
        self.engine.push()
        for origin in range(length(in_force)):
            self.engine.store.fix(
                self.engine.store.var(selectors[origin]), in_force[origin], DECIDED
            )
        queue.notices = self.first_notices
        for at in range(length(queue.slots)):
            if in_force[cython.cast(Propagator, queue.slots[at].propagator).origin]:
                queue.schedule(at)
            else:
                trail.assign(cython.address(queue.slots[at].state), RETIRED)
        return self.engine.propagate()
