"""Wide domains and long chains: short cuts that save work, and change no answer."""

import random

import pytest
import z3
from random_models import load
from with_z3 import Peer

import csp_cli
from csp_cli.kernel.propagation.creep import CreepWatch
from csp_cli.lowering.for_search import SearchProblem


@pytest.mark.parametrize(
    "constraints",
    [
        "x < y; y < z; z <= x",
        "2x < 3y; 3y <= 2x",
        "x = 2y; x = 2z + 1",
        "x = 2y; x mod 2 = 1",
        "x + y + 1 <= z; y <= 0; z <= x",
        "x = y - 3; y = x + 1; x != 3",
        "2x = 3y + 3; y = 2z",
        "max(x, y) < z; z <= x",
        "max(x, y) > z; z > x; z > y",
        "min(x, y) < z; z < x; z < y",
        "domain i in 1..2; [x, y][i] < z; z < x; z < y",
        "abs(x - 10^11) > y; y > x - 10^11; y > 10^11 - x",
        "domain k in 1..9; x * k < x",
        "domain k in 1..9; x * k < y; y <= x",
        "lex_less([x, z], [y, z]); y <= x",
        "x div 3 < y; 3y <= x",
        "x div z > y; y >= x",
        "x mod y = z; z >= y",
        "x mod y > z; z >= x",
        "domain k in -9..-1; x div k < -y; y >= x",
        "domain k in 2..9; x div k > y; 2y >= x",
        "domain k in 1..3; x^k < y; y <= x",
        "1000001x <= 1000000y; y <= x; x >= 1",
    ],
)
def test_a_creeping_cycle_is_refuted(constraints):
    model = load(f"domain x, y, z in 0..10^12\n{constraints}")
    assert csp_cli.solve(model).status == csp_cli.filter(model, "ac").status == "unsat"


@pytest.mark.parametrize("seed", range(20))
def test_cutting_a_creep_short_leaves_the_same_closure(seed, monkeypatch):
    rng = random.Random(seed)
    k = rng.randint(20_000, 60_000)
    model = load(
        f"domain x, y, z in -10^6..10^6\n{k + 1}x <= {k}y + {rng.randint(-k, k) * 9}\n"
        f"y <= z + {rng.randint(-3, 3)}\nz <= x\nx not in {rng.randint(0, 10**5)}..200000"
    )
    quick = csp_cli.filter(model, "ac")
    monkeypatch.setattr(CreepWatch, "shortcuts", lambda *_: [])
    slow = csp_cli.filter(model, "ac")
    assert quick.domains == slow.domains
    assert quick.stats["queue_operations"] < slow.stats["queue_operations"]


def random_cycle(rng):
    """Rows of slope near 1, so that bounds creep far, through operations that choose a row."""

    def term():
        a, b = (f"({rng.choice('xyz')} + {rng.randint(-2, 2)})" for _ in range(2))
        shapes = [a, f"max({a}, {b})", f"min({a}, {b})", f"abs({a})", f"[{a}, {b}][i]", f"{a} * k"]
        return rng.choice([*shapes, f"max({a}, {rng.randint(-(10**4), 10**4)})"])

    rows = [f"{name} {rng.choice(['<', '<=', '>'])} {term()}" for name in "xyz" + rng.choice("xyz")]
    low, k = rng.choice([0, -(10**5)]), rng.choice(["1..1", "0..1", "1..2", "-1..1"])
    return "\n".join([f"domain x, y, z in {low}..10^5; domain i in 1..2; domain k in {k}", *rows])


def random_cycle_of_divisions(rng):
    def term():
        a, b = (f"({x} + {rng.randint(-2, 2)})" for x in rng.choices("xyz", k=2))
        sign = rng.choice(["", "-"])
        return sign + rng.choice([a, f"({a} div k)", f"({a} mod {b})", f"({a} div {b})", f"{a}^i"])

    rows = [f"{name} {rng.choice(['<', '<=', '>', '>='])} {term()}" for name in "xyz"]
    span = rng.choice(["3..10^5", "-10^5..-3", "-10^5..10^5"])
    k = rng.choice(["1..1", "1..3", "-2..-1", "-1..1"])
    return "\n".join([f"domain x, y, z in {span}; domain i in 1..3; domain k in {k}", *rows])


@pytest.mark.parametrize(
    ("cycle", "count"), [(random_cycle, 100), (random_cycle_of_divisions, 300)]
)
def test_rows_that_are_not_linear_leave_the_same_closure(cycle, count, monkeypatch):
    models = [load(cycle(random.Random(seed))) for seed in range(count)]
    quick = [csp_cli.filter(model, "ac") for model in models]
    monkeypatch.setattr(CreepWatch, "shortcuts", lambda *_: [])
    slow = [csp_cli.filter(model, "ac") for model in models]
    assert [each.domains for each in quick] == [each.domains for each in slow]
    saved = [
        one.status
        for one, other in zip(quick, slow, strict=True)
        if one.stats["queue_operations"] < other.stats["queue_operations"]
    ]
    assert set(saved) == {"consistent", "unsat"}


