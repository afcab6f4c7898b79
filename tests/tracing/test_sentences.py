"""Each sentence of a trace is read back, and what it claims is held against brute force."""

import random
import re
from collections import Counter
from fractions import Fraction
from itertools import combinations, product

import pytest
from command_line import EXAMPLES
from fuzzing import ROUNDS
from random_models import closure, load, relations_at
from traces import can_hold, events_of, model_text, replay

import csp_cli
from csp_cli.model.evaluator import holds
from csp_cli.model.expressions import Comparison
from csp_cli.model.traversal import shifted_terms, variables_of
from csp_cli.search.verification import objective_value
from csp_cli.tracing.reasons import name_of

COUNTS = {"one": 1, "two": 2, "three": 3, "four": 4, "five": 5, "six": 6}
MEMBERS = {"red": 1, "blue": 2, "green": 3, "pink": 4, "mon": 1, "tue": 2, "wed": 3, "thu": 4}
STATE = r"(\w+) (?:=|in) (\{.*?\}|[-\w.]+)"
TERM = r"\w+(?: [-+] \d+)?"


def shifted_text(rng):
    """Alldifferents with offsets, over numbers and over the members of two enums."""
    lines = ["enum colour = {red, blue, green, pink}", "enum day = {mon, tue, wed, thu}"]
    pools = rng.choice([[range(1, 6)], [list(MEMBERS)[:4]], [list(MEMBERS)[:4], list(MEMBERS)[4:]]])
    for x in "abcde":
        values = rng.sample(rng.choice(pools), rng.randint(2, 3))
        lines.append(f"domain {x} in {{{', '.join(map(str, values))}}}")
    for _ in range(rng.randint(1, 3)):
        shifts = rng.choice([[""], [" + 1"], ["", "", " + 1", " - 1", " + 2"]])
        terms = [x + rng.choice(shifts) for x in rng.sample("abcde", rng.randint(3, 5))]
        lines.append(f"alldifferent({', '.join(terms)})")
    return "\n".join(lines)


def text_for(seed):
    rng = random.Random(seed)
    if seed % 2:
        return shifted_text(rng)
    goals = ["", "", "minimize a + b", "maximize a - c", "maximize 7 div (a - b) + 6 mod (c - 2)"]
    return f"{model_text(seed // 2)}\n{rng.choice(goals)}"


def values_in(words):
    values = set()
    for piece in words.strip("{}").split(", "):
        low, _, high = piece.partition("..")
        values |= {MEMBERS[low]} if low in MEMBERS else set(range(int(low), int(high or low) + 1))
    return values


