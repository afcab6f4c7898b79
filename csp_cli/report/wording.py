"""The phrases that the formats share. A verdict reads "status: details"."""

from collections import Counter
from collections.abc import Callable, Iterable
from fractions import Fraction
from itertools import islice

from csp_cli.base.budget import StopCause
from csp_cli.base.intset import IntSet
from csp_cli.model.expressions import Enumeration, RealRange
from csp_cli.model.model import AssumedEnd, Constraint, Origin
from csp_cli.model.results import CheckResult, FilterResult, SolveResult, Statistics
from csp_cli.report.text import printable

STOPS: dict[StopCause, str] = {
    "time limit": "stopped by the time limit",
    "interrupt": "interrupted",
    "lost work": "incomplete, as workers kept failing or were lost",
}
_LONGEST_QUOTATION = 200
_SIGNIFICANT_DIGITS = 6
_MOST_INEXACT_NOTES = 10
_MOST_OPEN_ENDS = 6


def quantity(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + ("" if number == 1 else "s")


def duration(seconds: float) -> str:
    if seconds < 0.001:
        return "<1 ms"
    return f"{seconds * 1000:.0f} ms" if seconds < 1 else f"{seconds:,.1f} s"


def with_decimal(value: object) -> str:
    """A fraction with its decimal value beside it, as in "7/10 (0.7)". Anything else as it is."""
    if value is None:
        return "undefined"
    if type(value) is bool:
        return "true" if value else "false"
    if not isinstance(value, Fraction) or value.denominator == 1:
        return str(value)
    from decimal import Context

    whole_digits = len(str(abs(int(value))))
    context = Context(prec=max(_SIGNIFICANT_DIGITS, min(whole_digits, 15) + 2))
    decimal = context.divide(value.numerator, value.denominator)
    return f"{value} ({'' if decimal == value else '≈'}{decimal:g})"


def as_written(name: str) -> str:
    """In quotes, unless it is one word."""
    return name if name.isidentifier() else quoted(name)


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def value_set(values: IntSet | RealRange, enumeration: Enumeration | None) -> str:
    """The set as a model would write it."""
    if enumeration and isinstance(values, IntSet):
        return "{" + ", ".join(as_written(enumeration.members[value - 1]) for value in values) + "}"
    return str(values)


def beyond(end: AssumedEnd) -> str:
    return f"{end.variable.name} {'>' if end.side > 0 else '<'} {end.value}"


def unsearched(end: AssumedEnd) -> str:
    """Why a verdict is withheld."""
    return f"{beyond(end)} was neither searched nor ruled out: give {end.variable.name} bounds"


def reasons(end: AssumedEnd | None) -> list[str]:
    return [f"as {unsearched(end)}"] if end else []


def solve_verdict(result: SolveResult, spell: Callable[[object], str] = str) -> str:
    objective = f"objective = {_ranked(result.objective, spell)}"
    if result.status == "unsat":
        return "unsatisfiable: no solution"
    if result.status == "unknown":
        return verdict(
            "unknown", ["no solution found", *reasons(result.assumed)], result.stopped_by
        )
    details = [quantity(result.found, "solution") + (" in all" if result.exhausted else " found")]
    if result.status == "optimal":
        only_one_sought = result.found == 1 and not result.exhausted
        details = [objective, *([] if only_one_sought else details)]
        return verdict("optimal", details, result.stopped_by)
    if result.bound is not None:
        details = [objective, f"no solution attains the limit {_ranked(result.bound, spell)}"]
    elif result.unbounded:
        details = [objective, "which is unbounded: there is always a better solution"]
    elif result.may_be_unbounded:
        details = [objective, "which may be unbounded"]
    elif result.objective is not None:
        details = [objective, "not proved optimal"]
    elif result.assumed:
        details.append("and there may be more")
    return verdict("satisfiable", details + reasons(result.assumed), result.stopped_by)


def bound_lines(result: SolveResult, spell: Callable[[object], str] = str) -> list[str]:
    """One line, if there is a bound that the verdict does not give."""
    if result.best_bound is None or result.status == "optimal" or result.bound is not None:
        return []
    figures = [f"bound = {_ranked(result.best_bound, spell)}"]
    if result.objective is not None:
        figures.insert(0, f"objective = {_ranked(result.objective, spell)}")
    if result.gap is not None:
        figures.append(f"gap = {percentage(result.gap)}")
    return [", ".join(figures)]


def percentage(share: float) -> str:
    return (
        "under 0.01%" if 0 < share < 0.0001 else f"{share * 100:,.2f}".rstrip("0").rstrip(".") + "%"
    )


def filter_verdict(result: FilterResult) -> str:
    level = printable(result.level)
    if result.status == "unsat":
        return f"unsatisfiable: {level} shows that there is no solution"
    deeds = [f"narrowed {quantity(result.narrowed, 'range')}"] if result.ranges else []
    if result.domains or not deeds:
        deeds.insert(0, f"removed {quantity(result.removed, 'value')}")
    details = [f"{level} {' and '.join(deeds)}"]
    if ends := result.open_ends:
        named = [*map(beyond, ends[:_MOST_OPEN_ENDS]), *["..."] * (len(ends) > _MOST_OPEN_ENDS)]
        details.append(f"and these are left too: {', '.join(named)}")
    return verdict(result.status, details, result.stopped_by)


def inexact_notes(constraints: Iterable[Constraint]) -> list[str]:
    """A line for each of the first few statements that were not filtered exactly."""
    counts = Counter(each.origin for each in constraints)
    notes = [
        f"inexact: {_place_of(origin)}: {statement(origin)}"
        + (f" ({count:,} constraints)" if count > 1 else "")
        for origin, count in islice(counts.items(), _MOST_INEXACT_NOTES)
    ]
    if more := len(counts) - len(notes):
        notes.append(f"inexact: and {quantity(more, 'more statement')}")
    caveat = "note: an inexact constraint is too large for every value's support to be sought"
    return [*notes, caveat] if notes else []


def check_verdict(result: CheckResult) -> str:
    details = [f"{quantity(result.checked, 'solution')} checked"]
    if result.left_out:
        at_most = "up to " if result.checked > 1 else ""
        details.append(f"{at_most}{quantity(result.left_out, 'variable')} left out")
    if result.objective is not None:
        whose = " of the first" * (result.checked > 1)
        details.append(f"objective{whose} = {_ranked(result.objective, str)}")
    if result.faults:
        details.append(quantity(len(result.faults), "fault"))
    return verdict(result.status, details + reasons(result.assumed), result.stopped_by)


def statistics(stats: Statistics) -> list[str]:
    return [
        f"{name.replace('_', ' ')}: {round(value, 3) if isinstance(value, float) else value}"
        for name, value in stats.items()
    ]


def place(constraint: Constraint) -> str:
    return _place_of(constraint.origin)


def _place_of(origin: Origin) -> str:
    return printable(f"{origin.location.file}:{origin.location.line}")


def quotation(constraint: Constraint) -> str:
    """The constraint as it was written, on one short line, with its label and bindings."""
    text = statement(constraint.origin)
    return f"{text} ({printable(bindings(constraint))})" if constraint.origin.binders else text


def statement(origin: Origin) -> str:
    text = " ".join(origin.text[: 10 * _LONGEST_QUOTATION].split())
    if len(text) > _LONGEST_QUOTATION:
        text = text[:_LONGEST_QUOTATION] + "..."
    return printable(text if origin.label is None else f"{origin.label}: {text}")


def bindings(constraint: Constraint) -> str:
    return ", ".join(f"{name} = {value}" for name, value in constraint.bindings.items())


def verdict(status: str, details: list[str], stopped_by: StopCause | None) -> str:
    return f"{status}: " + ", ".join([*details, STOPS[stopped_by]] if stopped_by else details)


def _ranked(value: object, spell: Callable[[object], str]) -> str:
    if not isinstance(value, tuple):
        return spell(value)
    return "[" + ", ".join(["?" if term is None else spell(term) for term in value]) + "]"
