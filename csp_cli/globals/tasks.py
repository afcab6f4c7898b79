"""What the scheduling globals share."""

from csp_cli.flat.helpers import Helpers
from csp_cli.flat.records import small
from csp_cli.globals.definition import Variables
from csp_cli.kernel.state.atoms import AT_LEAST


def require_amounts(helpers: Helpers, starts: Variables, amounts: Variables) -> None:
    """Amounts are not negative, and any sum of them and a start must fit in a word."""
    bounds, builder = helpers.flat.bounds, helpers.builder
    reach = max([max(map(abs, bounds(x))) for x in starts], default=0)
    small(2 * (reach + sum([max(bounds(x)[1], 0) for x in amounts])))
    for x in amounts:
        builder.require_any([builder.literal(x, AT_LEAST, 0)])
