"""What the relaxation proves with little or no branching, and that the audit can fail."""

import itertools
from random import Random

import highspy
import pytest
from forcing import check_optimum, force
from random_models import load

import csp_cli
from csp_cli.base.errors import SolverFault
from csp_cli.flat.forms import Form
from csp_cli.kernel.propagation.engine import Engine
from csp_cli.kernel.state.atoms import AT_LEAST
from csp_cli.kernel.state.store import Store
from csp_cli.relaxation.auditing import RelaxationAuditor
from csp_cli.relaxation.cuts.crowding import EnergyCuts, Task
from csp_cli.relaxation.cuts.subtours import SubtourCuts
from csp_cli.relaxation.farkas import proposed_ray
from csp_cli.relaxation.program import NO_LIMIT, LinearProgram, value_at
from csp_cli.relaxation.relaxation import Relaxation

COSTS = [[(7 * i * i + 11 * j * i + 3 * j) % 37 for j in range(12)] for i in range(12)]
C = f"let c = {COSTS}"
TWO_TOWNS = [[1 if (i < 6) == (j < 6) else 50 for j in range(12)] for i in range(12)]


def least_assignment(costs):
    """By dynamic programming over the sets of columns."""
    best = {0: 0}
    for row in costs:
        following = {}
        for (taken, cost), (column, own) in itertools.product(best.items(), enumerate(row)):
            if not taken >> column & 1:
                key = taken | 1 << column
                following[key] = min(following.get(key, cost + own), cost + own)
        best = following
    return min(best.values())


@pytest.mark.parametrize(
    ("text", "optimum"),
    [
        (
            f"{C}\ndomain job[1..12] in 1..12\nalldifferent(job)\n"
            "minimize sum(c[i, job[i]] for i in 1..12)",
            least_assignment(COSTS),
        ),
        (
            f"let d = {TWO_TOWNS}\ndomain next[1..12] in 1..12\ncircuit(next)\n"
            "minimize sum(d[i, next[i]] for i in 1..12)",
            110,
        ),
        (
            "domain x[1..9] in 1..5000\nalldifferent(x)\nminimize sum(i * x[i] for i in 1..9)",
            sum(i * (10 - i) for i in range(1, 10)),
        ),
        (
            "domain s[1..9] in 0..100\ndisjunctive(s, [i for i in 1..9])\nminimize sum(s)",
            sum(sum(range(i)) for i in range(1, 10)),
        ),
        (
            "domain x[1..15] in 0..1\nforall i in 1..15: x[i] + x[i mod 15 + 1] <= 1\n"
            "maximize sum((100 + i mod 2) * x[i] for i in 1..15)",
            707,
        ),
        ("domain x[1..30] in 0..1\nsum(4 * x[i] for i in 1..30) <= 61\nmaximize sum(x)", 15),
    ],
    ids=["assignment", "subtours", "distinct values", "energy", "odd cycle", "rounding"],
)
def test_it_proves_with_few_failures(monkeypatch, text, optimum):
    force(monkeypatch, "lp")
    assert check_optimum(text, lambda _: optimum)["failures"] < 200


def test_with_no_option_a_shortage_is_seen():
    text = "domain w[1..11, 1..14] in 0..1\nforall d in 1..14: sum(w[.., d]) >= 4\n"
    result = csp_cli.solve(load(text + "forall p in 1..11: sum(w[p]) <= 5"))
    assert result.status == "unsat"
    assert result.stats["pivots"]


def test_a_run_with_an_lp_repeats_exactly():
    rows = "forall r in 1..3: sum((c[r, i] + c[i, j]) * x[i, j] for i, j in 1..7) <= 555"
    goal = "maximize sum((c[j, i] + c[1, i] + 5) * x[i, j] for i, j in 1..7)"
    model = load(
        f"{C}\ndomain x[1..7, 1..7] in 0..1\n{rows}\n{goal}".replace("i, j in", "i in 1..7, j in")
    )
    first, second = (csp_cli.solve(model) for _ in "12")
    assert first.stats["pivots"]
    assert first.stats | {"seconds": 0} == second.stats | {"seconds": 0}
    assert first.solutions == second.solutions


