"""Running a store with only some of its constraints."""

from collections.abc import Iterable

import cython
from cython.cimports.csp_cli.kernel.engine import Engine
from cython.cimports.csp_cli.kernel.numbers import Int, length
from cython.cimports.csp_cli.kernel.propagator import Propagator
from cython.cimports.csp_cli.kernel.types import RETIRED, Notice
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

    def start(self, origins: Iterable[int], count: Int) -> bool:
        """Push a level on which only these of `count` origins are in force, and propagate."""
        agenda, trail = self.engine.agenda, self.engine.store.trail
        in_force = vector[cython.bint](count, False)
        origin: Int
        for origin in origins:
            in_force[origin] = True
        agenda.clear()
        self.engine.push()
        agenda.notices = self.first_notices
        for at in range(length(agenda.slots)):
            if in_force[cython.cast(Propagator, agenda.slots[at].propagator).origin]:
                agenda.schedule(at)
            else:
                trail.assign(cython.address(agenda.slots[at].state), RETIRED)
        return self.engine.propagate()
