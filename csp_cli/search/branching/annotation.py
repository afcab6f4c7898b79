"""The search that a FlatZinc model asks for in its annotation."""

from collections.abc import Sequence

import cython
from cython.cimports.csp_cli.kernel.propagation.engine import Engine
from cython.cimports.csp_cli.kernel.state.domain import is_fixed, run_end, value_from, value_through
from cython.cimports.csp_cli.kernel.state.numbers import Int, length
from cython.cimports.csp_cli.kernel.state.random_generator import RandomGenerator
from cython.cimports.csp_cli.kernel.state.types import AT_LEAST, AT_MOST, EQUAL, UNEQUAL, Atom, Var
from cython.cimports.csp_cli.search.branching.variable_selector import VariableSelector
from cython.cimports.libcpp.vector import vector

# A choice that is not listed is taken as the first.
VARIABLE_CHOICES = (
    "input_order", "first_fail", "anti_first_fail", "smallest", "largest", "occurrence",
    "most_constrained", "max_regret", "dom_w_deg",
)  # fmt: skip
VALUE_CHOICES = (
    "indomain_min", "indomain_max", "indomain_split", "indomain_reverse_split", "outdomain_min",
    "outdomain_max", "indomain_interval", "indomain_middle", "indomain_median", "indomain_random",
)  # fmt: skip


# After so many single values of a domain larger than VAST, it is halved, not walked through.
VAST = cython.declare(Int, 1_000_000)
MOST_TRIES = cython.declare(Int, 100)


class AnnotationBrancher:
    """Each phase is some places in the store, and its two choices."""

    def __init__(
        self,
        engine: Engine,
        phases: Sequence[tuple[Sequence[int], str, str]],
        selector: VariableSelector,
        random: RandomGenerator,
    ) -> None:
        self.store, self.selector, self.random = engine.store, selector, random
        self.variables = vector[Var]()
        self.phases = vector[cython.int]()  # by place in `variables`
        self.ends = vector[cython.int]()
        self.variable_choices = vector[cython.int]()
        self.value_choices = vector[cython.int]()
        self.degrees = vector[Int]()
        self.tries = vector[Int](len(engine.store), 0)  # by variable, while it is vast
        self.first_open = 0
        needs_degrees = any([phase[1] in ("occurrence", "most_constrained") for phase in phases])
        for degree in engine.degrees() if needs_degrees else ():
            self.degrees.push_back(degree)
        for places, variable_choice, value_choice in phases:
            for place in places:
                self.variables.push_back(self.store.var(place))
                self.phases.push_back(length(self.ends))
            self.ends.push_back(length(self.variables))
            self.variable_choices.push_back(_number(variable_choice, VARIABLE_CHOICES))
            self.value_choices.push_back(_number(value_choice, VALUE_CHOICES))

    def decision(self) -> Atom:
        """Its variable is NULL once all of the annotation's are fixed."""
        first = self.first_open
        while first < length(self.variables) and is_fixed(self.variables[first]):
            first += 1
        if first != self.first_open:
            self.store.trail.assign(cython.address(self.first_open), first)
        if first == length(self.variables):
            return Atom(cython.NULL, 0, 0)
        phase, best = self.phases[first], self.variables[first]
        choice = self.variable_choices[phase]
        if choice:
            lowest = self._score(best, choice)
            for at in range(first + 1, self.ends[phase]):
                x = self.variables[at]
                if not is_fixed(x) and self._score(x, choice) < lowest:
                    best, lowest = x, self._score(x, choice)
        decision = self._branch(best, self.value_choices[phase])
        is_walking: cython.bint = decision.kind >= EQUAL and best.size > VAST
        return self._without_walking(decision) if is_walking else decision

    def _without_walking(self, decision: Atom) -> Atom:
        """The half that the decision leads to comes first, so the order of values is kept."""
        x = decision.var
        self.tries[x.id] += 1
        if self.tries[x.id] <= MOST_TRIES:
            return decision
        middle = x.min + (x.max - x.min) // 2
        is_low: cython.bint = (decision.value <= middle) == (decision.kind == EQUAL)
        return Atom(x, AT_MOST, middle) if is_low else Atom(x, AT_LEAST, middle + 1)

    @cython.cdivision(True)
    def _score(self, x: Var, choice: cython.int) -> cython.double:
        """Lower is better. The choices are in the order of VARIABLE_CHOICES."""
        if choice <= 2:
            return x.size if choice == 1 else -x.size
        if choice <= 4:
            return x.min if choice == 3 else -x.max
        if choice <= 6:
            return 1.0 / (1 + self.degrees[x.id]) + (x.size if choice == 6 else 0)
        if choice == 7:
            return x.min - value_from(x, x.min + 1)
        position = self.selector.positions[x.id]
        return x.size / (self.selector.weights[position] if position >= 0 else 1.0)

    def _branch(self, x: Var, choice: cython.int) -> Atom:
        """The choices are in the order of VALUE_CHOICES."""
        middle = x.min + (x.max - x.min) // 2
        if choice <= 1:
            return Atom(x, EQUAL, x.max if choice else x.min)
        if choice <= 3:
            return Atom(x, AT_MOST, middle) if choice == 2 else Atom(x, AT_LEAST, middle + 1)
        if choice <= 5:
            return Atom(x, UNEQUAL, x.min if choice == 4 else x.max)
        if choice == 6:
            return Atom(x, AT_MOST, middle if x.size > x.max - x.min else run_end(x, x.min))
        if choice == 7:
            below, above = value_through(x, middle), value_from(x, middle + 1)
            return Atom(x, EQUAL, below if below - x.min >= x.max - above else above)
        skipped = (
            (x.size - 1) // 2 if choice == 8 else cython.cast(Int, self.random.uniform() * x.size)
        )
        value = x.min
        while run_end(x, value) - value < skipped and run_end(x, value) < x.max:
            skipped -= run_end(x, value) - value + 1
            value = value_from(x, run_end(x, value) + 1)
            self.store.work_before_poll -= 1
        return Atom(x, EQUAL, min(value + skipped, x.max))


def _number(choice: str, choices: Sequence[str]) -> int:
    return choices.index(choice) if choice in choices else 0