class Judge:
    """A method for each kind of sentence. `domains` are those just before the event."""

    def __init__(self, model):
        self.model, self.seen, self.best = model, Counter(), None
        self.variables = {x.name: x for x in model.variables}
        self.relations = relations_at(model, "gac")
        rows = product(*[x.domain for x in model.variables])
        self.solutions = [r for r in rows if all(holds(c.condition, r) for c in model.constraints)]

    def hear(self, event, before, after):
        self.event, self.domains, text = event, before, event.text
        if event.constraint:
            text = text.removesuffix(f" ({name_of(event.constraint)})")
        if event.kind == "solution" and self.model.objective:
            self.best = self.cost([min(each) for each in after])
            assert text.endswith(f"with objective {self.value([min(each) for each in after])}")
        elif event.kind in ("decide", "backtrack"):
            name, sign, value = text.split()[-3:]
            [value], index = values_in(value), self.variables[name].index
            test = {"=": int.__eq__, "≠": int.__ne__, "≤": int.__le__, "≥": int.__ge__}[sign]
            assert after[index] == {v for v in after[index] | set(event.values) if test(v, value)}
        elif event.kind == "fail":
            if event.constraint:
                start = f"{name_of(event.constraint)}: "
                assert text.startswith(start)
                text = text.removeprefix(start)
            if event.variable:
                assert event.variable in self.scope()
                assert set(event.values) == before[event.variable.index]
                text = text.removesuffix(f", which empties {event.variable.name}")
            self.read(text, FAILURES)
        elif event.kind == "remove":
            name, lost, reason = re.fullmatch(r"(\w+) ≠ (.*?): (.*)", text).groups()
            self.own, self.lost = self.variables[name], values_in(lost)
            assert (self.own, self.lost) == (event.variable, set(event.values))
            self.read(reason, REASONS)

    def read(self, text, sentences):
        for pattern, method in sentences.items():
            if match := re.fullmatch(pattern, text):
                self.seen[method.__name__] += 1
                return method(self, *match.groups())
        raise AssertionError("a sentence that no one judges")

    def narrowed(self, index, values):
        return [set(values) if at == index else each for at, each in enumerate(self.domains)]

    def left(self):
        """The solutions in the domains, and for a removal, those with one of its values."""
        is_removal = self.event.kind == "remove"
        domains = self.narrowed(self.own.index, self.lost) if is_removal else self.domains
        return [row for row in self.solutions if all(map(set.__contains__, domains, row))]

    def value(self, row):
        [term] = self.model.objective.terms
        is_defined = holds(Comparison("=", term, term), row)
        return objective_value(self.model.objective, row) if is_defined else None

    def cost(self, row):
        value = self.value(row)
        return -value if value and self.model.objective.sense == "maximize" else value

    def term(self, words):
        name, _, offset = words.partition(" ")
        term = self.variables[name], int(offset.replace(" ", "") or 0)
        assert term in shifted_terms(self.event.constraint.condition)
        return term

    def values_of(self, words):
        terms = [self.term(each) for each in re.split(", | and ", words)]
        assert len(set(terms)) == len(terms)
        return len(terms), {v + offset for x, offset in terms for v in self.domains[x.index]}

    def states(self, words):
        return {self.variables[name]: values_in(each) for name, each in re.findall(STATE, words)}

    def scope(self):
        return set(variables_of(self.event.constraint.condition))

    def directly(self):
        assert self.scope() == {self.own}
        assert not can_hold(self.event.constraint, self.narrowed(self.own.index, self.lost))

    def no_support(self, words):
        assert self.states(words) == {x: self.domains[x.index] for x in self.scope() - {self.own}}
        assert not can_hold(self.event.constraint, self.narrowed(self.own.index, self.lost))

    def taken(self, name, value):
        offsets, other = dict(shifted_terms(self.event.constraint.condition)), self.variables[name]
        assert self.domains[other.index] == values_in(value) == self.lost
        assert (offsets[other], other.enumeration) == (offsets[self.own], self.own.enumeration)

    def clash(self, name, value, own, other, both):
        (x, shift), (y, offset), [lost] = self.term(own), self.term(other), self.lost
        assert (x, y) == (self.own, self.variables[name])
        assert self.domains[y.index] == values_in(value) == {int(both) - offset}
        assert lost + shift == int(both)

    def hall_set(self, terms, count, values=None, own=None):
        size, needed = self.values_of(terms)
        x, shift = self.term(own or self.own.name)
        assert x is self.own
        assert x.name not in re.findall(r"\w+", terms)
        assert size == COUNTS[count] == len(needed)
        assert needed == (values_in(values) if values else self.lost)
        assert {each + shift for each in self.lost} <= needed

    def shifted_hall_set(self, *parts):
        self.hall_set(*parts)

    def too_few(self, terms, count):
        size, values = self.values_of(terms)
        assert size > len(values) == COUNTS[count]

    def cannot_hold(self, words=""):
        assert self.states(words) == {x: self.domains[x.index] for x in self.scope()}
        assert not can_hold(self.event.constraint, self.domains)

    def probe(self, name, value, then):
        """A failed probe has no one set of domains, so those that it states are taken."""
        assert (self.variables[name], values_in(value)) == (self.own, self.lost)
        if "objective" in then:
            return self.read(then, REASONS)
        assumed = self.narrowed(self.own.index, self.lost)
        assert closure(self.relations, assumed) is None
        if crowd := re.fullmatch(r"(.*) would have only (\w+) values? between them", then):
            assert self.values_of(crowd[1])[0] == COUNTS[crowd[2]] + 1
            return None
        assert then.startswith("it cannot hold with ")
        stated = self.states(then)
        assert set(stated) == self.scope()
        assert all(each <= self.domains[x.index] for x, each in stated.items())
        assert not can_hold(self.event.constraint, {x.index: each for x, each in stated.items()})
        return None

    def survives(self, value, y, b):
        left = closure(self.relations, self.narrowed(y, {b}))
        return bool(left) and value in left[self.own.index]

    def one_ac(self):
        for value in self.lost:
            others = [(y, each) for y, each in enumerate(self.domains) if y != self.own.index]
            assert any(not any(self.survives(value, y, b) for b in each) for y, each in others)

    def spac(self):
        for value in self.lost:
            kept = [
                {b for b in each if self.survives(value, y, b)}
                for y, each in enumerate(self.domains)
            ]
            assert not (all(kept) and closure(self.relations, kept))

    def no_solution(self):
        assert not [
            row for row in self.left() if not self.model.objective or self.cost(row) is not None
        ]

    def undefined(self):
        assert self.model.objective
        self.no_solution()

    def no_better(self):
        assert self.best is not None
        assert all(cost is None or cost >= self.best for cost in map(self.cost, self.left()))

    def given_the_objective(self):
        (self.undefined if self.best is None else self.no_better)()

    def empty(self):
        assert not all(self.domains)


