"""The conditions that are neither comparisons nor logic: sets, tables and the other globals."""

from collections.abc import Sequence
from itertools import combinations
from math import comb

from csp_cli.base.intset import IntSet
from csp_cli.base.limits import MAX_CONSTRAINTS, MAX_VALUE
from csp_cli.flat.forms import Form, form_of, preimage, row_of
from csp_cli.flat.helpers import Helpers
from csp_cli.flat.records import Predicate, TooMuch
from csp_cli.flattening import arithmetic
from csp_cli.flattening.globals import global_literal, require_global
from csp_cli.flattening.membership import member_literal, require_member
from csp_cli.flattening.protocol import Parts, Provisos
from csp_cli.flattening.tables import PlainTable
from csp_cli.kernel.state.atoms import Literal
from csp_cli.model.expressions import AllDifferent, Condition, Global, Membership, Table

Relation = Membership | AllDifferent | Table | Global


class Relations:
    def __init__(self, parts: Parts, matching: bool, for_search: bool) -> None:
        self._parts, self._form, self._helpers = parts, parts.form, parts.helpers
        self._matching, self._for_search = matching, for_search

    def require(self, condition: Relation) -> None:
        helpers = self._helpers
        match condition:
            case Membership():
                require_member(helpers.builder, *self._member(condition, None))
            case AllDifferent(terms):
                forms = [self._form(term, None) for term in terms]
                _require_all_different(helpers, forms, self._matching)
            case Table():
                self._table(condition, None).require(True)
            case Global():
                require_global(self._parts, condition, self._for_search)

    def forbids(self, condition: Condition) -> bool:
        """Require that it is false, if that can be done with no literal for it."""
        if not isinstance(condition, Table):
            return False
        provisos: list[Literal] = []
        self._table(condition, provisos).require(False, self._helpers.all_of(provisos))
        return True

    def literal(self, condition: Relation, provisos: Provisos) -> Literal:
        """True exactly when it holds, given that its terms are defined."""
        match condition:
            case Global():
                return global_literal(self._parts, condition, provisos)
            case Membership():
                return member_literal(self._helpers, *self._member(condition, provisos))
            case Table():
                return self._table(condition, provisos).literal()
            case AllDifferent(terms):
                if comb(len(terms), 2) > MAX_CONSTRAINTS:
                    raise TooMuch(
                        "inside a condition 'alldifferent' is a constraint for each pair, and"
                        f" this passes the limit of {MAX_CONSTRAINTS:,} constraints"
                    )
                forms = [self._form(term, provisos) for term in terms]
                return self._helpers.all_of(self._differ(a, b) for a, b in combinations(forms, 2))

    def _differ(self, one: Form, other: Form) -> Literal:
        self._helpers.builder.poll()
        return self._helpers.row_literal(row_of(one.minus(other), "!="))

    def _table(self, table: Table, provisos: Provisos) -> PlainTable:
        forms = [self._form(term, provisos) for term in table.terms]
        return PlainTable(self._helpers, forms, table.rows)

    def _member(self, membership: Membership, provisos: Provisos) -> tuple[int, IntSet]:
        """A variable, and the values of it for which the membership holds."""
        helpers = self._helpers
        form, values = self._form(membership.term, provisos), membership.values
        if form.denominator > 1:
            # It has to be whole, and then in the set.
            scale = form.denominator
            scaled = form_of(helpers.variable_for(form.times(scale)))
            whole = arithmetic.divide(helpers, scaled, Form({}, scale), remainder=False)
            is_whole = helpers.row_literal(row_of(scaled.minus(whole.times(scale)), "="))
            inside = helpers.all_of([is_whole, member_literal(helpers, *preimage(whole, values))])
            truth = helpers.variable_for(helpers.indicator(inside))
            return truth, IntSet.of([int(membership.inside)])
        if len(form.coefficients) != 1:
            form = form_of(helpers.variable_for(form))
        x, inside_values = preimage(form, values)
        if membership.inside:
            return x, inside_values
        return x, IntSet.between(*helpers.flat.bounds(x)) - inside_values


def _require_all_different(helpers: Helpers, forms: Sequence[Form], matching: bool) -> None:
    terms = []
    for form in arithmetic.in_common_unit(forms)[1]:
        least, most = helpers.bounds_of(form)
        reach = max(-least, most, form.constant, -form.constant)
        if list(form.coefficients.values()) == [1] and reach <= MAX_VALUE:
            terms.append((next(iter(form.coefficients)), int(form.constant)))
        else:
            terms.append((helpers.variable_for(form), 0))
    if len(terms) > 1:
        xs, offsets = zip(*terms, strict=True)
        helpers.builder.require_call(Predicate("alldifferent", (offsets, matching)), xs)
