"""A start for a long `alldifferent` or global, where a dive would take time in the square of its
length or worse. Each is met alone, by first fit; search then mends what else that breaks."""

from collections.abc import Iterator, Sequence

from csp_cli.flat.listing import calls_of
from csp_cli.flat.model import FlatModel
from csp_cli.kernel.state.atoms import EQUAL, Literal
from csp_cli.kernel.state.store import Store

LONG_LIST = 300
_LONG_ALLDIFFERENT = 1500


def guessed_start(flat: FlatModel, store: Store) -> list[Literal]:
    """Empty if there is no such constraint, or two of them share a variable."""
    values: dict[int, int] = {}
    for (name, constants), xs, _ in calls_of(flat):
        guesses: list[tuple[int, int]] = []
        if name == "alldifferent" and len(xs) >= _LONG_ALLDIFFERENT:
            guesses += _distinct_values(store, xs, constants[0])
        elif name == "global_constraint" and constants[0].guess and constants[1][0] >= LONG_LIST:
            definition, sizes, others = constants
            guesses += definition.guess(store, *definition.of_call(xs, sizes, others))
        if any(x in values and store.size(x) > 1 for x, _ in guesses):
            return []
        values.update(guesses)
    return [(x, EQUAL, value) for x, value in values.items() if store.size(x) > 1]


def _distinct_values(
    store: Store, xs: Sequence[int], offsets: Sequence[int]
) -> Iterator[tuple[int, int]]:
    """The term that ends first takes its least free value (Glover, 1967)."""
    following: dict[int, int] = {}  # by value that is taken: a later one that may be free
    terms = sorted(zip(xs, offsets, strict=True), key=lambda t: store.bounds(t[0])[1] + t[1])
    for x, offset in terms:
        store.spend(50)
        for low, high in store.intervals(x):
            passed, value = [], low + offset
            while value in following:
                passed.append(value)
                value = following[value]
            following.update(dict.fromkeys(passed, value))
            if value <= high + offset:
                following[value] = value + 1
                yield x, value - offset
                break
