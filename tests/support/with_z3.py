"""Random models over real variables, and what Z3 says of them."""

import z3

from csp_cli.model.evaluator import holds
from csp_cli.model.expressions import Arithmetic, Comparison, Logic, Sum, Variable

RELATIONS = ["<=", "<=", ">=", "<", ">", "=", "!=", "!="]


def random_real_text(rng, reals=3, integers=0, rows=4, polynomials=0):
    """Small coefficients and mirrored rows make degenerate and flat regions common."""
    names = [f"u{at}" for at in range(reals)] + [f"n{at}" for at in range(integers)]
    lines = [
        f"real u{at} in {rng.randint(-2, 0)}..{rng.choice([0, 1, 2.5, 3])}" for at in range(reals)
    ]
    lines += [
        f"domain n{at} in {rng.choice(['-1..3', '{0, 2, 3}', '0..1'])}" for at in range(integers)
    ]
    sides = []
    for _ in range(rows):
        if not sides or rng.random() < 0.6:
            sides.append((random_sum(rng, names), rng.choice([0, 0, 1, 2, 0.5, -1])))
        left, right = rng.choice(sides)
        lines.append(f"{left} {rng.choice(RELATIONS)} {right}")
    for _ in range(polynomials):
        left, right = rng.choice(sides)
        other = rng.choice(names[:reals])
        lines.append(rng.choice([f"({left} - {right}) * {other} != 0", f"{other}^2 != {left}"]))
    if integers > 1 and rng.random() < 0.5:
        lines.append(rng.choice(["n0 * n1 != 2", "n0 != n1", "n0 = 1 or n1 = 0", "n0 * n1 >= 2"]))
    return "\n".join(lines), names


def random_sum(rng, names):
    chosen = rng.sample(names, rng.randint(1, min(len(names), 3)))
    return " + ".join(f"({rng.choice([-2, -1, -1, 1, 1, 2, 1.5])}) * {name}" for name in chosen)


class Peer:
    """A model in Z3's terms. With `closed`, strict rows are weakened and `!=` is dropped."""

    def __init__(self, model, closed=False):
        self.unknowns = {
            x: z3.Real(x.name) if x.real else z3.ToReal(z3.Int(x.name)) for x in model.variables
        }
        self.formulas = [
            z3.Or([z3.And(self.term(a) <= u, u <= self.term(b)) for a, b in intervals])
            for x, u in self.unknowns.items()
            for intervals in [[x.real] if x.real else x.domain.intervals]
        ]
        for condition, *_ in model.constraints:
            if closed and condition.relation != "=":
                if condition.relation == "!=":
                    continue
                condition = condition._replace(relation=condition.relation[0] + "=")
            self.formulas.append(self.term(condition))

    def term(self, part):
        match part:
            case Variable():
                return self.unknowns[part]
            case Sum(coefficients, terms, constant):
                pairs = zip(map(self.term, coefficients), map(self.term, terms), strict=True)
                return z3.Sum([self.term(constant)] + [a * x for a, x in pairs])
            case Arithmetic("*", operands):
                return z3.Product(list(map(self.term, operands)))
            case Arithmetic("^", (base, exponent)):
                return z3.Product([self.term(base)] * exponent)
            case Logic("or", operands):
                return z3.Or(list(map(self.term, operands)))
            case Comparison(relation, left, right):
                a, b = self.term(left), self.term(right)
                return {
                    "=": a == b,
                    "!=": a != b,
                    "<": a < b,
                    "<=": a <= b,
                    ">": a > b,
                    ">=": a >= b,
                }[relation]
        return z3.RealVal(str(part))

    def allows(self, *more):
        solver = z3.Solver()
        solver.add(*self.formulas, *more)
        verdict = solver.check()
        assert verdict != z3.unknown
        return verdict == z3.sat

    def has_infimum(self, term, value, attained, *more):
        """Nothing is lower, and something is as low, or else as near to it as is asked."""
        value = self.term(value)
        near = term == value if attained else term < value + z3.RealVal("1/1000000000")
        too_low = term < value if attained else term <= value
        return self.allows(near, *more) and not self.allows(too_low, *more)


def is_solution(model, solution):
    values = [solution[x.name] for x in model.variables]
    return all(map(Variable.admits, model.variables, values)) and all(
        holds(each.condition, values) for each in model.constraints
    )
