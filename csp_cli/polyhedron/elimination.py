"""Exact solution of sparse linear equations.

An equation with one open unknown can be solved at once, and an unknown that is in one equation can
wait until last. FLINT reduces whatever dense core is left.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from typing import Any

from flint import fmpq, fmpq_mat

# Coefficients by unknown, and what they sum to.
Equation = tuple[Mapping[int, Any], fmpq]
# An unknown, and the equation that gives it once the steps before have been taken.
Step = tuple[int, Equation]


def triangulate(equations: Sequence[Equation]) -> list[Step]:
    """Unknowns that get no step are free. Equations that clash are not noticed."""
    open_in = {number: set(terms) for number, (terms, _) in enumerate(equations)}
    users: dict[int, set[int]] = defaultdict(set)
    for number, unknowns in open_in.items():
        for unknown in unknowns:
            users[unknown].add(number)

    first: list[Step] = []
    ready = [number for number, unknowns in open_in.items() if len(unknowns) <= 1]
    for number in ready:
        for unknown in list(open_in.pop(number)):
            first.append((unknown, equations[number]))
            for other in users.pop(unknown) - {number}:
                open_in[other].remove(unknown)
                if len(open_in[other]) == 1:
                    ready.append(other)

    last: list[Step] = []
    lonely = [unknown for unknown, numbers in users.items() if len(numbers) == 1]
    for unknown in lonely:
        for number in list(users[unknown]):
            last.append((unknown, equations[number]))
            for other in open_in.pop(number):
                users[other].remove(number)
                if len(users[other]) == 1:
                    lonely.append(other)

    core = _reduced([equations[number] for number in open_in], substitute(first, {}))
    return first + core + last[::-1]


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


def _reduced(equations: list[Equation], known: Mapping[int, fmpq]) -> list[Step]:
    if not equations:
        return []
    unknowns = sorted({each for terms, _ in equations for each in terms} - known.keys())
    rows = [
        [terms.get(each, 0) for each in unknowns]
        + [total - sum([a * known[each] for each, a in terms.items() if each in known])]
        for terms, total in equations
    ]
    echelon, rank = fmpq_mat(rows).rref()
    steps: list[Step] = []
    for *row, total in echelon.tolist()[:rank]:
        terms = {each: a for each, a in zip(unknowns, row, strict=True) if a}
        steps += [(pivot, (terms, total)) for pivot in islice(terms, 1)]
    return steps
