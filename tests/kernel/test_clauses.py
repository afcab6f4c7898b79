"""The clause database against naive unit propagation over Python sets."""

from random import Random

import pytest
from harness import ATOM_HOLDS, values_of

from csp_cli.base.intset import IntSet
from csp_cli.kernel.propagation.engine import Engine
from csp_cli.kernel.state.atoms import AT_LEAST, AT_MOST, EQUAL, FALSE, TRUE
from csp_cli.kernel.state.store import Store

DOMAINS = [{0, 1}, {0, 1}, {4, 5}, {0, 1, 2, 3}, {-2, 0, 1, 5}, {0, 2, 3, 70, 71}, {1, 2, 10**7}]


def satisfying(atom, domains):
    x, kind, value = atom
    return {v for v in domains[x] if ATOM_HOLDS[kind](v, value, None)}


def unit_closure(clauses, domains):
    """None on a conflict."""
    domains, before = dict(domains), None
    while domains != before:
        before = dict(domains)
        for clause in clauses:
            possible = [atom for atom in clause if satisfying(atom, domains)]
            if not possible:
                return None
            if len(possible) == 1:
                domains[possible[0][0]] = satisfying(possible[0], domains)
    return domains


@pytest.mark.parametrize("seed", range(4))
def test_propagation_is_unit_propagation(seed):
    rng, conflicts = Random(seed), 0

    def atom_on(x):
        return x, rng.randrange(4), rng.choice(sorted(start[x]))

    for _ in range(60):
        engine = Engine(store := Store())
        start = {
            store.new_variable(IntSet.of(each).intervals): each
            for each in rng.choices(DOMAINS, k=10)
        }
        sizes = rng.choices([1, 2, 3, 5], [1, 15, 25, 5], k=25)
        clauses = [list(map(atom_on, rng.sample(sorted(start), size))) for size in sizes]
        for clause in clauses:
            engine.post_clause(clause)
        domains, saved = unit_closure(clauses, start), []
        assert engine.propagate() == (domains is not None)
        for _ in range(40 if domains else 0):
            assert {x: values_of(store, x) for x in start} == domains
            saved.append(domains)
            engine.push()
            atom = atom_on(rng.choice(sorted(start)))
            conflicts += bool(satisfying(atom, domains))
            domains = unit_closure([*clauses, [atom]], domains)
            assert engine.assume(atom) == (domains is not None)
            conflicts -= domains is not None
            while saved and (domains is None or rng.random() < 0.2):
                engine.pop()
                domains = saved.pop()
    assert conflicts > 10


@pytest.mark.parametrize("size", [0, 1, 2, 3])
def test_a_failed_clause_names_its_origin(size):
    engine = Engine(store := Store())
    xs = [store.new_variable(((0, 1),)) for _ in range(size)]
    store.origin = 3
    for x in xs:
        engine.post_clause([(x, AT_MOST, 0)])
    store.origin = 7
    engine.post_clause([FALSE, *[(x, AT_LEAST, 1) for x in xs]])
    assert not engine.propagate()
    assert engine.origin_of(engine.culprit) == 7


def test_a_clause_that_always_holds_is_not_stored():
    engine = Engine(store := Store())
    b, x = store.new_variable(((0, 1),)), store.new_variable(((0, 9),))
    engine.post_clause([(b, EQUAL, 0), (x, EQUAL, 3), (b, AT_LEAST, 1)])
    engine.post_clause([(x, AT_MOST, 4), (x, AT_LEAST, 5)])
    engine.post_clause([(x, EQUAL, 3), TRUE])
    assert (engine.constraint_count, engine.degrees()) == (0, [0, 0, 0])
