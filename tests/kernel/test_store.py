"""Every form of domain against a Python set, through removals and backtracking."""

import random
import time

import pytest
from harness import ATOM_HOLDS, values_of

from csp_cli.base.budget import Budget, Stopped
from csp_cli.base.intset import IntSet
from csp_cli.base.limits import MAX_VALUE
from csp_cli.kernel.learning.reasons import Reasons
from csp_cli.kernel.propagation.creep import CreepWatch
from csp_cli.kernel.propagation.engine import Engine
from csp_cli.kernel.state.atoms import AT_LEAST, AT_MOST, EQUAL, UNEQUAL, negated
from csp_cli.kernel.state.store import Store
from csp_cli.propagators.extensional.membership import Member
from csp_cli.propagators.linear.rows import LinearAtMost

GUARDS = 40


@pytest.mark.parametrize("outlier", [None, 5000, 10**9])
@pytest.mark.parametrize("width", [1, 63, 64, 65, 128, 300])
def test_a_domain_behaves_as_a_set(width, outlier):
    rng = random.Random(width)
    for _ in range(10):
        low = rng.randint(-200, 50)
        values = set(range(low, low + width)) | ({outlier} if outlier else set())
        store = Store()
        engine = Engine(store)
        x = store.new_variable(IntSet.of(values).intervals)
        # Switching on a guard cuts a range out of x.
        cuts = []
        for _ in range(GUARDS):
            first = rng.randint(low, low + width)
            last = first + rng.choice([0, 1, 5, 70])
            guard = store.new_variable(((0, 1),)), AT_LEAST, 1
            Member(store, x, [(-(10**10), first - 1), (last + 1, 10**10)], guard)
            cuts.append((guard, set(range(first, last + 1))))
        assert engine.propagate()
        saved = []
        for _ in range(120):
            saved.append(values)
            engine.push()
            if rng.random() < 0.5:
                atom, gone = rng.choice(cuts)
            else:
                [kind] = rng.choices([AT_LEAST, AT_MOST, EQUAL, UNEQUAL], [2, 2, 1, 12])
                atom = x, kind, rng.randint(low - 2, low + width + 2)
                gone = {v for v in values if not ATOM_HOLDS[kind](v, atom[2], None)}
            values = values - gone
            assert engine.assume(atom) == bool(values)
            while saved and (not values or rng.random() < 0.3):
                engine.pop()
                values = saved.pop()
            assert store.intervals(x) == list(IntSet.of(values).intervals)
            assert (store.size(x), store.bounds(x)) == (len(values), (min(values), max(values)))


def test_the_widest_domain_takes_holes():
    store = Store()
    x = store.new_variable(((-MAX_VALUE, MAX_VALUE),))
    assert Engine(store).assume((x, UNEQUAL, 0))
    assert store.intervals(x) == [(-MAX_VALUE, -1), (1, MAX_VALUE)]
    assert store.size(x) == 2 * MAX_VALUE


@pytest.mark.parametrize("kind", [AT_LEAST, AT_MOST, EQUAL, UNEQUAL])
def test_an_atom_and_its_negation_split_a_domain(kind):
    parts = []
    for atom in ((1, kind, 3), negated((1, kind, 3))):
        store = Store()
        store.new_variable(((1, 5),))
        assert Engine(store).assume(atom)
        parts.append(values_of(store, 1))
    assert parts[0] == {v for v in range(1, 6) if ATOM_HOLDS[kind](v, 3, None)}
    assert parts[1] == set(range(1, 6)) - parts[0]


def test_the_log_has_each_change_with_its_reason_and_is_undone():
    store = Store()
    x, y = store.new_variable(((0, 9),)), store.new_variable(((0, 9),))
    store.origin = 7
    row = LinearAtMost(store, {x: 1, y: 1}, 9)
    engine = Engine(store)
    assert engine.propagate()
    store.start_log()
    engine.push()
    assert engine.assume((x, AT_LEAST, 6))
    assert engine.log() == [(x, AT_LEAST, 6, 6, -1), (y, AT_MOST, 3, 3, row.id)]
    assert (Reasons(engine).causes(1), row.origin) == ([(x, AT_LEAST, 6, 6)], 7)
    engine.pop()
    assert engine.log() == []


def test_slow_steps_are_polled_between_though_they_spend_little_work():
    polls = []
    store = Store(lambda: polls.append(None))
    x, y = store.new_variable(((0, 100),)), store.new_variable(((0, 100),))
    LinearAtMost(store, {x: 1, y: -1}, -1)
    LinearAtMost(store, {x: -1, y: 1}, 0)
    time.sleep(0.06)
    assert not Engine(store).propagate()
    assert polls


def test_endless_propagation_can_be_stopped(monkeypatch):
    monkeypatch.setattr(CreepWatch, "shortcuts", lambda *_: [])
    budget = Budget()
    budget.interrupt()
    store = Store(budget.check)
    x, y = store.new_variable(((0, 10**15),)), store.new_variable(((0, 10**15),))
    LinearAtMost(store, {x: 1, y: -1}, -1)
    LinearAtMost(store, {x: -1, y: 1}, 0)
    with pytest.raises(Stopped):
        Engine(store).propagate()
