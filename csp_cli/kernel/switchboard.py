"""Running a store with only some of its constraints."""

from collections.abc import Iterable, Sequence

import cython
from cython.cimports.csp_cli.kernel.engine import Engine
from cython.cimports.csp_cli.kernel.numbers import Int, length
from cython.cimports.csp_cli.kernel.propagator import Propagator
from cython.cimports.csp_cli.kernel.types import DECIDED, RETIRED, Notice
from cython.cimports.libcpp.vector import vector


@cython.final
@cython.cclass
class Switchboard:
    """Made after posting, and before any propagation: the root must owe nothing to a constraint."""

    engine: Engine
    first_notices: vector[Notice]

    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.first_notices = engine.agenda.notices

    def start(self, origins: Iterable[int], selectors: Sequence[int]) -> bool:
        """Push a level on which only these origins are in force, and propagate.

        Each origin has a selector, a variable that is then assumed to be 1, or else 0.
        """
        agenda, trail = self.engine.agenda, self.engine.store.trail
        in_force = vector[cython.bint](len(selectors), False)
        origin: Int
        for origin in origins:
            in_force[origin] = True
        agenda.clear()
        self.engine.push()
        for origin in range(length(in_force)):
            self.engine.store.fix(
                self.engine.store.var(selectors[origin]), in_force[origin], DECIDED
            )
        agenda.notices = self.first_notices
        for at in range(length(agenda.slots)):
            if in_force[cython.cast(Propagator, agenda.slots[at].propagator).origin]:
                agenda.schedule(at)
            else:
                trail.assign(cython.address(agenda.slots[at].state), RETIRED)
        return self.engine.propagate()
