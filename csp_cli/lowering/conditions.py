"""Conditions, decomposed: either required outright, or tied to a literal."""

from itertools import combinations
from math import comb

from csp_cli.kernel.state.atoms import FALSE, TRUE, Literal, negated
from csp_cli.lowering import arithmetic
from csp_cli.lowering.forms import Form, Row, form_of, preimage, row_of
from csp_cli.lowering.globals import PlainTable, require_all_different
from csp_cli.lowering.network import Network, TooLarge, TooMuch
from csp_cli.lowering.rows import excuse_clipping, require_row, row_literal, variable_for
from csp_cli.lowering.terms import Provisos, Terms
from csp_cli.model.expressions import (
    AllDifferent,
    Arithmetic,
    Comparison,
    Condition,
    Global,
    Logic,
    Membership,
    Table,
)
from csp_cli.model.intset import IntSet
from csp_cli.model.limits import MAX_CONSTRAINTS


class Conditions:
    """`matching` and `thrifty` are for alldifferent. Equal parts share helpers until `forget`."""

    def __init__(self, network: Network, matching: bool = True, thrifty: bool = False) -> None:
        self.network = network
        self.terms = Terms(network, self.literal)
        self._matching = matching
        self._thrifty = thrifty
        self._literals: dict[Condition, Literal] = {}

    def forget(self) -> None:
        self._literals.clear()
        self.terms.forget()

    def require(self, condition: Condition) -> None:
        network = self.network
        match condition:
            case Comparison("!=", Arithmetic("abs", (inner,)), int(size)) if size > 0:
                # Two disequations remove values, where the bounds of an absolute value would not.
                self.require(Comparison("!=", inner, size))
                self.require(Comparison("!=", inner, -size))
            case Comparison():
                row = self.row(condition, None)
                if network.clipped:
                    excuse_clipping(network, row)
                require_row(network, row)
            case Membership():
                network.require_member(*self._member(condition, None))
            case AllDifferent(terms):
                forms = [self.terms.form(term, None) for term in terms]
                require_all_different(network, forms, self._matching, self._thrifty)
            case Table():
                self._table(condition, None).require(True)
            case Logic():
                self._require_logic(condition)
            case Global(name, arguments, constants):
                from csp_cli.lowering.top_level import TopLevel

                lists = [[self.terms.variable(term) for term in each] for each in arguments]
                getattr(TopLevel(network, self._thrifty), name)(*lists, *constants)
            case False:
                network.require_any([])
        if network.clipped:
            raise TooLarge

    def literal(self, condition: Condition) -> Literal:
        """A literal that is true exactly when the condition holds."""
        if isinstance(condition, bool):
            return TRUE if condition else FALSE
        assert not isinstance(condition, Global), "it stands only at the top level"
        literal = self._literals.get(condition)
        if literal is None:
            provisos: list[Literal] = []
            core = self._reify(condition, provisos)
            literal = self._literals[condition] = self.network.all_of([core, *provisos])
        return literal

    def _require_logic(self, logic: Logic) -> None:
        network = self.network
        match logic:
            case Logic("and", parts):
                for part in parts:
                    self.require(part)
            case Logic("or", parts):
                network.require_any(map(self.literal, parts))
            case Logic("->", (premise, conclusion)):
                network.require_any([negated(self.literal(premise)), self.literal(conclusion)])
            case Logic("<->", (one, other)):
                network.require_equivalent(self.literal(one), self.literal(other))
            case Logic("not", (Table() as table,)):
                provisos: list[Literal] = []
                self._table(table, provisos).require(False, network.all_of(provisos))
            case Logic("not", (Comparison() as comparison,)):
                provisos = []
                row = self.row(comparison, provisos)
                require_row(network, row.opposite(), network.all_of(provisos))
            case _:
                network.require_any([self.literal(logic)])

    def _reify(
        self, condition: Comparison | Membership | AllDifferent | Table | Logic, provisos: Provisos
    ) -> Literal:
        network = self.network
        match condition:
            case Comparison():
                return row_literal(network, self.row(condition, provisos))
            case Membership():
                return network.member_literal(*self._member(condition, provisos))
            case Table():
                return self._table(condition, provisos).literal()
            case AllDifferent(terms):
                if comb(len(terms), 2) > MAX_CONSTRAINTS:
                    raise TooMuch(
                        "inside a condition 'alldifferent' is a constraint for each pair, and"
                        f" this passes the limit of {MAX_CONSTRAINTS:,} constraints"
                    )
                forms = [self.terms.form(term, provisos) for term in terms]
                return network.all_of(self._differ(a, b) for a, b in combinations(forms, 2))
        parts = [self.literal(part) for part in condition.operands]
        match condition.operator:
            case "not":
                return negated(parts[0])
            case "and":
                return network.all_of(parts)
            case "or":
                return network.any_of(parts)
            case "->":
                return network.any_of([negated(parts[0]), parts[1]])
            case "<->":
                return self._choice(parts[0], parts[1], negated(parts[1]))
            case "if":
                return self._choice(*parts)

    def _choice(self, condition: Literal, then: Literal, otherwise: Literal) -> Literal:
        result = self.network.new_literal()
        for unless, branch in ((negated(condition), then), (condition, otherwise)):
            self.network.require_any([unless, negated(branch), result])
            self.network.require_any([unless, branch, negated(result)])
        return result

    def _differ(self, one: Form, other: Form) -> Literal:
        self.network.poll()
        return row_literal(self.network, row_of(one.minus(other), "!="))

    def row(self, comparison: Comparison, provisos: Provisos) -> Row:
        relation, left, right = comparison
        form = self.terms.form(left, provisos).minus(self.terms.form(right, provisos))
        return row_of(form, relation)

    def _table(self, table: Table, provisos: Provisos) -> PlainTable:
        forms = [self.terms.form(term, provisos) for term in table.terms]
        return PlainTable(self.network, forms, table.rows)

    def _member(self, membership: Membership, provisos: Provisos) -> tuple[int, IntSet]:
        """A variable, and the values of it for which the membership holds."""
        network = self.network
        form, values = self.terms.form(membership.term, provisos), membership.values
        if form.denominator > 1:
            # It has to be whole, and then in the set.
            scale = form.denominator
            scaled = variable_for(network, form.times(scale))
            whole = arithmetic.divide(network, form_of(scaled), Form({}, scale), remainder=False)
            is_whole = row_literal(network, row_of(form_of(scaled).minus(whole.times(scale)), "="))
            inside = network.all_of([is_whole, network.member_literal(*preimage(whole, values))])
            return network.indicator(inside), IntSet.of([int(membership.inside)])
        if len(form.coefficients) != 1:
            form = form_of(variable_for(network, form))
        x, inside_values = preimage(form, values)
        if membership.inside:
            return x, inside_values
        return x, IntSet.between(*network.bounds(x)) - inside_values
