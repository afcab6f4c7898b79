"""Retraction against starting again, the memory of a long session, and the cost of a conflict."""

import resource
import statistics
import time
from collections import Counter
from itertools import product
from random import Random

from measure import print_table

import csp_cli
from csp_cli.dynamic.network import DynamicNetwork


def timed(work, *arguments):
    started = time.perf_counter()
    result = work(*arguments)
    return time.perf_counter() - started, result


def load(lines):
    return csp_cli.load(csp_cli.Source("random.csp", "\n".join(lines)))


def ternary_network(rng, variables, values, constraints, allowed):
    rows = [list(row) for row in product(range(values), repeat=3)]
    lines = [f"domain x[1..{variables}] in 0..{values - 1}"]
    for _ in range(constraints):
        scope = ", ".join(f"x[{at}]" for at in rng.sample(range(1, variables + 1), 3))
        lines.append(f"table([{scope}], {rng.sample(rows, round(allowed * len(rows)))})")
    return load(lines)


def restrictions(model, constraints):
    """Add them one at a time, until one empties a domain. Without retraction this is GAC4."""
    network, added = DynamicNetwork("gac", csp_cli.Budget()), []
    for variable in model.variables:
        network.declare(variable)
    for constraint in constraints:
        network.add(constraint)
        added.append(constraint)
        if not network.settle():
            break
    return network, added


def relaxation(network, constraint):
    network.retract(constraint)
    return network.settle()


def the_papers_experiment():
    """The gain on the sum of all the restrictions and the first one, two or three relaxations."""
    for allowed in (0.04, 0.07, 0.12):
        totals = [Counter() for _ in range(3)]
        for seed in range(20):
            rng = Random(seed)
            model = ternary_network(rng, 30, 10, 60, allowed)
            seconds, (network, present) = timed(restrictions, model, model.constraints)
            cost = Counter(
                ours=seconds, again=seconds, compiled=0, rows_again=network.work["rows_visited"]
            )
            for total in totals:
                seconds, consistent = timed(
                    relaxation, network, present.pop(rng.randrange(len(present)))
                )
                again, (fresh, _) = timed(restrictions, model, present)
                assert fresh.settle() == consistent
                assert not consistent or fresh.domains == network.domains
                compiled = timed(csp_cli.filter, model._replace(constraints=tuple(present)))[0]
                cost.update(ours=seconds, again=again, rows_again=fresh.work["rows_visited"])
                cost.update(relaxing=seconds, compiled=compiled)
                total.update(cost, rows=network.work["rows_visited"])
        gains = [
            f"{1 - each[ours] / each[again]:.0%}"
            for ours, again in (("rows", "rows_again"), ("ours", "again"))
            for each in totals
        ]
        yield [f"{allowed:.0%}", *gains, f"{totals[2]['compiled'] / totals[2]['relaxing']:.1f}"]


def sparse_constraint(rng, hidden):
    """One that the hidden values satisfy."""
    while True:
        i, j, k = rng.sample(range(len(hidden)), 3)
        x, y, z = (f"x[{at}]" for at in (i, j, k))
        a, b, c = hidden[i], hidden[j], hidden[k]
        pairs = [[a, b]] + [[rng.randrange(10), rng.randrange(10)] for _ in range(30)]
        text, holds = rng.choice(
            [
                (f"{x} < {y}", a < b),
                (f"{x} != {y}", a != b),
                (f"{x} + {y} <= {z} + 6", a + b <= c + 6),
                (f"alldifferent({x}, {y}, {z})", len({a, b, c}) == 3),
                (f"table([{x}, {y}], {pairs})", True),
            ]
        )
        if holds:
            return text


def sparse_network(rng, constraints):
    hidden = [rng.randrange(10) for _ in range(constraints * 6 // 10)]
    lines = [f"domain x[0..{len(hidden) - 1}] in 0..9"]
    return hidden, lines + [sparse_constraint(rng, hidden) for _ in range(constraints)]


def long_session():
    rng = Random(0)
    hidden, lines = sparse_network(rng, 10_000)
    session = csp_cli.open_session(csp_cli.Source("sparse.csp", "\n".join(lines)))
    names, retractions, peaks = list(session.constraints), [], []
    for turn in range(1, 50_001):
        at = rng.randrange(len(names))
        retractions.append(timed(session.retract, names[at])[0])
        [names[at]] = session.add(sparse_constraint(rng, hidden)).added
        if turn % 12_500 == 0:
            peaks.append(f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024}")
    again, fresh = timed(csp_cli.filter, session.model)
    assert fresh.domains == session.domains().domains
    median, worst = statistics.median(retractions), statistics.quantiles(retractions, n=100)[-1]
    times = [f"{1000 * each:,.2f} ms" for each in (median, worst, again)]
    return [*times, f"{again / median:,.0f}", ", ".join(peaks)]


def conflict(name, culprits):
    rng = Random(1)
    _, lines = sparse_network(rng, 4995)
    lines += ["domain a, b, c, d, e in 0..9", "domain p, q, r, s, t in 0..1"]
    for number, text in enumerate(culprits):
        lines.insert(rng.randrange(len(lines)), f"culprit{number}: {text}")
    model = load(lines)
    solving = statistics.median(timed(csp_cli.solve, model)[0] for _ in range(3))
    seconds, result = timed(csp_cli.explain, model)
    assert sorted(each.label for each in result.constraints) == [f"culprit{n}" for n in range(5)]
    return [name, f"{solving:.2f} s", f"{seconds:.2f} s", f"{seconds / solving:.1f}"]


heading = [f"{what}, {count}" for what in ("Rows", "Time") for count in (1, 2, 3)]
print_table(["Allowed", *heading, "`filter` / retraction"], list(the_papers_experiment()))
heading = [
    "Median retraction",
    "99th percentile",
    "`filter` again",
    "Ratio",
    "Peak MB at each quarter",
]
print_table(heading, [long_session()])
print_table(
    ["Conflict", "`solve`", "`explain`", "Ratio"],
    [
        conflict("a cycle of `<`", ["a < b", "b < c", "c < d", "d < e", "e < a"]),
        conflict(
            "an odd cycle of `!=`, which needs search",
            ["p != q", "q != r", "r != s", "s != t", "t != p"],
        ),
    ],
)
