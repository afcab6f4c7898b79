"""Exact solution of sparse linear equations.

Gaussian elimination takes the pivots that fill in little, by Markowitz's count. FLINT reduces
whatever dense core is left.
"""

from collections import OrderedDict, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any

from flint import fmpq, fmpq_mat

# Coefficients by unknown, and what they sum to.
Equation = tuple[Mapping[int, Any], fmpq]
# An unknown, and the equation that gives it once the steps before have been taken.
Step = tuple[int, Equation]


_LITTLE_FILL = 8
_LARGE_CORE = 30


def triangulate(equations: Sequence[Equation]) -> list[Step]:
    """Unknowns that get no step are free. Equations that clash are not noticed."""
    rows = {number: dict(terms) for number, (terms, _) in enumerate(equations) if terms}
    totals = [total for _, total in equations]
    users: dict[int, set[int]] = defaultdict(set)
    for number, terms in rows.items():
        for unknown in terms:
            users[unknown].add(number)

    steps: list[Step] = []
    waiting = OrderedDict.fromkeys(sorted(rows, key=lambda number: len(rows[number])))
    while waiting:
        number, _ = waiting.popitem(last=False)
        terms = rows[number]
        if not terms:
            continue
        pivot = min(terms, key=lambda unknown: len(users[unknown]))
        if (len(terms) - 1) * (len(users[pivot]) - 1) > _LITTLE_FILL + len(rows):
            continue
        steps.append((pivot, (rows.pop(number), totals[number])))
        for unknown in terms:
            users[unknown].remove(number)
            if len(users[unknown]) == 1:
                waiting.update(dict.fromkeys(users[unknown]))
        for other in list(users[pivot]):
            target, waiting[other] = rows[other], None
            factor = fmpq(target[pivot]) / terms[pivot]
            totals[other] -= factor * totals[number]
            for unknown, a in terms.items():
                target[unknown] = target.get(unknown, 0) - factor * a
                users[unknown].add(other)
                if not target[unknown]:
                    del target[unknown]
                    users[unknown].remove(other)
    return _reduced([(terms, totals[at]) for at, terms in rows.items() if terms]) + steps[::-1]


def substitute(steps: Iterable[Step], values: dict[int, Any]) -> dict[int, Any]:
    """Add each step's unknown to the values of the free ones: numbers, or polynomials."""
    for unknown, (terms, total) in steps:
        for other, a in terms.items():
            if other != unknown:
                total -= a * values[other]
        values[unknown] = total / terms[unknown]
    return values


def solve(equations: Sequence[Equation]) -> dict[int, fmpq]:
    """The solution of equations that have exactly one."""
    return substitute(triangulate(equations), {})


def _reduced(equations: list[Equation]) -> list[Step]:
    if not equations:
        return []
    unknowns = sorted({each for terms, _ in equations for each in terms})
    if len(unknowns) == len(equations) >= _LARGE_CORE:
        # Lifting is many times quicker than reduction, and neither can be interrupted.
        left = fmpq_mat([[terms.get(each, 0) for each in unknowns] for terms, _ in equations])
        with suppress(ZeroDivisionError):
            values = left.solve(fmpq_mat([[total] for _, total in equations]))
            return [(each, ({each: 1}, values[at, 0])) for at, each in enumerate(unknowns)]
    rows = [[terms.get(each, 0) for each in unknowns] + [total] for terms, total in equations]
    echelon, rank = fmpq_mat(rows).rref()
    steps: list[Step] = []
    for *row, total in echelon.tolist()[:rank]:
        terms = {each: a for each, a in zip(unknowns, row, strict=True) if a}
        steps += [(pivot, (terms, total)) for pivot in islice(terms, 1)]
    return steps
