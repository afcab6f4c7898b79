"""The propagators for linear rows, other than the simple ones over two variables."""

from csp_cli.kernel.propagation.engine import Engine
from csp_cli.kernel.state.atoms import TRUE, Literal
from csp_cli.kernel.state.store import Store
from csp_cli.propagators.linear.functional import Functional
from csp_cli.propagators.linear.rows import LinearAtMost, LinearEqual, LinearUnequal

_PROPAGATORS = {"<=": LinearAtMost, "=": LinearEqual, "!=": LinearUnequal}
# From this many terms on, a row keeps running totals.
_LONG_ROW = 500


def post_sum(
    store: Store, coefficients: dict[int, int], relation: str, constant: int, guard: Literal
) -> None:
    """A row of any length that fits in a word."""
    if len(coefficients) >= _LONG_ROW and relation != "!=" and guard == TRUE:
        from csp_cli.propagators.linear.long_row import LongRow

        LongRow(store, coefficients, constant, relation == "=")
    else:
        _PROPAGATORS[relation](store, coefficients, constant, guard)


def post_large_sum(
    store: Store, coefficients: dict[int, int], relation: str, constant: int, guard: Literal
) -> None:
    """A row whose sum may not fit in a word."""
    from csp_cli.propagators.linear.big_linear import BigLinear

    BigLinear(store, coefficients, constant, relation == "!=", guard)
    if relation == "=":
        BigLinear(store, {x: -a for x, a in coefficients.items()}, -constant, False, guard)


def post_line(
    engine: Engine, coefficients: dict[int, int], constant: int, max_intervals: int
) -> None:
    """ax + by = c, as the points x = x0 + |b|t, y = y0 + qt that lie within the bounds.

    The numbers may be of any size, and a and b have no common factor.
    """
    (x, a), (y, b) = coefficients.items()
    x0 = constant * pow(a, -1, abs(b)) % abs(b)
    y0 = (constant - a * x0) // b
    lines = ((x, x0, abs(b)), (y, y0, -a if b > 0 else a))
    firsts, lasts = [], []
    for variable, origin, step in lines:
        near, far = engine.store.bounds(variable)[:: 1 if step > 0 else -1]
        firsts.append(-((origin - near) // step))
        lasts.append((far - origin) // step)
    first, last = max(firsts), min(lasts)
    if first > last:
        engine.post_clause([])
        return
    origins = [origin + step * first for _, origin, step in lines]
    # A step that is never taken could be of any size.
    steps = [step if first < last else 1 for _, _, step in lines]
    Functional(engine.store, (x, y), origins, steps, last - first, max_intervals)
