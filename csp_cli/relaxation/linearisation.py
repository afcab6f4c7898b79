"""A flat model's constraints as linear rows. What has no useful rows is left out."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from functools import partial

from csp_cli.flat.forms import Form, Row, combination, form_of
from csp_cli.flat.listing import at_most_ones_of, calls_of, clauses_of, rows_of
from csp_cli.flat.model import FlatModel
from csp_cli.flat.records import Predicate
from csp_cli.kernel.state.atoms import AT_LEAST, EQUAL, TRUE, Literal, negated
from csp_cli.kernel.state.store import Store
from csp_cli.relaxation.calls import CallRows, wants_values
from csp_cli.relaxation.program import LARGEST, ONE, ZERO, LinearProgram, total

Call = tuple[Predicate, list[int], Literal]

# A variable gets a column for each value only if it has at most so many, and within this total.
_MOST_VALUES, _MOST_VALUE_COLUMNS = 1000, 100_000
# Past this, a constraint that takes many rows gets none.
_MOST_ENTRIES = 600_000
_CANDIDATES_FOR_A_CLAUSE = 30


def size_of_relaxation(flat: FlatModel) -> int:
    """Roughly its entries, without making it."""
    size = flat.entries()
    for predicate, xs, guard in calls_of(flat):
        sizes = [n for n in map(flat.size, wants_values(predicate, xs, guard)) if n <= _MOST_VALUES]
        size += 2 * sum(sizes)
        if sizes and predicate.name == "table":
            size += len(xs) * len(predicate.constants[0])
    return size


def linearised(flat: FlatModel, store: Store, goal: int) -> LinearProgram:
    """Over the store's root domains, with 0 for no goal. `tie_literals` is still to be called."""
    program = LinearProgram(store, goal)
    clauses, at_most_ones = clauses_of(flat), at_most_ones_of(flat)
    rows, calls = rows_of(flat), calls_of(flat)
    literals = {each for members in clauses + at_most_ones for each in members}
    _choose_encodings(program, store, literals | {guard for _, guard in rows}, calls)
    pairs = {(a, b) for each in clauses if len(each) == 2 for a, b in (each, each[::-1])}
    _name_tests(program, pairs)
    call_rows = CallRows(program)
    calls = [call for call in calls if not call_rows.defines(*call[:2])]
    definition, cost = definition_of(goal, rows) or (None, form_of(goal))
    for row, guard in rows:
        if row is not definition:
            _add_row(program, row, guard)
    for members in clauses:
        if len(members) != 2:
            program.require_at_most(ONE, total(map(program.literal, members)))
    for members in [*at_most_ones, *_cliques(pairs, program.poll)]:
        program.require_at_most(total(map(program.literal, members)), ONE)
    for call in calls:
        if program.size < _MOST_ENTRIES:
            call_rows.add(*call)
    if goal:
        _set_objective(program, goal, cost)
    return program


def _choose_encodings(
    program: LinearProgram, store: Store, literals: set[Literal], calls: list[Call]
) -> None:
    tested = Counter(x for x, _ in {(x, v) for x, kind, v in literals if kind >= EQUAL})
    wanted = [x for call in calls for x in wants_values(*call)]
    wanted += sorted([x for x, count in tested.items() if 3 * count + 2 >= store.size(x)])
    room = _MOST_VALUE_COLUMNS
    for x in dict.fromkeys(wanted):
        if store.size(x) <= min(_MOST_VALUES, room):
            program.by_value.add(x)
            room -= store.size(x)


def _add_row(program: LinearProgram, row: Row, guard: Literal) -> None:
    program.poll()
    terms, relation, constant = row
    has_room = program.size < _MOST_ENTRIES
    if relation != "<=" and len(terms) == 2 and program.by_value.issuperset(terms) and has_room:
        # Value by value, which is far stronger.
        (x, a), (y, b) = terms.items()
        others = {constant - b * value: test for value, test in program.tests_of(y).items()}
        for value, test in program.tests_of(x).items():
            other = others.get(a * value, ZERO)
            allowed = other if relation == "=" else ONE.minus(other)
            program.require_at_most(test, allowed, program.literal(guard))
    elif relation != "!=":
        left = combination([(a, program.variable(x)) for x, a in terms.items()])
        require = program.require_equal if relation == "=" else program.require_at_most
        require(left, Form({}, constant), program.literal(guard))


def _name_tests(program: LinearProgram, pairs: set[tuple[Literal, Literal]]) -> None:
    """A 0/1 variable that equals a test on a wider one takes that test's form."""
    for first, test in sorted(pairs):
        x, kind, _ = is_high = negated(first)
        low, high = program.bounds(test[0])
        is_named = kind == AT_LEAST and program.bounds(x) == (0, 1) and high - low > 1
        if is_named and (is_high, negated(test)) in pairs:
            program.equals[x] = partial(program.literal, test)


def definition_of(goal: int, rows: list[tuple[Row, Literal]]) -> tuple[Row, Form] | None:
    """An equation that gives the goal as a sum of other variables, and that sum."""
    for row, guard in rows:
        if (
            guard == TRUE
            and row.relation == "="
            and abs(sign := row.coefficients.get(goal, 0)) == 1
        ):
            terms = {x: -sign * a for x, a in row.coefficients.items() if x != goal}
            return row, Form(dict(terms), sign * row.constant)
    return None


def _set_objective(program: LinearProgram, goal: int, terms: Form) -> None:
    parts = [(a, program.variable(x)) for x, a in terms.coefficients.items()]
    whole, cost = program.variable(goal), combination(parts, terms.constant)
    least, most = program.span(cost)
    if any(0 in row[0] for row in program.rows) or max(-least, most) > LARGEST:
        program.require_equal(whole, cost)
        cost = whole
    program.minimise(cost)


def _cliques(
    pairs: set[tuple[Literal, Literal]], poll: Callable[[], None]
) -> Iterator[list[Literal]]:
    """Sets of literals that exclude each other, grown greedily, which cover the binary clauses."""
    rivals: defaultdict[Literal, set[Literal]] = defaultdict(set)
    for one, other in pairs:
        rivals[negated(one)].add(negated(other))
    covered: set[tuple[Literal, Literal]] = set()
    allowance = _CANDIDATES_FOR_A_CLAUSE * len(pairs)
    for one in sorted(rivals):
        poll()
        for other in sorted(rivals[one]):
            if other < one or (one, other) in covered:
                continue
            clique = [one, other]
            candidates = rivals[one] & rivals[other] if allowance > 0 else set()
            while candidates:
                allowance -= len(candidates) + len(clique)
                clique.append(min(candidates))
                candidates &= rivals[clique[-1]]
            covered.update([(a, b) for a in clique for b in clique if a < b])
            yield clique
