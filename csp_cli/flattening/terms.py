"""The terms that are not linear, each as a linear form over helpers."""

from collections.abc import Sequence
from functools import partial, reduce
from itertools import product
from math import prod

from csp_cli.base.intset import IntSet
from csp_cli.base.limits import MAX_VALUE
from csp_cli.flat.forms import Form, combination, form_of, row_of
from csp_cli.flat.records import Predicate
from csp_cli.flattening import arithmetic
from csp_cli.flattening.membership import member_literal, require_member
from csp_cli.flattening.protocol import Parts, Provisos
from csp_cli.kernel.state.atoms import EQUAL, FALSE, TRUE, UNEQUAL, Literal, negated
from csp_cli.model.expressions import Arithmetic, Conditional, Element, Expression, Number

_NONZERO = IntSet([(-MAX_VALUE, -1), (1, MAX_VALUE)])
_NOT_NEGATIVE = IntSet.between(0, MAX_VALUE)
# Up to this size a grid's cell is tied to its indices by a table, which sees holes as a sum cannot.
_SMALL_GRID = 10_000


class Terms:
    def __init__(self, parts: Parts) -> None:
        self._form, self._literal = parts.form, parts.literal
        self._helpers, self._builder = parts.helpers, parts.builder

    def compound(self, term: Arithmetic | Element | Conditional, provisos: Provisos) -> Form:
        if isinstance(term, Arithmetic):
            return self._arithmetic(term, provisos)
        if isinstance(term, Element):
            return self._element(term, provisos)
        condition, then, otherwise = term
        holds = self._literal(condition)
        if holds in (TRUE, FALSE):
            return self._form(then if holds == TRUE else otherwise, provisos)
        # Of a literal and its negation, one is 1 where a variable is, and so needs no new one.
        if self._helpers.indicator(holds).constant:
            holds, then, otherwise = negated(holds), otherwise, then
        index = self._helpers.variable_for(self._helpers.indicator(holds))
        return self._select((otherwise, then), 0, index, provisos)

    def _arithmetic(self, term: Arithmetic, provisos: Provisos) -> Form:
        helpers, operator = self._helpers, term.operator
        operands = [self._form(each, provisos) for each in term.operands]
        match operator:
            case "*":
                return reduce(partial(arithmetic.product, helpers), operands)
            case "abs":
                return arithmetic.absolute(helpers, operands[0])
            case "min" | "max":
                return arithmetic.min_or_max(helpers, operands, operator == "max")
            case "^":
                exponent = self._kept_within(operands[1], _NOT_NEGATIVE, provisos)
                return arithmetic.power(helpers, operands[0], exponent)
            case "div" | "mod":
                divisor = self._kept_within(operands[1], _NONZERO, provisos)
                return arithmetic.divide(helpers, operands[0], divisor, operator == "mod")

    def _element(self, term: Element, provisos: Provisos) -> Form:
        if not term.items:
            self._provide([FALSE], provisos)
            return Form({})
        indices = []
        for index, span in zip(term.indices, term.ranges, strict=True):
            allowed = IntSet.between(span[0], span[-1])
            kept = self._kept_within(self._form(index, provisos), allowed, provisos)
            indices.append(self._helpers.variable_for(kept))
        if len(indices) == 1:
            return self._select(term.items, term.ranges[0].start, indices[0], provisos)
        return self._select(term.items, 0, self._cell(indices, term.ranges), provisos)

    def _cell(self, xs: list[int], ranges: tuple[range, ...]) -> int:
        """A variable for the place, row by row from 0, of the cell at these indices."""
        cells = prod(map(len, ranges))
        if cells <= _SMALL_GRID and len(set(xs)) == len(xs):
            rows = tuple([(*at, place) for place, at in enumerate(product(*ranges))])
            return self._helpers.result_of(Predicate("table", (rows, True)), xs, 0, cells - 1)
        parts: list[tuple[Number, Form]] = []
        for x, span in zip(xs, ranges, strict=True):
            cells //= len(span)
            parts.append((cells, Form({x: 1}, -span.start)))
        return self._helpers.variable_for(combination(parts))

    def _select(
        self, items: Sequence[Expression], first: int, index: int, provisos: Provisos
    ) -> Form:
        forms = []
        for at, item in enumerate(items, first):
            own: list[Literal] = []
            forms.append(self._form(item, own))
            for literal in own:
                self._provide([self._builder.literal(index, UNEQUAL, at), literal], provisos)
        return arithmetic.element(self._helpers, forms, first, index)

    def _kept_within(self, operand: Form, allowed: IntSet, provisos: Provisos) -> Form:
        """The operand where its value is allowed, and some allowed value where it is not."""
        helpers, builder = self._helpers, self._builder
        x = helpers.variable_for(operand)
        domain = helpers.flat.domain(x)
        usable = domain & allowed
        if not usable:
            self._provide([FALSE], provisos)
            return Form({}, min(max(allowed.min, 1), allowed.max))
        if usable == domain:
            return form_of(x) if operand.coefficients else operand
        if provisos is None:
            require_member(builder, x, allowed)
            return form_of(x)
        defined = member_literal(helpers, x, allowed)
        provisos.append(defined)
        key = "stand-in", x, usable
        if key not in helpers.known:
            stand_in = helpers.known[key] = helpers.over(usable)
            builder.require_row(row_of(Form({stand_in: 1, x: -1}), "="), defined)
            builder.require_any([defined, builder.literal(stand_in, EQUAL, usable.min)])
        return form_of(helpers.known[key])

    def _provide(self, alternatives: list[Literal], provisos: Provisos) -> None:
        """The term is defined only if one of these is true."""
        if provisos is None:
            self._builder.require_any(alternatives)
        elif (literal := self._helpers.any_of(alternatives)) != TRUE:
            provisos.append(literal)
