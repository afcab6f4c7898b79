"""What the scheduling globals share."""

from itertools import accumulate

from csp_cli.flat.helpers import Helpers
from csp_cli.flat.records import small
from csp_cli.globals.definition import Terms, Values, Variables
from csp_cli.globals.formulas import unequal
from csp_cli.kernel.state.atoms import AT_LEAST
from csp_cli.model.expressions import Comparison, Conditional, Expression, Logic, Membership


def require_amounts(helpers: Helpers, starts: Variables, amounts: Variables) -> None:
    """Amounts are not negative, and any sum of them and a start must fit in a word."""
    bounds, builder = helpers.flat.bounds, helpers.builder
    reach = max([max(map(abs, bounds(x))) for x in starts], default=0)
    small(2 * (reach + sum([max(bounds(x)[1], 0) for x in amounts])))
    for x in amounts:
        builder.require_any([builder.literal(x, AT_LEAST, 0)])


def if_present(amounts: Terms, present: Terms) -> list[Expression]:
    """Each amount where its task takes part, and else 0."""
    taken: list[Expression] = []
    for amount, flag in zip(amounts, present, strict=True):
        if isinstance(flag, int):
            taken.append(amount if flag else 0)
        else:
            holds = flag if isinstance(flag, Comparison | Logic | Membership) else unequal(flag, 0)
            taken.append(Conditional(holds, amount, 0))
    return taken


def overload(starts: Values, durations: Values, demands: Values, capacity: int) -> str:
    """The worst, in words, or nothing if there is none."""
    tasks = [each for each in zip(starts, durations, demands, strict=True) if each[1] > 0]
    changes = sorted([pair for s, d, r in tasks for pair in ((s, r), (s + d, -r))])
    loads = zip(accumulate([change for _, change in changes]), changes, strict=True)
    load, (time, _) = max(loads, key=lambda each: each[0], default=(0, (0, 0)))
    return f"allows {capacity}, has {load} at {time}" if load > capacity else ""
