"""Adding and retracting, held against a fresh filter of the same constraints."""

from contextlib import suppress
from math import inf
from random import Random

import pytest
from hypothesis import settings, strategies
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule
from random_models import Writer
from with_z3 import random_real_text

import csp_cli
from csp_cli.base.budget import Budget, Stopped

NAMES = list("abcde")


def session_of(text, level="gac"):
    return csp_cli.open_session(csp_cli.Source("m.csp", text), level=level)


def assert_as_fresh(session):
    kept = session.domains()
    fresh = csp_cli.filter(session.model, kept.level)
    assert (kept.status, kept.domains, kept.ranges) == (fresh.status, fresh.domains, fresh.ranges)


def random_constraint(rng):
    x, y, z = rng.sample(NAMES, 3)
    rows = [[rng.randint(0, 4) for _ in range(3)] for _ in range(rng.randint(15, 70))]
    return rng.choice(
        [
            f"{x} = {y}",
            f"{x} = {y}",
            f"table([{x}, {y}], {[[v, v] for v in range(5)]})",
            f"table([{x}, {y}, {z}], {rows})",
            f"table([{x}, {y}], {[row[:2] for row in rows[:14]]})",
            f"alldifferent({x}, {y}, {z})",
            f"{x} {rng.choice(['<', '!=', '>='])} {rng.choice([y, rng.randint(0, 4)])}",
            f"{x} + {y} = 2 * {z} + 1",
            Writer(rng, NAMES).condition(2),
        ]
    )


class AddAndRetract(RuleBasedStateMachine):
    @initialize(level=strategies.sampled_from(["gac", "gac", "ac", "nc", "sac"]))
    def start(self, level):
        self.session = session_of(f"domain {', '.join(NAMES)} in 0..4", level)

    @rule(seed=strategies.integers(0, 10**6), several=strategies.integers(1, 3))
    def add(self, seed, several):
        rng = Random(seed)
        for _ in range(several):
            self.session.add(random_constraint(rng))

    @precondition(lambda self: self.session.constraints)
    @rule(data=strategies.data())
    def retract(self, data):
        self.session.retract(data.draw(strategies.sampled_from(list(self.session.constraints))))

    @rule()
    def undo(self):
        with suppress(csp_cli.ModelError):
            self.session.undo()

    @invariant()
    def domains_are_a_fresh_filters(self):
        assert_as_fresh(self.session)


TestAddAndRetract = AddAndRetract.TestCase
TestAddAndRetract.settings = settings(
    max_examples=60, stateful_step_count=30, derandomize=True, deadline=None, database=None
)


@pytest.mark.parametrize("seed", range(25))
def test_exactly_the_dependent_values_return_and_justifications_stay_well_founded(seed):
    rng = Random(seed)
    session = session_of(f"domain {', '.join(NAMES)} in 0..4")
    for _ in range(40):
        names = list(session.constraints)
        if names and (session.domains().status == "unsat" or rng.random() < 0.3):
            session.retract(rng.choice(names))
        else:
            session.add(random_constraint(rng))
        assert_as_fresh(session)
        network = session._network
        for x in range(len(NAMES)):
            for removal in network.removals_from(x):
                ruled_out = removal.reviser.unsupported(network.domains_before(removal))
                assert not removal.values[x] - ruled_out[removal.reviser.scope.index(x)]


@pytest.mark.parametrize("as_tables", [True, False])
def test_the_papers_example(as_tables):
    """C2, C3 and C4 are a cycle of equalities, which must not keep a and b out by itself."""
    less, same = "[[a, b], [a, c], [b, c]]", "[[a, a], [b, b], [c, c]]"
    tables = [
        f"table([x1, x2], {less})",
        f"table([x2, x3], {same})",
        "table([x3, x4, x5], [[a, a, a], [b, b, b], [c, c, c]])",
        f"table([x2, x5], {same})",
        f"table([x6, x2], {less})",
    ]
    others = ["x1 < x2", "x2 = x3", "all(x3 = x4, x4 = x5)", "x2 = x5", "x6 < x2"]
    session = session_of("enum v = {a, b, c}; domain x1 in {b}; domain x2, x3, x4, x5, x6 in v")
    for number, text in enumerate(tables if as_tables else others, 1):
        session.add(f"C{number}: {text}")
    cycle = ["x2", "x3", "x4", "x5"]
    assert [list(session.domains().domains[x]) for x in cycle] == [[3]] * 4
    change = session.retract("C1")
    assert [(each.name, list(each.after)) for each in change.shifts] == [(x, [2, 3]) for x in cycle]


