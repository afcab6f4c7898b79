"""The bounds that rows give one at a time: arc consistency over the reals."""

from collections import OrderedDict, defaultdict
from collections.abc import Mapping, Sequence

from flint import fmpq

from csp_cli.base.budget import Budget
from csp_cli.polyhedron.geometry import ONE, ZERO, Direction, Linear, Row, Span
from csp_cli.polyhedron.simplex import Simplex
from csp_cli.polyhedron.system import System

_ROUNDS = 30


def narrow(spans: dict[int, Span], rows: Sequence[Row], budget: Budget) -> bool | None:
    """Narrow the spans in place. False if one is emptied, and None if they are still moving."""
    users: dict[int, list[int]] = defaultdict(list)
    for number, row in enumerate(rows):
        for column in row.direction.columns:
            users[column].append(number)
    waiting = OrderedDict.fromkeys(range(len(rows)))
    # A long chain of short rows needs a visit for each link, and dense rows must not get as many.
    allowance = _ROUNDS * sum(map(len, users.values())) + len(rows)
    while waiting and allowance > 0:
        budget.check()
        number, _ = waiting.popitem(last=False)
        direction = rows[number].direction
        for sign, bound in rows[number].sides():
            room = slack(spans, direction, sign, bound)
            if room < 0:
                return False
            # Each division makes the fractions longer, and the work with them.
            allowance -= len(direction.columns) * (1 + room.height_bits() // 64)
            for column, a in direction.terms():
                (low, high), reach = spans[column], room / abs(a)
                if reach < high - low:
                    spans[column] = (low, low + reach) if sign * a > 0 else (high - reach, high)
                    waiting.update(dict.fromkeys(users[column]))
    return None if waiting else True


def slack(spans: Mapping[int, Span], direction: Direction, sign: int, bound: fmpq) -> fmpq:
    """By how much sign * direction can stay below the bound."""
    return bound - sum([sign * a * spans[c][sign * a < 0] for c, a in direction.terms()], ZERO)


def close(spans: dict[int, Span], rows: Sequence[Row], budget: Budget) -> bool:
    """Narrow the spans until no row moves them, even if that is only so in the limit."""
    settled = narrow(spans, rows, budget)
    return _jump_to_limit(spans, rows, budget) if settled is None else settled


def _jump_to_limit(spans: dict[int, Span], rows: Sequence[Row], budget: Budget) -> bool:
    """That the bounds are consistent is linear in them, so the widest such is one optimum.

    Column 2c is the minimum of c, and 2c + 1 its maximum. Those after are the rows' slacks.
    """
    system = System()
    cost: dict[int, fmpq] = {}

    def require(terms: dict[int, int], at_most: fmpq) -> None:
        system.add(Linear.of(terms).at_most(at_most))

    for column, span in spans.items():
        system.set_span(2 * column, span)
        system.set_span(2 * column + 1, span)
        require({2 * column: 1, 2 * column + 1: -1}, ZERO)
        cost |= {2 * column: ONE, 2 * column + 1: -ONE}
    sides = [(row.direction, sign, bound) for row in rows for sign, bound in row.sides()]
    for room, (direction, sign, bound) in enumerate(sides, 2 * max(spans) + 2):
        budget.check()
        system.set_span(room, (ZERO, slack(spans, direction, sign, bound)))
        require({2 * c + (sign * a < 0): sign * a for c, a in direction.terms()} | {room: 1}, bound)
        for column, a in direction.terms():
            require({2 * column + 1: abs(a), 2 * column: -abs(a), room: -1}, ZERO)
    widest = Simplex(system, budget).minimise(cost)
    if widest:
        spans.update({c: (widest.values[2 * c], widest.values[2 * c + 1]) for c in spans})
    return widest is not None
