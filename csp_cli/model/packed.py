"""The commonest constraints of FlatZinc in typed arrays, so that none needs a Python object.

Whoever packs one sees to it that no sum over the variables' domains can pass 2^60.
"""

from array import array
from collections.abc import Sequence
from typing import Any

import cython
from cython.cimports.csp_cli.model.packed import (
    ALL_OF,
    ANY_OF,
    SUM_AT_MOST,
    SUM_EQUAL,
    PackedConstraint,
    PackedTerm,
)
from cython.cimports.libc.stdint import int64_t
from cython.cimports.libcpp.vector import vector

from csp_cli.model.expressions import Comparison, Condition, Logic, Number, Sum, Variable


class Packed:
    """They are in the order of their numbers."""

    def __init__(self) -> None:
        self.constraints = vector[PackedConstraint]()
        self.terms = vector[PackedTerm]()

    def __reduce__(self) -> tuple[Any, ...]:
        """As plain numbers, which mean the same on any machine."""
        rows, terms = array("q"), array("q")
        for each in self.constraints:
            rows.extend((each.constant, each.number, each.start, each.size, each.guard))
            rows.extend((each.shape, each.is_reified))
        for term in self.terms:
            terms.append(term.variable)
            terms.append(term.weight)
        return Packed, (), (rows, terms)

    def __setstate__(self, state: tuple[Any, Any]) -> None:
        rows, terms = state
        for at in range(0, len(rows), 7):
            row = tuple(rows[at : at + 7])
            constant, number, start, size, guard, shape, is_reified = row
            each = PackedConstraint(constant, number, start, size, guard, shape, is_reified)
            self.constraints.push_back(each)
        for at in range(0, len(terms), 2):
            self.terms.push_back(PackedTerm(terms[at], terms[at + 1]))

    def condition(self, number: cython.int, variables: Sequence[Variable]) -> Condition:
        low: cython.size_t = 0
        high = self.constraints.size() - 1
        while low < high:
            middle = (low + high) // 2
            low, high = (
                (middle + 1, high) if self.constraints[middle].number < number else (low, middle)
            )
        each = self.constraints[low]
        places = range(each.start, each.start + each.size)
        xs = tuple([variables[self.terms[at].variable] for at in places])
        weights = tuple([self.terms[at].weight for at in places])
        relation: Any = (
            "<=" if each.shape == SUM_AT_MOST else "=" if each.shape == SUM_EQUAL else "!="
        )
        condition: Condition
        if each.shape >= ANY_OF:
            tests = tuple([Comparison("=", x, value) for x, value in zip(xs, weights, strict=True)])
            condition = Logic("and" if each.shape == ALL_OF else "or", tests)
        elif weights == (1, -1) and not each.constant:
            condition = Comparison(relation, xs[0], xs[1])
        else:
            total = xs[0] if weights == (1,) else Sum(weights, xs)
            condition = Comparison(relation, total, each.constant)
        if each.guard < 0:
            return condition
        guard = Comparison("=", variables[each.guard], 1)
        return Logic("<->" if each.is_reified else "->", (guard, condition))

    def first_broken(self, assignment: Sequence[Number]) -> int | None:
        """The evaluator, for these. Each value must be in its variable's domain."""
        values = vector[int64_t]()
        for value in assignment:
            # No packed constraint has a variable that may be real, or this large.
            values.push_back(value if type(value) is int and -(2**62) < value < 2**62 else 0)
        for each in self.constraints:
            total: int64_t = 0
            for at in range(each.start, each.start + each.size):
                term = self.terms[at]
                if each.shape >= ANY_OF:
                    total += values[term.variable] == term.weight
                else:
                    total += values[term.variable] * term.weight
            holds: cython.bint
            if each.shape >= ANY_OF:
                holds = total == each.size if each.shape == ALL_OF else total > 0
            elif each.shape == SUM_AT_MOST:
                holds = total <= each.constant
            else:
                holds = (total == each.constant) == (each.shape == SUM_EQUAL)
            is_wanted: cython.bint = each.guard < 0 or values[each.guard] == 1
            if is_wanted != holds and (is_wanted or each.is_reified):
                return each.number
        return None
