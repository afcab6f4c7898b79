"""Why a constraint removed a value, in words, from the domains as they then were."""

from collections.abc import Sequence
from functools import reduce

from csp_cli.model.expressions import Variable
from csp_cli.model.intset import IntSet
from csp_cli.model.model import Constraint
from csp_cli.model.traversal import shifted_terms, variables_of

_MOST_NAMED = 6
_NUMBERS = ("none", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")

# A variable of an alldifferent, and what is added to it.
Term = tuple[Variable, int]


def spelled(variable: Variable, values: IntSet) -> str:
    """Such as "3, 4, 5" or "1..90"."""
    pieces: list[str] = []
    for low, high in values.intervals[: 2 * _MOST_NAMED]:
        if variable.enumeration or high - low < 3:
            pieces += [_one(variable, value) for value in range(low, high + 1)]
        else:
            pieces.append(f"{low}..{high}")
    return ", ".join(pieces) + ", …" * (len(values.intervals) > 2 * _MOST_NAMED)


def _one(variable: Variable, value: int) -> str:
    return str(variable.spell(value) if variable.enumeration else value)


def listed(words: Sequence[str]) -> str:
    if len(words) > _MOST_NAMED:
        words = [*words[: _MOST_NAMED - 1], f"{len(words) - _MOST_NAMED + 1} more"]
    return " and ".join([", ".join(words[:-1]), words[-1]] if len(words) > 1 else words)


def name_of(constraint: Constraint) -> str:
    text = constraint.label or " ".join(constraint.text[:200].split())
    text = text if len(text) <= 70 else text[:69] + "…"
    return "; ".join([text, *[f"{name} = {value}" for name, value in constraint.bindings.items()]])


def state_of(variable: Variable, domain: IntSet) -> str:
    sign = "=" if domain.size == 1 else "in"
    values = spelled(variable, domain)
    return f"{variable.name} {sign} " + (f"{{{values}}}" if "," in values else values)


def reason_for(
    constraint: Constraint, variable: Variable, values: IntSet, domains: Sequence[IntSet]
) -> str:
    if values.size == 1 and (terms := shifted_terms(constraint.condition)):
        offset = next(offset for x, offset in terms if x is variable)
        others = [each for each in terms if each[0] is not variable]
        if reason := _crowding(others, values.min, offset, domains):
            return reason
    others = [(x, 0) for x in variables_of(constraint.condition, 50) if x is not variable]
    if not others:
        return "ruled out directly"
    return "no support with " + listed([state_of(x, domains[x.index]) for x, _ in others])


def removal(variable: Variable, values: IntSet, reason: str) -> str:
    """The whole sentence. Values that are all of a Hall set's are not spelled twice."""
    lost, count = spelled(variable, values), _count(values.size)
    reason = reason.replace(f" need the {count} values {lost} (", f" need those {count} (", 1)
    return f"{variable.name} ≠ {lost}: {reason}"


def failure_in(constraint: Constraint, domains: Sequence[IntSet]) -> str:
    terms = shifted_terms(constraint.condition) or []
    if crowd := _unmatched(terms, None, domains):
        room = len(crowd) - 1
        left = f"only {_count(room)} value" + "s" * (room != 1)
        return f"{listed([x.name for x, _ in crowd])} have {left} between them"
    states = [state_of(x, domains[x.index]) for x in variables_of(constraint.condition, 50)]
    return f"it cannot hold with {listed(states)}" if states else "it cannot hold"


def _crowding(others: list[Term], value: int, shift: int, domains: Sequence[IntSet]) -> str | None:
    taken = value + shift
    for x, offset in others:
        if domains[x.index].size == 1 and domains[x.index].min + offset == taken:
            state = state_of(x, domains[x.index])
            return f"{state} has taken it" if offset == shift else f"it clashes with {state}"
    crowd = _unmatched(others, taken, domains)
    if not crowd:
        return None
    names = listed([x.name for x, _ in crowd])
    if any(offset != shift for _, offset in crowd):
        return f"{names} need {_count(len(crowd))} values between them, and it clashes with one"
    needed = reduce(IntSet.__or__, [domains[x.index] for x, _ in crowd])
    return f"{names} need the {_count(len(crowd))} values {spelled(crowd[0][0], needed)}"


def _unmatched(terms: list[Term], taken: int | None, domains: Sequence[IntSet]) -> list[Term]:
    """Some terms that have fewer values between them than they are, without the one taken."""
    choices = {
        term: [value + term[1] for value in domains[term[0].index] if value + term[1] != taken]
        for term in terms
        if domains[term[0].index].size <= len(terms)
    }
    holder: dict[int, Term] = {}
    for start in choices:
        # Breadth first, remembering for each term reached which one wants its value.
        wanted_by: dict[Term, tuple[Term, int] | None] = {start: None}
        queue, found = [start], None
        for term in queue:
            if found := next(((term, v) for v in choices[term] if v not in holder), None):
                break
            for value in choices[term]:
                if holder[value] not in wanted_by:
                    wanted_by[holder[value]] = term, value
                    queue.append(holder[value])
        if not found:
            return [term for term in terms if term in wanted_by]
        while found:
            holder[found[1]] = found[0]
            found = wanted_by[found[0]]
    return []


def _count(number: int) -> str:
    return _NUMBERS[number] if number < len(_NUMBERS) else str(number)
