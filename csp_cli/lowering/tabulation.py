"""Any condition over small domains, turned into the values, pairs or tuples that satisfy it.

The condition is decomposed in a scratch store, where trying each pair is a compiled loop. Equal
conditions over equal domains, as a `forall` makes, are worked out once.
"""

from collections.abc import Callable, Sequence
from math import prod

from csp_cli.base.intset import Interval, IntSet
from csp_cli.flat.builder import Builder
from csp_cli.flat.model import FlatModel
from csp_cli.flat.records import TooLarge
from csp_cli.flattening.conditions import Flattener
from csp_cli.kernel.propagation.engine import Engine
from csp_cli.kernel.state.atoms import AT_LEAST, AT_MOST, Literal, negated
from csp_cli.model.expressions import Condition, Logic, Number, Table, Variable
from csp_cli.model.traversal import renamed
from csp_cli.posting.poster import Poster
from csp_cli.propagators.extensional.relation import Relation

_LARGEST_DOMAIN = 10_000
_PROBES_OF_A_WIDE_DOMAIN = 1000
_ZERO = IntSet.of([0])

_Shape = tuple[Condition, tuple[IntSet, ...]]


class Tabulator:
    """Tries no more than `most_pairs` for one condition, or `allowance` in all."""

    def __init__(self, poll: Callable[[], None], most_pairs: int, allowance: float) -> None:
        self._poll = poll
        self._most_pairs = most_pairs
        self._allowance = allowance
        self._stand_ins: list[Variable] = []
        self._relations: dict[_Shape, Relation] = {}
        self._scratches: dict[_Shape, Engine | None] = {}

    def unary(self, condition: Condition, x: Variable, domain: IntSet) -> tuple[IntSet, bool]:
        """Values that include all that satisfy the condition, and whether there are no others."""
        shape = self._shape(condition, [x])
        if domain.size > _LARGEST_DOMAIN:
            return self._bisected(shape, domain)
        relation = self._relation(shape, domain, _ZERO)
        return (IntSet.of(relation.rows()), True) if relation else (domain, False)

    def can_tabulate(self, sizes: Sequence[int]) -> bool:
        return max(sizes) <= _LARGEST_DOMAIN and prod(sizes) <= self._most_pairs

    def binary(
        self, condition: Condition, variables: Sequence[Variable], domains: Sequence[IntSet]
    ) -> Relation | None:
        """The pairs that satisfy the condition, if the domains are small enough."""
        if not self.can_tabulate([each.size for each in domains]):
            return None
        first, second = domains
        match condition:
            case Table(terms, rows) | Logic("not", (Table(terms, rows),)) if (
                list(terms) == variables
            ):
                return _listed(rows, isinstance(condition, Table), first, second)
        return self._relation(self._shape(condition, variables), first, second)

    def scratch(
        self, condition: Condition, variables: Sequence[Variable], domains: Sequence[IntSet]
    ) -> Engine | None:
        """A store with just this condition, over variables 1, 2 and so on. None if it fails."""
        key = self._shape(condition, variables), tuple(domains)
        if key not in self._scratches:
            engine = self._posted(*key)
            self._scratches[key] = engine if engine.propagate() else None
        return self._scratches[key]

    def _shape(self, condition: Condition, variables: Sequence[Variable]) -> Condition:
        while len(self._stand_ins) < len(variables):
            self._stand_ins.append(Variable(len(self._stand_ins), "", IntSet()))
        return renamed(condition, dict(zip(variables, self._stand_ins, strict=False)))

    def _flattener(self, domains: Sequence[IntSet]) -> Flattener:
        flattener = Flattener(Builder(FlatModel(), False, self._poll))
        for domain in domains:
            flattener.helpers.over(domain)
        return flattener

    def _engine_of(self, flattener: Flattener) -> Engine:
        poster = Poster(flattener.builder.flat, self._poll, False)
        poster.post()
        return poster.engine

    def _posted(self, shape: Condition, domains: Sequence[IntSet]) -> Engine:
        flattener = self._flattener(domains)
        flattener.require(shape)
        return self._engine_of(flattener)

    def _relation(self, shape: Condition, first: IntSet, second: IntSet) -> Relation | None:
        key = shape, (first, second)
        relation = self._relations.get(key)
        if relation is None and self._allowance >= 0:
            self._allowance -= 1000 + first.size * second.size
            engine = self._posted(*key)
            relation = self._relations[key] = Relation(first, second)
            relation.allow_solutions(engine, 1, 2)
        return relation

    def _bisected(self, shape: Condition, domain: IntSet) -> tuple[IntSet, bool]:
        """Halve a wide domain until bounds decide each piece, or that has taken too long."""
        if self._allowance < 0:
            return domain, False
        self._allowance -= 10 * _PROBES_OF_A_WIDE_DOMAIN
        flattener = self._flattener([domain])
        try:
            holds = flattener.literal(shape)
        except TooLarge:
            return domain, False
        if flattener.helpers.clipped or not (engine := self._engine_of(flattener)).propagate():
            return domain, False
        kept, pending = [], [(domain.min, domain.max)]
        for _ in range(_PROBES_OF_A_WIDE_DOMAIN):
            if not pending:
                break
            piece = _narrowed(engine, pending.pop(), holds)
            if piece and not _narrowed(engine, piece, negated(holds)):
                kept.append(piece)
            elif piece:
                middle = (piece[0] + piece[1]) // 2
                pending += [(middle + 1, piece[1]), (piece[0], middle)]
        return IntSet(kept + pending), not pending


def _narrowed(engine: Engine, piece: Interval, literal: Literal) -> Interval | None:
    """What propagation leaves of a piece of the first variable when the literal is true."""
    engine.push()
    atoms = [(1, AT_LEAST, piece[0]), (1, AT_MOST, piece[1]), literal]
    left = engine.store.bounds(1) if all(map(engine.assume, atoms)) else None
    engine.pop()
    return left


def _listed(
    rows: Sequence[Sequence[Number]], allowed: bool, first: IntSet, second: IntSet
) -> Relation:
    relation = Relation(first, second, not allowed)
    left, right = set(first), set(second)
    relation.set_pairs([row for row in rows if row[0] in left and row[1] in right], allowed)
    return relation
