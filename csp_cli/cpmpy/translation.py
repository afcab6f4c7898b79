"""CPMpy's expressions as the Model's. Both make the condition round an undefined term false."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

import numpy
from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions import core, variables
from cpmpy.expressions.globalconstraints import DirectConstraint
from cpmpy.expressions.globalfunctions import FloatSum

from csp_cli.base.intset import IntSet
from csp_cli.frontends.building import combinatorial, extensional, terms
from csp_cli.frontends.building.combinatorial import call
from csp_cli.frontends.building.terms import Terms, every, total, truth
from csp_cli.globals.tasks import if_present
from csp_cli.model.expressions import (
    AllDifferent,
    Arithmetic,
    Comparison,
    Condition,
    Element,
    Expression,
    Logic,
    Relation,
    Sum,
    Variable,
)

_RELATIONS: dict[str, Relation] = {
    "==": "=", "!=": "!=", "<": "<", "<=": "<=", ">": ">", ">=": ">=",
}  # fmt: skip


class Translator:
    """`definitions` gathers what CPMpy's decompositions require of their own new variables."""

    def __init__(self) -> None:
        self.variables: dict[str, Variable] = {}
        self.definitions: list[Condition] = []
        # By identity. Each expression is kept, so that its identity is not reused.
        self._known: dict[int, tuple[object, Expression]] = {}

    def variable(self, given: Any) -> Variable:
        if given.name not in self.variables:
            domain = IntSet.between(int(given.lb), int(given.ub))
            self.variables[given.name] = Variable(len(self.variables), given.name, domain)
        return self.variables[given.name]

    def condition(self, given: Any) -> Condition:
        if isinstance(given, list | tuple | numpy.ndarray):
            return every(map(self.condition, given))
        return truth(self.term(given))

    def objective(self, given: Any) -> Expression:
        if not isinstance(given, FloatSum):
            return self.term(given)
        weights = tuple([Fraction(str(each)) for each in given.coeffs])
        return Sum(weights, tuple(map(self.term, given.vars)), Fraction(str(given.const)))

    def term(self, given: Any) -> Expression:
        if isinstance(given, variables.NegBoolView):
            return Comparison("=", self.variable(given._bv), 0)
        if isinstance(given, variables._NumVarImpl):
            return self.variable(given)
        if isinstance(given, core.BoolVal):
            return int(given.value())
        if not isinstance(given, core.Expression):
            if given != int(given):
                raise NotSupportedError(f"csp takes integers from CPMpy, and not {given}")
            return int(given)
        if id(given) not in self._known:
            made = self._compound(given)
            self._known[id(given)] = given, int(made) if isinstance(made, bool) else made
        return self._known[id(given)][1]

    def _nested(self, given: Any) -> Any:
        if isinstance(given, list | tuple | range | numpy.ndarray):
            return list(map(self._nested, given))
        return self.term(given)

    def _compound(self, given: Any) -> Expression:
        name, arguments = given.name, given.args
        if isinstance(given, DirectConstraint):
            raise NotSupportedError("csp has no direct constraints")
        if name in _RELATIONS:
            return Comparison(_RELATIONS[name], *self._nested(arguments))
        if name in _BY_NAME:
            return _BY_NAME[name](*self._nested(arguments))
        match name:
            case "table" | "negative_table" | "short_table":
                rows = [
                    tuple([None if isinstance(x, str) else int(x) for x in row])
                    for row in arguments[1]
                ]
                return extensional.table(self._nested(arguments[0]), rows, name != "negative_table")
            case "regular":
                moves = [(a, int(symbol), b) for (a, symbol), b in given.trans_dict.items()]
                return extensional.automaton(self._nested(arguments[0]), moves, *arguments[2:])
            case "mdd":
                arcs = [(a, int(v), b) for a, own in given.mapping.items() for v, b in own.items()]
                return extensional.diagram(self._nested(arguments[0]), arcs, given.root_node)
            case "gcc":
                return _cardinality(given.closed, *self._nested(arguments))
            case "nd_element":
                ranges = tuple(map(range, arguments[0].shape))
                items, indices = self._nested([arguments[0].reshape(-1), arguments[1:]])
                return Element(tuple(items), ranges, tuple(indices))
        if not hasattr(given, "decompose"):
            raise NotSupportedError(f"csp does not know '{name}', and it has no decomposition")
        meaning, definitions = given.decompose()
        self.definitions.append(self.condition(definitions))
        return self.condition(meaning) if given.is_bool() else self.term(meaning)


