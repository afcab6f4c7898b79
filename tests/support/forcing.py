"""Small models end before a specialist starts, so these give one all the search, or early turns."""

import contextlib
from collections import Counter

from random_models import all_assignments

import csp_cli
from csp_cli.model.evaluator import Undefined, value
from csp_cli.search.engines import lp_search, portfolio, specialists
from csp_cli.search.spaces import mixed, part

SPECIALISTS = {"lp": "relaxation", "cores": "cores"}


class Alone:
    """A SearchEngine that is one specialist for each goal, or CDCL where that does not apply."""

    def __init__(self, search, name):
        self.search, self.name, self.past = search, name, Counter()
        self.goal, self.engine = next(iter(search._goals), None), None

    def current(self):
        if self.engine is None:
            recipes = [each for each in self.search._recipes(self.goal) if each.name == self.name]
            self.engine = (recipes and recipes[0].make()) or self.search._make_cdcl()
        return self.engine

    def aim(self, goal):
        if goal is not self.goal:
            self.past, self.goal, self.engine = self.effort(), goal, None
        self.current().aim(goal)

    def solve(self, ceiling, assumptions, work):
        return self.current().solve(ceiling, assumptions, work)

    def follow(self, values):
        self.current().follow(values)

    def effort(self):
        return self.past + (self.engine.effort() if self.engine else Counter())


def force(monkeypatch, how, disturb=None):
    """`how` is "lp", "cores" or "turns". `disturb` is given each of the LP's multipliers."""
    for name in ("_WAIT_FOR_AN_ENTRY", "_WAIT_FOR_A_SECOND_STORE"):
        monkeypatch.setattr(specialists, name, 0)
    monkeypatch.setattr(specialists, "_MANY_TERMS", 1)
    monkeypatch.setattr(specialists, "_MANY_DECISIONS", 2)
    monkeypatch.setattr(mixed, "_FIRST_TERMS", 0)
    if how == "turns":
        monkeypatch.setattr(portfolio, "_FIRST_TURN", 1)
        monkeypatch.setattr(portfolio, "_TURN", 150)
    else:
        monkeypatch.setattr(mixed, "_SHARE_OF_CDCL", 10**6)
        monkeypatch.setattr(
            part.PartSearch, "_engine_for", lambda search, _: Alone(search, SPECIALISTS[how])
        )
    if disturb:
        make = lp_search.Relaxation

        def disturbed(*arguments):
            relaxation = make(*arguments)
            relaxation.disturb = disturb
            return relaxation

        monkeypatch.setattr(lp_search, "Relaxation", disturbed)


def scores_of(model):
    """The objective's terms at each solution, by brute force."""
    scores = []
    for assignment in all_assignments(model):
        with contextlib.suppress(Undefined):
            scores.append(tuple(value(term, assignment) for term in model.objective.terms))
    return scores


def optimum_of(model):
    """None if there is no solution."""
    best = (min if model.objective.sense == "minimize" else max)(scores_of(model), default=(None,))
    return best if len(best) > 1 else best[0]


def check_optimum(text, expected=optimum_of, **options):
    """Returns the statistics that are counts."""
    model = csp_cli.load(csp_cli.Source("m.csp", text))
    result, best = csp_cli.solve(model, **options), expected(model)
    assert result.status == ("unsat" if best is None else "optimal"), text
    assert result.objective == result.best_bound == best, text
    return Counter({name: n for name, n in result.stats.items() if type(n) is int})
