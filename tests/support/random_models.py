"""Random models as text, and what brute force with the evaluator says of them."""

from itertools import combinations, product
from operator import contains

import csp_cli
from csp_cli.model.evaluator import holds
from csp_cli.model.expressions import AllDifferent, Comparison
from csp_cli.model.traversal import variables_of

RELATIONS = ["=", "!=", "<", "<=", ">", ">="]


def load(text, **defines):
    return csp_cli.load(csp_cli.Source("m.csp", text), defines=defines)


class Writer:
    """Writes expressions over some names, with every operator of the language."""

    def __init__(self, rng, names):
        self.rng, self.names = rng, names

    def variable(self):
        return self.rng.choice(self.names)

    def constant(self):
        return f"({self.rng.randint(-3, 4)})"

    def several(self, write, least=2, most=3):
        return ", ".join(write() for _ in range(self.rng.randint(least, most)))

    def whole(self, depth):
        rng = self.rng
        if depth <= 0 or rng.random() < 0.25:
            return self.variable() if rng.random() < 0.8 else self.constant()

        def part():
            return self.whole(depth - 1)

        def varying():
            return rng.choice([self.variable(), f"({self.variable()} + {part()})"])

        return rng.choice(
            [
                lambda: f"({part()} {rng.choice('+-*')} {part()})",
                lambda: f"({self.constant()} * {part()} + {self.constant()})",
                lambda: f"({part()} {rng.choice(['div', 'mod'])} {varying()})",
                lambda: f"({part()} {rng.choice(['div', 'mod'])} ({rng.choice([-3, -1, 2, 3])}))",
                lambda: f"({self.variable()} ^ {rng.choice([self.variable(), 0, 2, 3])})",
                lambda: f"abs({part()})",
                lambda: f"{rng.choice(['min', 'max'])}({self.several(part)})",
                lambda: f"[{self.several(self.constant, 1, 4)}][{varying()}]",
                lambda: f"[{self.several(part)}][{varying()}]",
                lambda: f"[[1, {part()}], [3, -1]][{varying()}, {varying()}]",
                lambda: f"(if {self.condition(depth - 1)} then {part()} else {part()})",
                lambda: f"({self.condition(depth - 1)})",
            ]
        )()

    def number(self, depth):
        """A term that may be a fraction."""
        if self.rng.random() < 0.85:
            return self.whole(depth)
        half = f"({self.whole(depth - 1)} / {self.rng.choice([2, 3])})"
        other = self.whole(depth - 1)
        return self.rng.choice(
            [
                half,
                f"abs({half} - 0.5)",
                f"max({half}, {other})",
                f"({half} * {other})",
                f"({half} ^ 2)",
                f"[0.5, {half}, 2][{self.variable()}]",
            ]
        )

    def table(self, term):
        arity = self.rng.randint(1, 3)
        rows = self.several(lambda: f"[{self.several(self.constant, arity, arity)}]", 0, 25)
        return f"table([{self.several(term, arity, arity)}], [{rows}])"

    def condition(self, depth):
        rng = self.rng

        def term():
            return self.number(depth - rng.randint(0, 1))

        def part():
            return f"({self.condition(depth - 1)})"

        if depth > 0 and rng.random() < 0.3:
            return rng.choice(
                [
                    lambda: f"{part()} {rng.choice(['and', 'or', 'or', '->', '<->'])} {part()}",
                    lambda: f"not {part()}",
                    lambda: f"{rng.choice(['all', 'any'])}({self.several(part)})",
                    lambda: f"if {part()} then {part()} else {part()}",
                ]
            )()
        [write] = rng.choices(
            [
                lambda: f"{term()} {rng.choice(RELATIONS)} {term()}",
                lambda: (
                    f"{term()} {rng.choice(['in', 'not in'])} {{-2, 0..{rng.randint(0, 2)}, 4}}"
                ),
                lambda: f"alldifferent({self.several(term, 1, 4)})",
                lambda: rng.choice(["", "not "]) + self.table(term),
            ],
            [6, 1, 1, 1],
        )
        return write()


def exactly_filtered_condition(rng, names):
    """One of the kinds for which the filter promises every value a support."""
    writer = Writer(rng, names)
    some = rng.sample(names, rng.randint(2, len(names)))
    row = " + ".join(f"{writer.constant()} * {name}" for name in some)
    piece = rng.choice(["{} mod 3", "{} mod (-2)", "{} div 2", "{} div (-3)", "[2, 0, 2, -1][{}]"])
    return rng.choice(
        [
            Writer(rng, some[:2]).condition(2),
            Writer(rng, some[:2]).condition(1),
            Writer(rng, some[:1]).condition(2),
            f"{row} {rng.choice(['<=', '>', '!='])} {writer.constant()}",
            f"{piece.format(some[0])} {rng.choice(RELATIONS)} {writer.constant()} * {some[1]} + 1",
            f"alldifferent({', '.join(f'{name} + {rng.randint(0, 1)}' for name in some)}, 2)",
            rng.choice(["", "not "])
            + writer.table(rng.choice([writer.variable] * 3 + [writer.constant])),
        ]
    )


