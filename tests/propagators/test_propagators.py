"""Each propagator against its definition. A new one needs a `@case` here and nothing else."""

import operator
import random
from itertools import product

import pytest
from harness import ATOM_HOLDS, Case, Trial

from csp_cli.base.intset import IntSet
from csp_cli.globals import global_definitions
from csp_cli.kernel.propagation.engine import Engine
from csp_cli.kernel.state.atoms import UNEQUAL
from csp_cli.kernel.state.store import Store
from csp_cli.model.evaluator import holds
from csp_cli.model.expressions import Global
from csp_cli.propagators.arithmetic.absolute import Absolute
from csp_cli.propagators.arithmetic.division import Division
from csp_cli.propagators.arithmetic.min_max import MinMax
from csp_cli.propagators.arithmetic.power import Power
from csp_cli.propagators.arithmetic.product import Product
from csp_cli.propagators.arithmetic.quotient import Quotient
from csp_cli.propagators.arithmetic.remainder import Remainder
from csp_cli.propagators.at_most_one import AtMostOne
from csp_cli.propagators.extensional.arcs import Arc3, Arc4, RowTest
from csp_cli.propagators.extensional.binary_table import BinaryTable
from csp_cli.propagators.extensional.constant_element import ConstantElement
from csp_cli.propagators.extensional.element import Element
from csp_cli.propagators.extensional.membership import Member
from csp_cli.propagators.extensional.regular import Regular
from csp_cli.propagators.extensional.relation import Relation
from csp_cli.propagators.extensional.table import AllowedTable, ForbiddenTable
from csp_cli.propagators.graph.circuit import Circuit
from csp_cli.propagators.lex import Lex
from csp_cli.propagators.linear.antifunctional import AntiFunctional
from csp_cli.propagators.linear.big_linear import BigLinear
from csp_cli.propagators.linear.equality import Equality
from csp_cli.propagators.linear.functional import Functional
from csp_cli.propagators.linear.long_row import LongRow
from csp_cli.propagators.linear.monotonic import Monotonic
from csp_cli.propagators.linear.rows import LinearAtMost, LinearEqual, LinearUnequal
from csp_cli.propagators.matching.alldifferent import AllDifferent
from csp_cli.propagators.matching.cardinality_flow import CardinalityFlow
from csp_cli.propagators.matching.counting import Cardinality, Count
from csp_cli.propagators.matching.except_zero import AllDifferentExceptZero
from csp_cli.propagators.matching.hall_intervals import HallIntervals
from csp_cli.propagators.matching.inverse import Inverse
from csp_cli.propagators.scheduling.cumulative import Cumulative
from csp_cli.propagators.scheduling.disjunctive import Disjunctive
from csp_cli.propagators.scheduling.energy import EnergyWindows

CASES = []


def case(make):
    CASES.append(make)
    return make


def coefficient(rng):
    return rng.choice([1, 1, -1, -1, 2, -2, 3, -5])


def some_rows(rng, arity):
    everything = list(product(range(-4, 6), repeat=arity))
    return rng.sample(everything, int(len(everything) * rng.choice([0.05, 0.4, 0.9])))


def row_case(rng, post, relation, consistency, scale=1):
    factors = [coefficient(rng) * scale for _ in range(rng.randint(1, 4))]
    constant = rng.randint(-6, 6) * scale
    return Case(
        len(factors),
        lambda store, xs, guard: post(store, dict(zip(xs, factors, strict=True)), constant, guard),
        lambda *values: relation(sum(map(operator.mul, factors, values)), constant),
        consistency,
        guarded=True,
        may_repeat=False,
    )


@case
def member(rng):
    values = IntSet.of(rng.sample(range(-5, 7), rng.randint(0, 8)))
    return Case(
        1,
        lambda store, xs, guard: Member(store, xs[0], values.intervals, guard),
        values.__contains__,
        "domain",
        guarded=True,
    )