REASONS = {
    "ruled out directly": Judge.directly,
    "no support with (.*)": Judge.no_support,
    r"(\w+) = (\S+) has taken it": Judge.taken,
    rf"it clashes with (\w+) = (\S+), as ({TERM}) and ({TERM}) would both be (\S+)": Judge.clash,
    r"assuming (\w+) = (\S+) fails: (.*)": Judge.probe,
    r"(.*) need those (\w+)": Judge.hall_set,
    r"(.*) need the (\w+) values (.*), so (.*) can be none of them": Judge.shifted_hall_set,
    r"(.*) need the (\w+) values (.*)": Judge.hall_set,
    "the objective would not be good enough": Judge.no_better,
    "the objective would be undefined": Judge.undefined,
    r"it is ruled out, given the objective \(\w+\)": Judge.given_the_objective,
    r"it survives under no value of some other variable \(1ac\)": Judge.one_ac,
    r"it fails once the others keep only the values under which it survives \(spac\)": Judge.spac,
    r"it fails once the pairs that fail are forbidden \(pc\)": Judge.no_solution,
    r"the linear rows together rule that out \(polysa\)": Judge.no_solution,
    r"it is ruled out \(sac\)": Judge.no_solution,
}
FAILURES = {
    r"(.*) have only (\w+) values? between them": Judge.too_few,
    "it cannot hold with (.*)": Judge.cannot_hold,
    "it cannot hold": Judge.cannot_hold,
    r"[\w ]+ leaves no solution(?: here)?": Judge.no_solution,
    "nothing here is better than the best so far": Judge.no_better,
    "no solution gives the objective a value": Judge.undefined,
    "a domain is empty": Judge.empty,
}
# What the seeds must reach, or the test would prove little.
EXPECTED = {
    "ac": {"directly", "no_support", "taken", "clash", "too_few", "cannot_hold", "no_better"},
    "gac": {"hall_set", "shifted_hall_set", "too_few", "undefined"},
    "sac": {"probe"},
}


