"""Any condition over one or two variables, turned into the values or pairs that satisfy it.

The condition is decomposed in a scratch store, where trying each pair is a compiled loop. Equal
conditions over equal domains, as a `forall` makes, are worked out once.
"""

from collections.abc import Sequence

from csp_cli.kernel.atoms import AT_LEAST, AT_MOST, Literal, negated
from csp_cli.kernel.engine import Engine
from csp_cli.lowering.conditions import Conditions
from csp_cli.lowering.network import Network, TooLarge
from csp_cli.model.expressions import Condition, Variable
from csp_cli.model.intset import Interval, IntSet
from csp_cli.model.traversal import renamed
from csp_cli.propagators.binary_table import BinaryTable
from csp_cli.propagators.relation import Relation

_LARGEST_DOMAIN = 10_000
_PROBES_OF_A_WIDE_DOMAIN = 1000
_STAND_INS = (Variable(0, "x", IntSet()), Variable(1, "y", IntSet()))
_ZERO = IntSet.of([0])


class Tabulator:
    """Tries no more than `most_pairs` for one condition, or `allowance` in all."""

    def __init__(self, network: Network, most_pairs: int, allowance: float) -> None:
        self._network = network
        self._most_pairs = most_pairs
        self._allowance = allowance
        self._relations: dict[tuple[Condition, IntSet, IntSet], Relation] = {}

    def try_require(self, condition: Condition, variables: Sequence[Variable]) -> bool:
        """Post the condition as a set or a matrix, if its domains allow; say whether they did."""
        network = self._network
        xs = [variable.index + 1 for variable in variables]
        # A single variable is paired with the constant 0.
        sizes = [network.store.size(x) for x in [*xs, 0][:2]]
        too_many = max(sizes) > _LARGEST_DOMAIN or sizes[0] * sizes[1] > self._most_pairs
        if too_many and len(xs) == 2:
            return False
        shape = renamed(condition, dict(zip(variables, _STAND_INS, strict=False)))
        first = network.domain(xs[0])
        if too_many:
            return self._try_bisecting(shape, xs[0], first)
        key = shape, first, network.domain(xs[1]) if len(xs) == 2 else _ZERO
        relation = self._relations.get(key)
        if relation is None:
            if self._allowance < 0:
                return False
            self._allowance -= 1000 + sizes[0] * sizes[1]
            relation = self._relations[key] = self._relation(*key)
        if len(xs) == 2:
            BinaryTable(network.store, xs[0], xs[1], relation)
        else:
            network.require_member(xs[0], IntSet.of(relation.first_values()))
        return True

    def _relation(self, shape: Condition, first: IntSet, second: IntSet) -> Relation:
        scratch = Network(self._network.poll)
        x, y = scratch.variable(first), scratch.variable(second)
        Conditions(scratch).require(shape)
        relation = Relation(first, second)
        relation.allow_solutions(scratch.engine, x, y)
        return relation

    def _try_bisecting(self, shape: Condition, x: int, domain: IntSet) -> bool:
        """Halve a wide domain until bounds decide each piece. False if that takes too long."""
        if self._allowance < 0:
            return False
        self._allowance -= 10 * _PROBES_OF_A_WIDE_DOMAIN
        scratch = Network(self._network.poll)
        stand_in = scratch.variable(domain)
        try:
            holds = Conditions(scratch).literal(shape)
        except TooLarge:
            return False
        if scratch.clipped or not scratch.engine.propagate():
            return False
        kept, pending = [], [(domain.min, domain.max)]
        for _ in range(_PROBES_OF_A_WIDE_DOMAIN):
            if not pending:
                break
            piece = _narrowed(scratch.engine, stand_in, pending.pop(), holds)
            if piece and not _narrowed(scratch.engine, stand_in, piece, negated(holds)):
                kept.append(piece)
            elif piece:
                middle = (piece[0] + piece[1]) // 2
                pending += [(middle + 1, piece[1]), (piece[0], middle)]
        self._network.require_member(x, IntSet(kept + pending))
        return not pending


def _narrowed(engine: Engine, x: int, piece: Interval, literal: Literal) -> Interval | None:
    """What propagation leaves of a piece of x's domain when the literal is true."""
    engine.push()
    atoms = [(x, AT_LEAST, piece[0]), (x, AT_MOST, piece[1]), literal]
    left = engine.store.bounds(x) if all(map(engine.assume, atoms)) else None
    engine.pop()
    return left
