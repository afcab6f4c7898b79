"""Which solver takes a request. Each is loaded only when it is needed."""

from csp_cli.base.budget import Budget
from csp_cli.base.choices import TEXTBOOK_SEARCHES, TEXTBOOK_VALUE_ORDERS, TEXTBOOK_VAR_ORDERS
from csp_cli.base.errors import ModelError
from csp_cli.model.model import Model
from csp_cli.model.results import SolveResult
from csp_cli.search.request import Request


def solve_request(
    model: Model, request: Request, jobs: int, cluster: str | None, budget: Budget
) -> SolveResult:
    if request.search in TEXTBOOK_SEARCHES:
        from csp_cli.textbook.solving import solve_by_textbook

        if jobs > 1 or cluster:
            raise ModelError(f"--search {request.search} runs in one process")
        return solve_by_textbook(model, request, budget)
    _refuse_textbook_options(request)

    def within_box(model: Model, request: Request, budget: Budget) -> SolveResult:
        if jobs > 1 or cluster:
            from csp_cli.parallel.solving import solve_with_workers

            return solve_with_workers(model, request, jobs, cluster, budget)
        from csp_cli.search.solving import solve_model

        return solve_model(model, request, budget)

    if request.limit != 1 and any(each.terms for each in model.shown):
        from csp_cli.model.projection import with_shown_terms

        model = with_shown_terms(model)
    if model.assumed:
        from csp_cli.search.unbounded.solving import solve_beyond_box

        return solve_beyond_box(model, request, budget, within_box)
    return within_box(model, request, budget)


def _refuse_textbook_options(request: Request) -> None:
    given = {
        f"--var-order {request.var_order}": request.var_order in TEXTBOOK_VAR_ORDERS,
        f"--value-order {request.value_order}": request.value_order in TEXTBOOK_VALUE_ORDERS,
        "--backjump": request.backjump,
    }
    for option in [name for name, is_given in given.items() if is_given]:
        raise ModelError(f"{option} is for one search only", hint="add --search textbook")
