"""Learning against brute force and plain search. The checked build audits every explanation."""

from random import Random

import pytest
from random_models import Writer, all_assignments, load, random_text

import csp_cli
from csp_cli.base.budget import Budget
from csp_cli.kernel.learning import auditing
from csp_cli.kernel.state.atoms import AT_LEAST
from csp_cli.lowering.for_search import SearchProblem
from csp_cli.search.engines import portfolio


def hard_text(rng, size=12):
    """Enough constraints of every kind that the search meets conflicts, and an objective."""
    names = [f"v{at}" for at in range(size)]
    lines = [
        f"domain {name} in {rng.choice(['0..5', '0..5', '0..1', '{0, 1, 3, 4, 90}'])}"
        for name in names
    ]
    for _ in range(rng.randint(5, 9)):
        a, b, c, d, e = some = rng.sample(names, 5)
        rows = [[rng.randint(0, 5) for _ in range(3)] for _ in range(120)]
        lines.append(
            rng.choice(
                [
                    f"{a} + 2 * {b} - {c} + 3 * {d} {rng.choice(['=', '<=', '!='])} {e} + 7",
                    f"alldifferent({a}, {b}, {c}, {d} + 1)",
                    f"table([{a}, {b}, {c}], {rows})",
                    f"[{a}, {b}, 3, {c}][{d}] = {e}",
                    f"[4, 0, 4, 1, 3][{a}] <= max({b}, {c}) - min({d}, {e})",
                    f"{a} * {b} >= abs({c} - {d}) + 1",
                    f"{a} = {b} or {c} < {d} or {e} != 1",
                    f"disjunctive([{a}, {b}, {c}], [2, 1, {d}])",
                    f"cumulative([{a}, {b}, {c}, {d}], [2, 3, 2, 1], [1, 2, 1, {e}], 3)",
                    f"subcircuit([{a} + 1, {b} + 1, {c} + 1, {d} + 1, {e} + 1])",
                    f"not ({Writer(rng, some).condition(1)}) or {a} > {b}",
                    f"count([{a}, {b}, {c}, {d}], 1, {e})",
                    f"lex_less([{a}, {b}], [{c}, {d}])",
                ]
            )
        )
    costs = [
        " + ".join(f"({rng.randint(-5, 5)}) * {x}" for x in rng.sample(names, 8)) for _ in "ab"
    ]
    return "\n".join([*lines, "minimize " + ", ".join(costs[: rng.choice([1, 1, 2])])])


@pytest.mark.parametrize("seed", range(8))
def test_optima_agree_with_plain_search(seed, monkeypatch):
    monkeypatch.setattr(portfolio, "_FIRST_TURN", 1)
    monkeypatch.setattr(portfolio, "_TURN", 1)
    rng, nogoods = Random(seed), 0
    for _ in range(40):
        model = load(text := hard_text(rng))
        plain, *others = (csp_cli.solve(model, search=each) for each in ("dfs", "learn", "auto"))
        assert all((r.status, r.objective) == (plain.status, plain.objective) for r in others), text
        nogoods += others[0].stats.get("nogoods", 0)
    assert nogoods > 50


@pytest.mark.parametrize("seed", range(4))
def test_solutions_agree_with_brute_force(seed):
    rng = Random(seed)
    for _ in range(60):
        model = load(text := random_text(rng, constraints=3))
        found = csp_cli.solve(model, limit=None, search="learn").solutions
        assert sorted(tuple(each.values()) for each in found) == all_assignments(model), text


def test_a_run_long_enough_to_drop_clauses(monkeypatch):
    monkeypatch.setattr(auditing, "Auditor", lambda *_: None)  # Too many to audit.
    text = "domain p[1..9] in {1000i for i in 1..8}\n"
    text += "forall i in 1..9, j in i+1..9: p[i] < p[j] or p[j] < p[i]"
    result = csp_cli.solve(load(text), search="learn")
    assert result.status == "unsat"
    assert result.stats["nogoods"] > 7000


def test_a_wide_objective_is_not_crawled_down():
    model = load("domain x, y in 0..10^12; 3x + 5y <= 10^12 + 1; x != y; maximize x + y")
    result = csp_cli.solve(model, search="learn", budget=Budget(100))
    assert (result.status, result.objective) == ("optimal", 333_333_333_333)


def test_the_auditor_notices_a_wrong_explanation():
    def post():
        problem = SearchProblem(load("domain x, y in 0..9; x < y"), Budget())
        problem.post()
        return problem.engine

    engine = post()
    engine.store.start_log()
    audit = auditing.Auditor(engine, post())
    audit(0, [(1, AT_LEAST, 4, 4)], (2, AT_LEAST, 5, 5))
    with pytest.raises(csp_cli.SolverFault):
        audit(0, [(1, AT_LEAST, 3, 3)], (2, AT_LEAST, 5, 5))


def test_presolve_finds_aliases_and_cliques():
    text = "domain p[1..30], q in 1..29; q = p[1]; forall i in 2..30, j in 1..i-1: p[i] != p[j]"
    result = csp_cli.solve(load(text), search="dfs")
    assert (result.status, result.stats["nodes"] < 100) == ("unsat", True)
    assert csp_cli.filter(load(text)).removed == 0