@pytest.mark.parametrize("seed", range(20))
def test_the_simplex_finds_a_ray_just_when_highs_finds_no_solution(seed):
    rng, program, peer = Random(seed), LinearProgram(Store(), 0), highspy.Highs()
    peer.setOptionValue("output_flag", False)
    peer.addVar(0, 0)
    for _ in range(60):
        program.real(0, 10)
        peer.addVar(0, 10)
    for _ in range(rng.randint(50, 110)):
        terms = {c: rng.choice([-3, -1, 1, 2, 7]) for c in rng.sample(range(1, 61), 6)}
        limit = 5 * sum(terms.values()) - rng.randint(0, 14)
        program.rows.append((terms, -NO_LIMIT, limit))
        peer.addRow(-highspy.kHighsInf, limit, 6, list(terms), list(terms.values()))
    peer.run()
    is_infeasible = peer.getModelStatus() == highspy.HighsModelStatus.kInfeasible
    assert bool(proposed_ray(program)) == is_infeasible


def holds_everywhere(cuts, points):
    return all(value_at(cut, point) <= 0 for cut in cuts for point in points)


@pytest.mark.parametrize("seed", range(10))
def test_energy_cuts_keep_every_schedule(seed):
    rng = Random(seed)
    tasks = [
        Task(Form({at: 1}), rng.randint(0, 1), 6, rng.randint(1, 3), rng.randint(1, 3))
        for at in range(4)
    ]

    def load_at(starts, time):
        return sum(
            t.demand for t, s in zip(tasks, starts, strict=True) if 0 <= time - s < t.duration
        )

    every = itertools.product(*[range(task.earliest, 7) for task in tasks])
    schedules = [starts for starts in every if max(load_at(starts, t) for t in starts) <= 3]
    points = [[rng.uniform(low, low + 0.5) for _ in tasks] for low in (0, 1, 5.5, 6)]
    cuts = [cut for point in points for cut in EnergyCuts(tasks, 3, abs)(point)]
    assert cuts
    assert holds_everywhere(cuts, schedules)


@pytest.mark.parametrize("may_stay", [False, True])
def test_subtour_cuts_keep_every_tour(may_stay):
    nodes = range(5)
    arcs = [{j: Form({5 * i + j: 1}) for j in nodes if may_stay or i != j} for i in nodes]
    tours, others = [], []
    for following in itertools.permutations(nodes):
        moving = [node for node in nodes if following[node] != node]
        seen = moving[:1]
        while seen and following[seen[-1]] not in seen:
            seen.append(following[seen[-1]])
        if may_stay or len(moving) == 5:
            point = [float(following[i] == j) for i in nodes for j in nodes]
            (tours if len(seen) == len(moving) else others).append(point)
    for point in others:
        cuts = list(SubtourCuts(arcs, abs)(point))
        assert not holds_everywhere(cuts, [point])
        assert holds_everywhere(cuts, tours)


def test_the_audit_refuses_a_wrong_sum_reason_or_cut():
    engine, twin = (Engine(Store()) for _ in "12")
    for each in engine, twin:
        x, y = (each.store.new_variable(((0, 3),)) for _ in "xy")
    program = LinearProgram(engine.store, 0)
    program.require_at_most(program.variable(x).minus(program.variable(y).times(-2)), Form({}, 5))
    auditor = RelaxationAuditor(engine, twin, Relaxation(engine, program).pool, program.columns)
    auditor.note_root()
    auditor.check_sum([(1, 4.0)], 1, {1: 2, 2: 4}, 10)
    auditor.check_reason([(1, 1, 0, 3), (2, 2, 0, 3)], 5, [(y, AT_LEAST, 3)])
    for check, *arguments in [
        (auditor.check_sum, [(1, 4.0)], 1, {1: 2, 2: 4}, 9),
        (auditor.check_reason, [(1, 1, 0, 3), (2, 2, 0, 3)], 5, [(y, AT_LEAST, 2)]),
        (auditor.check_cut, {1: 1, 2: 1}, 2, False),
        (auditor.note_rounding, [(1, 1)], [(1, False, False, 1), (2, False, False, 2)], 4, 2, 1),
    ]:
        with pytest.raises(SolverFault):
            check(*arguments)
