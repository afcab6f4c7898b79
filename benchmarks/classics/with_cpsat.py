"""The classics in CP-SAT. Takes a problem's name and its data in JSON, and prints the answer."""

import json
import sys
from itertools import combinations

from clues import FIXED, GROUPS, NAMES, NEIGHBOURS, OFFSETS
from ortools.sat.python import cp_model

model = cp_model.CpModel()
solver = cp_model.CpSolver()
solver.parameters.num_workers = 1


class Counter(cp_model.CpSolverSolutionCallback):
    count = 0

    def on_solution_callback(self):
        self.count += 1


def solve(callback=None):
    status = solver.solve(model, callback)
    assert status == cp_model.OPTIMAL, status


def values(variables):
    return [solver.value(variable) for variable in variables]


def queens(n):
    q = [model.new_int_var(1, n, "") for _ in range(n)]
    for slope in (0, 1, -1):
        model.add_all_different(q[i] + slope * i for i in range(n))
    solver.parameters.enumerate_all_solutions = True
    solve(counter := Counter())
    return counter.count


def golomb(n):
    mark = [model.new_int_var(0, n * n if i else 0, "") for i in range(n)]
    gap = {}
    for i, j in combinations(range(n), 2):
        gap[i, j] = model.new_int_var((j - i) * (j - i + 1) // 2, n * n, "")
        model.add(gap[i, j] == mark[j] - mark[i])
    model.add_all_different(gap.values())
    model.add(gap[0, 1] < gap[n - 2, n - 1])
    model.minimize(mark[-1])
    solve()
    return {"mark": values(mark)}


def quasigroup(given):
    n = len(given)
    cell = [[model.new_int_var(v or 1, v or n, "") for v in row] for row in given]
    for line in (*cell, *zip(*cell, strict=True)):
        model.add_all_different(line)
    solve()
    return {"cell": [values(row) for row in cell]}


def jobshop(machine, length):
    horizon = sum(map(sum, length))
    start = [[model.new_int_var(0, horizon, "") for _ in job] for job in length]
    end = model.new_int_var(0, horizon, "")
    booked = [[] for _ in machine[0]]
    for starts, machines, lengths in zip(start, machine, length, strict=True):
        for s, after, m, d in zip(starts, [*starts[1:], end], machines, lengths, strict=True):
            model.add(s + d <= after)
            booked[m].append(model.new_fixed_size_interval_var(s, d, ""))
    for intervals in booked:
        model.add_no_overlap(intervals)
    model.minimize(end)
    solve()
    return {"start": [values(job) for job in start], "end": solver.value(end)}


def zebra():
    house = {name: model.new_int_var(FIXED.get(name, 1), FIXED.get(name, 5), "") for name in NAMES}
    for group in GROUPS:
        model.add_all_different(house[name] for name in group)
    for a, b, k in OFFSETS:
        model.add(house[a] + k == house[b])
    for a, b in NEIGHBOURS:
        model.add_abs_equality(1, house[a] - house[b])
    solve()
    return {name: solver.value(house[name]) for name in NAMES}


if __name__ == "__main__":
    print(json.dumps(globals()[sys.argv[1]](**json.loads(sys.argv[2]))))
