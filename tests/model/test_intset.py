from hypothesis import given, settings
from hypothesis import strategies as st

from csp_cli import IntSet

intervals = st.lists(st.tuples(st.integers(-9, 9), st.integers(-9, 9)), max_size=5)


def plain(pieces):
    return {value for low, high in pieces for value in range(low, high + 1)}


@settings(max_examples=300, derandomize=True, deadline=None, database=None)
@given(intervals, intervals)
def test_it_agrees_with_python_sets(first, second):
    a, b, x, y = IntSet(first), IntSet(second), plain(first), plain(second)
    assert (list(a), a.size, a == b) == (sorted(x), len(x), x == y)
    assert {value for value in range(-11, 12) if value in a} == x
    assert (set(a | b), set(a & b), set(a - b)) == (x | y, x & y, x - y)
