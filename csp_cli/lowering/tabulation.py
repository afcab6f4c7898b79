"""Any condition over small domains, turned into the values, pairs or tuples that satisfy it.

The condition is decomposed in a scratch store, where trying each pair is a compiled loop. Equal
conditions over equal domains, as a `forall` makes, are worked out once.
"""

from collections.abc import Sequence
from math import prod

from csp_cli.kernel.propagation.engine import Engine
from csp_cli.kernel.state.atoms import AT_LEAST, AT_MOST, Literal, negated
from csp_cli.lowering.conditions import Conditions
from csp_cli.lowering.network import Network, TooLarge
from csp_cli.model.expressions import Condition, Global, Logic, Number, Table, Variable
from csp_cli.model.intset import Interval, IntSet
from csp_cli.model.traversal import renamed
from csp_cli.propagators.extensional.relation import Relation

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
        self._stand_ins: list[Variable] = []
        self._scratches: dict[tuple[Condition, tuple[IntSet, ...]], Engine | None] = {}

    def try_unary(self, condition: Condition, variable: Variable) -> bool:
        """Post the condition as a set of values, if its domain allows; say whether it did."""
        x = self._network.place(variable)
        shape, domain = renamed(condition, {variable: _STAND_INS[0]}), self._network.domain(x)
        if domain.size > _LARGEST_DOMAIN:
            return self._try_bisecting(shape, x, domain)
        relation = self._relation(shape, domain, _ZERO)
        if relation:
            self._network.require_member(x, IntSet.of(relation.rows()))
        return relation is not None

    def can_tabulate(self, variables: Sequence[Variable]) -> bool:
        sizes = [self._network.store.size(self._network.place(variable)) for variable in variables]
        return max(sizes) <= _LARGEST_DOMAIN and prod(sizes) <= self._most_pairs

    def binary(self, condition: Condition, variables: Sequence[Variable]) -> Relation | None:
        """The pairs that satisfy the condition, if the domains are small enough."""
        if not self.can_tabulate(variables):
            return None
        first, second = map(self._network.domain, map(self._network.place, variables))
        match condition:
            case Table(terms, rows) | Logic("not", (Table(terms, rows),)) if (
                list(terms) == variables
            ):
                return _listed(rows, isinstance(condition, Table), first, second)
        shape = renamed(condition, dict(zip(variables, _STAND_INS, strict=True)))
        return self._relation(shape, first, second)

    def search_for_supports(self, condition: Condition, variables: Sequence[Variable]) -> None:
        """Keep any condition domain consistent, without listing its tuples."""
        from csp_cli.propagators.extensional.support_search import SupportSearch

        while len(self._stand_ins) < len(variables):
            self._stand_ins.append(Variable(len(self._stand_ins), "", IntSet()))
        xs = list(map(self._network.place, variables))
        shape = renamed(condition, dict(zip(variables, self._stand_ins, strict=False)))
        key = shape, tuple(map(self._network.domain, xs))
        if key not in self._scratches:
            scratch = Network(self._network.poll)
            for domain in key[1]:
                scratch.variable(domain)
            Conditions(scratch).require(shape)
            self._scratches[key] = scratch.engine if scratch.engine.propagate() else None
        if engine := self._scratches[key]:
            SupportSearch(self._network.store, xs, engine, range(1, len(xs) + 1))
        else:
            self._network.require_any([])

    def _relation(self, shape: Condition, first: IntSet, second: IntSet) -> Relation | None:
        relation = self._relations.get((shape, first, second))
        if relation is None and self._allowance >= 0:
            self._allowance -= 1000 + first.size * second.size
            scratch = Network(self._network.poll)
            x, y = scratch.variable(first), scratch.variable(second)
            Conditions(scratch).require(shape)
            relation = self._relations[shape, first, second] = Relation(first, second)
            relation.allow_solutions(scratch.engine, x, y)
        return relation

    def _try_bisecting(self, shape: Condition, x: int, domain: IntSet) -> bool:
        """Halve a wide domain until bounds decide each piece. False if that takes too long."""
        if self._allowance < 0 or isinstance(shape, Global):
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


def _listed(
    rows: Sequence[Sequence[Number]], allowed: bool, first: IntSet, second: IntSet
) -> Relation:
    relation = Relation(first, second, not allowed)
    left, right = set(first), set(second)
    relation.set_pairs([row for row in rows if row[0] in left and row[1] in right], allowed)
    return relation
