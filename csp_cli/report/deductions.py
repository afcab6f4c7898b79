"""The phrases for `csp explain --steps`."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from csp_cli.base.intset import IntSet
from csp_cli.model.deductions import Deduction, DeductionResult, Fact
from csp_cli.model.events import Event
from csp_cli.model.expressions import Variable
from csp_cli.report import wording
from csp_cli.report.text import printable


def listed(facts: Sequence[Fact]) -> str:
    """Such as "x != 1, 2; y = 3"."""
    phrases = []
    for (variable, relation), own in groupby(facts, key=lambda each: each[:2]):
        values = ", ".join([variable.word(each.value) for each in own])
        phrases.append(f"{variable.label} {relation} {values}")
    return printable("; ".join(phrases))


def heading(step: Deduction) -> str:
    return listed(step.conclusions) + f", which leaves {listed(step.settled)}" * bool(step.settled)


def reasons(step: Deduction) -> Iterator[str]:
    yield from [f"by {wording.place(each)}: {wording.quotation(each)}" for each in step.clues]
    if step.facts:
        yield f"given {listed(step.facts)}"


def as_events(result: DeductionResult) -> Iterator[Event]:
    """A removal for each variable that a step concludes something about."""
    left: dict[Variable, IntSet] = {}
    for number, step in enumerate(result.steps, 1):
        why = " and ".join([each.label or wording.quotation(each) for each in step.clues])
        why += f", given {listed(step.facts)}" * bool(step.facts)
        for x, own in groupby(step.conclusions, key=lambda each: each.variable):
            facts, before = list(own), left.get(x, x.domain)
            named = IntSet.of([each.value for each in facts])
            lost = before - named if facts[0].relation == "=" else named
            left[x] = before - lost
            text = f"{number}. {listed(facts)}: {why}"
            yield Event("remove", text, 0, x, lost, next(iter(step.clues), None), clues=step.clues)


def verdict(result: DeductionResult) -> str:
    count = wording.quantity(len(result.steps), "step")
    if result.status == "unsat":
        return "unsatisfiable: there is no solution, and 'csp explain' shows why"
    if result.status == "several":
        left = wording.quantity(len(result.left), "variable")
        return f"several solutions: all that they share takes {count}, and they differ in {left}"
    if result.status == "hint":
        return "hint: --steps gives the rest"
    return wording.verdict(result.status, [f"{count}, and no guess"], result.stopped_by)
