"""Linear rows: which propagator each gets, and variables that stand for linear forms."""

from csp_cli.kernel.state.atoms import (
    AT_LEAST,
    AT_MOST,
    EQUAL,
    FALSE,
    TRUE,
    UNEQUAL,
    Literal,
    negated,
)
from csp_cli.kernel.state.store import Store
from csp_cli.lowering.forms import Form, Row, form_of, row_of
from csp_cli.lowering.network import Network, TooLarge
from csp_cli.model.expressions import Number
from csp_cli.model.limits import MAX_VALUE
from csp_cli.propagators.linear.antifunctional import AntiFunctional
from csp_cli.propagators.linear.big_linear import BigLinear
from csp_cli.propagators.linear.functional import Functional
from csp_cli.propagators.linear.monotonic import Monotonic
from csp_cli.propagators.linear.rows import LinearAtMost, LinearEqual, LinearUnequal

_PROPAGATORS = {"<=": LinearAtMost, "=": LinearEqual, "!=": LinearUnequal}
# From this many terms on, a row keeps running totals.
_LONG_ROW = 500


def require_row(network: Network, row: Row, guard: Literal = TRUE) -> None:
    """guard -> row."""
    coefficients, relation, constant = row
    if len(coefficients) <= 1:
        network.require_any([negated(guard), row_literal(network, row)])
    elif len(coefficients) == 2 and relation == "=" and guard == TRUE:
        _require_line(network, row)
    elif not fits_in_a_word(network, row):
        BigLinear(network.store, coefficients, constant, relation == "!=", guard)
        if relation == "=":
            BigLinear(
                network.store, {x: -a for x, a in coefficients.items()}, -constant, False, guard
            )
    elif len(coefficients) == 2 and (relation == "<=" or guard == TRUE):
        (x, a), (y, b) = coefficients.items()
        if relation == "<=":
            Monotonic(network.store, -a, x, b, y, -constant, guard)
        else:
            AntiFunctional(network.store, a, x, -b, y, constant)
    else:
        post_sum(network.store, coefficients, relation, constant, guard)


def post_sum(
    store: Store, coefficients: dict[int, int], relation: str, constant: int, guard: Literal
) -> None:
    """A row of any length that fits in a word."""
    if len(coefficients) >= _LONG_ROW and relation != "!=" and guard == TRUE:
        from csp_cli.propagators.linear.long_row import LongRow

        LongRow(store, coefficients, constant, relation == "=")
    else:
        _PROPAGATORS[relation](store, coefficients, constant, guard)


def row_literal(network: Network, row: Row) -> Literal:
    """A literal that is true exactly when the row holds."""
    coefficients, relation, constant = row
    if len(coefficients) > 1:
        literal = network.new_literal()
        require_row(network, row, literal)
        require_row(network, row.opposite(), negated(literal))
        return literal
    if not coefficients:
        holds = constant >= 0 if relation == "<=" else (constant == 0) == (relation == "=")
        return TRUE if holds else FALSE
    [(x, sign)] = coefficients.items()
    kinds = {"<=": AT_MOST if sign > 0 else AT_LEAST, "=": EQUAL, "!=": UNEQUAL}
    return network.literal(x, kinds[relation], sign * constant)


def form_bounds(network: Network, form: Form) -> tuple[Number, Number]:
    least = most = form.constant
    for x, a in form.coefficients.items():
        low, high = network.bounds(x)
        least += a * (low if a > 0 else high)
        most += a * (high if a > 0 else low)
    return least, most


def variable_for(network: Network, form: Form) -> int:
    """A variable that equals a form whose values are whole."""
    if not form.coefficients:
        return network.constant(int(form.constant))
    if form.constant == 0 and list(form.coefficients.values()) == [1]:
        return next(iter(form.coefficients))
    least, most = form_bounds(network, form)
    if max(-least, most) > MAX_VALUE:
        raise TooLarge
    helper = network.helper(int(least), int(most))
    require_row(network, row_of(form.minus(form_of(helper)), "="))
    return helper


def excuse_clipping(network: Network, row: Row) -> None:
    """Accept the clipped helpers that a required row keeps in range, as `x^y = 1024` does."""
    for sign in {"<=": (1,), "=": (1, -1), "!=": ()}[row.relation]:
        rising = {x: 1 if a * sign > 0 else -1 for x, a in row.coefficients.items()}
        if any((x, -side) in network.clipped for x, side in rising.items()):
            continue
        least = form_bounds(network, Form(dict(row.coefficients)).times(sign))[0]
        slack = sign * row.constant - least
        for x, side in rising.items():
            start = network.bounds(x)[side < 0]
            if side * start + slack // abs(row.coefficients[x]) < MAX_VALUE:
                network.clipped.discard((x, side))


def fits_in_a_word(network: Network, row: Row) -> bool:
    total = abs(row.constant)
    for x, a in row.coefficients.items():
        low, high = network.bounds(x)
        total += abs(a) * max(-low, high, 1)
    return total <= MAX_VALUE


def _require_line(network: Network, row: Row) -> None:
    """ax + by = c, as the points x = x0 + |b|t, y = y0 + qt that lie within the bounds."""
    (x, a), (y, b) = row.coefficients.items()
    x0 = row.constant * pow(a, -1, abs(b)) % abs(b)
    y0 = (row.constant - a * x0) // b
    lines = ((x, x0, abs(b)), (y, y0, -a if b > 0 else a))
    firsts, lasts = [], []
    for variable, origin, step in lines:
        near, far = network.bounds(variable)[:: 1 if step > 0 else -1]
        firsts.append(-((origin - near) // step))
        lasts.append((far - origin) // step)
    first, last = max(firsts), min(lasts)
    if first > last:
        network.require_any([])
        return
    origins = [origin + step * first for _, origin, step in lines]
    # A step that is never taken could be of any size.
    steps = [step if first < last else 1 for _, _, step in lines]
    Functional(network.store, (x, y), origins, steps, last - first, network.max_intervals)
