"""Random FlatZinc with unbounded variables: each verdict is held against Z3, which has no box."""

import operator
from collections import Counter
from itertools import pairwise
from random import Random

import pytest
import z3
from fuzzing import SEED

import csp_cli
from csp_cli.search.unbounded import allowance

MODELS = 120
NUMBERS = [0, 0, 1, 2, 3, 5, -1, -4, 7, 12, 10**15, -(10**15), 3 * 10**15, 10**17, 10**19]
RELATIONS = {"le": operator.le, "eq": operator.eq, "ne": operator.ne, "lt": operator.lt}


def truncated(a, b):
    return z3.If(a >= 0, a / b, -(-a / b))


class Case:
    """One model, as FlatZinc and as Z3's formulas."""

    def __init__(self, seed, floats=False):
        self.chance = chance = Random(f"{SEED} {seed}")
        self.numbers = NUMBERS if chance.random() < 0.4 else NUMBERS[:10]
        self.names = "xyzk"
        self.unknowns = {name: z3.Int(name) for name in "xyzkpq"}
        self.shown = chance.choice(["xyzk", "xyzk", "k", "xk"])
        types = dict.fromkeys("xyz", "int") | {"k": "-2..3", "p": "bool", "q": "bool"}
        if floats:
            self.unknowns |= {name: z3.Real(name) for name in "xy"}
            types |= dict.fromkeys("xy", "float")
        self.declarations = [
            f"var {kind}: {name}{' :: output_var' * (name in self.shown)};"
            for name, kind in types.items()
        ]
        k, p, q = (self.unknowns[name] for name in "kpq")
        self.domains = [k >= -2, k <= 3, p >= 0, p <= 1, q >= 0, q <= 1]
        make = self.float_row if floats else self.constraint
        self.constraints = [make() for _ in range(chance.randint(1, 7))]

    def text(self, goal="satisfy"):
        lines = [f"constraint {text};" for text, _ in self.constraints]
        return "\n".join([*self.declarations, *lines, f"solve {goal};"])

    def load(self, goal="satisfy"):
        return csp_cli.load(csp_cli.Source("m.fzn", self.text(goal)))

    def allows(self, *more, only=None):
        """None if Z3 cannot tell."""
        solver = z3.Solver()
        solver.set(rlimit=300_000)
        chosen = self.constraints if only is None else [self.constraints[at] for at in only]
        solver.add(*self.domains, *[formula for _, formula in chosen], *more)
        return {"sat": True, "unsat": False}.get(str(solver.check()))

    def row(self, kind, relations):
        chance = self.chance
        names = chance.sample(self.names, chance.choice([1, 1, 2, 2, 3]))
        weights = [chance.choice([1, 1, -1, -1, 2, -3]) for _ in names]
        relation, limit = chance.choice(relations), chance.choice(self.numbers)
        total = sum(a * self.unknowns[name] for a, name in zip(weights, names, strict=True))
        arguments = f"{weights}, [{', '.join(names)}], {limit}"
        return f"{kind}_lin_{relation}", arguments, RELATIONS[relation](total, limit)

    def float_row(self):
        name, arguments, formula = self.row("float", ["le", "le", "le", "eq", "lt", "ne"])
        return f"{name}({arguments})", formula

    def constraint(self):
        chance, unknowns = self.chance, self.unknowns
        name, arguments, formula = self.row("int", ["le", "le", "le", "eq", "ne"])
        if (kind := chance.random()) < 0.5:
            return f"{name}({arguments})", formula
        if kind < 0.65:
            switch = chance.choice("pq")
            return f"{name}_reif({arguments}, {switch})", (unknowns[switch] == 1) == formula
        a, b, c = (chance.choice(self.names) for _ in range(3))
        u, v, w = (unknowns[each] for each in (a, b, c))
        k, p, q = (unknowns[each] for each in "kpq")
        n = chance.choice([2, 3, 12])
        return chance.choice([
            ("bool_clause([p, q], [])", p + q >= 1),
            (f"int_times({a}, {b}, {c})", u * v == w),
            (f"int_times({a}, {b}, {n})", u * v == n),
            (f"int_pow({a}, 3, {c})", u * u * u == w),
            (f"int_abs({a}, {c})", z3.If(u < 0, -u, u) == w),
            (f"int_max({a}, {b}, {c})", z3.If(u < v, v, u) == w),
            (f"int_min({a}, {b}, {c})", z3.If(u < v, u, v) == w),
            (f"int_div({a}, {n}, {c})", truncated(u, n) == w),
            (f"int_mod({a}, {n}, {c})", u - n * truncated(u, n) == w),
            (f"set_in_reif({a}, {{1, 2, {n}}}, p)", z3.Or(u == 1, u == 2, u == n) == (p == 1)),
            (f"csp_all_different([{a}, {b}, 0])", z3.Distinct(u, v, 0)),
            (
                f"array_var_int_element(k, [{a}, {b}], {c})",
                z3.Or(z3.And(k == 1, u == w), z3.And(k == 2, v == w)),
            ),
        ])  # fmt: skip

    def equals(self, solution):
        return z3.And([self.unknowns[name] == exact(value) for name, value in solution.items()])


