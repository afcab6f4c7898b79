"""The textbook searches, each on the same model."""

from csp_cli.base.budget import Budget
from csp_cli.model.model import Model
from csp_cli.model.results import SearchRun
from csp_cli.search.request import Request
from csp_cli.textbook.solving import solve_by_textbook

# One that takes more assignments and checks than this gives up, so that the others have their turn.
MOST_STEPS = 1_000_000

_PLAIN = Request(search="textbook")
_SEARCHES = {
    "backtracking": _PLAIN,
    "backjumping": _PLAIN._replace(backjump=True),
    "fc": _PLAIN._replace(maintain="fc"),
    "fc, backjumping": _PLAIN._replace(maintain="fc", backjump=True),
    "fc, mrv": _PLAIN._replace(maintain="fc", var_order="mrv"),
    "fc, mrv-degree, lcv": _PLAIN._replace(
        maintain="fc", var_order="mrv-degree", value_order="lcv"
    ),
    "ac3, mrv": _PLAIN._replace(maintain="ac", algorithm="ac3", var_order="mrv"),
    "tree": Request(search="tree"),
    "min-conflicts": Request(search="min-conflicts"),
}


def compare_searches(model: Model, budget: Budget) -> list[SearchRun]:
    """Each seeks a first solution, whatever the objective."""
    model, runs = model._replace(objective=None, wishes=()), []
    for name, request in _SEARCHES.items():
        began = budget.seconds
        result = solve_by_textbook(model, request, budget, MOST_STEPS)
        runs.append(SearchRun(name, result, budget.seconds - began))
    return runs
