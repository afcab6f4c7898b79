"""Numeric expressions as linear forms over variables and helpers."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial, reduce
from itertools import product
from math import prod

from csp_cli.kernel.state.atoms import EQUAL, FALSE, TRUE, Literal, negated
from csp_cli.lowering import arithmetic
from csp_cli.lowering.forms import Form, combination, form_of, row_of
from csp_cli.lowering.network import Network
from csp_cli.lowering.rows import require_row, variable_for
from csp_cli.model.expressions import (
    Arithmetic,
    Condition,
    Conditional,
    Element,
    Expression,
    Number,
    Sum,
    Variable,
)
from csp_cli.model.intset import IntSet
from csp_cli.model.limits import MAX_VALUE
from csp_cli.propagators.extensional.table import AllowedTable

# The literals under which a term is defined are added to such a list. None stands for a term that
# has to be defined, whose operands can simply be kept from the values that would spoil it.
Provisos = list[Literal] | None

_NONZERO = IntSet([(-MAX_VALUE, -1), (1, MAX_VALUE)])
_NOT_NEGATIVE = IntSet.between(0, MAX_VALUE)
# Up to this size a grid's cell is tied to its indices by a table, which sees holes as a sum cannot.
_SMALL_GRID = 10_000


class Terms:
    def __init__(self, network: Network, literal_of: Callable[[Condition], Literal]) -> None:
        self._network = network
        self._literal_of = literal_of
        self._known: dict[Expression, tuple[Form, list[Literal]]] = {}

    def forget(self) -> None:
        """Share no helper made so far with what comes next."""
        self._known.clear()

    def form(self, term: Expression, provisos: Provisos) -> Form:
        match term:
            case Variable():
                return Form({self._network.place(term): 1})
            case int() | Fraction():
                return Form({}, term)
            case Sum(coefficients, terms, constant):
                forms = [self.form(each, provisos) for each in terms]
                return combination(zip(coefficients, forms, strict=True), constant)
            case Arithmetic() | Element() | Conditional():
                return self._shared(term, provisos)
        return form_of(self._network.indicator(self._literal_of(term)))

    def variable(self, term: Expression) -> int:
        """One that equals a whole term, which has to be defined."""
        return variable_for(self._network, self.form(term, None))

    def _shared(self, term: Arithmetic | Element | Conditional, provisos: Provisos) -> Form:
        known = self._known.get(term)
        if known is None:
            own: Provisos = None if provisos is None else []
            known = self._compound(term, own), own or []
            # A clipped helper is excused by its one use.
            if not self._network.clipped:
                self._known[term] = known
        for literal in known[1]:
            self._provide([literal], provisos)
        return known[0]

    def _compound(self, term: Arithmetic | Element | Conditional, provisos: Provisos) -> Form:
        match term:
            case Conditional(condition, then, otherwise):
                index = self._network.indicator(self._literal_of(condition))
                return self._select((otherwise, then), 0, index, provisos)
            case Element():
                return self._element(term, provisos)
        network = self._network
        operands = [self.form(each, provisos) for each in term.operands]
        match term.operator:
            case "*":
                return reduce(partial(arithmetic.product, network), operands)
            case "abs":
                return arithmetic.absolute(network, operands[0])
            case "min" | "max":
                return arithmetic.extremum(network, operands, term.operator == "max")
            case "^":
                exponent = self._kept_within(operands[1], _NOT_NEGATIVE, provisos)
                return arithmetic.power(network, operands[0], exponent)
            case "div" | "mod":
                divisor = self._kept_within(operands[1], _NONZERO, provisos)
                return arithmetic.divide(network, operands[0], divisor, term.operator == "mod")

    def _element(self, term: Element, provisos: Provisos) -> Form:
        network = self._network
        if not term.items:
            self._provide([FALSE], provisos)
            return Form({})
        indices = [
            self._kept_within(
                self.form(index, provisos), IntSet.between(span[0], span[-1]), provisos
            )
            for index, span in zip(term.indices, term.ranges, strict=True)
        ]
        if len(indices) == 1:
            index = variable_for(network, indices[0])
            return self._select(term.items, term.ranges[0].start, index, provisos)
        return self._select(term.items, 0, self._cell(indices, term.ranges), provisos)

    def _cell(self, indices: list[Form], ranges: tuple[range, ...]) -> int:
        """A variable for the place, row by row from 0, of the cell at these indices."""
        network = self._network
        xs = [variable_for(network, index) for index in indices]
        cells = prod(map(len, ranges))
        if cells <= _SMALL_GRID and len(set(xs)) == len(xs):
            cell = network.helper(0, cells - 1)
            rows = [(*at, place) for place, at in enumerate(product(*ranges))]
            AllowedTable(network.store, [*xs, cell], rows)
            return cell
        parts: list[tuple[Number, Form]] = []
        for x, span in zip(xs, ranges, strict=True):
            cells //= len(span)
            parts.append((cells, Form({x: 1}, -span.start)))
        return variable_for(network, combination(parts))

    def _select(
        self, items: Sequence[Expression], first: int, index: int, provisos: Provisos
    ) -> Form:
        forms = []
        for at, item in enumerate(items, first):
            own: list[Literal] = []
            forms.append(self.form(item, own))
            for literal in own:
                self._provide([negated(self._network.literal(index, EQUAL, at)), literal], provisos)
        return arithmetic.element(self._network, forms, first, index)

    def _kept_within(self, operand: Form, allowed: IntSet, provisos: Provisos) -> Form:
        """The operand where its value is allowed, and some allowed value where it is not."""
        network = self._network
        x = variable_for(network, operand)
        domain = network.domain(x)
        usable = domain & allowed
        if not usable:
            self._provide([FALSE], provisos)
            return Form({}, min(max(allowed.min, 1), allowed.max))
        if usable == domain:
            return form_of(x) if operand.coefficients else operand
        if provisos is None:
            network.require_member(x, allowed)
            return form_of(x)
        defined = network.member_literal(x, allowed)
        stand_in = network.variable(usable)
        require_row(network, row_of(Form({stand_in: 1, x: -1}), "="), defined)
        network.require_any([defined, (stand_in, EQUAL, usable.min)])
        provisos.append(defined)
        return form_of(stand_in)

    def _provide(self, alternatives: list[Literal], provisos: Provisos) -> None:
        """The term is defined only if one of these is true."""
        if provisos is None:
            self._network.require_any(alternatives)
        elif (literal := self._network.any_of(alternatives)) != TRUE:
            provisos.append(literal)
