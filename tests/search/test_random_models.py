"""Whole random models against enumeration by the evaluator."""

import contextlib
import random

from hypothesis import given, settings
from hypothesis import strategies as st
from random_models import Writer, all_assignments, load, random_text

import csp_cli
from csp_cli.base.choices import VALUE_ORDERS, VAR_ORDERS
from csp_cli.model.evaluator import Undefined, value

seeded = settings(max_examples=600, derandomize=True, deadline=None, database=None)
generators = st.integers(0, 2**32).map(random.Random)
options = st.fixed_dictionaries(
    {
        "var_order": st.sampled_from(VAR_ORDERS),
        "value_order": st.sampled_from(VALUE_ORDERS),
        "seed": st.integers(0, 3),
    }
)


def listed(solutions):
    return sorted(tuple(solution.values()) for solution in solutions)


def as_shown(model, assignments):
    return sorted({tuple(model.solution(each).values()) for each in assignments})


def with_some_show(rng, text):
    return text + rng.choice(["", "", "\nshow a", "\nshow c, b"])


@seeded
@given(generators, options)
def test_all_solutions_and_their_count(rng, options):
    text = with_some_show(rng, random_text(rng, rng.randint(3, 4), rng.randint(1, 3)))
    model = load(text)
    expected = as_shown(model, all_assignments(model))
    assert listed(csp_cli.solve(model, limit=None, **options).solutions) == expected, text
    assert csp_cli.solve(model, limit=None, count_only=True, **options).found == len(expected), text
    for limit in (1, 3):
        some = csp_cli.solve(model, limit=limit, **options)
        assert some.status == ("sat" if expected else "unsat")
        assert len(set(listed(some.solutions)) & set(expected)) == min(limit, len(expected)), text
        assert csp_cli.solve(model, limit=limit, count_only=True).found == some.found


@seeded
@given(generators, options)
def test_optima(rng, options):
    writer, sense = Writer(rng, "abcd"), rng.choice(["minimize", "maximize"])
    terms = writer.several(lambda: writer.number(2), 1, 2)
    text = with_some_show(rng, f"{random_text(rng, 4, rng.randint(0, 2), 1)}\n{sense} {terms}")
    model = load(text)
    scores = {}
    for assignment in all_assignments(model):
        with contextlib.suppress(Undefined):
            scores[assignment] = tuple(value(term, assignment) for term in model.objective.terms)
    one = csp_cli.solve(model, **options)
    if not scores:
        assert one.status == "unsat", text
        return
    best = (min if sense == "minimize" else max)(scores.values())
    expected = as_shown(model, [each for each in scores if scores[each] == best])
    assert (one.status, one.objective) == ("optimal", best if len(best) > 1 else best[0]), text
    assert listed(one.solutions)[0] in expected, text
    assert listed(csp_cli.solve(model, limit=None, **options).solutions) == expected, text
    assert csp_cli.solve(model, limit=None, count_only=True, **options).found == len(expected), text


@seeded
@given(generators)
def test_check_accepts_exactly_what_can_be_completed(rng):
    text = random_text(rng, 4, 2, 1)
    model = load(text)
    solutions = all_assignments(model)
    blocks, invalid = [], set()
    for number in (1, 2, 3):
        chosen = rng.sample(model.variables, rng.randint(1, 4))
        given_values = {x: rng.choice([*x.domain, 9]) for x in chosen}
        blocks.append("\n".join(f"{x.name} = {v}" for x, v in given_values.items()))
        if not any(all(each[x.index] == v for x, v in given_values.items()) for each in solutions):
            invalid.add(number)
    result = csp_cli.check(model, csp_cli.Source("s.txt", "\n\n".join(blocks)))
    assert {fault.solution for fault in result.faults} == invalid, text
    assert result.status == ("invalid" if invalid else "valid")
