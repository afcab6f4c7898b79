"""The CPMpy solver, against CPMpy's own evaluation of each assignment."""

from itertools import product

import cpmpy as cp
import pytest
from cpmpy.expressions.utils import argval
from cpmpy.solvers.solver_interface import ExitStatus
from cpmpy.tools.explain import mus, quickxplain

from csp_cli.cpmpy import CPM_csp, register
from csp_cli.model.expressions import Global

a, b, c = X = cp.intvar(-2, 2, shape=3, name="x")
p = cp.boolvar(name="p")
GRID = cp.cpm_array([[1, 0], [2, -1]])
CONSTRAINTS = [
    (2 * a - 1) // b == c,
    (3 * a) % b == c,
    (a * b + abs(c) > cp.max(X) - p) | (a**2 == cp.min(X)),
    p.implies(cp.cpm_array([b, c, 1])[a] != 1),
    GRID[a, b] == c,
    cp.Xor([p, a > 0, b > c]),
    cp.IfThenElse(p, a > b, ~(c == 0)),
    cp.AllDifferent(a, b + 1, c),
    cp.AllDifferentExceptN(X, [1, -2]),
    cp.AllEqualExceptN(X, 0),
    cp.Circuit(X),
    cp.Inverse([a, b], [c, p]),
    cp.ShortTable(X, [[0, "*", 1], [2, 2, "*"]]),
    cp.NegativeTable([a, b], [[0, 0], [1, -2]]),
    cp.Regular(X, [("s", -1, "s"), ("s", 2, "t"), ("t", 0, "t")], "s", ["t"]),
    cp.MDD([a, b], [("r", 0, "m"), ("r", -1, "n"), ("m", 1, "t"), ("n", 2, "t")]),
    cp.InDomain(a + b, [0, 3]),
    cp.Cumulative([a, b], [2, c], demand=[1, 2], capacity=2),
    cp.CumulativeOptional([a, b], [2, 1], [c, 1], [2, 2], 3, [p, True]),
    cp.NoOverlap([a, b], [1, 2], [c, b + 2]),
    cp.NoOverlapOptional([a, b], [c, 2], is_present=[p, True]),
    cp.Precedence(X, [1, 0]),
    cp.GlobalCardinalityCount([a, b], [0, 1], [c, p], closed=True),
    cp.LexLess([a, b], [c, p]),
    cp.DecreasingStrict(X),
    cp.Count(X, a) + cp.Among(X, [0, 1]) > cp.NValue(X) + cp.NValueExcept(X, 0),
    cp.Reservoir([a, b], [2, -1], 0, 2),
]


def satisfying(constraint):
    rows = []
    for row in product(range(-2, 3), range(-2, 3), range(-2, 3), [False, True]):
        for variable, value in zip([*X, p], row, strict=True):
            variable._value = value
        rows += [row] * bool(argval(constraint))
    return rows


@pytest.mark.parametrize("constraint", CONSTRAINTS, ids=str)
def test_a_constraint_and_its_negation_have_their_solutions(constraint):
    for each in constraint, ~constraint:
        found, solver = [], CPM_csp(cp.Model(each, cp.sum(X) + p < 99))
        count = solver.solveAll(lambda own=found: own.append((*X.value().tolist(), p.value())))
        assert solver.status().exitstatus == ExitStatus.OPTIMAL
        assert sorted(found) == satisfying(each)
        assert count == len(found)


def test_globals_are_passed_whole():
    model = CPM_csp(cp.Model(cp.Circuit(X), cp.NoOverlap(X, [1, 1, 1]))).native_model
    assert [(type(x.condition), x.condition.name) for x in model.constraints] == [
        (Global, "circuit"),
        (Global, "disjunctive"),
    ]


def test_objectives_hints_and_added_constraints():
    solver, shown = CPM_csp(cp.Model(cp.AllDifferent(X))), []
    solver.solution_hint(X, [1, -2, 0])
    assert solver.solve()
    assert X.value().tolist() == [1, -2, 0]
    solver.maximize(3 * a + 2 * b + c)
    assert solver.solve(display=lambda: shown.append(solver.objective_value()))
    assert (solver.objective_value(), solver.status().exitstatus) == (8, ExitStatus.OPTIMAL)
    assert shown[0] < shown[-1] == 8
    solver += a > 2
    assert not solver.solve()
    assert (a.value(), solver.objective_value()) == (None, None)


def test_a_float_sum_is_optimised_exactly():
    solver, goal = CPM_csp(cp.Model(a + p <= 2)), cp.FloatSum([0.1, -0.15], [a, ~p])
    solver.maximize(goal)
    assert solver.solve()
    assert (a.value(), p.value(), solver.objective_value()) == (1, True, None)


def test_assumptions_have_a_core_and_do_not_last():
    flags = cp.boolvar(shape=3)
    solver = CPM_csp(cp.Model(flags[0].implies(a > 0), flags[1].implies(b > 0), flags[2] | (a < 0)))
    assert not solver.solve(assumptions=[flags[0], flags[1], ~flags[2]])
    assert list(map(str, solver.get_core())) == [str(flags[0]), str(~flags[2])]
    assert solver.solve(assumptions=[flags[1], ~flags[2]])


@pytest.mark.parametrize("tool", [mus, quickxplain])
def test_cpmpy_s_tools_find_it_by_name(tool):
    register()
    register()
    assert [name for name, _ in cp.SolverLookup.base_solvers()].count("csp") == 1
    assert cp.Model(a > b).solve(solver="csp")
    conflict = tool([a < b, p, b < c, a + c != 0, c < a], solver="csp")
    assert sorted(map(str, conflict)) == sorted(map(str, [a < b, b < c, c < a]))
