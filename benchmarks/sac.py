"""The SAC algorithms on random binary networks of 100 variables and 20 values.

Times are of the singleton stage alone, from a model that is posted and arc consistent.
"""

import random
import time
from itertools import combinations, product

from measure import print_table

import csp_cli
from csp_cli.consistency.pipeline import Pipeline

VARIABLES, VALUES, NETWORKS = 100, 20, 3
ALGORITHMS = ("sac1", "sac2", "sac-opt", "greedy")
SERIES = {0.05: (0.60, 0.68, 0.70, 0.71, 0.72, 0.74), 1.0: (0.30, 0.40, 0.41, 0.42, 0.43, 0.45)}


def network(density, tightness, seed):
    """Exactly that share of the pairs of variables, each forbidding that share of their pairs."""
    rng = random.Random(seed)
    scopes = list(combinations(range(1, VARIABLES + 1), 2))
    pairs = [list(pair) for pair in product(range(1, VALUES + 1), repeat=2)]
    lines = [f"domain x[1..{VARIABLES}] in 1..{VALUES}"] + [
        f"not table([x[{i}], x[{j}]], {rng.sample(pairs, round(tightness * len(pairs)))})"
        for i, j in rng.sample(scopes, round(density * len(scopes)))
    ]
    return csp_cli.load(csp_cli.Source("random.csp", "\n".join(lines)))


def enforce(model, algorithm):
    """Seconds, probes, and the domains that are left, or None."""
    pipeline = Pipeline(model, "sac", algorithm, csp_cli.Budget())
    consistent = pipeline.problem.post()
    started = time.perf_counter()
    consistent = consistent and pipeline.run()
    seconds = time.perf_counter() - started
    left = tuple(map(pipeline.problem.domain, model.variables)) if consistent else None
    return seconds, pipeline.statistics().get("probes", 0), left


def row(density, tightness):
    seconds, removed = dict.fromkeys(ALGORITHMS, 0.0), 0
    for seed in range(NETWORKS):
        model = network(density, tightness, seed)
        runs = {algorithm: enforce(model, algorithm) for algorithm in ALGORITHMS}
        [left] = {run[2] for run in runs.values()}
        removed += VARIABLES * VALUES - sum(domain.size for domain in left or ())
        for algorithm, run in runs.items():
            seconds[algorithm] += run[0]
    times = [f"{1000 * total / NETWORKS:,.0f}" for total in seconds.values()]
    ratio = f"{seconds['sac1'] / seconds['greedy']:.1f}"
    return [f"{density:.0%}", f"{tightness:.2f}", f"{removed / NETWORKS:,.0f}", *times, ratio]


if __name__ == "__main__":
    print_table(
        [
            "Density",
            "Tightness",
            "Removed",
            *(f"`{a}` ms" for a in ALGORITHMS),
            "Speed-up",
        ],
        (row(density, tightness) for density in SERIES for tightness in SERIES[density]),
    )
