"""The classics in NuCS. Takes a problem's name and its data in JSON, and prints the answer.

Search is in input order, the default, except first-fail for the quasigroup and, for the job shop,
the heuristics that NuCS recommends.
"""

import json
import sys
from itertools import combinations, pairwise

from clues import FIXED, GROUPS, NAMES, NEIGHBOURS, OFFSETS
from nucs.constants import LOG_LEVEL_ERROR, OPTIM_PRUNE
from nucs.heuristics import heuristics as h
from nucs.problems.latin_square_problem import LatinSquareRCProblem
from nucs.problems.problem import Problem
from nucs.propagators import propagators as p
from nucs.solvers.backtrack_solver import BacktrackSolver
from nucs.solvers.search import Search


def solver(problem, **options):
    return BacktrackSolver(problem, log_level=LOG_LEVEL_ERROR, **options)


def queens(n):
    problem = Problem([(0, n - 1)] * n)
    for offsets in ([], range(n), range(0, -n, -1)):
        problem.add_propagator(p.ALG_ALLDIFFERENT, range(n), offsets)
    return sum(1 for _ in solver(problem).solve())


def golomb(n):
    problem = Problem([(0, 0)] + [(j * (j + 1) // 2, n * n) for j in range(1, n)])
    gap = {(0, j): j for j in range(1, n)}
    for i, j in combinations(range(1, n), 2):
        gap[i, j] = problem.add_variable(((j - i) * (j - i + 1) // 2, n * n))
        problem.add_propagator(p.ALG_SUM_EQ, [i, gap[i, j], j])
    problem.add_propagator(p.ALG_ALLDIFFERENT, gap.values())
    problem.add_propagator(p.ALG_LEQ_C, [gap[0, 1], gap[n - 2, n - 1]], [-1])
    best = solver(problem, decision_variables=range(n)).minimize(n - 1, OPTIM_PRUNE)
    return {"mark": best[:n].tolist()}


def quasigroup(given):
    # NuCS's own Latin square, whose row and column views make up for domains without holes.
    n = len(given)
    problem = LatinSquareRCProblem(n)
    for cell, value in enumerate(value for row in given for value in row):
        if value:
            problem.domains[cell] = (value - 1, value - 1)
    found = next(solver(problem, var_heuristic=h.VAR_HEURISTIC_SMALLEST_DOMAIN).solve())
    return {"cell": (found[: n * n] + 1).reshape(n, n).tolist()}


def jobshop(machine, length):
    steps = len(machine[0])
    tasks = [task for job in zip(machine, length, strict=True) for task in zip(*job, strict=True)]
    end = len(tasks)
    problem = Problem([(0, sum(map(sum, length)))] * (end + 1))
    for first in range(0, end, steps):
        for a, b in pairwise([*range(first, first + steps), end]):
            problem.add_propagator(p.ALG_LEQ_C, [a, b], [-tasks[a][1]])
    for m in range(steps):
        own = [t for t in range(end) if tasks[t][0] == m]
        problem.add_propagator(p.ALG_DISJUNCTIVE, own, [tasks[t][1] for t in own])
    starts = Search(range(end), h.VAR_HEURISTIC_CRITICAL_RESOURCE, tasks, h.DOM_HEURISTIC_MIN_VALUE)
    best = solver(problem, searches=[starts, Search([end])]).minimize(end, OPTIM_PRUNE)
    return {"start": best[:end].reshape(-1, steps).tolist(), "end": int(best[end])}


def zebra():
    problem = Problem([FIXED.get(name, (1, 5)) for name in NAMES])
    house = NAMES.index
    for group in GROUPS:
        problem.add_propagator(p.ALG_ALLDIFFERENT, map(house, group))
    for a, b, k in OFFSETS:
        problem.add_propagator(p.ALG_ADD_C_EQ, [house(a), house(b)], [k])
    for a, b in NEIGHBOURS:
        step = problem.add_variable((-1, 1))
        problem.add_propagator(p.ALG_SUM_EQ, [house(a), step, house(b)])
        problem.add_propagator(p.ALG_NEQ, [house(a), house(b)])
    return dict(zip(NAMES, next(solver(problem).solve()).tolist(), strict=False))


if __name__ == "__main__":
    print(json.dumps(globals()[sys.argv[1]](**json.loads(sys.argv[2]))))