def exact(value):
    return value if isinstance(value, int) else z3.RealVal(str(value))


def brief():
    """A run that is cut short claims nothing, and so is never wrong."""
    return csp_cli.Budget(0.3)


def solved(model, **options):
    """Nor is a refusal, for a power or a product that could pass the kernel's range."""
    try:
        return csp_cli.solve(model, budget=brief(), **options)
    except csp_cli.ModelError as error:
        if "can pass the limit" not in error.message:
            raise
    return csp_cli.SolveResult("unknown", 0, [], None, False, {})


@pytest.fixture(autouse=True)
def short_attempts(monkeypatch):
    monkeypatch.setattr(allowance, "_SPARE_SECONDS", 0.1)


@pytest.mark.parametrize("floats", [False, True])
def test_optima(floats):
    seen = Counter()
    for seed in range(MODELS):
        case = Case(seed, floats)
        sign, name = case.chance.choice([1, -1]), case.chance.choice(case.names)
        goal = f"{'maximize' if sign > 0 else 'minimize'} {name}"
        result = solved(case.load(goal))
        term, text = sign * case.unknowns[name], case.text(goal)
        for solution in result.solutions:
            assert case.allows(case.equals(solution)) is not False, text
        if result.status == "unsat":
            assert not case.allows(), text
        elif result.status == "optimal":
            assert not case.allows(term > exact(sign * result.objective)), text
        elif result.bound is not None:
            assert not case.allows(term >= exact(sign * result.bound)), text
        elif result.unbounded:
            assert case.allows(term > 10**90) is not False, text
        seen["unbounded" if result.unbounded else result.status] += 1
    assert min(seen["unsat"], seen["optimal"], seen["unbounded"]) >= MODELS // 20, seen


def test_listings():
    complete = 0
    for seed in range(MODELS):
        case = Case(seed)
        result = solved(case.load(), limit=20)
        if result.exhausted:
            complete += 1
            others = [z3.Not(case.equals(each)) for each in result.solutions]
            assert not case.allows(*others), case.text()
    assert complete >= MODELS // 5


@pytest.mark.parametrize("floats", [False, True])
def test_filtering(floats):
    for seed in range(MODELS):
        case = Case(seed, floats)
        try:
            result = csp_cli.filter(case.load(), budget=brief())
        except csp_cli.ModelError:
            continue
        open_ends = {(end.variable.name, end.side) for end in result.open_ends}
        removed = [True] if result.status == "unsat" else []
        for name, left in {**result.domains, **result.ranges}.items():
            x = case.unknowns[name]
            removed += [x < exact(left.min)] * ((name, -1) not in open_ends)
            removed += [x > exact(left.max)] * ((name, 1) not in open_ends)
            gaps = getattr(left, "intervals", ())[:5]
            removed += [z3.And(a < x, x < b) for (_, a), (b, _) in pairwise(gaps)]
        assert not case.allows(z3.Or(removed)), case.text()


def test_explanations():
    explained = 0
    for seed in range(MODELS // 2):
        case = Case(seed)
        result = csp_cli.explain(case.load(), "x <= 5", budget=brief())
        denial = case.unknowns["x"] > 5
        if result.status == "nothing":
            assert case.allows(denial) is not False, case.text()
        elif result.status == "explained":
            explained += 1
            core = {each.location.line - len(case.declarations) - 1 for each in result.constraints}
            assert not case.allows(denial, only=core), case.text()
            for each in core if result.minimal else ():
                assert case.allows(denial, only=core - {each}) is not False, case.text()
    assert explained >= MODELS // 10
