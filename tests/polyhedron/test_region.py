"""The paper's algorithms, and the region as rows and disequations come and go."""

from fractions import Fraction
from itertools import combinations
from random import Random

import pytest
from flint import fmpq
from random_models import load
from with_z3 import Peer, is_solution, random_real_text

import csp_cli
from csp_cli.base.budget import Budget
from csp_cli.polyhedron import row_bounds
from csp_cli.polyhedron.elimination import substitute, triangulate
from csp_cli.polyhedron.geometry import Linear, Point, fraction, span_of
from csp_cli.polyhedron.reading import parts_of
from csp_cli.polyhedron.region import Region
from csp_cli.polyhedron.sample import Sample


def region_of(model, algorithm):
    region = Region(Budget(), algorithm)
    for variable in model.variables:
        region.set_span(variable.index, span_of(variable.real))
    return region


def stats_of(text, algorithm):
    return csp_cli.solve(load(text), algorithm=algorithm).stats


@pytest.mark.parametrize("algorithm", ["polysa", "hsa"])
@pytest.mark.parametrize(
    ("constraints", "case"),
    [
        ("x + y <= 6; x != y", "{}: a vertex"),
        ("x != 0; x != 4", "{}: a convex combination"),
        ("x + y <= 4; x + y >= 4; x != 0; y != 0", "{}: a point of a face"),
        ("x + y <= 4; x + y > 4", "simplex: an excluded face"),
        ("x + y <= 4; x - y >= 5", "simplex: rows that conflict"),
    ],
)
def test_the_cases_of_the_paper(constraints, case, algorithm):
    stats = stats_of(f"real x, y in 0..4; {constraints}", algorithm)
    assert stats["decided_by"] == case.format(algorithm)


@pytest.mark.parametrize(("n", "hsa", "polysa"), [(3, 8, 8), (11, 2048, 2048), (13, 8192, 4394)])
def test_corners(n, hsa, polysa):
    text = f"real x[1..{n}] in 0..1; sum(x) <= 100"
    for algorithm, corners in (("hsa", hsa), ("polysa", polysa)):
        stats = stats_of(text, algorithm)
        assert (stats["vertices"], stats["redundant_rows"]) == (corners, 1)


def test_hsa_refuses_what_it_cannot_hold():
    with pytest.raises(csp_cli.ModelError, match=r"2\^40 corners"):
        stats_of("real x[1..40] in 0..1", "hsa")


def test_the_simplex_answers_where_the_sample_is_lost():
    stats = stats_of("real x[1..20] in 0..1; sum(x) <= 0.5", "polysa")
    assert (stats["vertices"], stats["decided_by"]) == (0, "simplex: a vertex")


@pytest.mark.parametrize("seed", range(30))
def test_hsa_keeps_exactly_the_vertices(seed):
    """By the definition: the points of the region where three independent faces meet."""
    rng = Random(seed)
    model = load("real x[1..3] in -1..2")
    region = region_of(model, "hsa")
    sample = Sample(region.system, True, 0, Budget())
    for _ in range(5):
        row = Linear.of({c: rng.randint(-2, 2) for c in range(3)}).at_most(fmpq(rng.randint(0, 2)))
        region.system.add(row)
        sample.cut(row)
    rows = map(region.system.row, region.system.limits)
    faces = [(dict(row.direction.terms()), s * bound) for row in rows for s, bound in row.sides()]
    meetings = [triangulate(three) for three in combinations(faces, 3)]
    points = [Point(substitute(steps, {})) for steps in meetings if len(steps) == 3]
    kept = map(sample._exact_vertex, range(len(sample)))
    expected = filter(region.system.contains, points)
    assert {frozenset(p.values.items()) for p in kept} == {
        frozenset(p.values.items()) for p in expected
    }


@pytest.mark.parametrize("algorithm", ["hsa", "simplex"])
@pytest.mark.parametrize("seed", range(8))
def test_changes_give_what_a_fresh_start_gives(seed, algorithm):
    rng = Random(seed)
    model = load(random_real_text(rng, rows=60, polynomials=5)[0])
    region, present = region_of(model, algorithm), []
    for _ in range(60):
        if present and (rng.random() < 0.3 or not region.decide()):
            region.remove(present.pop(rng.randrange(len(present)))[1])
        else:
            constraint = rng.choice(model.constraints)
            present.append((constraint, parts_of(constraint)))
            region.add(present[-1][1])
        now = model._replace(constraints=tuple(constraint for constraint, _ in present))
        point = region.decide()
        assert bool(point) == Peer(now).allows()
        if point:
            assert is_solution(
                now, {x.name: fraction(point.values[x.index]) for x in now.variables}
            )


