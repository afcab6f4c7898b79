"""Models small enough for brute force, or over reals, for Z3. Each statement has a line."""

import random_programs
from random_models import Writer, declarations, random_text
from random_programs import sense, weighted
from with_z3 import random_real_text, random_sum

import csp_cli
from csp_cli.globals import global_definitions
from csp_cli.globals.definition import Kind

_GLOBALS = sorted({each.name for each in global_definitions().values()})
_PLACES = ["{}"] * 6 + ["not {}", "p = 1 <-> {}", "p = 1 -> {}", "{} or a = p", "{} xor a < b"]


def whole_language(rng):
    text = random_text(rng, rng.randint(3, 4), rng.randint(1, 3), rng.randint(1, 2))
    return text + rng.choice(["", "", "\nshow a, c", "\nlet s = a + b\nshow s"])


def any_global(rng):
    """One or two, with arguments drawn by their signatures."""
    lines = ["domain a, b, c in 0..3", "domain d in {1, 3, 4}", "domain p in 0..1"]
    while len(lines) < rng.choice([4, 4, 5]):
        line = rng.choice(_PLACES).format(_call(rng, rng.choice(_GLOBALS)))
        try:
            csp_cli.loads("\n".join([*lines[:3], line]))
        except csp_cli.ModelError:
            continue
        lines.append(line)
    terms = ["a", "b", "c", "d", "p", f"a = {rng.randint(0, 3)}", "b < c"]
    goal = f"{sense(rng)} {weighted([rng.randint(-4, 6) for _ in terms], terms)}"
    return "\n".join(lines + [goal] * (rng.random() < 0.7))


def _call(rng, name):
    definition, size = global_definitions()[name], rng.randint(1, 4)

    def argument(kind):
        terms = [*"abcdabcd", "p", "a + 1", "b - 1", "3 div c", "0", "1", "2", "3"]
        if kind is Kind.TERM:
            return rng.choice(terms)
        if kind is Kind.INTEGER:
            return str(rng.randint(1, 2))
        if kind.is_constant or rng.random() < 0.2:
            return str([rng.randint(kind is Kind.SET, 2) for _ in range(size)])
        chosen = rng.sample("abcd", size) if rng.random() < 0.4 else rng.choices(terms, k=size)
        return f"[{', '.join(chosen)}]"

    kinds = [
        *definition.signature.values(),
        *list(definition.optional.values()) * rng.randint(0, 1),
    ]
    return f"{name}({', '.join(map(argument, kinds))})"


def wishes(rng):
    writer = Writer(rng, "abcd")
    lines = [*declarations(rng, "abcd"), writer.condition(1)]
    for label in "uv":
        own = [f"prefer({writer.condition(1)}, {rng.choice([1, 2, 5, 0.5])})" for _ in range(3)]
        lines.append(f"{label}: {' and '.join(own)}")
    goals = [
        "",
        "minimize penalty(u), penalty(v)",
        "minimize a + 2 * penalty()",
        "maximize -penalty(), b",
    ]
    return "\n".join([*lines, rng.choice(goals)])


def linear(rng):
    size = rng.choice([3, 20, 20, 1000, 10**6, 10**12])
    return random_programs.linear_program(rng, rng.randint(3, 7), rng.choice([1, 2, 3]), size)


def booleans(rng):
    """Clauses, cliques and knapsacks, which most of presolve is about."""
    names = [f"x{at}" for at in range(rng.randint(6, 9))]

    def test():
        return f"{rng.choice(names)} = {int(rng.random() < 0.3)}"

    def knapsack():
        own = rng.sample(names, rng.randint(3, len(names)))
        sizes = [rng.randint(1, 12) for _ in own]
        return f"{weighted(sizes, own)} {rng.choice(['<=', '<=', '>='])} {sum(sizes) // 2}"

    def clique():
        own = rng.sample(names, rng.choice([3, len(names)]))
        return " and ".join(f"({x} = 0 or {y} = 0)" for at, x in enumerate(own) for y in own[:at])

    kinds = [knapsack, clique, lambda: f"{test()} or {test()}", lambda: f"{test()} <-> {test()}"]
    lines = [each() for each in rng.choices(kinds, [6, 1, 6, 1], k=rng.randint(2, 6))]
    goal = f"{sense(rng)} {weighted([rng.randint(-3, 12) for _ in names], names)}"
    return "\n".join([f"domain {', '.join(names)} in 0..1", *lines, goal * (rng.random() < 0.8)])


def reals(rng):
    shape = rng.choice([{}, {"polynomials": 1}, {"integers": 2}, {"integers": 3}])
    text, names = random_real_text(rng, rng.randint(1, 3), rows=rng.randint(1, 5), **shape)
    goals = ", ".join(random_sum(rng, names) for _ in range(rng.choice([1, 1, 2])))
    return text + f"\n{sense(rng)} {goals}" * (rng.random() < 0.7)


# Each with how often it is drawn.
FAMILIES = {
    whole_language: 20,
    random_programs.any_operators: 15,
    any_global: 22,
    wishes: 8,
    linear: 12,
    booleans: 14,
    reals: 4,
    random_programs.with_globals: 2,
    random_programs.penalties: 2,
    random_programs.nearly_symmetric: 2,
}
