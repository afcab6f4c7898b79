"""Every definition, with arguments drawn by its signature: its parts must agree."""

import re
from itertools import product
from pathlib import Path
from random import Random

import pytest
from random_models import all_assignments, load

import csp_cli
from csp_cli.flatzinc import configuration
from csp_cli.frontends.flatzinc import builtins
from csp_cli.globals import global_definitions
from csp_cli.globals.definition import Kind
from csp_cli.model.evaluator import holds, value

NAMES = sorted({each.name for each in global_definitions().values()})
DOMAINS = "domain a, b, c in 0..3; domain p in 0..1"


def written_argument(kind, size, rng):
    def term():
        return rng.choice([*"abcabcabc", "a + 1", "b - 1", "3 div c", "1", "2"])

    if kind is Kind.TERM:
        return term()
    if kind is Kind.INTEGER:
        return str(rng.randint(1, 2))
    if kind.is_constant:
        return str([rng.randint(kind is Kind.SET, 2) for _ in range(size)])
    return f"[{', '.join(term() for _ in range(size))}]"


def calls(name, count):
    """Written calls whose arguments fit, and that have a variable."""
    rng, kinds = Random(name), global_definitions()[name].signature.values()
    for _ in range(1000 * count):
        usual = rng.randint(1, 3)
        sizes = [usual if rng.random() < 0.7 else rng.randint(0, 4) for _ in kinds]
        text = f"{name}({', '.join(map(written_argument, kinds, sizes, [rng] * len(sizes)))})"
        try:
            constraints = load(f"{DOMAINS}; {text}").constraints
        except csp_cli.ModelError:
            continue
        if constraints and constraints[0].condition is not False:
            count -= 1
            yield text, constraints[0].condition
        if not count:
            return
    pytest.fail(f"no arguments fit {name}")


@pytest.mark.parametrize("name", NAMES)
def test_the_decomposition_has_the_meaning(name):
    definition, truths = global_definitions()[name], set()
    for _, constraint in calls(name, 25):
        for assignment in product(range(4), range(4), range(1, 4)):
            lists = [[value(term, assignment) for term in each] for each in constraint.arguments]
            arguments = definition.in_order(lists, constraint.constants)
            is_within = all(
                low <= term and (high is None or term <= high)
                for terms, low, high in definition.spans(*arguments)
                for term in terms
            )
            parts = list(definition.decompose(lambda term: value(term, ()), *arguments))
            truths.add(truth := definition.holds(*arguments))
            assert truth == (is_within and all(holds(each, ()) for each in parts)), arguments
    assert truths == {True, False}


@pytest.mark.parametrize("name", NAMES)
def test_it_can_stand_anywhere(name):
    places = ["{}", "not {}", "p = {}", "p = 1 -> {}", "{} or a = p", "{} + (a < b) = 1"]
    if name == "count":  # It is never a number, or it would be taken for `count([a, b, c])`.
        places = ["{}", "not {}", "p = 1 <-> {}", "p = 1 -> {}", "{} or a = p", "{} xor a < b"]
    for (call, _), place in zip(calls(name, 18), places * 3, strict=True):
        model = load(text := f"{DOMAINS}; {place.format(call)}")
        found = csp_cli.solve(model, limit=None).solutions
        assert sorted(tuple(each.values()) for each in found) == all_assignments(model), text


def test_the_minizinc_library_declares_what_the_reader_takes():
    text = (Path(configuration.__file__).with_name("mznlib") / "csp_predicates.mzn").read_text()
    letters = {"var": "v", "int": "i", "set": "s"}
    declared = dict(re.findall(r"^predicate (\w+)\((.*)\);", text, re.M))
    for name, parameters in declared.items():
        types = re.findall(r"(array\[int\] of )?(var|int|set)[^,]*", parameters)
        signature = "".join(
            letters[kind].upper() if many else letters[kind] for many, kind in types
        )
        assert builtins.builtin(name, len(signature))[0] == signature, name
    assert {f"csp_{each.name}" for each in global_definitions().values() if each.post} <= set(
        declared
    )


def test_a_decomposition_past_the_limit_is_refused():
    with pytest.raises(csp_cli.ModelError, match="pass the limit") as caught:
        csp_cli.solve(load("domain x[1..3000] in 1..3000\nnot circuit(x)"))
    assert caught.value.location.line == 2
