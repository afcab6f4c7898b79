"""How many failures each run of a depth-first search may have."""

from collections.abc import Iterator
from itertools import count, repeat

from csp_cli.model.model import Restarts
from csp_cli.search.engines.cdcl import luby
from csp_cli.search.engines.interface import NO_LIMIT
from csp_cli.search.plan import Plan

_FIRST_CUTOFF = 100
_LONG_CUTOFF = 5000
# Runs that stay short might never end a proof, so even constant ones double after so many.
_RUNS_OF_A_LENGTH = 1000


def cutoffs_for(plan: Plan) -> Iterator[int]:
    if plan.restarts:
        return _as_annotated(plan.restarts)
    return _growing() if plan.var_order == "auto" and not plan.annotation else repeat(NO_LIMIT)


def _growing() -> Iterator[int]:
    """Short runs escape bad luck; long ones double, so that a proof wastes little."""
    cutoff = _FIRST_CUTOFF
    while True:
        yield cutoff
        cutoff += cutoff // 2 if cutoff < _LONG_CUTOFF else cutoff


def _as_annotated(restarts: Restarts) -> Iterator[int]:
    power: float = 1
    for run in count(1):
        growth = {"none": NO_LIMIT, "linear": run, "luby": luby(run), "geometric": power}
        factor = max(growth.get(restarts.kind, 1), 1 << run // _RUNS_OF_A_LENGTH)
        yield int(min(restarts.scale * factor, NO_LIMIT))
        power = min(power * restarts.base, NO_LIMIT)
