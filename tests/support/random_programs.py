"""Random optimisation problems, of the kinds that an LP, cuts, cores and symmetry act on."""

from random_models import Writer, random_global, random_text


def weighted(factors, terms):
    return " + ".join(f"({factor}) * ({term})" for factor, term in zip(factors, terms, strict=True))


def sense(rng):
    return rng.choice(["minimize", "maximize"])


def linear_program(rng, count, top, size, reals=0):
    """Rows pass near one point, so most have a solution. The factors are up to `size`."""
    names = [f"x{at}" for at in range(count)]
    lows = [rng.choice([0, 0, 0, -top // 2]) for _ in names]
    highs = [low + rng.choice([1, top]) for low in lows]
    point = list(map(rng.randint, lows, highs))
    lines = [
        f"{'real' if at < reals else 'domain'} {name} in {lows[at]}..{highs[at]}"
        for at, name in enumerate(names)
    ]

    def factor():
        near_tie = size - rng.randint(0, min(3, size - 1))
        return rng.choice([1, 1, -1]) * rng.choice(
            [rng.randint(1, size), near_tie, rng.randint(1, 9)]
        )

    for _ in range(rng.randint(2, 6)):
        chosen = rng.sample(range(count), rng.randint(2, count))
        factors = [factor() for _ in chosen]
        total = sum(a * point[at] for a, at in zip(factors, chosen, strict=True))
        slack = rng.choice([0, 1, size // 2, -1])
        relation = rng.choice([f"<= {total + slack}", f">= {total - slack}"] * 3 + [f"= {total}"])
        lines.append(f"{weighted(factors, [names[at] for at in chosen])} {relation}")
    switches = [name for name, *ends in zip(names, lows, highs, strict=True) if ends == [0, 1]]
    for switch in switches[: rng.randint(0, 2)]:
        lines.append(f"{rng.choice(names)} <= {rng.choice([top, size])} * {switch}")
    costs = [factor() if rng.random() < 0.8 else rng.randint(-999, 999) / 100 for _ in names]
    if size > 10**9:
        costs = list(map(int, costs))
    return "\n".join([*lines, f"{sense(rng)} {weighted(costs, names)}"])


def any_operators(rng):
    """All of the language, with one objective or two."""
    writer, text = Writer(rng, "abcd"), random_text(rng, 4, rng.randint(0, 2), 1)
    terms = writer.several(lambda: f"{writer.number(2)} + {writer.number(1)}", 1, 2)
    return f"{text}\n{sense(rng)} {terms}"


def with_globals(rng):
    names = [f"x[{at}]" for at in range(1, 6)]
    tests = [f"{x} {rng.choice(['=', '=', '>=', '!='])} {rng.randint(1, 4)}" for x in names * 2]
    rule = rng.choice(
        [
            random_global(rng, names),
            rng.choice(["circuit(x)", "subcircuit(x)", "alldifferent(x)"]),
            f"disjunctive(x[1..3], {[rng.randint(1, 2) for _ in range(3)]})",
            f"cumulative(x, {[rng.randint(1, 3) for _ in names]}, [1, 2, 1, 2, 1], 3)",
            f"table(x[1..3], {[[rng.randint(1, 5) for _ in 'abc'] for _ in range(12)]})",
            f"x[x[1]] = {rng.choice(names)} and abs(x[2] - x[3]) >= 2",
        ]
    )
    costs = [[rng.randint(0, 20) for _ in range(5)] for _ in range(5)]
    terms = [f"c[{at}, x[{at}]]" for at in range(1, 6)], names, tests, ["c[x[1], x[2]]", *names]
    chosen = rng.choice(terms)
    objective = weighted([rng.randint(-3, 9) for _ in chosen], chosen)
    return f"let c = {costs}\ndomain x[1..5] in 1..5\n{rule}\n{sense(rng)} {objective}"


def penalties(rng, count=9):
    names = [f"x{at}" for at in range(count)]

    def test():
        return f"{rng.choice(names)} {rng.choice(['=', '!='])} {rng.choice([0, 1, *names])}"

    lines = [f"domain {name} in 0..{rng.choice([1, 1, 1, 2])}" for name in names]
    lines += [
        " or ".join(test() for _ in range(rng.randint(2, 3))) for _ in range(rng.randint(2, 8))
    ]
    terms = [rng.choice([f"{test()} and {test()}", test(), *names[:1]]) for _ in range(16)]
    factors = [rng.choice([1, 1, 2, 3, 20, -1, -5]) for _ in terms]
    return "\n".join([*lines, f"{sense(rng)} {weighted(factors, terms)}"])


def nearly_symmetric(rng):
    """Bins, teams or colours, often with one thing that tells some of them apart."""
    sizes = [rng.choice([2, 2, 3, 4, 5]) for _ in range(5)]
    fees = [rng.choice([1, 1, 1, 2]) for _ in range(3)]
    pairs = [rng.sample(range(1, 6), 2) for _ in range(rng.randint(2, 7))]
    apart = "\n".join(f"at[{a}] != at[{b}]" for a, b in pairs)
    load = "sum(w[i] * (at[i] = b) for i in 1..5)"
    low = rng.choice([1, 1, 0])
    data = f"let w = {sizes}\nlet fee = {fees}\n"
    if rng.random() < 0.3:
        extra = rng.choice(["", "", "x[1, 1] = 0", "x[1, 2] <= x[2, 2]", "x[2, 3] + x[3, 1] <= 1"])
        return data + (
            f"domain x[1..3, 1..3] in 0..1\ndomain used[1..3] in 0..1\n{extra}\n"
            "forall i in 1..3: sum(x[i]) = 1\n"
            "forall b in 1..3: sum(w[i] * x[i, b] for i in 1..3) <= 6 * used[b]\n"
            "minimize sum(fee[b] * used[b] for b in 1..3)"
        )
    rest = rng.choice(
        [
            f"{apart}\n{sense(rng)} max(at)",
            f"{apart}\nmax(at) >= {rng.randint(2, 4)}\nminimize max(at)",
            f"{apart}\nminimize max(at[1..3])",
            f"{apart}\nminimize max({load} for b in 1..3)",
            f"{apart}\nminimize max({load} for b in 1..3), sum(at[i] = 2 for i in 1..5)",
            "minimize " + " + ".join(f"(at[{a}] = at[{b}])" for a, b in pairs),
            "alldifferent(at[1..3])\nmaximize sum(fee[at[i]] for i in 1..5)",
            f"domain used[1..3] in 0..1\nforall i in 1..5: used[at[i]] = 1\n"
            f"forall b in 1..3: {load} <= 9\nminimize sum(fee[b] * used[b] for b in 1..3)",
            "sum(at) >= 9\nminimize sum(w[i] * at[i] for i in 1..5)",
        ]
    )
    extra = rng.choice(["", "", "", "at[1] != 1", "at[2] = 3 -> at[4] = 3", "at[1] < at[5]"])
    return f"{data}domain at[1..5] in {low}..{rng.choice([3, 4])}\n{extra}\n{rest}"
