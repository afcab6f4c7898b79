"""What models mean: the evaluator's solutions, against the same thing said in Python."""

import itertools
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import csp_cli
from csp_cli import Source
from csp_cli.model.evaluator import holds
from csp_cli.model.expressions import Sum
from csp_cli.model.traversal import children

VALUES = range(-3, 4)
PAIRS = list(itertools.product(VALUES, VALUES))
PRELUDE = """
domain x, y in -3..3
let v = [3, 1, 2]
let m = [[1, 2], [3, -1], [0, 2]]
let ragged = [[1], [2, 3]]
let odd = {-3, -1, 1, 3}
let flags = [true, false, true]
"""
V = {1: 3, 2: 1, 3: 2}
M = {(1, 1): 1, (1, 2): 2, (2, 1): 3, (2, 2): -1, (3, 1): 0, (3, 2): 2}


def load(statement):
    return csp_cli.load(Source("m.csp", PRELUDE + statement))


def solutions(model):
    return [p for p in PAIRS if all(holds(each.condition, p) for each in model.constraints)]


MEANINGS = {
    # Precedence
    "-x^2 = y - 1": lambda x, y: -(x**2) == y - 1,
    "2x^2 = y": lambda x, y: 2 * x**2 == y,
    "2 x = 3(y + 1)": lambda x, y: 2 * x == 3 * (y + 1),
    "2abs(x) = y": lambda x, y: 2 * abs(x) == y,
    "x = 2^3^0": lambda x, y: x == 2,
    "x = -2^2 + 1": lambda x, y: x == -3,
    "x - y - 1 = 0": lambda x, y: x - y - 1 == 0,
    "x - (y - 1) = 0": lambda x, y: x - y + 1 == 0,
    "6 div 2x = y": lambda x, y: x != 0 and 6 // (2 * x) == y,
    "-x div 2 = y": lambda x, y: (-x) // 2 == y,
    "3 * x div 2 * 2 = y": lambda x, y: 3 * x // 2 * 2 == y,
    "x in 0..1 + 1": lambda x, y: 0 <= x <= 2,
    "not x = 1 and y = 1 or x = y": lambda x, y: (x != 1 and y == 1) or x == y,
    "x > 0 -> y > 0 -> x = y": lambda x, y: x <= 0 or y <= 0 or x == y,
    "x > 0 -> y > 0 <-> x = y": lambda x, y: (x <= 0 or y > 0) == (x == y),
    "if x > 0 then y = 1 else y = 2 or x = y": lambda x, y: y == 1 if x > 0 else y in (2, x),
    "y = if x > 0 then 1 else 2 + 1": lambda x, y: y == (1 if x > 0 else 3),
    "x<-1": lambda x, y: x < -1,
    "-3<x<-y<2": lambda x, y: -3 < x < -y < 2,
    # Exact numbers
    "x / 2 = y": lambda x, y: x == 2 * y,
    "x / 2 * 3 = y": lambda x, y: 3 * x == 2 * y,
    "0.1x + 0.2x = 0.3y": lambda x, y: x == y,
    "2.5e-1 x = y / 4": lambda x, y: x == y,
    "1e1x = 1E+1": lambda x, y: x == 1,
    "(x / 2)^2 = y": lambda x, y: x * x == 4 * y,
    "(4x / 2) mod 4 = y": lambda x, y: 2 * x % 4 == y,
    "x / 2 in 0..1": lambda x, y: x in (0, 2),
    "x = -7 div 3 and y = 7 mod -3": lambda x, y: (x, y) == (-3, -2),
    # Undefined terms
    "y = 0 or 6 div y = 3": lambda x, y: y in (0, 2),
    "0 * (6 div y) = 0": lambda x, y: y != 0,
    "not (x mod y = 0)": lambda x, y: y == 0 or x % y != 0,
    "x ^ y = 1": lambda x, y: y >= 0 and x**y == 1,
    "x = 0^0": lambda x, y: x == 1,
    "x != 2^-1 or y = 0": lambda x, y: y == 0,
    "(1 div y = 1) + 1 = x": lambda x, y: x == 1 + (y == 1),
    "v[x] not in {1}": lambda x, y: x in (1, 3),
    "not alldifferent(v[x], y)": lambda x, y: x not in V or V[x] == y,
    "(if y = 0 then 1 else 3 div y) = x": lambda x, y: x == (3 // y if y else 1),
    "forall i in 0..1: x >= (if i = 0 then 0 else v[i])": lambda x, y: x >= 3,
    "forall i in -1..0 where 2^i = 1: x = i": lambda x, y: x == 0,
    # Conditions
    "-1 <= x < y": lambda x, y: -1 <= x < y,
    "2 > x >= y": lambda x, y: 2 > x >= y,
    "x = y = 1": lambda x, y: x == y == 1,
    "not 0 < x < y": lambda x, y: not 0 < x < y,
    "(x > 0) = (y > 0)": lambda x, y: (x > 0) == (y > 0),
    "true + (x in odd) = y": lambda x, y: 1 + x % 2 == y,
    "(false <-> x > 0) and (y > 0 -> false)": lambda x, y: x <= 0 and y <= 0,
    "all(x != i for i in odd) and any(y = 1, [y = 2])": lambda x, y: x % 2 == 0 and y in (1, 2),
    "all([]) and not any([])": lambda x, y: True,
    "flags[x]": lambda x, y: x in (1, 3),
    # Lists and sets
    "m[x, y] = 2": lambda x, y: M.get((x, y)) == 2,
    "m[x][y] != 2": lambda x, y: M.get((x, y), 2) != 2,
    "m[x, 2] = y": lambda x, y: M.get((x, 2)) == y,
    "m[.., 1][x] = y": lambda x, y: M.get((x, 1)) == y,
    "sum(m[x]) = y": lambda x, y: x in V and M[x, 1] + M[x, 2] == y,
    "max(m[.., x]) = y": lambda x, y: (x, y) in ((1, 3), (2, 2)),
    "ragged[x, y] > 0": lambda x, y: (x, y) in ((1, 1), (2, 1), (2, 2)),
    "sum(v[2..3]) = x": lambda x, y: x == 3,
    "[x, 1 div y][x] = 1": lambda x, y: x == 1 or (x, y) == (2, 1),
    "[i * i for i in 0..2 where i != 1][x] = y": lambda x, y: (x, y) == (1, 0),
    "x in {-3, 0..1, 2..1, odd}": lambda x, y: x in (-3, -1, 0, 1, 3),
    "x in {2i for i in 0..1}": lambda x, y: x in (0, 2),
    "x = len(m) / 2 and y = len(m[1])": lambda x, y: (x, y) == (3, 2),
    "x = len(1..10^20) - max(1..10^20) + sum([])": lambda x, y: x == 0,
    "sum(x = i for i in 0..2, j in i..2) = y": lambda x, y: y == (3 - x if x >= 0 else 0),
    "sum(x for x in 1..2) = x": lambda x, y: x == 3,
    "forall i in 0..3 where i > 0 and v[i] > 1: x != i": lambda x, y: x not in (1, 3),
    "forall i in 1..2: forall j in 1..i: x != i + j": lambda x, y: x not in (2, 3),
    # Globals
    "alldiff(x, [y, 1])": lambda x, y: len({x, y, 1}) == 3,
    "alldifferent(v) and not alldifferent(m)": lambda x, y: True,
    "table([x, y], m)": lambda x, y: (x, y) in ((1, 2), (3, -1), (0, 2)),
    "x = 0 or not table([x + 1], [[2], [1 + 2]])": lambda x, y: x not in (1, 2),
    "table([3, -1], m) and not table([x], [])": lambda x, y: True,
}


@pytest.mark.parametrize("statement", MEANINGS)
def test_meaning(statement):
    assert solutions(load(statement)) == [p for p in PAIRS if MEANINGS[statement](*p)]


# A random expression is a pair: its text, and the same in Python, where undefined raises.


def power(base, exponent):
    if exponent < 0:
        raise ZeroDivisionError
    return base**exponent


def guarded(comparison):
    try:
        return comparison()
    except (ZeroDivisionError, KeyError):
        return False


def form(text, python, *parts):
    return st.tuples(*parts).map(
        lambda each: (text.format(*[p[0] for p in each]), python.format(*[p[1] for p in each]))
    )


def same(*texts):
    return st.sampled_from([(text, text) for text in texts])


def terms(depth):
    leaf = same("x", "y", "0", "1", "2", "(-3)")
    if depth == 0:
        return leaf
    term, variable, condition = terms(depth - 1), same("x", "y"), conditions(depth - 1)
    return st.one_of(
        leaf,
        form("({} - {} + {})", "({} - {} + {})", term, term, term),
        form("({} * {})", "({} * {})", term, term),
        form("(-2({}))", "(-2 * {})", term),
        form("({} div {})", "({} // {})", term, variable),
        form("({} mod {})", "({} % {})", term, variable),
        form("({} ^ {})", "power({}, {})", term, leaf),
        form("min({}, abs({}))", "min({}, abs({}))", term, term),
        form("sum({}, [{}])", "({} + {})", term, term),
        form("v[{} + {}]", "V[{} + {}]", variable, term),
        form("(if {} then {} else {})", "({1} if {0} else {2})", condition, term, term),
        form("({} + 0)", "({} + 0)", condition),
    )


def conditions(depth):
    term = terms(depth)
    leaf = st.one_of(
        same("(x < y)"),
        form("({} = {})", "guarded(lambda: {} == {})", term, term),
        form("({} / 2 <= {} / 3)", "guarded(lambda: F({}, 2) <= F({}, 3))", term, term),
        form("({} not in odd)", "guarded(lambda: {} not in (-3, -1, 1, 3))", term),
    )
    if depth == 0:
        return leaf
    inner = conditions(depth - 1)
    return st.one_of(
        leaf,
        form("({} and not {})", "({} and not {})", inner, inner),
        form("({} or {})", "({} or {})", inner, inner),
        form("({} -> {})", "(not {} or {})", inner, inner),
        form("({} <-> {})", "({} == {})", inner, inner),
    )


def parts_of(expression):
    yield expression
    for child in children(expression):
        yield from parts_of(child)


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(conditions(2))
def test_random_conditions_mean_what_python_says(condition):
    text, python = condition
    names = {"power": power, "guarded": guarded, "F": Fraction, "V": V}
    expected = eval(f"lambda x, y: {python}", names)
    model = load(text)
    assert solutions(model) == [p for p in PAIRS if expected(*p)]
    for part in (p for each in model.constraints for p in parts_of(each.condition)):
        if isinstance(part, Sum):
            assert not any(isinstance(term, Sum | int | Fraction) for term in part.terms)
            numbers = (part.constant, *part.coefficients)
            assert all(type(each) is int or each.denominator > 1 for each in numbers)
