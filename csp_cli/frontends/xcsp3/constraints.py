"""Each kind of constraint as a condition of the Model."""

from collections.abc import Callable, Iterator, Sequence, Sized
from functools import partial
from itertools import combinations, pairwise
from typing import TypeVar

from csp_cli.base.errors import ModelError
from csp_cli.base.intset import IntSet
from csp_cli.frontends.building import combinatorial, extensional
from csp_cli.frontends.building.combinatorial import call, occurrences
from csp_cli.frontends.building.terms import (
    Terms,
    afford,
    all_values_of,
    chain,
    every,
    item,
    least,
    negation,
    some,
    total,
    truth,
    values_of,
    within,
)
from csp_cli.frontends.xcsp3.elements import Element
from csp_cli.frontends.xcsp3.notation import Call, rows_in, trees_in
from csp_cli.frontends.xcsp3.operators import RELATIONS
from csp_cli.frontends.xcsp3.scope import Scope, Test, test_of
from csp_cli.model import expressions
from csp_cli.model.expressions import AllDifferent, Arithmetic, Comparison, Condition, Logic

_Item = TypeVar("_Item")
_ORDERS = {
    "increasing": "le", "strictlyIncreasing": "lt", "decreasing": "ge", "strictlyDecreasing": "gt",
}  # fmt: skip


