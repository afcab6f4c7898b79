"""A loaded model, restated for OR-Tools CP-SAT as its own examples would write it.

A variable that is compared with a constant, or used as an index, gets a Boolean for each value.
"""

import operator
from itertools import product

from ortools.sat.python import cp_model

from csp_cli.model import expressions as e

RELATIONS = {
    "=": operator.eq, "!=": operator.ne, "<": operator.lt,
    "<=": operator.le, ">": operator.gt, ">=": operator.ge,
}  # fmt: skip
OPPOSITES = {"=": "!=", "!=": "=", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}
WIDE = 10**9
MOST_VALUES = 300


class Translation:
    def __init__(self, model):
        self.peer = cp_model.CpModel()
        self.known, self.tests = {}, {}
        for x in model.variables:
            values = cp_model.Domain.from_intervals([list(each) for each in x.domain.intervals])
            self.known[x] = self.peer.new_int_var_from_domain(values, x.name)
        for constraint in model.constraints:
            self.require(constraint.condition)
        if model.objective:
            [term] = model.objective.terms
            getattr(self.peer, model.objective.sense)(self.number(term))

    def solve(self, seconds):
        """What it proved, as (status, objective), or None; and its time."""
        solver = cp_model.CpSolver()
        solver.parameters.num_workers, solver.parameters.max_time_in_seconds = 1, seconds
        status = solver.solve(self.peer)
        verdict = ("unsat", None) if status == cp_model.INFEASIBLE else None
        if status == cp_model.OPTIMAL:
            has_objective = self.peer.has_objective()
            verdict = ("optimal", round(solver.objective_value)) if has_objective else ("sat", None)
        return verdict, solver.wall_time

    def require(self, condition, guards=()):
        peer = self.peer
        match condition:
            case e.Logic("and", parts):
                for part in parts:
                    self.require(part, guards)
            case e.Logic("->", (cause, effect)):
                self.require(effect, (*guards, self.literal(cause)))
            case e.Logic("or", (e.Comparison() as excuse, rule)) if (
                self.as_test(excuse) is not None
            ):
                self.require(rule, (*guards, ~self.literal(excuse)))
            case e.Membership(e.Variable() as x, values, inside):
                tests = [b for at, b in self.tests_of(x).items() if (at in values) == inside]
                peer.add_bool_or(tests).only_enforce_if(guards)
            case e.Logic("or", parts):
                peer.add_bool_or(map(self.literal, parts)).only_enforce_if(guards)
            case e.Comparison(relation, left, right) if self.as_test(condition) is None:
                row = RELATIONS[relation](self.number(left), self.number(right))
                peer.add(row).only_enforce_if(guards)
            case e.AllDifferent(terms):
                peer.add_all_different(map(self.variable, terms))
            case e.Global():
                getattr(self, condition.name)(*condition.in_order())
            case _:
                peer.add_bool_or([self.literal(condition)]).only_enforce_if(guards)

    def circuit(self, successors, first):
        tests = enumerate(map(self.tests_of, successors))
        self.peer.add_circuit([(i, j - first, b) for i, own in tests for j, b in own.items()])
        for node, x in enumerate(successors, first):
            self.peer.add(self.known[x] != node)

    def disjunctive(self, starts, durations):
        self.peer.add_no_overlap(self.intervals(starts, durations))

    def cumulative(self, starts, durations, demands, capacity):
        self.peer.add_cumulative(self.intervals(starts, durations), demands, capacity)

    def intervals(self, starts, durations):
        new = self.peer.new_fixed_size_interval_var
        return [new(self.variable(s), d, "") for s, d in zip(starts, durations, strict=True)]

    def tests_of(self, x):
        if x not in self.tests:
            own = self.tests[x] = {value: self.peer.new_bool_var("") for value in x.domain}
            self.peer.add_exactly_one(own.values())
            self.peer.add(self.known[x] == sum(value * test for value, test in own.items()))
        return self.tests[x]

    def as_test(self, comparison):
        relation, x, value = comparison
        if relation not in ("=", "!=") or type(x) is not e.Variable or type(value) is not int:
            return None
        if value not in x.domain or x.domain.size > MOST_VALUES:
            return None
        if x.domain.intervals == ((0, 1),):
            test = self.known[x] if value else ~self.known[x]
        else:
            test = self.tests_of(x)[value]
        return test if relation == "=" else ~test

    def literal(self, condition):
        if type(condition) is e.Comparison and (test := self.as_test(condition)) is not None:
            return test
        if type(condition) is e.Logic and condition.operator == "not":
            return ~self.literal(condition.operands[0])
        truth = self.peer.new_bool_var("")
        match condition:
            case bool():
                self.peer.add(truth == condition)
                return truth
            case e.Comparison(relation, left, right):
                denial = e.Comparison(OPPOSITES[relation], left, right)
            case e.Logic("and" | "or" as joint, parts):
                denials = tuple(e.Logic("not", (part,)) for part in parts)
                denial = e.Logic("or" if joint == "and" else "and", denials)
        self.require(condition, (truth,))
        self.require(denial, (~truth,))
        return truth

    def variable(self, term):
        if type(term) is e.Variable:
            return self.known[term]
        own = self.peer.new_int_var(-WIDE, WIDE, "")
        self.peer.add(own == self.number(term))
        return own

    def number(self, term):
        match term:
            case int():
                return term
            case e.Variable():
                return self.known[term]
            case e.Sum(factors, terms, constant):
                parts = list(map(self.number, terms))
                return cp_model.LinearExpr.weighted_sum(parts, factors) + constant
            case e.Arithmetic(name, operands):
                result = self.peer.new_int_var(-WIDE, WIDE, "")
                parts = list(map(self.variable if name == "*" else self.number, operands))
                add = f"add_{'multiplication' if name == '*' else name}_equality"
                getattr(self.peer, add)(result, parts[0] if name == "abs" else parts)
                return result
            case e.Element():
                return self.element(*term)
        return self.literal(term)

    def element(self, items, ranges, indices):
        if len(indices) == 1 and all(type(item) is int for item in items):
            tests = self.tests_of(indices[0])
            return sum(item * tests.get(at, 0) for at, item in zip(ranges[0], items, strict=True))
        result = self.peer.new_int_var(-WIDE, WIDE, "")
        if len(indices) == 1:
            index = self.variable(e.Sum((1,), indices, -ranges[0].start))
            self.peer.add_element(index, list(map(self.number, items)), result)
        else:
            rows = [(*at, item) for at, item in zip(product(*ranges), items, strict=True)]
            self.peer.add_allowed_assignments([*map(self.variable, indices), result], rows)
        return result
