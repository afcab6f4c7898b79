"""Verdicts, bounds, optima and counts, on regions that are often flat or degenerate."""

from collections import Counter
from random import Random

import pytest
import z3
from random_models import load
from with_z3 import Peer, is_solution, random_real_text, random_sum

import csp_cli

ALGORITHMS = ["auto", "polysa", "hsa", "simplex"]


@pytest.fixture(params=["as for small systems", "as for large ones"], autouse=True)
def _size(request, monkeypatch):
    if request.param == "as for large ones":
        monkeypatch.setattr("csp_cli.polyhedron.hull._PUSHES", 0)
        monkeypatch.setattr("csp_cli.polyhedron.simplex._LARGE", 1)


def models(count, objectives=0, **shape):
    for seed in range(count):
        rng = Random(seed)
        text, names = random_real_text(rng, rng.randint(1, 4), rows=rng.randint(1, 6), **shape)
        if objectives:
            terms = [random_sum(rng, names) for _ in range(rng.randint(1, objectives))]
            if "n1" in names and rng.random() < 0.3:
                terms[0] = "n0 * n1 - n0"
            text += f"\n{rng.choice(['minimize', 'maximize'])} {', '.join(terms)}"
        yield text, load(text)


@pytest.mark.parametrize("shape", [{}, {"polynomials": 2}, {"integers": 2}])
def test_verdicts_and_witnesses(shape):
    verdicts = Counter()
    for text, model in models(80, **shape):
        expected = "sat" if Peer(model).allows() else "unsat"
        verdicts[expected] += 1
        for algorithm in ALGORITHMS:
            result = csp_cli.solve(model, limit=4, algorithm=algorithm)
            assert result.status == expected, text
            assert all(is_solution(model, each) for each in result.solutions), text
            assert len({tuple(each.values()) for each in result.solutions}) == result.found
        if result.found < 4:
            peer = Peer(model)
            others = [
                z3.Or([u != peer.term(each[x.name]) for x, u in peer.unknowns.items()])
                for each in result.solutions
            ]
            assert not peer.allows(*others), text
    assert min(verdicts["sat"], verdicts["unsat"]) > 15


def test_bounds_are_those_of_the_closed_polyhedron():
    for text, model in models(60):
        first, *others = (csp_cli.filter(model, "polysa", algorithm=each) for each in ALGORITHMS)
        assert all((each.status, each.ranges) == (first.status, first.ranges) for each in others)
        assert (first.status == "consistent") == Peer(model).allows(), text
        closed = Peer(model, closed=True)
        for x, u in closed.unknowns.items() if first.ranges else ():
            low, high = first.ranges[x.name]
            assert closed.has_infimum(u, low, True), text
            assert closed.has_infimum(-u, -high, True), text


@pytest.mark.parametrize("level", ["nc", "gac", "polysa", "sac,polysa"])
def test_no_level_loses_a_solution_of_a_mixed_model(level):
    for text, model in models(50, integers=2):
        result, peer = csp_cli.filter(model, level), Peer(model)
        outside = [result.status == "unsat"]
        for x, u in peer.unknowns.items() if result.status == "consistent" else ():
            kept = [result.ranges[x.name]] if x.real else result.domains[x.name].intervals
            outside.append(z3.And([z3.Or(u < peer.term(a), u > peer.term(b)) for a, b in kept]))
        assert not peer.allows(z3.Or(outside)), text


@pytest.mark.parametrize("shape", [{}, {"integers": 2}])
def test_ranked_optima_and_their_limits(shape):
    outcomes = Counter()
    for text, model in models(150, objectives=3, **shape):
        result, peer = csp_cli.solve(model, limit=1 + len(text) % 2), Peer(model)
        outcomes[result.status] += 1
        if result.status == "unsat":
            assert not peer.allows(), text
            continue
        assert all(is_solution(model, each) for each in result.solutions), text
        best = result.objective if result.status == "optimal" else result.bound
        values = best if isinstance(best, tuple) else (best,)
        sign, settled = 1 if model.objective.sense == "minimize" else -1, []
        for rank, (term, least) in enumerate(zip(model.objective.terms, values, strict=False), 1):
            attained = result.status == "optimal" or rank < len(values)
            assert peer.has_infimum(sign * peer.term(term), sign * least, attained, *settled), text
            settled.append(peer.term(term) == peer.term(least))
    assert min(outcomes[each] for each in ("sat", "optimal", "unsat")) > 5


def test_shown_integers_are_counted():
    for text, _ in models(40, integers=2):
        model = load(text + "\nshow n0")
        peer = Peer(model)
        [(n0, u)] = [pair for pair in peer.unknowns.items() if pair[0].name == "n0"]
        found = sorted(each["n0"] for each in csp_cli.solve(model, limit=None).solutions)
        assert found == [value for value in n0.domain if peer.allows(u == value)], text