def some_atoms(rng):
    """A function that gives their literals, one that counts the true ones, and their number."""
    atoms = [(rng.randrange(4), rng.randint(-1, 3)) for _ in range(rng.randint(1, 4))]
    if rng.random() < 0.3:
        atoms = [rng.choice(atoms[:2]) for _ in atoms]
    return (
        lambda xs: [(x, *atom) for x, atom in zip(xs, atoms, strict=True)],
        lambda values: sum(
            ATOM_HOLDS[kind](v, value, None) for v, (kind, value) in zip(values, atoms, strict=True)
        ),
        len(atoms),
    )


@case
def clause(rng):
    literals, count_true, arity = some_atoms(rng)
    return Case(
        arity,
        lambda engine, xs: engine.post_clause(literals(xs)),
        lambda *values: count_true(values) >= 1,
        "domain",
        is_clause=True,
    )


@case
def at_most_one(rng):
    literals, count_true, arity = some_atoms(rng)
    return Case(
        arity,
        lambda store, xs: AtMostOne(store, literals(xs)),
        lambda *values: count_true(values) <= 1,
        "domain",
    )


@case
def linear_at_most(rng):
    return row_case(rng, LinearAtMost, operator.le, "domain")


@case
def linear_unequal(rng):
    return row_case(rng, LinearUnequal, operator.ne, "domain")


@case
def linear_equal(rng):
    return row_case(rng, LinearEqual, operator.eq, None)


@case
def unit_linear_equal(_):
    return Case(
        3,
        lambda store, xs: LinearEqual(store, dict(zip(xs, (1, -1, 1), strict=True)), 2),
        lambda x, y, z: x - y + z == 2,
        "bounds",
        may_repeat=False,
    )


def long_row_case(rng, is_equation):
    factors = [rng.choice([-3, -2, -1, 1, 1, 2, 4]) for _ in range(rng.randint(1, 4))]
    constant, holds = rng.randint(-6, 6), operator.eq if is_equation else operator.le
    return Case(
        len(factors),
        lambda store, xs: LongRow(
            store, dict(zip(xs, factors, strict=True)), constant, is_equation
        ),
        lambda *values: holds(sum(map(operator.mul, factors, values)), constant),
        ("bounds" if set(factors) <= {1, -1} else None) if is_equation else "domain",
        may_repeat=False,
    )


@case
def long_at_most(rng):
    return long_row_case(rng, False)


@case
def long_equal(rng):
    return long_row_case(rng, True)


@case
def big_linear(rng):
    unequal = rng.random() < 0.5
    return row_case(
        rng,
        lambda store, factors, constant, guard: BigLinear(store, factors, constant, unequal, guard),
        operator.ne if unequal else operator.le,
        "domain",
        scale=10**25 + 1,
    )


@case
def monotonic(rng):
    a, b, c = coefficient(rng), coefficient(rng), rng.randint(-5, 5)
    return Case(
        2,
        lambda store, xs, guard: Monotonic(store, a, xs[0], b, xs[1], c, guard),
        lambda x, y: a * x >= b * y + c,
        "domain",
        guarded=True,
        may_repeat=False,
    )


@case
def antifunctional(rng):
    a, b, c = coefficient(rng), coefficient(rng), rng.randint(-5, 5)
    return Case(
        2,
        lambda store, xs: AntiFunctional(store, a, xs[0], b, xs[1], c),
        lambda x, y: a * x != b * y + c,
        "domain",
    )


@case
def functional(rng):
    steps = rng.choice([1, 1, 2]), rng.choice([1, -1, 3])
    origins = [rng.randint(-1, 1) - 70 * step for step in steps]
    points = {(origins[0] + steps[0] * t, origins[1] + steps[1] * t) for t in range(141)}
    max_intervals = rng.choice([1, 3, 1000])
    return Case(
        2,
        lambda store, xs: Functional(store, xs, origins, steps, 140, max_intervals),
        lambda x, y: (x, y) in points,
        "domain" if max_intervals == 1000 else None,
        may_repeat=False,
    )


