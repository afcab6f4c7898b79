"""What an instance means, against brute force."""

from itertools import pairwise, product
from math import prod
from random import Random

import pytest
from xcsp3_cases import CASES, VALUES, instance, intension, tag

import csp_cli
from csp_cli.frontends.building import combinatorial, extensional

ROWS = list(product(VALUES, repeat=4))


def solutions(text, name="x"):
    found = csp_cli.solve(csp_cli.loads(text), limit=None).solutions
    return sorted(tuple(each[name]) for each in found)


@pytest.mark.parametrize("name", CASES)
def test_each_form_has_its_solutions(name):
    text, holds = CASES[name]
    expected = [row for row in ROWS if holds(*row)]
    assert expected
    assert solutions(instance(text)) == expected


@pytest.mark.parametrize("name", ["starred", "conflicts", "mdd", "nValues", "nValues except"])
def test_the_forms_for_large_constraints_say_the_same(name, monkeypatch):
    monkeypatch.setattr(extensional, "_MOST_ROWS_TO_LIST", 0)
    monkeypatch.setattr(combinatorial, "_MOST_VALUES_FOR_A_TERM", 0)
    test_each_form_has_its_solutions(name)


@pytest.mark.parametrize("seed", range(20))
def test_random_diagrams_and_starred_tables(seed, monkeypatch):
    monkeypatch.setattr(extensional, "_MOST_ROWS_TO_LIST", 0)
    rng = Random(seed)
    layers = [["r"], *[[f"n{depth}{k}" for k in range(2)] for depth in range(3)], ["t"]]
    moves = {
        (node, value): below[at % len(below)]
        for here, below in pairwise(layers)
        for node in here
        for at, value in enumerate(rng.sample(range(-2, 5), 4))
    }

    def is_path(row, node="r"):
        return all(node := moves.get((node, value)) for value in row)

    arcs = "".join(f"({a},{v},{b})" for (a, v), b in moves.items())
    assert solutions(instance(tag("mdd", list="x[]", transitions=arcs))) == list(
        filter(is_path, ROWS)
    )
    patterns = [[rng.choice(VALUES), *rng.choices([*VALUES, *"*" * 9], k=3)] for _ in range(4)]
    written = "".join(f"({','.join(map(str, each))})" for each in patterns)
    matched = {
        row
        for row in ROWS
        for p in patterns
        if all(c in (v, "*") for c, v in zip(p, row, strict=True))
    }
    for kind, expected in ("supports", matched), ("conflicts", set(ROWS) - matched):
        assert solutions(instance(tag("extension", list="x[]", **{kind: written}))) == sorted(
            expected
        )


@pytest.mark.parametrize(("sense", "best"), [("minimize", min), ("maximize", max)])
@pytest.mark.parametrize(
    ("kind", "meaning"),
    [
        ("sum", sum),
        ("product", prod),
        ("minimum", min),
        ("maximum", max),
        ("nValues", lambda terms: len(set(terms))),
        ("lex", tuple),
    ],
)
def test_each_form_of_objective(sense, best, kind, meaning):
    rule, holds = CASES["sum"]
    weighed = tag(sense, f'type="{kind}"', list="x[]", coeffs="2 -1 1 3")
    for goal, weights in (
        (weighed, (2, -1, 1, 3)),
        (f'<{sense} type="{kind}"> x[] </{sense}>', [1] * 4),
    ):
        model = csp_cli.loads(instance(rule, objectives=f"<objectives>{goal}</objectives>"))
        values = [meaning(list(map(int.__mul__, weights, row))) for row in ROWS if holds(*row)]
        assert csp_cli.solve(model).objective == best(values)


def test_an_expression_and_ranked_objectives():
    goals = "<maximize> sub(x[0],x[1]) </maximize><maximize> x[2] </maximize>"
    text = instance(
        intension("lt(x[2],x[0])"),
        objectives=f'<objectives combination="lexico">{goals}</objectives>',
    )
    assert csp_cli.solve(csp_cli.loads(text)).objective == (4, 2)


def test_domains_aliases_holes_and_symbols():
    variables = """<var id="a"> 1 3..4 </var> <var id="b" as="a"/>
        <array id="g" size="[2][2]">
          <domain for="g[0][0]"> 5 </domain> <domain for="g[1][]"> 6 7 </domain> </array>
        <array id="h" size="[3]">
          <domain for="h[1]"> 1 </domain> <domain for="others"> 2 </domain> </array>
        <array id="s" size="[2]" type="symbolic"> red green blue </array>"""
    rules = [
        tag("ordered", list="b a g[][]", operator="lt"),
        intension("and(eq(s[0],green),eq(a,3))"),
        tag("extension", list="s[]", supports="(green,blue)(red,*)"),
    ]
    [found] = csp_cli.solve(
        csp_cli.loads(instance("".join(rules), variables)), limit=None
    ).solutions
    assert found == {
        "a": 3,
        "b": 1,
        "g": [[5, "*"], [6, 7]],
        "h": [2, 1, 2],
        "s": ["green", "blue"],
    }


def test_a_matrix_is_any_two_dimensions_of_an_array():
    text = instance(
        tag("allDifferent", matrix="y[][1][0..1]"), '<array id="y" size="[2][2][3]"> 0 1 </array>'
    )
    assert csp_cli.solve(csp_cli.loads(text), limit=None, count_only=True).found == 2 * 2**8
