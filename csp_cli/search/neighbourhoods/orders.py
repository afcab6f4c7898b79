"""Ways to rank the decision variables round a random centre. The first ones are set free."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from random import Random

from csp_cli.flat.listing import at_most_ones_of, calls_of, clauses_of, rows_of
from csp_cli.flat.model import FlatModel

# Given a solution and how many variables are to be free.
Order = Callable[[Sequence[int], int], list[int]]
# Given a solution: the variables on which the LP's point differs from it, and by how much.
Distances = Callable[[Sequence[int]], dict[int, float]]

# A constraint over more than this share of the variables says nothing of which are near each other.
_MOST_SHARED = 0.25
_SHORT = 4


class Orders:
    def __init__(
        self, flat: FlatModel, decisions: list[int], random: Random, distances: Distances
    ) -> None:
        self._decisions, self._random, self._distances = decisions, random, distances
        self._is_decision = set(decisions)
        calls = calls_of(flat)
        scopes = [[x for x, _, _ in each] for each in clauses_of(flat) + at_most_ones_of(flat)]
        scopes += [[*row.coefficients, guard[0]] for row, guard in rows_of(flat)]
        scopes += [xs for _, xs, _ in calls]
        goals = {goal.variable for goal in flat.goals}
        self._scopes_of: defaultdict[int, list[list[int]]] = defaultdict(list)
        for scope in scopes:
            is_objective = len(scope) > _SHORT and not goals.isdisjoint(scope)
            if len(scope) <= max(_SHORT, _MOST_SHARED * len(flat)) and not is_objective:
                for x in scope:
                    if x not in goals and flat.size(x) > 1:
                        self._scopes_of[x].append(scope)
        self._tours = [
            (xs, constants[2][0])
            for (name, constants), xs, _ in calls
            if name == "global_constraint" and constants[0].name in ("circuit", "subcircuit")
        ]
        self._has_values = sum([flat.size(x) > 2 for x in decisions]) * 2 > len(decisions)

    def applicable(self) -> list[Order]:
        orders: list[Order] = [self.at_random, self.by_constraints, self.by_position]
        if self._has_values:
            orders += self.by_nearness_of_value, self.by_equal_value
        return [*orders, self.along_a_tour] if self._tours else orders

    def at_random(self, values: Sequence[int], count: int) -> list[int]:
        draw = self._random.random
        return sorted(self._decisions, key=lambda _: draw())

    def by_position(self, values: Sequence[int], count: int) -> list[int]:
        """Two stretches, as declared: rows of a grid, or neighbours in a sequence."""
        size = len(self._decisions)
        one, other = self._random.randrange(size), self._random.randrange(size)
        places = sorted(range(size), key=lambda at: min((at - one) % size, (at - other) % size))
        return [self._decisions[at] for at in places]

    def by_nearness_of_value(self, values: Sequence[int], count: int) -> list[int]:
        """For starts, a window of time."""
        centre = values[self._random.choice(self._decisions)]
        return sorted(self.at_random(values, count), key=lambda x: abs(values[x] - centre))

    def by_equal_value(self, values: Sequence[int], count: int) -> list[int]:
        """All that is in a few bins, or has a few colours."""
        ranks: defaultdict[int, float] = defaultdict(self._random.random)
        return sorted(self._decisions, key=lambda x: ranks[values[x]])

    def by_constraints(self, values: Sequence[int], count: int) -> list[int]:
        """Grown from one variable, through a random constraint of one that has been reached."""
        random, reached = self._random, {self._random.choice(self._decisions): 0}
        frontier, taken = list(reached), 1
        for _ in range(20 * count):
            if not frontier or taken >= count:
                break
            at = random.randrange(len(frontier))
            scopes = self._scopes_of.get(frontier[at])
            fresh = [x for x in random.choice(scopes) if x not in reached] if scopes else []
            for x in fresh:
                reached[x] = len(reached)
                taken += x in self._is_decision
            frontier += fresh
            if not fresh and random.random() * len(scopes or ()) < 1:
                frontier[at] = frontier[-1]
                frontier.pop()
        return self._led_by(reached, values, count)

    def round_the_lp(self, values: Sequence[int], count: int) -> list[int]:
        """RINS (Danna, Rothberg and Le Pape, 2005): what the LP agrees with is kept."""
        distances, draw = self._distances(values), self._random.random
        shuffled = self.at_random(values, count)
        return sorted(shuffled, key=lambda x: -distances.get(x, 0) * draw())

    def along_a_tour(self, values: Sequence[int], count: int) -> list[int]:
        """A few stretches of it."""
        successors, first = self._random.choice(self._tours)
        nodes = [self._random.randrange(len(successors)) for _ in range(self._random.randint(1, 3))]
        reached: dict[int, int] = {}
        for _ in range(count):
            for node in nodes:
                reached.setdefault(successors[node], len(reached))
            nodes = [(values[successors[node]] - first) % len(successors) for node in nodes]
        return self._led_by(reached, values, count)

    def _led_by(self, ranks: dict[int, int], values: Sequence[int], count: int) -> list[int]:
        return sorted(self.at_random(values, count), key=lambda x: ranks.get(x, len(ranks)))
