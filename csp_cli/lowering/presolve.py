"""What is seen in a model before it is posted: variables that are equal, and cliques of `!=`."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import cython
from cython.cimports.cpython.exc import PyErr_CheckSignals
from cython.cimports.csp_cli.kernel.state.numbers import Int, length
from cython.cimports.libcpp.vector import vector

from csp_cli.model.expressions import Comparison, Sum, Variable
from csp_cli.model.model import Model

# Finding cliques costs up to the square of a variable's degree, so it gets this many steps an edge.
_STEPS_FOR_AN_EDGE = 50


def find_aliases(model: Model) -> dict[int, int]:
    """For each variable that a constraint sets equal to an earlier one, that one. Both by place."""
    leaders = vector[Int]()
    for place in range(len(model.variables) + 1):
        leaders.push_back(place)
    for constraint in model.constraints:
        PyErr_CheckSignals()
        pair = _pair(constraint[0], "=")
        if pair is not None:
            one, other = _leader(leaders.data(), pair[0]), _leader(leaders.data(), pair[1])
            leaders[max(one, other)] = min(one, other)
    moved = [place for place in range(length(leaders)) if leaders[place] != place]
    return {place: _leader(leaders.data(), place) for place in moved}


def find_cliques(model: Model, aliases: Mapping[int, int]) -> list[list[int]]:
    """Sets of four or more places that differ pairwise, each with some pair of its own."""
    ends, degrees = vector[Int](), vector[Int](len(model.variables) + 1, 0)
    for constraint in model.constraints:
        PyErr_CheckSignals()
        pair = _pair(constraint[0], "!=")
        if pair is not None:
            for place in pair:
                ends.push_back(aliases.get(place, place))
                degrees[ends.back()] += 1
    neighbours: defaultdict[int, set[int]] = defaultdict(set)
    allowance = 0
    for edge in range(length(ends) // 2):
        PyErr_CheckSignals()
        one, other = ends[2 * edge], ends[2 * edge + 1]
        if one != other and min(degrees[one], degrees[other]) >= 3:
            neighbours[one].add(other)
            neighbours[other].add(one)
            allowance += _STEPS_FOR_AN_EDGE
    uncovered = {x: set(others) for x, others in neighbours.items()}
    cliques = []
    for x in sorted(neighbours):
        while uncovered[x] and allowance > 0:
            clique, candidates = [x], neighbours[x]
            while candidates:
                PyErr_CheckSignals()
                allowance -= len(candidates)
                clique.append(min(candidates & uncovered[x] or candidates))
                candidates = candidates & neighbours[clique[-1]]
            for member in clique:
                uncovered[member].difference_update(clique)
            if len(clique) > 3:
                cliques.append(clique)
    return cliques


@cython.cfunc
def _pair(condition: Any, relation: str) -> Any:
    """The places of x and y, if it is `x relation y` or `x - y relation 0`."""
    if type(condition) is not Comparison:
        return None
    written, left, right = cython.cast(tuple, condition)
    if written != relation:
        return None
    if type(left) is Sum and right == 0 and not left[2] and left[0] in ((1, -1), (-1, 1)):
        left, right = left[1]
    if type(left) is Variable and type(right) is Variable:
        return left.index + 1, right.index + 1
    return None


@cython.cfunc
@cython.exceptval(check=False)
def _leader(leaders: cython.pointer[Int], place: Int) -> Int:
    while leaders[place] != place:
        leaders[place] = leaders[leaders[place]]
        place = leaders[place]
    return place