@case
def product_of_two(_):
    def within_corners(xs, ys, zs):
        corners = [x * y for x in (min(xs), max(xs)) for y in (min(ys), max(ys))]
        return xs, ys, {z for z in zs if min(corners) <= z <= max(corners)}

    return Case(
        3, lambda store, xs: Product(store, *xs), lambda x, y, z: x * y == z, within_corners
    )


@case
def division(_):
    return Case(
        4,
        lambda store, xs: Division(store, *xs),
        lambda x, y, q, r: y != 0 and divmod(x, y) == (q, r),
    )


@case
def quotient(rng):
    c = rng.choice([1, 2, 3, 20])
    return Case(
        2,
        lambda store, xs: Quotient(store, xs[0], c, xs[1]),
        lambda x, q: x // c == q,
        "domain",
        may_repeat=False,
    )


@case
def remainder(rng):
    c, max_intervals = rng.choice([1, 2, 3, 5, 67, 5000]), rng.choice([0, 1000])
    return Case(
        2,
        lambda store, xs: Remainder(store, xs[0], c, xs[1], max_intervals),
        lambda x, r: x % c == r,
        "domain" if max_intervals else None,
        may_repeat=False,
    )


@case
def power(_):
    return Case(
        3,
        lambda store, xs: Power(store, *xs),
        lambda x, e, z: e >= 0 and x ** min(e, 200 + e % 2) == z,
    )


@case
def absolute(_):
    return Case(2, lambda store, xs: Absolute(store, *xs), lambda x, z: abs(x) == z, "bounds")


@case
def extremum(rng):
    sign, pick = rng.choice([(1, max), (-1, min)])
    return Case(
        rng.randint(2, 4),
        lambda store, xs: MinMax(store, xs[1:], xs[0], sign),
        lambda z, *values: z == pick(values),
        "bounds",
    )


@case
def lookup(rng):
    keys = sorted(rng.sample(range(-4, 6), rng.choice([1, 3, 7, 10])))
    values = [rng.randint(-4, 5) for _ in keys]
    return Case(
        2,
        lambda store, xs: ConstantElement(store, keys, values, *xs),
        lambda i, z: i in keys and values[keys.index(i)] == z,
        "domain",
        may_repeat=False,
    )


@case
def element(rng):
    first = rng.randint(-2, 1)

    def indices_that_meet(indices, zs, *items):
        return {i for i in indices if items[i - first] & zs}, zs, *items

    return Case(
        5,
        lambda store, xs: Element(store, xs[2:], first, xs[0], xs[1]),
        lambda i, z, *items: 0 <= i - first < 3 and items[i - first] == z,
        indices_that_meet,
    )


@case
def alldifferent(rng):
    offsets = [rng.choice([0, 0, 1, -2]) for _ in range(rng.randint(2, 5))]
    matching = rng.random() < 0.7

    def pairwise(*domains):
        taken = [(at, min(each) + offsets[at]) for at, each in enumerate(domains) if len(each) == 1]
        return [
            each - {value - offsets[at] for by, value in taken if by != at}
            for at, each in enumerate(domains)
        ]

    return Case(
        len(offsets),
        lambda store, xs: AllDifferent(store, list(zip(xs, offsets, strict=True)), matching),
        lambda *values: len(set(map(operator.add, values, offsets))) == len(values),
        "domain" if matching else pairwise,
    )


@case
def table(rng):
    arity, allowed = rng.randint(1, 3), rng.random() < 0.5
    rows = some_rows(rng, arity)
    listed = set(rows)
    return Case(
        arity,
        lambda store, xs, guard: (AllowedTable if allowed else ForbiddenTable)(
            store, xs, rows, guard
        ),
        lambda *values: (values in listed) == allowed,
        "domain",
        guarded=True,
        may_repeat=False,
    )


