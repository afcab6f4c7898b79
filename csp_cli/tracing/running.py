"""Which tracer takes a request."""

from collections.abc import Callable

from csp_cli.base.budget import Budget
from csp_cli.base.choices import TEXTBOOK_SEARCHES
from csp_cli.base.errors import ModelError
from csp_cli.model.events import Event, TraceResult
from csp_cli.model.model import Model
from csp_cli.search.request import Request
from csp_cli.textbook.solving import WITH_A_QUEUE, WITHOUT_A_LEVEL
from csp_cli.tracing.textbook import TextbookTracer
from csp_cli.tracing.tracer import Tracer
from csp_cli.tracing.transcript import Transcript


def trace_request(
    model: Model, request: Request, emit: Callable[[Event], None], most_events: int, budget: Budget
) -> TraceResult:
    transcript, request = Transcript(model, emit, most_events), _completed(request)
    if request.search in TEXTBOOK_SEARCHES:
        return transcript.of(TextbookTracer(model, request, transcript, budget).run)
    result = transcript.of(Tracer(model, request, transcript, budget).run)
    if model.assumed:
        from csp_cli.tracing.beyond_box import verdict_beyond_box

        return verdict_beyond_box(model, result, request.limit, budget)
    return result


def _completed(request: Request) -> Request:
    """An algorithm implies its level. Only the textbook's search has a queue to show."""
    has_queue = request.algorithm in WITH_A_QUEUE
    if (has_queue or request.algorithm == "ac4") and request.level is None:
        is_kept = request.maintain not in WITHOUT_A_LEVEL
        request = request if is_kept else request._replace(level="ac")
    if request.search != "auto":
        return request
    if request.maintain or request.names_an_order or request.backjump:
        message = "--maintain, --backjump and the orders are for one search only"
        raise ModelError(message, hint="add --search textbook")
    if has_queue and request.level == "ac":
        return request._replace(search="textbook", level=None, maintain="ac", var_order="mrv")
    return request
