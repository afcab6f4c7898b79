"""The verdict of a trace that ran within assumed ends."""

from csp_cli.base.budget import Budget, Stopped
from csp_cli.model.events import TraceResult
from csp_cli.model.model import Model
from csp_cli.search.unbounded.solving import unsettled_end


def verdict_beyond_box(
    model: Model, result: TraceResult, limit: int | None, budget: Budget
) -> TraceResult:
    """What it says of the box is kept only if that holds outside too."""
    result = result._replace(assumed=model.assumed[0])
    if result.is_cut or result.stopped_by or (result.found == limit and not model.objective):
        return result
    unproved = result._replace(status="sat" if result.found else "unknown")
    try:
        end = unsettled_end(model, result.found, budget)
    except Stopped as stop:
        return unproved._replace(stopped_by=stop.cause)
    return unproved._replace(assumed=end, is_withheld=True) if end else result