@case
def binary_table(rng):
    pairs, allowed = set(some_rows(rng, 2)), rng.random() < 0.5

    def post(store, xs):
        first, second = (IntSet(store.intervals(x)) for x in xs)
        relation = Relation(first, second, not allowed)
        relation.set_pairs([(a, b) for a, b in pairs if a in first and b in second], allowed)
        BinaryTable(store, *xs, relation)

    return Case(2, post, lambda *values: (values in pairs) == allowed, "domain", may_repeat=False)


@case
def arcs(rng):
    a, b, c = coefficient(rng), coefficient(rng), rng.randint(-5, 5)
    relation, compare = rng.choice([("<=", operator.le), ("=", operator.eq), ("!=", operator.ne)])
    revise = rng.choice([Arc3, Arc4])

    def post(store, xs):
        revise(store, xs[0], xs[1], RowTest(a, b, relation, c))
        revise(store, xs[1], xs[0], RowTest(b, a, relation, c))

    return Case(2, post, lambda x, y: compare(a * x + b * y, c), "domain", may_repeat=False)


def some_of(*values):
    """Draws a domain, which is often all of them."""
    return lambda rng, _: set(rng.sample(values, max(rng.randint(1, len(values)) for _ in "ab")))


def a_range(low, high):
    return lambda rng, _: set(range(start := rng.randint(low, high), rng.randint(start, high) + 1))


def meaning(name, split, *constants):
    """The evaluator's, with the values dealt out to the arguments by `split`."""
    return lambda *values: holds(Global(global_definitions()[name], split(values), constants), ())


@case
def equality(rng):
    def post(store, xs, guard):
        Equality(store, *xs, guard)

    return Case(2, post, operator.eq, "domain", True, domain=some_of(-1, 0, 1, 2, 4))


@case
def wide_equality(rng):
    return Case(2, lambda store, xs, guard: Equality(store, *xs, guard), operator.eq, None, True)


@case
def hall_intervals(rng):
    offsets = [rng.choice([0, 0, 1]) for _ in range(rng.randint(2, 5))]
    return Case(
        len(offsets),
        lambda store, xs: HallIntervals(store, list(zip(xs, offsets, strict=True))),
        lambda *values: len(set(map(operator.add, values, offsets))) == len(values),
        "bounds",
        domain=a_range(0, 4),
    )


@case
def hall_sets(rng):
    return Case(
        5,
        lambda store, xs: AllDifferent(store, [(x, 0) for x in xs], True),
        lambda *values: len(set(values)) == 5,
        "domain",
        domain=lambda rng, _: set(rng.sample([0, 1, 2, 3, 5, 70], rng.randint(2, 4))),
    )


@case
def except_zero(rng):
    predicate = meaning("alldifferent_except_0", lambda v: (v,))
    return Case(4, AllDifferentExceptZero, predicate, domain=some_of(0, 1, 2, 3))


@case
def inverse(rng):
    return Case(
        6,
        lambda store, xs: Inverse(store, xs[:3], 0, xs[3:], 1),
        meaning("inverse", lambda v: (v[:3], v[3:]), 0, 1),
        domain=lambda rng, at: some_of(0, 1, 2, 3)(rng, at) | {2},
    )


@case
def lex(rng):
    size, strict = rng.randint(1, 3), rng.random() < 0.5
    return Case(
        2 * size,
        lambda store, xs: Lex(store, xs[:size], xs[size:], strict),
        meaning("lex_less" if strict else "lex_lesseq", lambda v: (v[:size], v[size:])),
        "domain",
        domain=some_of(0, 1, 3),
    )


@case
def regular(rng):
    transitions = tuple(tuple(rng.randint(0, 4) for _ in range(3)) for _ in range(4))
    accepting = IntSet.of(rng.sample(range(1, 5), 2))
    return Case(
        4,
        lambda store, xs: Regular(store, xs, transitions, 1, accepting),
        meaning("regular", lambda v: (v,), 4, 3, sum(transitions, ()), 1, accepting),
        "domain",
        domain=some_of(1, 2, 3, 4),
    )


