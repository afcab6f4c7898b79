"""Models to trace, and a replay of their events that shares no code with the product's."""

import random
from itertools import product

from random_models import Writer, declared_domains, random_global, random_text

import csp_cli
from csp_cli.model.evaluator import holds
from csp_cli.model.traversal import variables_of

NAMES = list("abcde")


def events_of(model, level="gac", **options):
    events = []
    return events, csp_cli.trace(model, events.append, level, **options)


def replay(model, events):
    """Each event, with the domains before and after it."""
    domains, saved, at_root = declared_domains(model), [], None
    for event in events:
        before = domains
        if event.kind == "filtered":
            at_root = domains
        elif event.kind == "decide":
            saved = [*saved, domains]
        elif event.kind == "backtrack":
            domains, saved = saved[event.depth], saved[: event.depth]
        elif event.kind == "restart":
            domains, saved = at_root, []
        elif event.kind == "retry":
            domains, saved = saved[event.depth - 1], saved[: event.depth]
        elif event.kind == "dead-end":
            domains, saved = saved[event.depth], saved[: event.depth]
        elif event.kind == "assign":
            domains = list(domains)
            domains[event.variable.index] = set(event.variable.domain)
        if event.kind in ("remove", "decide", "backtrack", "retry", "assign"):
            index, lost = event.variable.index, set(event.values)
            assert lost or event.kind != "remove", event.text
            assert lost <= domains[index], event.text
            domains = [*domains[:index], domains[index] - lost, *domains[index + 1 :]]
        assert event.depth == len(saved)
        yield event, before, domains


def crowded_text(rng):
    """Alldifferents over few values, where Hall sets and failed probes are common."""
    lines = [f"domain {x} in {set(rng.sample(range(1, 6), rng.randint(2, 4)))}" for x in NAMES]
    for _ in range(2):
        shifts = rng.choice([[""], [""], ["", " + 1"]])
        terms = [x + rng.choice(shifts) for x in rng.sample(NAMES, rng.randint(3, 5))]
        lines.append(f"alldifferent({', '.join(terms)})")
    for _ in range(rng.randint(1, 4)):
        a, b = rng.sample(NAMES, 2)
        lines.append(rng.choice([f"abs({a} - {b}) != 1", f"{a} + {b} != 6", f"{a} <= {b} + 1"]))
    return "\n".join(lines)


def model_text(seed):
    rng = random.Random(seed)
    if seed % 3 == 0:
        return random_text(rng, constraints=rng.randint(1, 3))
    if seed % 3 == 1:
        return crowded_text(rng)
    names = NAMES[:4]
    conditions = [random_global(rng, names), Writer(rng, names).condition(1)]
    return "\n".join([f"domain {', '.join(names)} in 0..4", *conditions[: rng.randint(1, 2)]])


def can_hold(constraint, domains):
    places = [x.index for x in variables_of(constraint.condition)]
    rows = product(*[domains[place] for place in places])
    return any(holds(constraint.condition, dict(zip(places, row, strict=True))) for row in rows)
