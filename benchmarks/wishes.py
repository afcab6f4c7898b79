"""Rosters of 30 people, 28 days and 200 wishes, solved and repaired beside CP-SAT on one thread.

    python benchmarks/wishes.py [SEED ...]

Both are given the loaded model. Our time includes flattening it; CP-SAT's is its search alone.
"""

import sys
import time
from random import Random
from statistics import geometric_mean

from measure import print_table
from planning.cpsat import Translation

import csp_cli
from csp_cli import Budget, Source
from csp_cli.repairing.repairer import Repairer

PEOPLE, DAYS, WISHES, SECONDS = 30, 28, 200, 30
RULES = """
enum shift = {early, late, night, off}
domain work[1..30, 1..28] in shift
cover: forall d in 1..28, s in {early, late, night}:
    count(work[p, d] = s for p in 1..30) >= need[d, s]
contract: forall p in 1..30: 16 <= count(work[p, d] != off for d in 1..28) <= 20
nights: forall p in 1..30: count(work[p, d] = night for d in 1..28) <= 6
rest: forall p in 1..30, d in 1..27:
    (work[p, d] = night -> work[p, d + 1] in {night, off}) and
    (work[p, d] = late -> work[p, d + 1] != early)
runs: forall p in 1..30, d in 1..23: count(work[p, e] != off for e in d..d + 5) <= 5
"""


def roster(seed, is_impossible):
    """Most wishes are for a weekend off, so they compete. Leave makes one day short each week."""
    random = Random(seed)
    need = [[random.randint(7, 8), random.randint(6, 7), random.randint(4, 5)] for _ in range(DAYS)]
    lines = [f"let need = {need}", RULES]
    days = range(1, DAYS + 1)
    popularity = [5 if day % 7 in (6, 0) else 1 for day in days]
    wishes = {}
    while len(wishes) < WISHES:
        cell = random.randint(1, PEOPLE), *random.choices(days, popularity)
        wishes[cell] = random.choice(["off", "off", "off", "early", "late"]), random.randint(1, 5)
    lines += [f"prefer(work[{p}, {d}] = {s}, {w})" for (p, d), (s, w) in wishes.items()]
    for week in range(4 * is_impossible):
        day = 7 * week + random.randint(1, 7)
        away = random.sample(
            range(1, PEOPLE + 1), PEOPLE - sum(need[day - 1]) + random.randint(1, 2)
        )
        lines += [f"work[{person}, {day}] = off" for person in away]
    return csp_cli.load(Source("roster.csp", "\n".join(lines)))


def solved(model):
    result = csp_cli.solve(model, budget=Budget(time_limit=SECONDS))
    return result.objective if result.status == "optimal" else None


def repaired(model):
    result = csp_cli.repair(model, budget=Budget(time_limit=SECONDS))
    return result.size if result.minimum else None


def compare(ours, model, for_peer):
    began = time.perf_counter()
    answer, seconds = ours(model), time.perf_counter() - began
    verdict, theirs = Translation(for_peer).solve(SECONDS)
    if answer is not None and verdict and verdict != ("optimal", answer):
        sys.exit(f"we prove {answer}, and CP-SAT says {verdict}")
    cells = [
        f"{seconds:.2f}" + " (open)" * (answer is None),
        f"{theirs:.2f}" + " (open)" * (not verdict),
    ]
    return [str(answer), *cells], seconds / theirs


def main():
    rows, ratios = [], {"solve": [], "repair": []}
    for seed in map(int, sys.argv[1:] or "123"):
        possible, impossible = roster(seed, False), roster(seed, True)
        relaxed = Repairer(impossible, (), (), 1, Budget()).relaxed()
        tasks = {"solve": (solved, possible, possible), "repair": (repaired, impossible, relaxed)}
        for name, task in tasks.items():
            cells, ratio = compare(*task)
            ratios[name].append(ratio)
            rows.append([f"{name}, seed {seed}", *cells, f"{ratio:.2f}"])
    rows += [[name, "", "", "", f"{geometric_mean(own):.2f}"] for name, own in ratios.items()]
    print_table(["Roster", "Optimum", "csp, s", "CP-SAT, s", "Ratio"], rows)


if __name__ == "__main__":
    main()