@case
def count(rng):
    return Case(
        6,
        lambda store, xs: Count(store, xs[:4], xs[4], xs[5]),
        meaning("count", lambda v: (v[:4], v[4:5], v[5:])),
        domain=some_of(0, 1, 2),
    )


@case
def cardinality(rng):
    return Case(
        6,
        lambda store, xs: Cardinality(store, xs[:4], [0, 2], xs[4:]),
        meaning("global_cardinality", lambda v: (v[:4], v[4:]), (0, 2)),
        domain=some_of(0, 1, 2),
    )


@case
def cardinality_flow(rng):
    values = rng.choice([(0, 1, 2), (0, 1, 2), (0, 1, 3), (-1, 2, 3)])
    pool = sorted({*values, *rng.choice([(), (), (1, 5), (1, 200)])})

    def domain(rng, at):
        low = rng.choice([0, 0, 1, 1, 2])
        return (
            set(rng.sample(pool, rng.randint(2, 3))) if at < 4 else {low, low + rng.randint(0, 1)}
        )

    def supported(*domains):
        spans = [range(min(each), max(each) + 1) for each in domains[4:]]
        rows = [
            row
            for row in product(*domains[:4])
            if all(row.count(value) in span for value, span in zip(values, spans, strict=True))
        ]
        return [{row[at] for row in rows} for at in range(4)] + list(domains[4:])

    return Case(
        7,
        lambda store, xs: CardinalityFlow(store, xs[:4], values, xs[4:]),
        meaning("global_cardinality", lambda v: (v[:4], v[4:]), values),
        supported,
        domain=domain,
    )


@case
def tour(rng):
    def post(store, xs):
        AllDifferent(store, [(x, 0) for x in xs], False)
        Circuit(store, xs, 1)

    def domain(rng, at):
        return set(rng.sample(range(1, 7), rng.randint(2, 3)))

    return Case(6, post, meaning("subcircuit", lambda v: (v,), 1), domain=domain)


def tasks(starts, lengths):
    """Draws the domains of some starts, and after them those of small amounts."""

    def domain(rng, at):
        low = rng.randint(0, 3) if at < starts else rng.choice(lengths)
        return set(
            range(low, low + (rng.randint(1, 5) if at < starts else rng.choice([1, 1, 1, 2])))
        )

    return domain


@case
def cumulative(rng):
    def split(v):
        return v[:3], v[3:6], v[6:9], v[9:]

    def domain(rng, at):
        return tasks(3, [0, 1, 2, 2, 3] if at < 6 else [1, 1, 2] if at < 9 else [1, 2, 3])(rng, at)

    def post(store, xs):
        Cumulative(store, *split(xs)[:3], xs[9])

    return Case(10, post, meaning("cumulative", split), domain=domain)


@case
def energy_windows(rng):
    count = rng.randint(3, 5)

    def split(v):
        return v[:count], v[count : 2 * count], v[2 * count : -1], v[-1:]

    def domain(rng, at):
        if at < count:
            return set(range(low := rng.randint(0, 3), low + rng.randint(1, 5)))
        sizes = [1, 2, 2, 3] if at < 2 * count else [1, 1, 2] if at < 3 * count else [2, 3]
        return {rng.choice(sizes) for _ in range(1 + (rng.random() < 0.1))}

    def post(store, xs):
        for kind in Cumulative, EnergyWindows:
            kind(store, *split(xs)[:3], xs[-1])

    return Case(3 * count + 1, post, meaning("cumulative", split), domain=domain)


@case
def disjunctive(rng):
    return Case(
        8,
        lambda store, xs: Disjunctive(store, xs[:4], xs[4:]),
        meaning("disjunctive", lambda v: (v[:4], v[4:])),
        domain=tasks(4, [0, 1, 1, 1, 2, 2]),
    )


def bounds_after(post, *spans):
    store = Store()
    xs = [store.new_variable((span,)) for span in spans]
    post(store, xs, lambda values: [store.new_variable(((each, each),)) for each in values])
    return Engine(store).propagate() and [store.bounds(x) for x in xs]


