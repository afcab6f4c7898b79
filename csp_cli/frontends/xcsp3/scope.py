"""What the text of an element stands for, given the variables and a template's arguments."""

import re
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias, TypeVar, cast

from csp_cli.base.budget import Budget
from csp_cli.base.errors import ModelError
from csp_cli.base.intset import IntSet
from csp_cli.base.limits import MAX_EXPANSION_STEPS
from csp_cli.frontends.building.terms import some, within
from csp_cli.frontends.xcsp3.elements import Element
from csp_cli.frontends.xcsp3.notation import INTEGER, Tree, interval_of, trees_in
from csp_cli.frontends.xcsp3.operators import OPERATORS, RELATIONS
from csp_cli.frontends.xcsp3.variables import UNDEFINED, Variables
from csp_cli.model.expressions import Comparison, Condition, Expression, Logic

# A list is a tuple as written, and a string is a word that names no variable.
Item: TypeAlias = "Expression | IntSet | str | list[Item]"
Test = Callable[[Expression], Condition]
Parsed = TypeVar("Parsed")

_REPEATED = re.compile(rf"({INTEGER}|\*)x([0-9]{{1,30}})")
_PARAMETER = re.compile(r"%([0-9]{1,9})")


class Scope:
    def __init__(self, variables: Variables, budget: Budget) -> None:
        self.variables, self._budget = variables, budget
        self.arguments: Sequence[Item] = ()
        self._first_of_rest, self.takes_the_rest = 0, False
        self._steps = 0
        self._words: dict[str, list[Item]] = {}
        self._parsed: dict[tuple[Element, object], Any] = {}

    def begin(self, element: Element) -> int:
        """Before a constraint or a template is read. Returns how many parameters it numbers."""
        texts = ["".join(each.pieces) for each in (element, *element.children)]
        numbers = [int(each) for text in texts for each in _PARAMETER.findall(text)]
        self._first_of_rest, self.arguments = max(numbers, default=-1) + 1, ()
        self.takes_the_rest = any(["%..." in text for text in texts])
        self._parsed.clear()
        return self._first_of_rest

    def parsed(self, element: Element, parse: Callable[[str], Parsed]) -> Parsed:
        """Once for all the uses of a template."""
        if (element, parse) not in self._parsed:
            self._parsed[element, parse] = parse(element.text)
        return cast("Parsed", self._parsed[element, parse])

    def spend(self, steps: int) -> None:
        self._budget.check()
        self._steps += steps
        if self._steps > MAX_EXPANSION_STEPS:
            raise ModelError(f"the instance passes the limit of {MAX_EXPANSION_STEPS:,} terms")

    def items(self, element: Element) -> list[Item]:
        return self.resolved(self.parsed(element, trees_in))

    def terms(self, element: Element) -> list[Expression]:
        return list(map(self.as_term, self.items(element)))

    def term(self, element: Element) -> Expression:
        if len(terms := self.terms(element)) != 1:
            raise ModelError(f"<{element.tag}> needs one term, and has {len(terms)}")
        return terms[0]

    def integers(self, element: Element | None) -> list[int]:
        """Intervals are spelled out."""
        numbers: list[int] = []
        for each in self.items(element) if element else ():
            if isinstance(each, IntSet):
                self.spend(each.size)
                numbers += each
            elif isinstance(number := self.as_term(each), int):
                numbers.append(number)
            else:
                raise ModelError(f"<{element and element.tag}> needs integers")
        return numbers

    def rows(self, element: Element) -> list[list[Expression]]:
        """Tuples of one length, or two dimensions of an array."""
        trees = self.parsed(element, trees_in)
        if len(trees) == 1 and isinstance(trees[0], str):
            cells, shape = self.variables.cells(trees[0]) or ([], [])
            if len(shape) == 2 and UNDEFINED not in [x.enumeration for x in cells]:
                self.spend(len(cells))
                return [[*cells[at : at + shape[1]]] for at in range(0, len(cells), shape[1])]
        rows = [each for each in self.items(element) if isinstance(each, list)]
        if len(rows) < len(trees) or len(set(map(len, rows))) != 1 or not rows[0]:
            raise ModelError(f"<{element.tag}> needs tuples of one length, or a form like x[][]")
        return [list(map(self.as_term, row)) for row in rows]

    def conditions(self, element: Element) -> list[tuple[str, Expression | IntSet]]:
        """Each is an operator and its operand."""
        found: list[tuple[str, Expression | IntSet]] = []
        for pair in self.items(element):
            operator, operand = pair if isinstance(pair, list) and len(pair) == 2 else (0, 0)
            if operator in ("in", "notin"):
                found.append((str(operator), self.as_set([operand])))
            elif isinstance(operator, str) and operator in RELATIONS:
                found.append((operator, self.as_term(operand)))
            else:
                raise ModelError("a condition is written like (le,10) or (in,2..5)")
        return found

    def condition(self, element: Element) -> tuple[str, Expression | IntSet]:
        if len(found := self.conditions(element)) != 1:
            raise ModelError(f"<{element.tag}> needs one condition")
        return found[0]

    def test(self, element: Element) -> Test:
        return test_of(*self.condition(element))

    def as_term(self, item: Item) -> Expression:
        if isinstance(item, str):
            if item in self.variables.symbols:
                return self.variables.symbols[item]
            raise ModelError(f"'{item[:40]}' is not an integer or a variable")
        if isinstance(item, IntSet | list):
            raise ModelError("a set or a tuple stands where one term belongs")
        return int(item) if isinstance(item, bool) else item

    def as_set(self, items: Sequence[Item]) -> IntSet:
        intervals: list[tuple[int, int]] = []
        for each in items:
            if isinstance(each, IntSet):
                intervals += each.intervals
            elif isinstance(number := self.as_term(each), int):
                intervals.append((number, number))
            else:
                raise ModelError("a variable stands where only values belong")
        return IntSet(intervals)

    def resolved(self, trees: Sequence[Tree]) -> list[Item]:
        items: list[Item] = []
        for tree in trees:
            if not isinstance(tree, str):
                items.append(self._applied(tree.operator, tree.operands))
                continue
            own = self._parameter(tree) if tree[0] == "%" else self._words.get(tree)
            if own is None:
                own = self._words[tree] = self._word(tree)
            if len(own) > 1:
                self.spend(len(own))
            items += own
        self._steps += len(trees)
        return items

    def _parameter(self, word: str) -> Sequence[Item]:
        if word == "%..." and self.arguments:
            return self.arguments[self._first_of_rest :]
        if not (match := _PARAMETER.fullmatch(word)) or int(match[1]) >= len(self.arguments):
            raise ModelError(f"there is no argument for '{word[:40]}'")
        return [self.arguments[int(match[1])]]

    def _word(self, word: str) -> list[Item]:
        if ends := interval_of(word):
            return [IntSet.between(*ends) if ".." in word else ends[0]]
        if match := _REPEATED.fullmatch(word):
            self.spend(int(match[2]))
            return self._word(match[1]) * int(match[2])
        if (found := self.variables.cells(word)) is None:
            return [word]
        defined: list[Item] = [x for x in found[0] if x.enumeration is not UNDEFINED]
        if not (defined or found[1]):
            raise ModelError(f"'{word}' was given no domain")
        return defined

    def _applied(self, operator: str, operands: list[Tree]) -> Item:
        if not operator and len(operands) == 2 and str(operands[0]) in RELATIONS:
            return [str(operands[0]), *self.resolved(operands[1:])]  # A variable may be called le.
        items = self.resolved(operands)
        if not operator:
            return items
        if operator == "set":
            is_constant = all([isinstance(each, int | str | IntSet) for each in items])
            return self.as_set(items) if is_constant else items
        if operator in ("in", "notin"):
            return self._membership(items, operator == "in")
        if operator not in OPERATORS:
            raise ModelError(f"the operator '{operator[:40]}' is not supported")
        count, make = OPERATORS[operator]
        if len(items) != count and not 0 < -count <= len(items):
            raise ModelError(f"'{operator}' cannot take {len(items)} operands")
        return make(list(map(self.as_term, items)))

    def _membership(self, items: list[Item], inside: bool) -> Condition:
        if len(items) != 2 or not isinstance(values := items[1], IntSet | list):
            raise ModelError("'in' and 'notin' take a term and a set")
        term = self.as_term(items[0])
        if isinstance(values, IntSet):
            return within(term, values, inside)
        is_one = some([Comparison("=", term, self.as_term(each)) for each in values])
        return is_one if inside else Logic("not", (is_one,))


def test_of(operator: str, operand: Expression | IntSet) -> Test:
    if isinstance(operand, IntSet):
        return lambda term: within(term, operand, operator == "in")
    return lambda term: Comparison(RELATIONS[operator], term, operand)
