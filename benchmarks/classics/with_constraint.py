"""The classics in python-constraint2. Takes a problem's name and JSON data; prints the answer.

It cannot optimise, so a model is solved again under a tighter bound until it has no solution.
"""

import json
import sys
from itertools import combinations, pairwise

from clues import FIXED, GROUPS, NAMES, NEIGHBOURS, OFFSETS
from constraint import AllDifferentConstraint, BacktrackingSolver, Problem


def queens(n):
    problem = Problem(BacktrackingSolver())
    problem.addVariables(range(n), range(n))
    for i, j in combinations(range(n), 2):
        problem.addConstraint(lambda a, b, k=j - i: a != b and abs(a - b) != k, (i, j))
    return sum(1 for _ in problem.getSolutionIter())


def golomb(n):
    best, bound = None, n * n
    while True:
        problem = Problem(BacktrackingSolver())
        pairs = list(combinations(range(n), 2))
        for i, j in pairs:
            # Values are tried from the end of the list.
            problem.addVariable((i, j), range(bound, (j - i) * (j - i + 1) // 2 - 1, -1))
            if i:
                problem.addConstraint(lambda a, b, c: a + b == c, [(0, i), (i, j), (0, j)])
        problem.addConstraint(AllDifferentConstraint(), pairs)
        problem.addConstraint(lambda a, b: a < b, [(0, 1), (n - 2, n - 1)])
        if not (found := problem.getSolution()):
            return best
        best, bound = {"mark": [0] + [found[0, j] for j in range(1, n)]}, found[0, n - 1] - 1


def quasigroup(given):
    n = len(given)
    problem = Problem(BacktrackingSolver())
    for r, row in enumerate(given):
        for c, value in enumerate(row):
            problem.addVariable((r, c), [value] if value else range(1, n + 1))
        problem.addConstraint(AllDifferentConstraint(), [(r, i) for i in range(n)])
        problem.addConstraint(AllDifferentConstraint(), [(i, r) for i in range(n)])
    found = problem.getSolution()
    return {"cell": [[found[r, c] for c in range(n)] for r in range(n)]}


def jobshop(machine, length):
    jobs = [[(j, s) for s in range(len(job))] for j, job in enumerate(length)]
    lasts = {(j, s): length[j][s] for job in jobs for j, s in job}
    best, bound = None, sum(lasts.values())
    while bound >= max(map(sum, length)):
        problem = Problem(BacktrackingSolver())
        for j, s in lasts:
            problem.addVariable(
                (j, s), range(bound - sum(length[j][s:]), sum(length[j][:s]) - 1, -1)
            )
        for t, u in (pair for job in jobs for pair in pairwise(job)):
            problem.addConstraint(lambda a, b, d=lasts[t]: a + d <= b, (t, u))
        for t, u in combinations(lasts, 2):
            if machine[t[0]][t[1]] == machine[u[0]][u[1]]:
                problem.addConstraint(
                    lambda a, b, d=lasts[t], e=lasts[u]: a + d <= b or b + e <= a, (t, u)
                )
        if not (found := problem.getSolution()):
            break
        end = max(found[t] + lasts[t] for t in lasts)
        best, bound = {"start": [[found[t] for t in job] for job in jobs], "end": end}, end - 1
    return best


def zebra():
    problem = Problem()
    for name in NAMES:
        problem.addVariable(name, [FIXED[name]] if name in FIXED else range(1, 6))
    for group in GROUPS:
        problem.addConstraint(AllDifferentConstraint(), group)
    for a, b, k in OFFSETS:
        problem.addConstraint(lambda x, y, k=k: x + k == y, (a, b))
    for pair in NEIGHBOURS:
        problem.addConstraint(lambda x, y: abs(x - y) == 1, pair)
    return problem.getSolution()


if __name__ == "__main__":
    print(json.dumps(globals()[sys.argv[1]](**json.loads(sys.argv[2]))))
