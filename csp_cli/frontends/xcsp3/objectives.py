"""The <objectives> of an instance."""

from csp_cli.base.intset import IntSet
from csp_cli.frontends.building.combinatorial import distinct_values
from csp_cli.frontends.building.terms import product, total
from csp_cli.frontends.xcsp3.elements import Element
from csp_cli.frontends.xcsp3.scope import Scope
from csp_cli.model.expressions import Arithmetic, Expression
from csp_cli.model.model import Objective, Origin


def read_objectives(element: Element, scope: Scope, text: str) -> Objective:
    goals = element.all("minimize") + element.all("maximize")
    if not goals:
        raise element.error("<objectives> needs a <minimize> or a <maximize>")
    if element.get("combination") != "lexico" and len(goals) > 1:
        raise element.unsupported("a Pareto combination of objectives")
    if len({each.tag for each in goals}) > 1:
        raise element.unsupported("a combination of <minimize> and <maximize>")
    terms = tuple([term for each in goals for term in _terms_of(each, scope)])
    origin = Origin(goals[0].location, text)
    return Objective("minimize" if goals[0].tag == "minimize" else "maximize", terms, origin)


def _terms_of(goal: Element, scope: Scope) -> list[Expression]:
    kinds = "expression", "sum", "product", "minimum", "maximum", "nValues", "lex"
    kind = goal.choice("type", *kinds)
    if kind == "expression":
        return [scope.term(goal)]
    terms = scope.terms(goal.part("list", is_main=True))
    if coefficients := goal.find("coeffs"):
        if len(weights := scope.terms(coefficients)) != len(terms):
            raise coefficients.error(f"<coeffs> needs {len(terms)} items, and has {len(weights)}")
        terms = [total([term], [weight]) for term, weight in zip(terms, weights, strict=True)]
    if not terms:
        raise goal.error(f"<{goal.tag}> needs a term")
    match kind:
        case "sum":
            return [total(terms)]
        case "product":
            return [product(terms)]
        case "nValues":
            return [distinct_values(terms, IntSet())]
        case "lex":
            return terms
    return [Arithmetic("min" if kind == "minimum" else "max", tuple(terms))]
