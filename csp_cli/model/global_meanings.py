"""What each Global means, given the values of its arguments and then its constants."""

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import accumulate

from csp_cli.model.expressions import Expression, Global
from csp_cli.model.intset import IntSet

Values = Sequence[int]


def regular_constraint(
    word: tuple[Expression, ...],
    states: int,
    symbols: int,
    moves: Values,
    start: int,
    accepting: IntSet,
) -> Global:
    """From MiniZinc's arguments. Raises ValueError with what is wrong with them."""
    if states < 1 or symbols < 1 or len(moves) != states * symbols:
        raise ValueError(f"needs a move for each of {states} states and {symbols} symbols")
    if not all(0 <= each <= states for each in moves):
        raise ValueError(f"needs each move to be to a state of 1..{states}, or 0 for none")
    if not 1 <= start <= states or accepting - IntSet.between(1, states):
        raise ValueError(f"needs its start and accepting states to be of 1..{states}")
    rows = tuple([tuple(moves[at : at + symbols]) for at in range(0, len(moves), symbols)])
    return Global("regular", (word,), (rows, start, accepting))


def _subcircuit(successors: Values, first: int) -> bool:
    nodes = range(first, first + len(successors))
    if sorted(successors) != list(nodes):
        return False
    moving = [node for node in nodes if successors[node - first] != node]
    steps, node = 1, successors[moving[0] - first] if moving else 0
    while moving and node != moving[0]:
        steps, node = steps + 1, successors[node - first]
    return steps >= len(moving)


def _circuit(successors: Values, first: int) -> bool:
    stays = any(node == each for node, each in enumerate(successors, first))
    return _subcircuit(successors, first) and (len(successors) == 1 or not stays)


def _inverse(f: Values, g: Values, f_start: int, g_start: int) -> bool:
    return set(enumerate(f, f_start)) == {(i, j) for j, i in enumerate(g, g_start)}


def _cumulative(starts: Values, durations: Values, demands: Values, capacity: Values) -> bool:
    changes: Counter[int] = Counter()
    for start, duration, demand in zip(starts, durations, demands, strict=True):
        changes[start] += demand
        changes[start + duration] -= demand
    loads = accumulate([changes[time] for time in sorted(changes)], initial=0)
    return min([0, *durations, *demands]) == 0 and max(loads) <= capacity[0]


def _regular(word: Values, moves: Sequence[Values], state: int, accepting: IntSet) -> bool:
    for symbol in word:
        if not state or not 1 <= symbol <= len(moves[0]):
            return False
        state = moves[state - 1][symbol - 1]
    return state in accepting


def _cardinality(terms: Values, counts: Values, *cover: int) -> bool:
    found = Counter(terms)
    return [found[value] for value in cover] == list(counts)


MEANINGS: dict[str, Callable[..., bool]] = {
    "circuit": _circuit,
    "subcircuit": _subcircuit,
    "inverse": _inverse,
    "cumulative": _cumulative,
    "disjunctive": lambda starts, lengths: _cumulative(starts, lengths, [1] * len(starts), [1]),
    "lex_less": lambda a, b: a < b,
    "lex_lesseq": lambda a, b: a <= b,
    "regular": _regular,
    "global_cardinality": _cardinality,
    "count": lambda terms, value, count: terms.count(value[0]) == count[0],
    "alldifferent_except_0": lambda terms: len({*terms} - {0}) == len(terms) - terms.count(0),
}