def _cardinality(is_closed: bool, xs: Terms, values: Sequence[int], counts: Terms) -> Condition:
    closure = [terms.within(each, IntSet.of(values)) for each in xs if is_closed]
    return every([call("global_cardinality", xs, tuple(values), counts), *closure])


def _tasks(name: str, is_optional: bool, starts: Terms, durations: Terms, *rest: Any) -> Condition:
    """What follows is the ends if it has any, a resource's demands and capacity, and the flags."""
    others, ties = list(rest), []
    present = others.pop() if is_optional else [1] * len(starts)
    if len(others) % 2:
        for start, duration, end, flag in zip(
            starts, durations, others.pop(0), present, strict=True
        ):
            tie = Comparison("=", total([start, duration]), end)
            ties.append(terms.some([terms.negation(truth(flag)), tie]))
    if others:
        others[0] = [
            own if terms.least(own) >= 0 else taken
            for own, taken in zip(others[0], if_present(others[0], present), strict=True)
        ]
    return every([call(name, starts, if_present(durations, present), *others), *ties])


def _values(given: Any) -> IntSet:
    return IntSet.of(given if isinstance(given, list) else [given])


_BY_NAME: dict[str, Callable[..., Expression]] = {
    "and": lambda *xs: every(map(truth, xs)),
    "or": lambda *xs: terms.some(map(truth, xs)),
    "xor": lambda *xs: terms.odd(list(map(truth, xs))),
    "not": lambda x: terms.negation(truth(x)),
    "->": lambda *xs: Logic("->", tuple(map(truth, xs))),
    "ite": lambda *xs: Logic("if", tuple(map(truth, xs))),
    "sum": lambda *xs: total(xs),
    "wsum": lambda weights, xs: total(xs, weights),
    "sub": terms.difference,
    "-": lambda x: total([x], [-1]),
    "mul": lambda *xs: terms.product(xs),
    "div": terms.quotient,
    "mod": terms.remainder,
    "pow": lambda *xs: Arithmetic("^", xs),
    "abs": terms.absolute,
    "min": lambda *xs: Arithmetic("min", xs),
    "max": lambda *xs: Arithmetic("max", xs),
    "element": terms.item,
    "count": lambda xs, value: combinatorial.occurrences(xs, [value]),
    "among": combinatorial.occurrences,
    "nvalue": lambda *xs: combinatorial.distinct_values(xs, IntSet()),
    "nvalue_except": lambda xs, n: combinatorial.distinct_values(xs, _values(n)),
    "indomain": lambda x, values: terms.within(x, _values(values)),
    "alldifferent": lambda *xs: AllDifferent(xs),
    "alldifferent_except_n": lambda xs, n: combinatorial.all_different(xs, _values(n)),
    "allequal": lambda *xs: terms.chain("=", xs),
    "allequal_except_n": lambda xs, n: combinatorial.all_equal(xs, _values(n)),
    "increasing": lambda *xs: terms.chain("<=", xs),
    "decreasing": lambda *xs: terms.chain(">=", xs),
    "strictly_increasing": lambda *xs: terms.chain("<", xs),
    "strictly_decreasing": lambda *xs: terms.chain(">", xs),
    "lex_less": partial(call, "lex_less"),
    "lex_lesseq": partial(call, "lex_lesseq"),
    "lex_chain_less": lambda *rows: combinatorial.lex_chain(rows, is_strict=True),
    "lex_chain_lesseq": lambda *rows: combinatorial.lex_chain(rows, is_strict=False),
    "circuit": lambda *xs: call("circuit", xs, 0),
    "inverse": lambda f, g: call("inverse", f, g, 0, 0),
    "precedence": combinatorial.precedence,
    "cumulative": partial(_tasks, "cumulative", False),
    "cumulative_optional": partial(_tasks, "cumulative", True),
    "no_overlap": partial(_tasks, "disjunctive", False),
    "no_overlap_optional": partial(_tasks, "disjunctive", True),
}
NATIVE = frozenset(
    [*_BY_NAME, "table", "negative_table", "short_table", "regular", "mdd", "gcc", "nd_element"]
)
