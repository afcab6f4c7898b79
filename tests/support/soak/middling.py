"""Models that reach the LP and the neighbourhoods by themselves. Each row has a line."""

import re

from random_programs import linear_program, weighted


def _cells(name, count):
    return [f"{name}[{at}]" for at in range(1, count + 1)]


def _draw(rng, low, high, count):
    return [rng.randint(low, high) for _ in range(count)]


def knapsacks(rng):
    xs = _cells("x", rng.randint(25, 45))
    lines = [f"domain x[1..{len(xs)}] in 0..{rng.choice([1, 1, 3])}"]
    for _ in range(rng.randint(2, 4)):
        sizes = _draw(rng, 5, 99, len(xs))
        lines.append(f"{weighted(sizes, xs)} <= {sum(sizes) // rng.randint(2, 4)}")
    lines += ["{} + {} <= 1".format(*rng.sample(xs, 2)) for _ in range(rng.randint(0, 15))]
    return "\n".join([*lines, f"maximize {weighted(_draw(rng, 20, 99, len(xs)), xs)}"])


def depots(rng):
    clients, sites = rng.randint(10, 16), rng.randint(4, 6)
    needs = _draw(rng, 2, 15, clients)
    lines = [f"domain at[1..{clients}] in 1..{sites}", f"domain open[1..{sites}] in 0..1"]
    terms = _cells("open", sites)
    for site in range(1, sites + 1):
        served = [f"{each} = {site}" for each in _cells("at", clients)]
        lines.append(f"{weighted(needs, served)} <= {2 * sum(needs) // sites} * open[{site}]")
        terms += served
    costs = _draw(rng, 30, 90, sites) + _draw(rng, 1, 40, clients * sites)
    return "\n".join([*lines, f"minimize {weighted(costs, terms)}"])


def bins(rng):
    """They are all alike, or all but one."""
    sizes, count = _draw(rng, 15, 60, rng.randint(9, 13)), 7
    lines = [f"domain at[1..{len(sizes)}] in 1..{count}", f"domain used[1..{count}] in 0..1"]
    for number in range(1, count + 1):
        inside = [f"{each} = {number}" for each in _cells("at", len(sizes))]
        room = 100 - 20 * (rng.random() < 0.1)
        lines.append(f"{weighted(sizes, inside)} <= {room} * used[{number}]")
    lines += ["{} != {}".format(*rng.sample(_cells("at", len(sizes)), 2)) for _ in range(4)]
    return "\n".join([*lines, "minimize sum(used)"])


def tour(rng):
    count = rng.randint(10, 16)
    legs = [f"{_draw(rng, 1, 99, count)}[{each}]" for each in _cells("next", count)]
    return f"domain next[1..{count}] in 1..{count}\ncircuit(next)\nminimize {' + '.join(legs)}"


def schedule(rng):
    starts = _cells("s", rng.randint(7, 13))
    lengths, demands = _draw(rng, 1, 9, len(starts)), _draw(rng, 1, 4, len(starts))
    lines = [f"domain s[1..{len(starts)}] in 0..{sum(lengths)}"]
    lines += [f"cumulative(s, {lengths}, {demands}, 6)", f"disjunctive(s[1..4], {lengths[:4]})"]
    for a, b in (sorted(rng.sample(range(len(starts)), 2)) for _ in range(4)):
        lines.append(f"{starts[a]} + {lengths[a]} <= {starts[b]}")
    ends = ", ".join(map("{} + {}".format, starts, lengths))
    goal = rng.choice([f"max({ends})", weighted(_draw(rng, 1, 5, len(starts)), starts)])
    return "\n".join([*lines, f"minimize {goal}"])


def soft_clauses(rng):
    xs = _cells("x", rng.randint(25, 70))

    def clause(size):
        return " or ".join(f"{x} = {rng.randint(0, 1)}" for x in rng.sample(xs, size))

    lines = [clause(3) for _ in xs * 2]
    lines += [f"prefer({clause(2)}, {rng.randint(1, 9)})" for _ in xs * 3]
    return "\n".join([f"domain x[1..{len(xs)}] in 0..1", *lines])


def layout(rng):
    places = _cells("at", rng.randint(8, 10))
    gaps = ["abs({} - {})".format(*rng.sample(places, 2)) for _ in places * 3]
    rules = f"domain at[1..{len(places)}] in 1..{len(places)}\nalldifferent(at)"
    return f"{rules}\nminimize {weighted(_draw(rng, 1, 9, len(gaps)), gaps)}"


def creeping(rng):
    """Bounds creep, under conditions, among so many rows that the short cuts for chains act."""
    switches, smalls, count = _cells("on", 5), _cells("u", 4), rng.randint(205, 230)
    lines = ["domain on[1..5] in 0..1", "domain u[1..4] in 0..100", "domain x, y in 0..1000000"]
    lines += [f"domain z[1..{count + 2}] in 0..1000", "domain h[1..5] in 1..4"]
    lines += [f"2 * z[{at}] + 3 * z[{at + 1}] - 4 * z[{at + 2}] <= 2000" for at in range(1, count)]
    lines.append("x + z[1] + u[1] + h[1] <= 1000500")  # Or it falls into parts.
    for switch in rng.sample(switches, 2):
        lines += [f"{switch} = 1 -> {row}" for row in ("10000 * x <= 9999 * y", "y <= x")]
    for _ in range(rng.randint(3, 7)):
        row = "{} + {} - {} <= {}".format(*rng.sample(smalls, 3), rng.choice([0, -30]))
        lines.append(f"{rng.choice(switches)} = 1 -> {row}")
    lines.append(f"{rng.choice(switches)} = 0 -> h[1] + h[2] + h[3] = 4 * h[4] + h[5] + 9")
    return "\n".join([*lines, f"maximize {weighted(_draw(rng, 1, 9, 5), switches)}"])


def integer_program(rng):
    return linear_program(rng, rng.randint(12, 20), rng.choice([5, 30]), rng.choice([30, 1000]))


def mixed_program(rng):
    return linear_program(rng, rng.randint(8, 12), 9, 30, reals=rng.randint(2, 5))


def restated(rng, text):
    """The same problem, with its rows shuffled, and some of them scaled or repeated."""
    lines = []
    for line in text.splitlines():
        row = re.fullmatch(r"(?!m..imize)(.* -> |)(.*) (<=|>=) (.*)", line)
        lines.append(line)
        if row and rng.random() < 0.5:
            factor = rng.choice([2, 7, 1000, 0.1])
            scaled = f"{row[1]}{factor} * ({row[2]}) {row[3]} {factor} * ({row[4]})"
            lines[-1:] = [scaled, line][: rng.randint(1, 2)]
    return "\n".join(rng.sample(lines, len(lines)))


FAMILIES = [
    knapsacks,
    depots,
    bins,
    tour,
    schedule,
    soft_clauses,
    layout,
    creeping,
    integer_program,
    mixed_program,
]