def test_edge_finding_and_detectable_precedences():
    def with_lengths(*lengths):
        return lambda store, xs, fixed: Disjunctive(store, xs, fixed(lengths))

    # Neither of the first two need come before the third, but the pair must.
    assert bounds_after(with_lengths(3, 3, 2), (1, 5), (1, 5), (1, 30))[2] == (7, 30)
    # Each of the first two must come before the third, though all three would fit by time 14.
    assert bounds_after(with_lengths(5, 5, 3), (0, 9), (0, 9), (7, 30))[2] == (10, 30)


def test_time_tabling_and_the_overload_check():
    def post(store, xs, fixed):
        Cumulative(store, xs, fixed([3] * len(xs)), fixed([2] * len(xs)), *fixed([3]))

    assert bounds_after(post, (1, 2), (0, 9)) == [(1, 2), (4, 9)]
    assert not bounds_after(post, *[(0, 7)] * 6)


def test_a_task_leaves_a_window_that_the_others_fill():
    def post(store, xs, fixed):
        EnergyWindows(store, xs, fixed([2] * len(xs)), fixed([1] * len(xs)), *fixed([2]))

    # None has a compulsory part, and the first six do all the work that fits from 0 to 6.
    assert bounds_after(post, *[(0, 4)] * 6, (0, 20))[6] == (6, 20)
    assert bounds_after(post, *[(0, 4)] * 6, (-20, 4))[6] == (-20, -2)
    assert not bounds_after(post, *[(0, 4)] * 7)


@pytest.mark.parametrize("make", CASES, ids=lambda make: make.__name__)
def test_against_brute_force(make):
    for seed in range(400 if make(random.Random(0)).arity < 5 else 150):
        rng = random.Random(seed)
        try:
            Trial(make(rng), rng).run()
        except AssertionError as error:
            error.add_note(f"seed {seed}")
            raise


def test_the_harness_notices_a_weak_propagator():
    weak = Case(
        3,
        lambda store, xs: AllDifferent(store, [(x, 0) for x in xs], False),
        lambda *values: len(set(values)) == 3,
        "domain",
    )
    trial = Trial(weak, random.Random(0))
    trial.start = [{1, 2}, {1, 2}, {1, 2, 3}]
    with pytest.raises(AssertionError):
        trial.run()


def has_matching(domains):
    owner = {}

    def place(at, seen):
        for value in domains[at]:
            if value not in seen:
                seen.add(value)
                if value not in owner or place(owner[value], seen):
                    owner[value] = at
                    return True
        return False

    return all(place(at, set()) for at in range(len(domains)))


@pytest.mark.parametrize(("size", "stride"), [(7, 1), (12, 1), (12, 10**6), (70, 1), (70, 1000)])
def test_regin_keeps_exactly_the_edges_of_some_matching(size, stride):
    """Tight graphs, too large for brute force, and wider than one word."""
    rng = random.Random(size)
    for _ in range(1500 // size**2 * 4 + 3):
        values = [stride * v for v in range(size + rng.randint(0, 2))]
        hidden = rng.sample(values, size)
        domains = [{each, *rng.sample(values, rng.randint(1, 2))} for each in hidden]
        store = Store()
        xs = [store.new_variable(IntSet.of(domain).intervals) for domain in domains]
        AllDifferent(store, [(x, 0) for x in xs], True)
        engine = Engine(store)
        consistent = engine.propagate()
        for _ in range(3):
            assert consistent == has_matching(domains)
            if not consistent:
                break
            domains = [
                {v for v in domain if has_matching([*domains[:at], {v}, *domains[at + 1 :]])}
                for at, domain in enumerate(domains)
            ]
            assert [set(IntSet(store.intervals(x))) for x in xs] == domains
            at = rng.randrange(size)
            lost = min(domains[at])
            domains[at].remove(lost)
            consistent = engine.assume((xs[at], UNEQUAL, lost))
