"""`prefer`, `penalty`, and the objective of a model that has wishes."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from typing import cast

from csp_cli.frontends.csp.expansion.compiler import Compiler
from csp_cli.frontends.csp.expansion.constraints import expand_constraint
from csp_cli.frontends.csp.expansion.expanders import Constant
from csp_cli.frontends.csp.expansion.terms.reals import marked
from csp_cli.frontends.csp.expansion.terms.values import Expansion, Preference
from csp_cli.frontends.csp.suggestions import did_you_mean
from csp_cli.frontends.csp.syntax.tree import Node, shortened
from csp_cli.model.expressions import Arithmetic, Expression, Logic, Sum
from csp_cli.model.model import Constraint, Objective, Wish
from csp_cli.model.traversal import children


def expanded(statement: Node, compiler: Compiler) -> tuple[list[Constraint], list[Wish]]:
    """The rules and the wishes of a statement that has a `prefer`. It is expanded once, when it or
    a penalty is first needed."""
    known = compiler.scope.wishes
    if (done := known[statement]) is not None:
        return done
    parts: list[Constraint] = []
    compiler.scope.is_in_wish = True
    try:
        expand_constraint(statement, compiler.outermost(), parts)
    finally:
        compiler.scope.is_in_wish = False
    rules, wishes = [], []
    for part in parts:
        if not isinstance(wanted := cast("object", part.condition), Preference):
            rules.append(part)
        elif wanted.condition is not True:
            wish = Wish(
                part._replace(condition=wanted.condition),
                wanted.weight,
                Logic("not", (wanted.condition,)),
            )
            if compiler.scope.has_reals:
                marked(part._replace(condition=wish.is_broken))  # It refuses a real variable.
            wishes.append(wish)
    known[statement] = rules, wishes
    return rules, wishes


def penalty(compiler: Compiler, call: Node) -> Expansion:
    scope, arguments = compiler.scope, call.children
    if len(arguments) > 1 or any(each.kind not in ("name", "text") for each in arguments):
        hint = "write penalty() for all the wishes, or penalty(holidays) for those with that label"
        raise call.error(f"'{call.word}' takes the label of some wishes, or nothing", hint)
    if scope.is_in_wish:
        raise call.error("a statement with a wish cannot depend on a penalty")
    statements = [each for each in scope.wishes if not arguments or each.word == arguments[0].word]
    if arguments and not statements:
        labels = [each.word for each in scope.wishes if each.word]
        hint = did_you_mean(arguments[0].word, labels) or "label them, as in 'early: prefer(x < 9)'"
        raise arguments[0].error(f"no wish has the label '{shortened(arguments[0].word)}'", hint)
    total = weighted([wish for each in statements for wish in expanded(each, compiler)[1]])
    compiler.meter.spend(len(children(total)), call)
    return Constant(total)


def weighted(wishes: Sequence[Wish]) -> Expression:
    counted = [each for each in wishes if each.weight]
    weights, terms = [each.weight for each in counted], [each.is_broken for each in counted]
    return Sum(tuple(weights), tuple(terms)) if counted else 0


def check_objective(objective: Objective, statement: Node, wishes: Sequence[Wish]) -> None:
    """It must count each wish, and none as a gain."""
    rest = shortened(", ".join(map(str, statement.children)))
    first = statement.children[0]
    is_least = objective.sense == "minimize"
    costs = [Counter[int]() for _ in objective.terms]
    elsewhere: set[int] = set()
    for term, own in zip(objective.terms, costs, strict=True):
        _add_costs(term, Fraction(1 if is_least else -1), own, elsewhere)
    for wish in wishes:
        key, origin = id(wish.is_broken), wish.constraint.origin
        which = f"'{origin.label}'" if origin.label else f"on line {origin.location.line}"
        if any(own[key] < 0 for own in costs):
            hint = f"write '{'+' if is_least else '-'} penalty(...)' in a term to {objective.sense}"
            raise statement.error(f"this objective rewards breaking the wish {which}", hint)
        if wish.weight and key not in elsewhere and not any(own[key] for own in costs):
            ranked = f"{objective.sense} {'' if is_least else '-'}penalty(), {rest}"
            added = f"{objective.sense} {first} {'+' if is_least else '-'} penalty()"
            hint = f"write '{ranked}' to put wishes first, or '{added}'"
            raise statement.error(f"this objective leaves out the wish {which}", hint)


def _add_costs(
    term: Expression, factor: Fraction, costs: Counter[int], elsewhere: set[int]
) -> None:
    """By the identity of each part: its factor where that is plain, and else that it is there."""
    if isinstance(term, Sum):
        for coefficient, part in zip(term.coefficients, term.terms, strict=True):
            _add_costs(part, factor * coefficient, costs, elsewhere)
    elif isinstance(term, Arithmetic) and term.operator in ("min", "max", "abs"):
        for part in term.operands if term.operator != "abs" else ():
            _add_costs(part, factor, costs, elsewhere)
        _note_parts(term, elsewhere)
    else:
        costs[id(term)] += factor  # type: ignore[assignment]
        _note_parts(term, elsewhere)


def _note_parts(term: Expression, found: set[int]) -> None:
    pending = list(children(term))
    while pending:
        if isinstance(part := pending.pop(), tuple) and id(part) not in found:
            found.add(id(part))
            pending += children(part)
