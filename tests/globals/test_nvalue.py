"""`nvalue`, against the number of ways to use exactly k of 4 values in 5 places."""

import pytest
from random_models import load

import csp_cli


@pytest.mark.parametrize(("k", "count"), [(0, 0), (1, 4), (2, 180), (3, 600), (4, 240), (5, 0)])
def test_counts(k, count):
    def counted(constraint):
        model = load(f"domain x[1..5] in 1..4; {constraint}")
        return csp_cli.solve(model, limit=None, count_only=True).found

    assert counted(f"nvalue(x, {k})") == count
    assert counted(f"not nvalue(x, {k})") == 4**5 - count


def test_wide_domains():
    model = load("domain x[1..3] in 1..1000; forall i in 1..3: x[i] mod 250 = 0; nvalue(x, 2)")
    assert csp_cli.solve(model, limit=None, count_only=True).found == 6 * 6
