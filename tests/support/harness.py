"""One harness for every propagator.

A constraint supplies a way to post it and a predicate. It is then walked through random removals
and backtracks on random domains, and held against brute force at each step.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

from csp_cli.base.intset import IntSet
from csp_cli.kernel.learning.reasons import Reasons
from csp_cli.kernel.propagation.engine import Engine
from csp_cli.kernel.state.atoms import AT_LEAST, AT_MOST, EQUAL, OUTSIDE, TRUE, UNEQUAL
from csp_cli.kernel.state.store import Store

ATOM_HOLDS = {
    AT_LEAST: lambda v, value, _: v >= value,
    AT_MOST: lambda v, value, _: v <= value,
    EQUAL: lambda v, value, _: v == value,
    UNEQUAL: lambda v, value, _: v != value,
    OUTSIDE: lambda v, first, last: not first <= v <= last,
}


@dataclass
class Case:
    """`consistency` is what is claimed over distinct variables.

    "domain": every value has a support. "bounds": each end has one within the others' bounds.
    A function gives, from domains, the domains that must remain at most.
    """

    arity: int
    post: Callable  # (store, variables), and then the guard if `guarded`
    predicate: Callable  # (*values)
    consistency: str | Callable | None = None
    guarded: bool = False
    may_repeat: bool = True
    is_clause: bool = False  # `post` then takes the engine in place of the store
    domain: Callable | None = None  # (rng, place), for a constraint that needs its own values


def random_domain(rng):
    """A few values near zero. An outlier makes it a bitset of many words, or a map of holes."""
    values = set(rng.sample(range(-4, 6), rng.randint(1, 5)))
    if rng.random() < 0.3:
        start = rng.randint(-4, 2)
        values = set(range(start, start + rng.randint(2, 5)))
    if rng.random() < 0.1:
        values = {0, 1}
    elif rng.random() < 0.25:
        values.add(rng.choice([-1, 1]) * rng.choice([59, 64, 70, 130, 10**7]))
    return values


def values_of(store, x):
    return set(IntSet(store.intervals(x)))


class Trial:
    naive = 0  # how many explanations were the naive one

    def __init__(self, case, rng):
        self.case, self.rng = case, rng
        self.arguments = list(range(case.arity))
        if case.may_repeat and case.arity > 1 and rng.random() < 0.25:
            self.arguments[rng.randrange(case.arity)] = rng.randrange(case.arity)
        draw = case.domain or (lambda rng, _: random_domain(rng))
        self.start = [draw(rng, at) for at in range(case.arity)]
        self.recording = rng.random() < 0.7
        self.guard = None
        if case.guarded and rng.random() < 0.5:
            self.start.append({0, 1, 2})
            subject = rng.randrange(len(self.start)) if rng.random() < 0.2 else case.arity
            self.guard = subject, rng.randrange(4), 1
        used = self.arguments + ([self.guard[0]] if self.guard else [])
        self.distinct = len(set(used)) == len(used)

    def holds(self, values):
        if self.guard and not ATOM_HOLDS[self.guard[1]](values[self.guard[0]], 1, None):
            return True
        return self.case.predicate(*[values[at] for at in self.arguments])

    def posted(self, domains):
        store = Store()
        for domain in domains:
            store.new_variable(IntSet.of(domain).intervals)
        if self.recording:
            store.start_log()
        guard = (self.guard[0] + 1, *self.guard[1:]) if self.guard else TRUE
        xs = [at + 1 for at in self.arguments]
        engine = Engine(store)
        self.case.post(engine if self.case.is_clause else store, xs, *[guard] * self.case.guarded)
        return engine

    def domains(self, engine):
        return [values_of(engine.store, at + 1) for at in range(len(self.start))]

    def run(self, steps=12):
        engine = self.posted(self.start)
        if self.rng.random() < 0.5:
            engine.push()  # so that the first run has to be explained too
        self.root, self.explained = self.start, 0
        if not self.check(engine, self.start, engine.propagate()):
            return
        saved = []
        for _ in range(steps):
            before = self.domains(engine)
            open_places = [at for at, domain in enumerate(before) if len(domain) > 1]
            consistent = False
            if open_places and self.rng.random() < 0.8:
                saved.append(before)
                self.root = self.root if engine.depth else before
                self.explained = len(Reasons(engine).entries())
                engine.push()
                consistent = self.descend(engine, before, open_places)
            if not consistent and saved:
                engine.pop()
                assert self.domains(engine) == saved.pop(), "backtracking restores exactly"

    def descend(self, engine, domains, open_places):
        at, kind = self.rng.choice(open_places), self.rng.randrange(4)
        value = self.rng.choice(sorted(domains[at]))
        asked = list(domains)
        asked[at] = {v for v in domains[at] if ATOM_HOLDS[kind](v, value, None)}
        return self.check(engine, asked, engine.assume((at + 1, kind, value)))

    def check(self, engine, asked, consistent):
        solutions = [values for values in product(*asked) if self.holds(values)]
        if self.recording and engine.depth:
            self.check_explanations(engine, consistent)
        if not consistent:
            assert not solutions, f"failed although {solutions[0]} is a solution"
            return False
        left = self.domains(engine)
        for at, domain in enumerate(left):
            assert {values[at] for values in solutions} <= domain <= asked[at], "unsound"
            assert engine.store.size(at + 1) == len(domain)
        is_entailed = not engine.at_work() and not any(engine.degrees())
        if all(len(domain) == 1 for domain in left) or is_entailed:
            assert all(map(self.holds, product(*left))), "accepts what is no solution"
        fresh = self.posted(asked)
        assert fresh.propagate(), "missed a failure that a fresh start finds"
        assert self.domains(fresh) == left, "differs from a fresh start"
        again = self.posted(left)
        assert again.propagate()
        assert self.domains(again) == left, "not a fixed point"
        self.check_rows(engine, solutions)
        if self.distinct:
            self.check_consistency(left, solutions)
        return True

    def check_rows(self, engine, solutions):
        """The linear rows that a propagator offers hold in every solution."""
        choices = [[row] for row in engine.inequalities()]
        for each in engine.at_work():
            choices += each.choices() + each.disequations()
        for values, choice in product(solutions, choices):
            assert any(
                sum(a * values[x - 1] for x, a in row.items()) <= limit for row, limit in choice
            ), (values, choice)

    def check_consistency(self, left, solutions):
        claim = self.case.consistency
        if claim == "domain":
            assert left == [{values[at] for values in solutions} for at in range(len(left))]
        elif claim == "bounds" and all(max(each) - min(each) < 12 for each in left):
            spans = [range(min(each), max(each) + 1) for each in left]
            relaxed = list(filter(self.holds, product(*spans)))
            for at, domain in enumerate(left):
                assert {min(domain), max(domain)} <= {values[at] for values in relaxed}
        elif callable(claim) and not self.guard:
            assert all(map(set.issubset, left, claim(*left)))

    def check_explanations(self, engine, consistent):
        """Each must imply its conclusion, from the root's domains and the constraint alone."""
        reasons = Reasons(engine)
        solutions = list(filter(self.holds, product(*self.root)))

        def obeying(facts):
            return [
                values
                for values in solutions
                if all(ATOM_HOLDS[kind](values[x - 1], *ends) for x, kind, *ends in facts)
            ]

        for position, fact, reason in reasons.entries(self.explained):
            if reason != -1:
                causes = reasons.causes(position)
                assert obeying(causes) == obeying([*causes, fact]), (self.root, causes, fact)
        if not consistent and engine.culprit != -1:
            assert not obeying(reasons.causes(-1)), (self.root, reasons.causes(-1))
        Trial.naive += reasons.naive
