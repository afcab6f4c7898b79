"""A first solution from a start that may be partial, or no longer valid."""

from collections.abc import Generator

from csp_cli.kernel.propagation.engine import Engine
from csp_cli.kernel.state.atoms import Literal
from csp_cli.search.engines.cdcl import CdclSearch
from csp_cli.search.engines.interface import NO_LIMIT, Outcome

_WORK_AT_A_TIME = 500_000
_MOST_WORK, _MOST_WORK_FOR_A_VARIABLE = 20_000_000, 2000
# Once this share of the work is spent, a core loses all its values and not just one.
_CAREFUL_SHARE = 0.5


def near_start(
    engine: Engine, search: CdclSearch, start: list[Literal]
) -> Generator[bool, None, bool]:
    """Assume the start's values, and give one up from each core. True if the store then holds a
    solution. It yields False to pause, and gives up if it takes long."""
    store, began = engine.store, engine.store.work()
    allowance = _MOST_WORK + _MOST_WORK_FOR_A_VARIABLE * len(store)
    while start and not engine.is_refuted and (spent := store.work() - began) < allowance:
        outcome = search.solve(NO_LIMIT, start, _WORK_AT_A_TIME)
        if outcome is Outcome.FOUND:
            return True
        if outcome is Outcome.REFUTED and not engine.is_refuted:
            core = search.core()
            if not core:
                break
            dropped = set(core[-1:] if spent < _CAREFUL_SHARE * allowance else core)
            start = [each for each in start if each[0] not in dropped]
            store.spend(20 * len(start))
        yield False
    return False