@pytest.mark.parametrize("level", ["nc", "ac", "gac", "sac", "1ac", "spac", "pc", "polysa"])
def test_every_sentence_is_true(level):
    seen = Counter()
    for seed in range((120 if level in EXPECTED else 40) * ROUNDS // 1500):
        judge = Judge(model := load(text_for(seed)))
        for event, before, after in replay(model, events_of(model, level, limit=4)[0]):
            try:
                judge.hear(event, before, after)
            except AssertionError as failure:
                failure.add_note(f"{text_for(seed)}\n{event.text}\n{before}")
                raise
        seen += judge.seen
    assert set(seen) >= EXPECTED.get(level, set())


def texts_of(text, level="gac"):
    return [each.text for each in events_of(load(text), level)[0]]


def test_queens_on_one_diagonal():
    model = csp_cli.load(EXAMPLES / "queens.csp", defines={"n": "4"})
    failures = [each.text for each in events_of(model, "ac")[0] if each.kind == "fail"]
    assert failures[0].startswith("falling_diagonals: q[2] - 2 and q[3] - 3 have only one value")


def test_a_shifted_hall_set():
    text = "domain a in 1..2\ndomain b in 2..3\ndomain c in 0..2\nd: alldifferent(a + 1, b, c + 2)"
    reason = "a + 1 and b need the two values 2, 3, so c + 2 can be none of them"
    assert texts_of(text)[0] == f"c ≠ 0, 1: {reason} (d)"


def test_the_variables_that_are_not_named_are_counted():
    first = texts_of("domain x[1..80] in 0..1\ndomain y in 0..99\ns: y <= sum(x)")[0]
    assert first.endswith("x[5] in {0, 1} and 75 more (s)")


@pytest.mark.parametrize("guard", ["", "b = 0 -> "])
def test_a_cycle_is_not_laid_to_one_of_its_constraints(guard):
    model = load(f"domain b in 0..1\ndomain x, y in 0..10^9\n{guard}x < y\ny < x")
    events, _ = events_of(model)
    [failure] = [each for each in events if each.kind == "fail"]
    assert failure.constraint is None


def test_a_false_constraint_empties_no_domain():
    assert "domain is empty" not in texts_of("false")[-1]
    assert texts_of("domain x in 1..0") == ["a domain is empty"]


def test_the_search_names_the_level_that_it_keeps():
    assert texts_of("domain x, y in 0..10^9\nx < y; y < x", "nc")[-1] == "ac leaves no solution"


def corners_of(rows):
    """Where two lines meet within all the rows, each of which is a x + b y <= c."""
    found = set()
    for (a, b, c, _), (d, e, f, _) in combinations(rows, 2):
        if determinant := a * e - b * d:
            x, y = Fraction(c * e - b * f, determinant), Fraction(a * f - c * d, determinant)
            found |= {(x, y)} if all(p * x + q * y <= r for p, q, r, _ in rows) else set()
    return found


def test_the_sentences_about_the_polygon():
    seen = set()
    for seed in range(150):
        rng = random.Random(seed)
        rows = [(1, 0, 2, ""), (-1, 0, 0, ""), (0, 1, 2, ""), (0, -1, 0, "")]
        more = [
            (rng.choice([-1, 1]), rng.randint(-1, 1), rng.randint(-2, 3), rng.choice(["<", "<="]))
            for _ in range(3)
        ]
        lines = [f"{a} * x + {b} * y {sign} {c}" for a, b, c, sign in more]
        events, _ = events_of(load("\n".join(["real x, y in 0..2", *lines])), "nc")
        for event, row in zip([e for e in events if e.kind == "row"], more, strict=False):
            before, corners = corners_of(rows), corners_of(rows := [*rows, row])
            # A convex region meets the strict rows just if the mean of its corners does.
            x, y = (sum(p[at] for p in corners) / max(len(corners), 1) for at in (0, 1))
            is_left = corners and all(a * x + b * y < c for a, b, c, sign in rows if sign == "<")
            if not is_left:
                expected = "nothing is left of the region"
            elif corners != before:
                expected = f"the region keeps {len(corners)} corner" + "s" * (len(corners) > 1)
            else:
                a, b, c, sign = row
                is_touched = sign == "<" and any(a * p + b * q == c for p, q in corners)
                expected = "the row cuts nothing off" + " but its own line" * is_touched
            assert event.text.startswith(f"{expected} ("), lines
            assert set(event.polygon) == (corners if is_left else set())
            seen.add(re.sub(r" \d.*", "", expected))
    assert len(seen) == 4