class ConstraintReader:
    """A method for each kind. What a method does not look at is refused afterwards."""

    def __init__(self, scope: Scope) -> None:
        self._scope = scope
        self._rows_in = partial(rows_in, symbols=scope.variables.symbols)

    def read(self, element: Element) -> Condition:
        if element.tag not in _KINDS:
            raise element.unsupported(f"the constraint <{element.tag}>")
        return _KINDS[element.tag](self, element)

    def _list(self, e: Element) -> Terms:
        return self._scope.terms(e.part("list", is_main=True))

    def _terms(self, e: Element, tag: str, like: Sized | None = None) -> Terms:
        terms = self._scope.terms(e.part(tag))
        return terms if like is None else _as_long_as(like, terms, tag)

    def _integers(self, e: Element, tag: str, like: Sized) -> Sequence[int]:
        return _as_long_as(like, self._scope.integers(e.part(tag)), tag)

    def _test(self, e: Element) -> Test:
        return self._scope.test(e.part("condition"))

    def _exempt(self, e: Element) -> IntSet:
        return IntSet.of(self._scope.integers(e.find("except")))

    def _lists(self, e: Element) -> list[Terms]:
        lists = [self._scope.terms(each) for each in e.all("list")]
        return [_as_long_as(lists[0], each, "list") for each in lists]

    def _lines(self, matrix: Element) -> list[Sequence[Terms]]:
        rows = self._scope.rows(matrix)
        return [rows, list(zip(*rows, strict=True))]

    def _order(self, e: Element) -> str:
        operator = _ORDERS.get(case, case) if (case := e.get("case")) else e.part("operator").text
        if operator not in _ORDERS.values():
            raise ModelError(f"the order '{operator[:40]}' is not one of lt, le, ge and gt")
        return operator

    def intension(self, e: Element) -> Condition:
        return truth(self._scope.term(e.part("function", is_main=True)))

    def extension(self, e: Element) -> Condition:
        terms, is_allowed = self._terms(e, "list"), e.find("conflicts") is None
        tuples = e.part("supports" if is_allowed else "conflicts")
        if len(terms) == 1 and not self._scope.parsed(tuples, _has_tuples):
            return within(terms[0], self._scope.as_set(self._scope.items(tuples)), is_allowed)
        rows = self._scope.parsed(tuples, self._rows_in)
        if set(map(len, rows)) - {len(terms)}:
            raise ModelError(f"each tuple needs {len(terms)} values, one for each variable")
        self._scope.spend(len(rows) // 16)
        return extensional.table(terms, rows, is_allowed)

    def regular(self, e: Element) -> Condition:
        word, finals = self._list(e), e.part("final").text.split()
        return extensional.automaton(word, self._transitions(e, word), e.part("start").text, finals)

    def mdd(self, e: Element) -> Condition:
        word = self._list(e)
        return extensional.diagram(word, self._transitions(e, word))

    def _transitions(self, e: Element, word: Terms) -> list[extensional.Transition]:
        transitions: list[extensional.Transition] = []
        possible = all_values_of(word)
        for tree in self._scope.parsed(e.part("transitions"), trees_in):
            match tree:
                case Call("", [str(source), label, str(target)]):
                    values = self._scope.as_set(self._scope.resolved([label]))
                    values = values & possible if values.size > 1 else values
                    self._scope.spend(values.size)
                    transitions += [(source, value, target) for value in values]
                case _:
                    raise ModelError("a transition is written like (a,0,b)")
        return transitions

    def all_different(self, e: Element) -> Condition:
        if matrix := e.find("matrix"):
            lines, exempt = self._lines(matrix), self._exempt(e)
            return every([combinatorial.all_different(x, exempt) for own in lines for x in own])
        if len(e.all("list")) < 2:
            return combinatorial.all_different(self._list(e), self._exempt(e))
        lists, excused = self._lists(e), e.find("except")
        rows = self._scope.parsed(excused, self._rows_in) if excused else []
        for row in rows:
            _as_long_as(lists[0], row, "except")
        afford(len(lists) ** 2 * len(lists[0]) // 2)
        excuses = [bool(rows) and extensional.table(each, rows) for each in lists]
        return every(
            some([excuse, *[Comparison("!=", *pair) for pair in zip(one, other, strict=True)]])
            for (one, excuse), (other, _) in combinations(zip(lists, excuses, strict=True), 2)
        )

    def all_equal(self, e: Element) -> Condition:
        return combinatorial.all_equal(self._list(e), self._exempt(e))

    def ordered(self, e: Element) -> Condition:
        terms, relation = self._list(e), RELATIONS[self._order(e)]
        if not e.find("lengths"):
            return chain(relation, terms)
        steps = zip(pairwise(terms), self._terms(e, "lengths", terms[1:]), strict=True)
        return every([Comparison(relation, total([a, length]), b) for (a, b), length in steps])

    def lex(self, e: Element) -> Condition:
        order, matrix = self._order(e), e.find("matrix")
        chains = self._lines(matrix) if matrix else [self._lists(e)]
        step = 1 if order in ("lt", "le") else -1
        return every([combinatorial.lex_chain(x[::step], order in ("lt", "gt")) for x in chains])

    def precedence(self, e: Element) -> Condition:
        terms, given = self._list(e), e.find("values")
        values = self._scope.integers(given) if given else None
        in_order = combinatorial.precedence(terms, values)
        if given and given.flag("covered") and values:
            return every([in_order, some([Comparison("=", each, values[-1]) for each in terms])])
        return in_order

    def sum(self, e: Element) -> Condition:
        terms = self._list(e)
        return self._test(e)(
            total(terms, self._terms(e, "coeffs", terms) if e.find("coeffs") else None)
        )

    def count(self, e: Element) -> Condition:
        return self._test(e)(occurrences(self._list(e), self._values(e)))

    def _values(self, e: Element) -> Terms:
        values = e.part("values")
        has_intervals = any([isinstance(each, IntSet) for each in self._scope.items(values)])
        return self._scope.integers(values) if has_intervals else self._scope.terms(values)

    def n_values(self, e: Element) -> Condition:
        terms, exempt = self._list(e), self._exempt(e)
        operator, operand = self._scope.condition(e.part("condition"))
        if (operator, operand) in (("gt", 1), ("ge", 2)) and not exempt:
            return some([Comparison("!=", terms[0], each) for each in terms[1:]])
        return test_of(operator, operand)(combinatorial.distinct_values(terms, exempt))

    def cardinality(self, e: Element) -> Condition:
        terms, values = self._list(e), self._values(e)
        occurs = _as_long_as(values, self._scope.items(e.part("occurs")), "occurs")
        parts, counts = [], []
        afford(len(terms) * len(values) // 4)
        for value, wanted in zip(values, occurs, strict=True):
            if isinstance(wanted, IntSet):
                counts.append(occurrences(terms, [value]))
                parts.append(within(counts[-1], wanted))
            else:
                counts.append(self._scope.as_term(wanted))
        if e.part("values").flag("closed"):
            parts += [truth(occurrences([each], values)) for each in terms]
        if all([isinstance(each, int) for each in values]):
            return every([call("global_cardinality", terms, tuple(values), counts), *parts])
        pairs = zip(values, counts, strict=True)
        return every([*[call("count", terms, value, count) for value, count in pairs], *parts])

    def extremum(self, e: Element) -> Condition:
        if not (terms := self._list(e)):
            raise ModelError(f"<{e.tag}> needs a term")
        best = Arithmetic("min" if e.tag.startswith("min") else "max", tuple(terms))
        first = e.part("list").integer("startIndex", 0)
        if e.tag.endswith("Arg"):
            rank, test = e.choice("rank", "any", "first", "last"), self._test(e)
            hits = _ranked([Comparison("=", each, best) for each in terms], rank)
            return some([every([hit, test(at)]) for at, hit in enumerate(hits, first)])
        if not e.find("index"):
            return self._test(e)(best)
        is_there = self._indexed(e, terms, partial(Comparison, "=", best))
        return every([is_there, not e.find("condition") or self._test(e)(best)])

    def element(self, e: Element) -> Condition:
        value = e.find("value")
        test = test_of("eq", self._scope.term(value)) if value else self._test(e)
        if matrix := e.find("matrix"):
            rows, indices = self._scope.rows(matrix), self._terms(e, "index", range(2))
            starts = matrix.integer("startRowIndex", 0), matrix.integer("startColIndex", 0)
            sizes = zip(starts, (len(rows), len(rows[0])), strict=True)
            ranges = tuple([range(start, start + size) for start, size in sizes])
            cells = tuple([cell for row in rows for cell in row])
            return test(expressions.Element(cells, ranges, tuple(indices)))
        terms = self._list(e)
        return self._indexed(e, terms, test) if e.find("index") else some(map(test, terms))

    def _indexed(self, e: Element, terms: Terms, test: Test) -> Condition:
        index, first = self._scope.term(e.part("index")), e.part("list").integer("startIndex", 0)
        parts = [test(item(terms, index, first))]
        if (rank := e.part("index").choice("rank", "any", "first", "last")) != "any":
            relation: expressions.Relation = "<=" if rank == "first" else ">="
            for at, term in enumerate(terms, first):
                parts.append(Logic("->", (test(term), Comparison(relation, index, at))))
        return every(parts)

    def channel(self, e: Element) -> Condition:
        one, other = (e.all("list") * 2 or [e, e])[:2]
        xs, ys = self._scope.terms(one), self._scope.terms(other)
        x_first, y_first = one.integer("startIndex", 0), other.integer("startIndex", 0)
        if (value := e.find("value")) and one is other:
            term, places = self._scope.term(value), range(x_first, x_first + len(xs))
            flags = zip(places, xs, strict=True)
            ties = [
                Logic("<->", (Comparison("=", x, 1), Comparison("=", term, at))) for at, x in flags
            ]
            return every([within(term, IntSet.between(x_first, places.stop - 1)), *ties])
        if len(xs) == len(ys):
            return call("inverse", xs, ys, x_first, y_first)
        back = [Comparison("=", item(ys, x, y_first), at) for at, x in enumerate(xs, x_first)]
        return every([AllDifferent(tuple(xs)), *back])

    def no_overlap(self, e: Element) -> Condition:
        origins, lengths = e.part("origins"), e.part("lengths")
        if any(
            [isinstance(each, list) for x in (origins, lengths) for each in self._scope.items(x)]
        ):
            corners, sizes = self._scope.rows(origins), self._scope.rows(lengths)
            _as_long_as(corners[0], sizes[0], "lengths")
        else:
            corners, sizes = ([[x] for x in self._scope.terms(each)] for each in (origins, lengths))
        _as_long_as(corners, sizes, "lengths")
        return combinatorial.apart(corners, sizes, e.flag("zeroIgnored", True))

    def cumulative(self, e: Element) -> Condition:
        starts = self._terms(e, "origins")
        lengths, heights = (self._terms(e, tag, starts) for tag in ("lengths", "heights"))
        operator, limit = self._scope.condition(e.part("condition"))
        if operator not in ("le", "lt") or isinstance(limit, IntSet):
            raise e.unsupported(f"<cumulative> with the operator '{operator}'")
        if min(map(least, heights), default=0) < 0:
            raise e.unsupported("<cumulative> with a height that can be negative")
        spans = [each if least(each) >= 0 else Arithmetic("max", (each, 0)) for each in lengths]
        parts = [call("cumulative", starts, spans, heights, total([limit, -(operator == "lt")]))]
        if e.find("ends"):
            tasks = zip(starts, lengths, self._terms(e, "ends", starts), strict=True)
            parts += [Comparison("=", total([start, length]), end) for start, length, end in tasks]
        return every(parts)

    def bin_packing(self, e: Element) -> Condition:
        bins = self._list(e)
        sizes = tuple(self._integers(e, "sizes", bins))

        def load(number: int) -> expressions.Expression:
            self._scope.spend(len(bins))
            return total([Comparison("=", each, number) for each in bins], sizes)

        for tag, name, operator in (
            ("limits", "bin_packing_capa", "le"),
            ("loads", "bin_packing_load", "eq"),
        ):
            if e.find(tag):
                limits = self._terms(e, tag)
                if not all_values_of(bins) - IntSet.between(0, len(limits) - 1):
                    return call(name, limits, bins, sizes, 0)
                # Any other bin is free.
                return every([test_of(operator, x)(load(at)) for at, x in enumerate(limits)])
        if several := e.find("conditions"):
            tests = enumerate(self._scope.conditions(several), several.integer("startIndex", 0))
            return every([test_of(*each)(load(number)) for number, each in tests])
        operator, limit = self._scope.condition(e.part("condition"))
        if operator == "le" and bins:
            return call("bin_packing", limit, bins, sizes)
        afford(all_values_of(bins).size * len(bins))
        return every(
            some([Comparison("=", occurrences(bins, [b]), 0), test_of(operator, limit)(load(b))])
            for b in all_values_of(bins)
        )

    def knapsack(self, e: Element) -> Condition:
        terms, tests = self._list(e), list(map(self._scope.test, e.all("condition")))
        if limit := e.find("limit"):
            is_condition = limit.text.startswith("(")
            tests.insert(
                0,
                self._scope.test(limit) if is_condition else test_of("le", self._scope.term(limit)),
            )
        if len(tests) != 2:
            raise ModelError("<knapsack> needs a condition on its weight, and one on its profit")
        sums = [total(terms, self._terms(e, tag, terms)) for tag in ("weights", "profits")]
        return every([test(each) for test, each in zip(tests, sums, strict=True)])

    def circuit(self, e: Element) -> Condition:
        """Nodes may stay out of it, but not all of them."""
        nodes, first = self._list(e), e.part("list", is_main=True).integer("startIndex", 0)
        moves = [Comparison("!=", each, at) for at, each in enumerate(nodes, first)]
        is_whole = not any([at in values_of(each) for at, each in enumerate(nodes, first)])
        parts = [call("circuit" if is_whole else "subcircuit", nodes, first), some(moves)]
        if size := e.find("size"):
            parts.append(Comparison("=", total(moves), self._scope.term(size)))
        return every(parts)

    def instantiation(self, e: Element) -> Condition:
        terms = self._list(e)
        values = _as_long_as(terms, self._scope.items(e.part("values")), "values")
        pairs = zip(terms, values, strict=True)
        return every([Comparison("=", x, self._scope.as_term(v)) for x, v in pairs if v != "*"])

    def clause(self, e: Element) -> Condition:
        return some(map(truth, self._list(e)))


def _as_long_as(model: Sized, items: Sequence[_Item], tag: str) -> Sequence[_Item]:
    if len(items) != len(model):
        raise ModelError(f"<{tag}> needs {len(model)} items, and has {len(items)}")
    return items


def _has_tuples(text: str) -> bool:
    return text.startswith("(")


def _ranked(hits: list[Comparison], rank: str) -> Iterator[Condition]:
    """Each, with none before it or none after it if the rank says so."""
    afford(len(hits) ** 2 // 2 * (rank != "any"))
    for at, hit in enumerate(hits):
        rivals = {"any": [], "first": hits[:at], "last": hits[at + 1 :]}[rank]
        yield every([hit, *map(negation, rivals)])


_KINDS: dict[str, Callable[[ConstraintReader, Element], Condition]] = {
    "intension": ConstraintReader.intension,
    "extension": ConstraintReader.extension,
    "regular": ConstraintReader.regular,
    "mdd": ConstraintReader.mdd,
    "allDifferent": ConstraintReader.all_different,
    "allEqual": ConstraintReader.all_equal,
    "ordered": ConstraintReader.ordered,
    "lex": ConstraintReader.lex,
    "precedence": ConstraintReader.precedence,
    "sum": ConstraintReader.sum,
    "count": ConstraintReader.count,
    "nValues": ConstraintReader.n_values,
    "cardinality": ConstraintReader.cardinality,
    **dict.fromkeys(["minimum", "maximum", "minimumArg", "maximumArg"], ConstraintReader.extremum),
    "element": ConstraintReader.element,
    "channel": ConstraintReader.channel,
    "noOverlap": ConstraintReader.no_overlap,
    "cumulative": ConstraintReader.cumulative,
    "binPacking": ConstraintReader.bin_packing,
    "knapsack": ConstraintReader.knapsack,
    "circuit": ConstraintReader.circuit,
    "instantiation": ConstraintReader.instantiation,
    "clause": ConstraintReader.clause,
}
