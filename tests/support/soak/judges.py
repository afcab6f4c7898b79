"""Each takes a model's text and a setting, and fails an assertion if the solver is wrong."""

from collections import Counter
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from random import Random

import csp_cli
from csp_cli.model.evaluator import Undefined, holds, value
from csp_cli.model.traversal import variables_of
from soak.features import applied
from soak.middling import restated

_SECONDS = 3


@lru_cache(maxsize=1)
def brute_force(text):
    """The model, the best score, and what is shown of each solution that has it."""
    model, partial = csp_cli.loads(text), [()]
    due = [[] for _ in range(len(model.variables) + 1)]
    for each in model.constraints:
        due[max([x.index + 1 for x in variables_of(each.condition)], default=0)].append(each[0])
    for count, conditions in enumerate(due):
        if count:
            partial = [(*row, v) for row in partial for v in model.variables[count - 1].domain]
        partial = [row for row in partial if all(holds(each, row) for each in conditions)]
    terms, scores = model.objective.terms if model.objective else (), {}
    for row in partial:
        with suppress(Undefined):
            scores[row] = tuple([value(term, row) for term in terms])
    choose = max if model.objective and model.objective.sense == "maximize" else min
    best = choose(scores.values(), default=None)
    return model, best, {repr(model.solution(row)) for row, own in scores.items() if own == best}


def against_brute_force(text, setting):
    model, best, shown = brute_force(text)
    rng = Random(text)
    with applied(setting) as options:
        if "a start" in setting:
            start = [(x.index, rng.choice(list(x.domain))) for x in model.variables]
            model = model._replace(start=tuple(rng.sample(start, rng.randint(1, len(start)))))
        result = csp_cli.solve(model, **options)
        is_count = rng.random() < 0.5
        every = csp_cli.solve(model, limit=None, count_only=is_count, **options)
    for each in result, every:
        assert each.status == ("unsat" if best is None else "optimal" if best else "sat"), "status"
        if best:
            assert _ranked(each.objective) == _ranked(each.best_bound) == best, "optimum"
    assert set(map(repr, result.solutions)) <= shown, "solution"
    assert every.found == len(shown), "count"
    assert is_count or set(map(repr, every.solutions)) == shown, "listing"
    return _effort(result)


def against_z3(text, setting):
    from with_z3 import Peer

    model = csp_cli.loads(text)
    with applied([each for each in setting if each != "maintained sac"]) as options:
        result, peer = csp_cli.solve(model, time_limit=_SECONDS, **options), Peer(model)
    if result.stopped_by:
        return Counter(unfinished=1)
    assert (result.status != "unsat") == peer.allows(), "status"
    if model.objective and result.found:
        best = _ranked(result.objective if result.status == "optimal" else result.bound)
        sign, settled = 1 if model.objective.sense == "minimize" else -1, []
        for rank, (term, least) in enumerate(zip(model.objective.terms, best, strict=False), 1):
            is_attained, own = result.status == "optimal" or rank < len(best), peer.term(term)
            assert peer.has_infimum(sign * own, sign * least, is_attained, *settled), "optimum"
            settled.append(own == peer.term(least))
    return _effort(result)


def against_cp_sat(text, setting):
    """And against itself, restated. Whatever any of them finds must respect every bound."""
    from planning.cpsat import Translation

    model, values, bounds = csp_cli.loads(text), [], []
    sign = 1 if model.objective.sense == "minimize" else -1
    with applied(setting) as options:
        models = model, csp_cli.loads(restated(Random(text), text))
        results = [csp_cli.solve(each, time_limit=_SECONDS, **options) for each in models]
    for each in results:
        values += [sign * each.objective] if each.found else []
        bounds += [] if each.best_bound is None else [sign * each.best_bound]
        bounds += [float("inf")] * (each.status == "unsat")
    [term] = model.objective.terms
    scale = 100 if any(each.denominator > 1 for each in getattr(term, "coefficients", ())) else 1
    if scale > 1:
        term = term._replace(coefficients=tuple([int(scale * x) for x in term.coefficients]))
    whole = model._replace(objective=model.objective._replace(terms=(term,)))
    if verdict := Translation(whole).solve(_SECONDS)[0]:
        bounds.append(float("inf") if verdict[0] == "unsat" else sign * Fraction(verdict[1], scale))
        values += bounds[-1:] * (verdict[0] != "unsat")
    assert not values or max(bounds, default=min(values)) <= min(values), "optimum"
    return _effort(results[0]) + Counter(unfinished=not (verdict and results[0].complete))


def _ranked(score):
    return score if isinstance(score, tuple) else (score,)


def _effort(result):
    """Which features acted."""
    names = "pivots", "cuts", "cores", "neighbourhoods", "jumps", "symmetries", "parts", "nogoods"
    passes = str(result.stats.get("reductions", "")).split(", ")
    acted = [each for each in names if result.stats.get(each)]
    return Counter(acted + [each.rpartition(" ")[0] for each in passes if each])