def declarations(rng, names):
    return [
        f"domain {name} in {{{', '.join(map(str, rng.sample(range(-3, 5), rng.randint(2, 5))))}}}"
        for name in names
    ]


def random_text(rng, variables=4, constraints=2, depth=2):
    names = list("abcdefgh"[:variables])
    writer = Writer(rng, names)
    conditions = [writer.condition(depth) for _ in range(constraints)]
    return "\n".join(declarations(rng, names) + conditions)


def all_assignments(model):
    return [
        values
        for values in product(*[variable.domain for variable in model.variables])
        if all(holds(constraint.condition, values) for constraint in model.constraints)
    ]


def conditions_at(model, level):
    """The conditions in which a level of nc, ac or gac looks for supports."""
    for constraint in model.constraints:
        condition = constraint.condition
        if level == "nc" and len(variables_of(condition)) > 1:
            continue
        if level == "ac" and isinstance(condition, AllDifferent) and len(condition.terms) > 1:
            yield from (Comparison("!=", a, b) for a, b in combinations(condition.terms, 2))
        else:
            yield condition


def relations_at(model, level):
    """Each of those as the indices of its variables and the rows that satisfy it."""
    relations = []
    for condition in conditions_at(model, level):
        scope = variables_of(condition)
        places = [variable.index for variable in scope]
        rows = product(*[variable.domain for variable in scope])
        relations.append(
            (places, [r for r in rows if holds(condition, dict(zip(places, r, strict=True)))])
        )
    return relations


def closure(relations, domains):
    """The largest domains in which every value has a support in every relation, or None."""
    domains = list(domains)
    changed = set(range(len(domains)))
    first_round = True
    while changed or first_round:
        stale, changed = changed, set()
        for places, rows in relations:
            if stale.isdisjoint(places) and not first_round:
                continue
            own = [domains[at] for at in places]
            live = [row for row in rows if all(map(contains, own, row))]
            if not live:
                return None
            for at, column in zip(places, zip(*live, strict=True), strict=True):
                if len(supported := set(column)) < len(domains[at]):
                    domains[at] = supported
                    changed.add(at)
        first_round = False
    return domains


def declared_domains(model):
    return [set(variable.domain) for variable in model.variables]


def filtered(model, level, **options):
    """What `filter` leaves, in the form that `closure` gives."""
    result = csp_cli.filter(model, level, **options)
    if result.status == "unsat":
        return None
    assert result.status == "consistent"
    return [set(result.domains[variable.name]) for variable in model.variables]


def random_global(rng, names):
    """Over the names, with some repeated, shifted or constant."""

    def term():
        return rng.choice([*names, *names, rng.choice(names) + " + 1", str(rng.randint(0, 3))])

    def terms(count):
        if count <= len(names) and rng.random() < 0.5:
            return f"[{', '.join(rng.sample(names, count))}]"
        return f"[{', '.join(term() for _ in range(count))}]"

    def amounts(count):
        return terms(count) if rng.random() < 0.3 else [rng.randint(0, 3) for _ in range(count)]

    n = rng.randint(1, 4)
    moves = [[rng.randint(0, 3) for _ in range(3)] for _ in range(3)]
    return rng.choice(
        [
            f"circuit({terms(n)})",
            f"subcircuit({terms(n)})",
            f"inverse({terms(2)}, {terms(rng.choice([2, 2, 2, 3]))})",
            f"cumulative({terms(n)}, {amounts(n)}, {amounts(n)}, {term()})",
            f"disjunctive({terms(n)}, {amounts(n)})",
            f"lex_less({terms(n)}, {terms(rng.randint(0, 3))})",
            f"lex_lesseq({terms(n)}, {terms(rng.randint(0, 3))})",
            f"regular({terms(n)}, 3, 3, {moves}, 1, {{1, 3}})",
            f"global_cardinality({terms(4)}, {[rng.randint(0, 3) for _ in 'ab']}, {terms(2)})",
            f"count({terms(n)}, {term()}, {term()})",
            f"alldifferent_except_0({terms(n)})",
        ]
    )