CHAINS = {
    "rising": "forall i in 1..n-1: x[i] < x[i+1]",
    "falling": "forall i in 1..n-1: x[i] >= x[i+1] + i mod 3",
    "shuffled": "forall i in 1..n-1: x[i * 617 mod n + 1] < x[(i + 1) * 617 mod n + 1]",
    "equations": "forall i in 1..n-1: x[i+1] = x[i] + 2",
    "running total": "domain d[1..n] in 1..3\nforall i in 1..n-1: x[i+1] = x[i] + d[i]",
    "two steps": "forall i in 1..n-7: x[i] < x[i+1] and x[i] + 9 <= x[i+7] and x[i] != 500",
    "ring": "forall i in 1..n: x[i mod n + 1] < x[i] + 1000 * (i = 1)",
}


@pytest.mark.parametrize("kind", CHAINS)
def test_a_long_chain_settles_in_linear_work_at_the_same_closure(kind, monkeypatch):
    model = load(f"let n = 1000\ndomain x[1..n] in 0..999000\n{CHAINS[kind]}")
    quick = csp_cli.filter(model, "ac")
    assert quick.stats["queue_operations"] < 40 * len(model.constraints)

    class Idle:
        def __init__(self, *_):
            pass

        def run(self):
            return True

    monkeypatch.setattr("csp_cli.kernel.propagation.sweep.Sweep", Idle)
    monkeypatch.setattr(CreepWatch, "shortcuts", lambda *_: [])
    slow = csp_cli.filter(model, "ac")
    assert (quick.status, quick.domains) == (slow.status, slow.domains)
    assert slow.stats["queue_operations"] > 40 * len(model.constraints)


@pytest.mark.parametrize(
    "constraints",
    [
        "x + y < z; z <= x + y",
        "x + y = z; x + y != z",
        "x - y = 3; y - z = 4; x - z != 7",
        "x != y; x <= y; y <= x",
        "alldifferent(x, y, z); x <= y; y <= z; z <= x",
    ],
)
def test_rows_that_contradict_each_other_need_no_walk_through_wide_domains(constraints):
    model = load(f"domain x, y, z in 0..10^12\n{constraints}")
    result = csp_cli.solve(model)
    assert (result.status, result.stats["nodes"]) == ("unsat", 0)
    assert csp_cli.explain(model).status == "explained"


def test_an_objective_is_bounded_by_the_rows():
    model = load("domain x, y, z in 0..10^12\nx + y <= z\nmaximize x + y - z + 5")
    assert csp_cli.solve(model).objective == 5


def test_adding_up_wide_rows_loses_no_solution():
    """Z3 looks for a solution outside what was left."""
    narrowed = 0
    for seed in range(150):
        rng = random.Random(seed)
        rows = [
            " + ".join(f"({rng.choice([-2, -1, 1, 1, 3])}) * {x}" for x in rng.sample("xyzn", 3))
            + f" {rng.choice(['<=', '<', '=', '!=', '>='])} {rng.randint(-9, 9)}"
            for _ in range(rng.randint(2, 5))
        ]
        model = load("\n".join(["domain x, y, z in -5000..5000; domain n in 0..3", *rows]))
        problem, peer = SearchProblem(model, csp_cli.Budget()), Peer(model)
        solver = z3.Solver()
        solver.add(peer.formulas)
        if problem.post():
            left = [(peer.unknowns[x], problem.domain(x)) for x in model.variables]
            solver.add(z3.Or([z3.Or(u < each.min, u > each.max) for u, each in left]))
            narrowed += left[0][1].size < 100
        assert solver.check() == z3.unsat, rows
    assert narrowed


@pytest.mark.parametrize("link", ["x < u; u < y", "x + 0.5 <= u; u <= y"])
def test_a_cycle_through_a_real_variable_ends(link):
    model = load(f"domain x, y in 0..10^12; real u in 0..10^12\n{link}; y <= x")
    assert csp_cli.filter(model, "gac").status == "consistent"  # It gives up, and loses nothing.
    assert csp_cli.filter(model, "polysa").status == csp_cli.solve(model).status == "unsat"


def test_a_row_that_fails_in_a_sweep_is_a_conflict_of_its_own():
    """With c and d both true, only the sweep that cuts the creep short sees p + q <= p - r - 30."""
    domains = dict.fromkeys("xy", "0..1000000") | dict.fromkeys("upqr", "0..100")
    domains |= {f"z{at}": "0..1000" for at in range(212)} | {f"h{at}": "1..4" for at in range(5)}
    rows = [
        "int_lin_le_imp([10000, -9999], [x, y], 0, d)",
        "int_lin_le_imp([-1, 1], [x, y], 0, d)",
        "int_lin_le_imp([1, 1, -1], [p, q, u], -30, d)",
        "int_lin_le_imp([1, 1, -1], [u, r, p], 0, c)",
        *[f"int_lin_le([2, 3, -4], [z{at}, z{at + 1}, z{at + 2}], 2000)" for at in range(210)],
        "bool_clause([d, e], [])",
        *[f"int_lin_ne_imp([1, -1], [h{a}, h{b}], 0, e)" for a in range(5) for b in range(a)],
    ]
    text = "\n".join(
        [
            *[f"var bool: {name} :: output_var;" for name in "cd"],
            *[f"var {domain}: {name};" for name, domain in domains.items()],
            "var bool: e;",
            *[f"constraint {row};" for row in rows],
            "solve :: bool_search([c, d], input_order, indomain_max, complete) satisfy;",
        ]
    )
    result = csp_cli.solve(csp_cli.load(csp_cli.Source("m.fzn", text)), search="learn")
    assert result.solutions == [{"c": False, "d": True}]
