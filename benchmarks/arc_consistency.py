"""How AC-3, AC-4 and AC-5 grow with the domains, on a chain of functional constraints.

Times are of `csp_cli.filter` on a loaded model: posting, filtering and reading the domains back.
"""

import time

from measure import print_table

import csp_cli

CHAIN = """
let d = 1
domain x[1..200] in 0..d
forall i in 1..199: x[i+1] = x[i] + 1
x[1] mod 3 = 0
"""
SIZES = {"ac5": (3000, 30_000), "ac4": (1000, 2000), "ac3": (1000, 2000)}


def measure(algorithm, d):
    """Support checks, queue operations and seconds. AC-5 is quick, so it gets three tries."""
    model = csp_cli.load(csp_cli.Source("chain.csp", CHAIN), defines={"d": d})
    times = []
    for _ in range(3 if algorithm == "ac5" else 1):
        started = time.perf_counter()
        result = csp_cli.filter(model, "ac", algorithm=algorithm)
        times.append(time.perf_counter() - started)
        assert list(result.domains["x[200]"]) == list(range(199, d + 1, 3))
        counts = result.stats["support_checks"], result.stats["queue_operations"]
        del result
    return *counts, min(times)


def rows():
    for algorithm, sizes in SIZES.items():
        small, large = (measure(algorithm, d) for d in sizes)
        for d, (checks, operations, seconds) in zip(sizes, (small, large), strict=True):
            yield [f"`{algorithm}`", f"{d:,}", f"{checks:,}", f"{operations:,}", f"{seconds:.2f} s"]
        growth = (f"**×{b / a:.1f}**" for a, b in zip(small, large, strict=True))
        yield ["", f"**×{sizes[1] // sizes[0]}**", *growth]


print_table(["Algorithm", "d", "Support checks", "Queue operations", "Time"], rows())
