"""The meanings of the packing, precedence and optional forms, against plain predicates."""

from itertools import combinations, product

import pytest
from random_models import load

import csp_cli

D, W = (2, 3, 1), (3, 2, 2)


def are_apart(x, on):
    tasks = [set(range(s, s + d)) for s, d, is_on in zip(x, D, on, strict=True) if is_on]
    return all(a.isdisjoint(b) for a, b in combinations(tasks, 2))


def peak(x, on):
    tasks = [(s, d, w) for s, d, w, is_on in zip(x, D, W, on, strict=True) if is_on]
    return max(sum(w for s, d, w in tasks if s <= time < s + d) for time in range(7))


def weight_in(x, number):
    return sum(w for at, w in zip(x, W, strict=True) if at == number)


def cells(x, y):
    boxes = zip(x, y, D, (1, 1, 2), strict=True)
    return [cell for a, b, w, h in boxes for cell in product(range(a, a + w), range(b, b + h))]


@pytest.mark.parametrize(
    ("text", "holds"),
    [
        (f"disjunctive(x, {[*D]}, y)", are_apart),
        (
            f"disjunctive(x, {[*D]}, [y[1] = 0, true, x[3] > 0])",
            lambda x, y: are_apart(x, (not y[0], 1, x[2])),
        ),
        (f"cumulative(x, {[*D]}, {[*W]}, 4, y)", lambda x, y: peak(x, y) <= 4),
        ("cumulative(x, [1, 1, 1], [-1, 0, 0], 0, y)", lambda x, y: not y[0]),
        (f"bin_packing(4, x, {[*W]})", lambda x, y: max(weight_in(x, b) for b in x) <= 4),
        (
            f"bin_packing_capa([5, 2], x, {[*W]})",
            lambda x, y: set(x) <= {1, 2} and weight_in(x, 1) <= 5 and weight_in(x, 2) <= 2,
        ),
        (
            f"bin_packing_load([3 + 2 * y[1], 4 - 2 * y[2]], x, {[*W]})",
            lambda x, y: (
                set(x) <= {1, 2}
                and [weight_in(x, 1), weight_in(x, 2)] == [3 + 2 * y[0], 4 - 2 * y[1]]
            ),
        ),
        (f"diffn(x, y, {[*D]}, [1, 1, 2])", lambda x, y: len(set(cells(x, y))) == 7),
        ("value_precede(3, 1, x)", lambda x, y: 1 not in x or 3 in x[: x.index(1)]),
        (
            "value_precede_chain([0, 1, 2, 3], x)",
            lambda x, y: all(v <= max([-1, *x[:at]]) + 1 for at, v in enumerate(x)),
        ),
    ],
)
def test_the_solutions(text, holds):
    found = csp_cli.solve(
        load(f"domain x[1..3] in 0..3; domain y[1..3] in 0..1; {text}"), limit=None
    )
    every = product(product(range(4), repeat=3), product(range(2), repeat=3))
    expected = [(x, y) for x, y in every if holds(x, y)]
    assert sorted((tuple(each["x"]), tuple(each["y"])) for each in found.solutions) == expected
    assert expected


def test_bins_may_have_any_numbers():
    text = "domain x[1..3] in 0..10^9\nbin_packing(4, x, [3, 2, 2])\nx[1] = x[2]"
    assert csp_cli.solve(load(text)).status == "unsat"


def test_a_list_of_the_wrong_length_is_located():
    with pytest.raises(csp_cli.ModelError, match="one length") as caught:
        load("domain x[1..2] in 0..3\ndisjunctive(x, [1, 1], [true])")
    assert caught.value.location.column == 24