@pytest.mark.parametrize("link", ["x = y", "table([x, y], [[1, 1], [2, 2], [3, 3]])"])
def test_a_removal_that_did_not_depend_on_it_is_left_alone(link):
    session = session_of(f"domain x, y in 1..3; one: x != 1; two: x != 2; {link}")
    session.retract("one")
    assert session.domains().stats["values_restored"] == 2


def test_a_cycle_does_not_creep_and_can_be_broken():
    session = session_of("domain x, y, z in 0..10^12; x < y; y < z")
    assert session.add("back: z < x").status == "unsat"
    for name in ("1", "back"):
        assert session.retract(name).status == "consistent"
        assert_as_fresh(session)


def test_a_constraint_that_needs_narrower_domains_waits_for_them():
    session = session_of("domain x, y in 0..10^15; x * y * x > 5; small: x + y <= 9")
    assert_as_fresh(session)
    with pytest.raises(csp_cli.ModelError, match="limit"):
        session.retract("small")
    session.add("x != 2")
    assert_as_fresh(session)


@pytest.mark.parametrize("seed", range(10))
def test_real_rows(seed):
    rng = Random(seed)
    lines = random_real_text(rng, integers=seed % 2, rows=25, polynomials=2)[0].splitlines()
    declarations = 3 + seed % 2
    session = session_of("\n".join(lines[:declarations]))
    for line in lines[declarations:]:
        session.add(line)
        assert_as_fresh(session)
        while session.domains().status == "unsat":
            session.retract(rng.choice(list(session.constraints)))
            assert_as_fresh(session)


def test_declarations_can_be_added_narrowed_and_undone():
    session = session_of("domain x in 1..9")
    states = [session.domains().domains]
    for text in ("domain x in 3..5", "let k = 4; domain y in 1..k", "x < y", "real u in 0..1"):
        session.add(text)
        assert_as_fresh(session)
        states.append(session.domains().domains)
    for state in reversed(states[:-1]):
        session.undo()
        assert session.domains().domains == state
    assert session.names == ["x"]


class Fuse(Budget):
    """Stops the run at its n-th check."""

    checks_left = inf

    def check(self):
        self.checks_left -= 1
        if self.checks_left < 0:
            raise Stopped("interrupt")


@pytest.mark.parametrize("seed", range(10))
def test_a_change_that_is_stopped_anywhere_changes_nothing(seed):
    rng, budget = Random(seed), Fuse()
    session = csp_cli.open_session(budget=budget)
    session.add(f"domain {', '.join(NAMES)} in 0..4")
    for _ in range(40):
        before = session.constraints
        budget.checks_left = rng.randint(0, 40)
        try:
            if before and rng.random() < 0.4:
                session.retract(rng.choice(list(before)))
            else:
                session.add(random_constraint(rng))
        except Stopped:
            assert session.constraints == before
        budget.checks_left = inf
        assert_as_fresh(session)


def test_save_keeps_comments_and_defines(tmp_path):
    text = "# head\nlet n = 3\ndomain x, y in 1..n; a: x < y  # why\nb: x != 1\n"
    session = csp_cli.open_session(csp_cli.Source("m.csp", text), defines={"n": 5})
    session.retract("a")
    session.add('"my rule": y > x + 1; minimize y')
    session.save(tmp_path / "out.csp")
    saved = (tmp_path / "out.csp").read_text()
    assert all(part in saved for part in ("# head", "# why", "let n = 5"))
    again = csp_cli.open_session(tmp_path / "out.csp")
    assert again.domains().domains == session.domains().domains
    assert list(again.constraints) == ["b", "my rule", "1"]
    assert [path.name for path in tmp_path.iterdir()] == ["out.csp"]


def test_inexact_constraints_are_named_as_filter_names_them():
    session = session_of("domain x, y, z in 0..2000\n2x + 2y = z\nx <= z")
    assert [each.location.line for each in session.domains().inexact] == [2]
    session.add("x = 3; y = 3")
    assert not session.domains().inexact
