"""Each pass alone, and all together, against brute force over the Model."""

from functools import partial
from itertools import combinations
from random import Random

import pytest
from random_models import all_assignments, load

import csp_cli
from csp_cli.flat.listing import rows_of
from csp_cli.lowering import for_search
from csp_cli.model.evaluator import value
from csp_cli.presolve import Keeps, presolve
from csp_cli.presolve.passes import PASSES

MODELS = 60
BOOLEANS, INTEGERS = "abcde", "xyz"
DOMAINS = "domain a, b, c, d in 0..1; domain e in 3..4; domain x, y in -1..2; domain z in {0, 2, 3}"


def total(rng, names, size, factors=(1, 1, -1, 2, -3, 7)):
    return " + ".join(f"{rng.choice(factors)} * {name}" for name in rng.sample(names, size))


def literal(rng):
    name = rng.choice(BOOLEANS + BOOLEANS + INTEGERS)
    return f"{name} {rng.choice(['=', '!=', '>=', '<'])} {4 if name == 'e' else rng.randint(1, 2)}"


def mixed(rng):
    """Statements of the kinds that the passes look for."""
    names, shared = BOOLEANS + INTEGERS, total(rng, BOOLEANS + INTEGERS, rng.randint(2, 3))

    def compared(left):
        return f"{left} {rng.choice(['<=', '<=', '>=', '>=', '=', '!='])} {rng.randint(-2, 5)}"

    kinds = [
        lambda: compared(total(rng, names, rng.randint(2, 4))),
        lambda: compared(total(rng, "abcd", rng.randint(3, 4), (1, 1, 1, -1, 2))),
        lambda: f"{compared(shared)}; {literal(rng)} -> {compared(shared)}",
        lambda: f"{compared(shared)}; {compared(f'-2 * ({shared})')}",
        lambda: f"{literal(rng)} <-> {literal(rng)}",
        lambda: f"{literal(rng)} <-> {compared(total(rng, names, 2))}",
        lambda: "; ".join([" or ".join(literal(rng) for _ in range(rng.randint(2, 3)))] * 2),
        lambda: "{} = {}".format(*rng.sample(INTEGERS, 2)),
        lambda: f"{rng.choice(INTEGERS)} = {total(rng, 'abcd', 1)} + {rng.randint(-1, 1)}",
        lambda: rng.choice(["alldifferent(x, y + 1, z)", "x * y <= z", "max(a, x) = y mod 3"]),
    ]
    return DOMAINS, [rng.choice(kinds)() for _ in range(rng.randint(1, 5))], names


def graph(domain, size, edge):
    def make(rng):
        names = [f"v{at}" for at in range(size)]
        edges = [edge.format(*pair) for pair in combinations(names, 2) if rng.random() < 0.95]
        return f"domain {', '.join(names)} in {domain}", edges, names

    return make


def boolean_rows(rng):
    def row():
        guard = rng.choice(["", "", "x = 1 -> "])
        left = total(rng, "abcde", rng.randint(3, 4), rng.choice([(1,), (1, -1), (2, 3)]))
        return f"{guard}{left} {rng.choice(['<=', '>=', '='])} {rng.randint(1, 4)}"

    return "domain a, b, c, d, e in 0..1; domain x in 0..2", [row(), row(), row()], "abcdex"


def long_rows(rng):
    names = [f"v{at}" for at in range(6)]
    shared = total(rng, names, 6, (1, 2, 3))
    rows = [f"{shared} <= {rng.randint(3, 9)}", f"{shared} {rng.choice(['=', '>='])} t"]
    return f"domain {', '.join(names)} in 0..1; domain t in -2..12", rows, [*names, "t"]


def wide(rng):
    far = rng.randint(4096, 5000)
    rows = [f"{total(rng, 'pqr', rng.randint(2, 3), (1, -1))} <= {far // 2}" for _ in range(4)]
    return f"domain p, q, r in {{0, 1, {far // 2}, {far - 1}, {far}}}", rows, "pqr"


MAKERS = {
    "all_different": graph("1..4", 5, "{} != {}"),
    "cliques": graph("0..1", 9, "{} = 0 or {} = 0"),
    "boolean_rows": boolean_rows,
    "parallel_sums": long_rows,
    "wide_rows": wide,
}


def agrees_with_brute_force(make, rng):
    """Returns the names of the passes that changed the model."""
    domains, statements, names = make(rng)
    text = "\n".join([domains, *statements])
    model = load(text)
    solutions = all_assignments(model)
    listed = csp_cli.solve(model, limit=None)
    assert sorted(tuple(each.values()) for each in listed.solutions) == solutions, text
    assert csp_cli.solve(model, limit=None, count_only=True).found == len(solutions), text
    costs = [total(rng, names, rng.randint(1, 3)) for _ in range(rng.choice([1, 1, 2]))]
    model = load(text := f"{text}\nminimize {', '.join(costs)}")
    ranks = [tuple(value(term, each) for term in model.objective.terms) for each in solutions]
    best = csp_cli.solve(model)
    objective = best.objective if isinstance(best.objective, tuple) else (best.objective,)
    assert objective == min(ranks, default=(None,)), text
    count = csp_cli.solve(model, limit=None, count_only=True).found
    assert count == ranks.count(objective), text
    return f"{listed.stats.get('reductions')}, {best.stats.get('reductions')}"


@pytest.mark.parametrize("each", PASSES, ids=lambda each: each.name)
def test_a_pass_alone(each, monkeypatch):
    monkeypatch.setattr(for_search, "presolve", partial(presolve, passes=[each]))
    rng, make = Random(each.name), MAKERS.get(each.name, mixed)
    models = MODELS // 3 if each.name in MAKERS else MODELS
    reports = [agrees_with_brute_force(make, rng) for _ in range(models)]
    assert sum(each.name.replace("_", " ") in report for report in reports) >= 3


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("as_if_large", [False, True])
def test_all_together(seed, as_if_large, monkeypatch):
    if as_if_large:
        monkeypatch.setattr("csp_cli.presolve.equal_literals.MANY_VARIABLES", 0)
    rng = Random(seed)
    for _ in range(MODELS):
        agrees_with_brute_force(mixed, rng)


def presolved(text, keeps=Keeps.EVERY_SOLUTION):
    problem = for_search.SearchProblem(load(text), csp_cli.Budget())
    problem.presolve(keeps)
    return problem.flat


def test_a_big_m_is_cut_down():
    flat = presolved("domain b in 0..1; domain x, y in 0..9; 1000b + x + y <= 1005")
    assert [tuple(row) for row, _ in rows_of(flat)] == [({1: 13, 2: 1, 3: 1}, "<=", 18)]


@pytest.mark.parametrize(
    ("test", "others", "left"), [("x >= 3", 1, 2), ("x = 3", 1, 3), ("x = 3", 50_000, 2)]
)
def test_a_boolean_gives_way_to_a_bound_and_in_a_large_model_to_any_test(test, others, left):
    domains = f"domain b in 0..1; domain x, y, z[1..{others}] in 0..9"
    flat = presolved(f"{domains}; b = 1 <-> {test}; b = 1 or y > 4")
    assert flat.sizes()["variables"] == left + others


def test_a_variable_with_no_cost_is_not_pushed_up():
    result = csp_cli.solve(load("domain x, y, z in 0..1000; x + y >= 3; z <= x; minimize z"))
    assert sum(result.solutions[0].values()) == 3
