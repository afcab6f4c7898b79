"""The phrases for an explanation, and for what a change to a session did."""

from collections.abc import Sequence
from math import prod
from typing import Any

from csp_cli.base.intset import IntSet
from csp_cli.model.expressions import RealRange, Variable
from csp_cli.model.model import Constraint
from csp_cli.model.results import Change, ExplainResult, Shift, Step, Total
from csp_cli.report import wording
from csp_cli.report.text import printable


def verdict(result: ExplainResult) -> str:
    fact = printable(" ".join((result.fact or "").split()))
    if result.status == "unknown":
        details = ["nothing is proved yet", *wording.reasons(result.assumed)]
        return wording.verdict("unknown", details, result.stopped_by)
    if result.status == "nothing":
        return "nothing to explain: " + (
            f"some solution breaks {fact}" if fact else "there is a solution"
        )
    count = len(result.constraints)
    subject, ending = wording.quantity(count, "constraint"), "s" * (count == 1)
    if not count:
        details = [f"the domains alone force {fact}"]
    elif result.fact is None or result.vacuous:
        details = [
            f"{subject} cannot hold" + (" together" if count > 1 else " in the declared domains")
        ]
        details += [f"so anything follows, even {fact}"] if result.vacuous else []
    else:
        details = [f"{subject} force{ending} {fact}"]
    if not result.minimal:
        details.append("but the set may not be minimal")
    elif count > 1 and not result.vacuous:
        details.append("and none of them can be spared")
    return wording.verdict("explained", details, result.stopped_by)


def constraint_line(constraint: Constraint) -> str:
    return f"{wording.place(constraint)}: {wording.quotation(constraint)}"


def totals_lines(result: ExplainResult) -> list[str]:
    """One line, such as "cover needs 56; load allows 55", if there are totals."""
    phrases = []
    for each in result.totals:
        verb = ("need" if each.needs else "allow") + "s" * bool(each.first)
        phrases.append(f"{_group_name(each)} {verb} {each.amount}")
    return ["; ".join(phrases)] if phrases else []


def instances(constraints: Sequence[Constraint]) -> str:
    """Which bindings of one statement these are, as in "14 times: d in 1..14"."""
    names = constraints[0].bindings
    taken = {
        name: list(dict.fromkeys(each.bindings[name] for each in constraints)) for name in names
    }
    if prod(map(len, taken.values())) == len(constraints):
        which = ", ".join([f"{name} in {_as_set(values)}" for name, values in taken.items()])
    else:
        which = "; ".join(map(wording.bindings, constraints))
    return f"{len(constraints):,} times: {printable(which)}"


def _as_set(values: list[Any]) -> str:
    if all(type(each) is int for each in values):
        return str(IntSet.of(values))
    return "{" + ", ".join(map(str, values)) + "}"


def _group_name(total: Total) -> str:
    if total.first is None:
        return "the domains"
    return wording.place(total.first) if total.first.label is None else printable(total.first.label)


def chain_lines(result: ExplainResult) -> list[str]:
    return [f"{at}. {loss(step)}, by {cause(step)}" for at, step in enumerate(result.chain, 1)]


def loss(step: Step) -> str:
    """Such as "x != 3" or "x not in 1..4"."""
    variable, values = step.variable, step.values
    if values.size == 1:
        return f"{variable.label} != {variable.word(values.min)}"
    return f"{variable.label} not in {wording.value_set(values, variable.enumeration)}"


def cause(step: Step) -> str:
    return "; ".join(dict.fromkeys(map(wording.quotation, step.constraints)))


def moves(shift: Shift, variable: Variable) -> tuple[str, str]:
    """What went, and what came back. Either may be empty."""
    _, before, after = shift
    if isinstance(before, IntSet) and isinstance(after, IntSet):
        gone, back = before - after, after - before
        spelled = [
            wording.value_set(each, variable.enumeration) if each else "" for each in (gone, back)
        ]
        return spelled[0], spelled[1]
    if isinstance(before, RealRange) and isinstance(after, RealRange):
        return _beyond(after, before), _beyond(before, after)
    return "", ""


def _beyond(inner: RealRange, outer: RealRange) -> str:
    ends = [f"below {inner.min}"] * (inner.min > outer.min)
    return " and ".join(ends + [f"above {inner.max}"] * (inner.max < outer.max))


def change_verdict(change: Change) -> str:
    deeds = [
        f"{deed} {', '.join(map(printable, names))}"
        for deed, names in (("added", change.added), ("retracted", change.retracted))
        if names
    ]
    if change.status == "unsat":
        return "unsatisfiable: " + "; ".join([*deeds, "'why' shows the conflict, 'undo' goes back"])
    return "consistent: " + "; ".join(
        deeds + ["no domain changed"] * (not change.shifts) or ["done"]
    )