def test_a_disequation_comes_and_goes_without_cutting_or_pivoting():
    model = load("real x, y in 0..4; x + y <= 6; x != y; x * y != 0")
    region, (row, *disequations) = region_of(model, "hsa"), map(parts_of, model.constraints)
    region.add(row)
    region.decide()
    sample = region._sample
    for change in (region.add, region.remove):
        for each in disequations:
            change(each)
            assert region.decide()
    assert (region._sample, region.simplex.pivots) == (sample, 0)


@pytest.mark.parametrize("seed", range(6))
def test_large_systems_agree_with_and_without_proposals(seed, monkeypatch):
    rng = Random(seed)
    rows = [
        " + ".join(f"({rng.randint(-9, 9)}) * x[{j}]" for j in range(1, 22))
        + f" <= {rng.randint(-25, 20)}"
        for _ in range(36)
    ]
    model = load("real x[1..21] in -5..5; maximize sum(x)\n" + "\n".join(rows))
    proposed = csp_cli.solve(model)
    assert proposed.stats["proposed_bases"] > 0
    assert proposed.stats["pivots"] == 0
    monkeypatch.setattr("csp_cli.polyhedron.simplex._LARGE", 1000)
    exact = csp_cli.solve(model)
    assert (proposed.status, proposed.objective) == (exact.status, exact.objective)


@pytest.mark.parametrize(("gap", "status"), [("1e-30", "unsat"), ("0", "sat"), ("-1e400", "sat")])
def test_what_floats_cannot_see_is_not_left_to_them(gap, status):
    text = "real x[1..30] in 0..9; forall i in 1..29: x[i+1] >= x[i] + 0.1\n"
    text += f"x[30] - x[1] <= 2.9 - {gap}"
    assert csp_cli.solve(load(text)).status == status


def test_bounds_that_converge_only_in_the_limit():
    result = csp_cli.filter(load("real x, y in 0..10; x <= 0.999y + 0.001; y <= x"), "gac")
    assert result.ranges == {"x": (0, 1), "y": (0, 1)}


@pytest.mark.parametrize("seed", range(40))
def test_the_jump_lands_where_narrowing_ends(seed):
    model = load(random_real_text(Random(seed))[0])
    rows = [parts.row for parts in map(parts_of, model.constraints) if parts.row]
    stepped, jumped = ({x.index: span_of(x.real) for x in model.variables} for _ in range(2))
    settled = row_bounds.narrow(stepped, rows, Budget())
    if settled:
        assert row_bounds._jump_to_limit(jumped, rows, Budget())
        assert jumped == stepped
    elif settled is None and row_bounds.close(stepped, rows, Budget()):
        jumped = dict(stepped)
        assert row_bounds.narrow(jumped, rows, Budget())
        assert jumped == stepped


def test_polysa_tightens_integers_and_does_not_creep():
    model = load("domain x, y in 0..10; x + y <= 10; x - y <= 0")
    assert csp_cli.filter(model, "gac").domains["x"].max == 10
    assert csp_cli.filter(model, "polysa").domains["x"].max == 5
    assert csp_cli.solve(model, limit=None, maintain="polysa").found == 36
    wide = load("domain x, y, z in 0..10^12; x = 2y; x = 2z + 1")
    assert csp_cli.filter(wide, "polysa").domains["x"].min > 0


def test_a_strict_chain_needs_few_optimisations():
    chain = "real t[1..200] in 0..1000; forall i in 1..199: t[i] + 1.5 < t[i+1]"
    result = csp_cli.solve(load(f"{chain}; minimize t[200]"))
    assert result.bound == Fraction(597, 2)
    assert result.stats["proposed_bases"] < 30
    assert csp_cli.filter(load(chain), "polysa").stats["proposed_bases"] < 30


@pytest.mark.parametrize(
    "constraints",
    ["x + u <= y; y < z; z < x", "x - y = u; 0.2 <= u <= 0.8", "x + u = y; 0 < u < 1"],
)
def test_wide_integers_are_not_walked_through(constraints):
    result = csp_cli.solve(load(f"domain x, y, z in 0..10^9; real u in 0..1; {constraints}"))
    assert (result.status, result.stats["nodes"]) == ("unsat", 0)
