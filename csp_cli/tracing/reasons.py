"""Why a constraint removed a value, in words, from the domains as they then were."""

from collections.abc import Sequence

from csp_cli.base.intset import IntSet
from csp_cli.model.events import Event
from csp_cli.model.expressions import Variable
from csp_cli.model.model import Constraint
from csp_cli.model.traversal import shifted_terms, variables_of

_MOST_NAMED = 6
_NUMBERS = ("none", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")

# A variable of an alldifferent, and what is added to it.
Term = tuple[Variable, int]


def spelled(variable: Variable | None, values: IntSet) -> str:
    """Such as "3, 4, 5" or "1..90", or by name where they are those of an enum variable."""
    members = variable.enumeration.members if variable and variable.enumeration else None
    pieces: list[str] = []
    for low, high in values.intervals[: 2 * _MOST_NAMED]:
        if members:
            pieces += members[low - 1 : high]
        elif high - low < 3:
            pieces += map(
                variable.word if variable and variable.boolean else str, range(low, high + 1)
            )
        else:
            pieces.append(f"{low}..{high}")
    return ", ".join(pieces) + ", …" * (len(values.intervals) > 2 * _MOST_NAMED)


def listed(words: Sequence[str], count: int = 0) -> str:
    """`count` is how many there are in all, where `words` has only the first of them."""
    if (count := count or len(words)) > _MOST_NAMED:
        words = [*words[: _MOST_NAMED - 1], f"{count - _MOST_NAMED + 1} more"]
    return " and ".join([", ".join(words[:-1]), words[-1]] if len(words) > 1 else words)


def name_of(constraint: Constraint) -> str:
    text = constraint.label or " ".join(constraint.text[:200].split())
    text = text if len(text) <= 70 else text[:69] + "…"
    return "; ".join([text, *[f"{name} = {value}" for name, value in constraint.bindings.items()]])


def state_of(variable: Variable, domain: IntSet) -> str:
    sign = "=" if domain.size == 1 else "in"
    values = spelled(variable, domain)
    return f"{variable.label} {sign} " + (f"{{{values}}}" if "," in values else values)


def reason_for(
    constraint: Constraint,
    scope: Sequence[Variable],
    variable: Variable,
    values: IntSet,
    domains: Sequence[IntSet],
) -> str:
    """`scope` is the constraint's variables."""
    if values.size == 1 and (terms := shifted_terms(constraint.condition)):
        own = next(each for each in terms if each[0] is variable)
        others = [each for each in terms if each[0] is not variable]
        if reason := _crowding(own, values.min, others, domains):
            return reason
    rest = [x for x in scope[: _MOST_NAMED + 1] if x is not variable]
    return (
        f"no support with {_states(rest, len(scope) - 1, domains)}"
        if rest
        else "ruled out directly"
    )


def removal(variable: Variable, values: IntSet, reason: str) -> str:
    """The whole sentence. Values that are all of a Hall set's are not spelled twice."""
    lost, count = spelled(variable, values), _count(values.size)
    reason = reason.replace(f" need the {count} values {lost} (", f" need those {count} (", 1)
    return f"{variable.label} ≠ {lost}: {reason}"


def failure(constraint: Constraint, domains: Sequence[IntSet], emptied: Variable | None) -> Event:
    text = f"{name_of(constraint)}: {failure_in(constraint, domains)}"
    if emptied is None:
        return Event("fail", text, constraint=constraint)
    text += f", which empties {emptied.label}"
    return Event("fail", text, 0, emptied, domains[emptied.index], constraint)


def crowd_in(constraint: Constraint, domains: Sequence[IntSet]) -> list[Variable]:
    """Variables of an alldifferent that outnumber their values."""
    return [x for x, _ in _unmatched(shifted_terms(constraint.condition) or [], None, domains)]


def failure_in(constraint: Constraint, domains: Sequence[IntSet], is_assumed: bool = False) -> str:
    """`is_assumed` if the domains are those of a probe, and not the ones that the trace shows."""
    terms = shifted_terms(constraint.condition) or []
    if len(crowd := _unmatched(terms, None, domains)) > 1:
        room = len(crowd) - 1
        left = f"only {_count(room)} value" + "s" * (room != 1)
        verb = "would have" if is_assumed else "have"
        return f"{listed([_written(each) for each in crowd])} {verb} {left} between them"
    scope = variables_of(constraint.condition)
    return (
        f"it cannot hold with {_states(scope, len(scope), domains)}" if scope else "it cannot hold"
    )


def _states(first: Sequence[Variable], count: int, domains: Sequence[IntSet]) -> str:
    named = [state_of(x, domains[x.index]) for x in first[:_MOST_NAMED]]
    return listed(named, count)


def _written(term: Term) -> str:
    x, offset = term
    return f"{x.label} {'+' if offset > 0 else '-'} {abs(offset)}" if offset else x.label


def _crowding(own: Term, value: int, others: list[Term], domains: Sequence[IntSet]) -> str | None:
    """Why the other terms of an alldifferent leave no room for one value of a variable."""
    variable, shift = own
    taken = value + shift
    for x, offset in others:
        if domains[x.index].size == 1 and domains[x.index].min + offset == taken:
            state = state_of(x, domains[x.index])
            if offset == shift and x.enumeration == variable.enumeration:
                return f"{state} has taken it"
            both = f"{_written(own)} and {_written((x, offset))}"
            return f"it clashes with {state}, as {both} would both be {taken}"
    crowd = _unmatched(others, taken, domains)
    needed = IntSet.of({each + offset for x, offset in crowd for each in domains[x.index]})
    if taken not in needed or needed.size != len(crowd):
        return None
    need = f"{listed([_written(each) for each in crowd])} need the {_count(len(crowd))} values"
    if all((x.enumeration, offset) == (variable.enumeration, 0) for x, offset in [own, *crowd]):
        return f"{need} {spelled(variable, needed)}"
    return f"{need} {spelled(None, needed)}, so {_written(own)} can be none of them"


def _unmatched(terms: list[Term], taken: int | None, domains: Sequence[IntSet]) -> list[Term]:
    """Terms that outnumber their values, not counting `taken`. Empty if there are none.

    Terms are matched to values by augmenting paths. A search that finds no path has reached a set
    of terms that violates Hall's condition.
    """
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
