"""A store under construction: helper variables, literals and clauses."""

from collections.abc import Callable, Iterable

from csp_cli.kernel.propagation.engine import Engine
from csp_cli.kernel.state.atoms import AT_LEAST, AT_MOST, EQUAL, FALSE, TRUE, Literal, negated
from csp_cli.kernel.state.store import Store
from csp_cli.model.expressions import Variable
from csp_cli.model.intset import IntSet
from csp_cli.model.limits import MAX_VALUE
from csp_cli.propagators.clause import Clause
from csp_cli.propagators.extensional.membership import Member

# Search breaks a domain into no more pieces than this for the sake of a stronger filter.
FEW_INTERVALS = 256
# From this width on, a search should not have to try a domain's values one by one.
WIDE_DOMAIN = 4096


class TooLarge(Exception):
    """A value might not fit in the kernel's integers."""


class TooMuch(TooLarge):
    """A constraint would take too much to post. The message says what limit it passes."""


def index_of(variable: Variable) -> int:
    """A model's variable in the store, where the first place is taken by the constant 0."""
    return variable.index + 1


class Network:
    """Each helper is a function of the variables before it, so it never adds a solution."""

    def __init__(self, poll: Callable[[], None]) -> None:
        self.store = Store(poll)
        self.engine = Engine(self.store)
        self.poll = poll
        self.bounds = self.store.bounds
        self.max_intervals = FEW_INTERVALS
        # The (helper, 1 for its top or -1 for its bottom) that were cut off at MAX_VALUE. Unless
        # the constraint itself turns out to keep them within that, it must be refused.
        self.clipped: set[tuple[int, int]] = set()
        self._constants = {0: 0}
        # For a model's variable that presolve found equal to another, the other's place.
        self.aliases: dict[int, int] = {}

    def place(self, variable: Variable) -> int:
        return self.aliases.get(variable.index + 1, variable.index + 1)

    def variable(self, domain: IntSet) -> int:
        if domain.min < -MAX_VALUE or domain.max > MAX_VALUE:
            raise TooLarge
        return self.store.new_variable(domain.intervals)

    def helper(self, low: int, high: int) -> int:
        ends = (min(max(low, -MAX_VALUE), MAX_VALUE), max(min(high, MAX_VALUE), -MAX_VALUE))
        helper = self.store.new_variable((ends,))
        self.clipped.update(
            (helper, side) for side, end in ((-1, low), (1, high)) if side * end > MAX_VALUE
        )
        return helper

    def constant(self, value: int) -> int:
        if value not in self._constants:
            self._constants[value] = self.variable(IntSet.between(value, value))
        return self._constants[value]

    def domain(self, x: int) -> IntSet:
        return IntSet(self.store.intervals(x))

    def literal(self, x: int, kind: int, value: int) -> Literal:
        """The atom, or TRUE or FALSE where the bounds decide it. The value may be of any size."""
        if kind not in (AT_LEAST, EQUAL):
            return negated(self.literal(*negated((x, kind, value))))
        low, high = self.bounds(x)
        if value > high or (kind == EQUAL and value < low):
            return FALSE
        if value <= low and (kind == AT_LEAST or low == high):
            return TRUE
        return x, kind, value

    def new_literal(self) -> Literal:
        return self.store.new_variable(((0, 1),)), AT_LEAST, 1

    def require_any(self, literals: Iterable[Literal]) -> None:
        open_literals = _without_false(literals)
        if TRUE not in open_literals:
            Clause(self.store, open_literals)

    def require_equivalent(self, one: Literal, other: Literal) -> None:
        self.require_any([negated(one), other])
        self.require_any([one, negated(other)])

    def any_of(self, literals: Iterable[Literal]) -> Literal:
        open_literals = _without_false(literals)
        if TRUE in open_literals:
            return TRUE
        if len(open_literals) <= 1:
            return open_literals[0] if open_literals else FALSE
        result = self.new_literal()
        self.require_any([negated(result), *open_literals])
        for literal in open_literals:
            self.require_any([result, negated(literal)])
        return result

    def all_of(self, literals: Iterable[Literal]) -> Literal:
        return negated(self.any_of(map(negated, literals)))

    def indicator(self, literal: Literal) -> int:
        """A variable that is 1 where the literal is true, and 0 where it is false."""
        if literal in (TRUE, FALSE):
            return self.constant(int(literal == TRUE))
        if literal[1:] in ((AT_LEAST, 1), (EQUAL, 1)) and self.bounds(literal[0]) == (0, 1):
            return literal[0]
        result = self.new_literal()
        self.require_equivalent(result, literal)
        return result[0]

    def require_member(self, x: int, values: IntSet, guard: Literal = TRUE) -> None:
        span = IntSet.between(*self.bounds(x))
        if span - values:
            Member(self.store, x, (values & span).intervals, guard)

    def member_literal(self, x: int, values: IntSet) -> Literal:
        span = IntSet.between(*self.bounds(x))
        inside, outside = span & values, span - values
        if not inside or not outside:
            return TRUE if inside else FALSE
        if inside.size == 1:
            return x, EQUAL, inside.min
        if outside.size == 1:
            return negated((x, EQUAL, outside.min))
        if inside.max < outside.min:
            return x, AT_MOST, inside.max
        if inside.min > outside.max:
            return x, AT_LEAST, inside.min
        result = self.new_literal()
        self.require_member(x, inside, result)
        self.require_member(x, outside, negated(result))
        return result


def _without_false(literals: Iterable[Literal]) -> list[Literal]:
    return [literal for literal in dict.fromkeys(literals) if literal != FALSE]
