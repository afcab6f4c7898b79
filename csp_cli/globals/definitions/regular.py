"""A finite automaton accepts the word. States and symbols count from 1, and state 0 is no move."""

from collections import defaultdict
from collections.abc import Iterator, Sized
from typing import TYPE_CHECKING, Any

from csp_cli.base.intset import IntSet
from csp_cli.base.limits import MAX_UNROLLED_STATES
from csp_cli.flat.forms import Form, combination
from csp_cli.flat.helpers import Helpers
from csp_cli.flat.records import TooMuch
from csp_cli.globals.definition import (
    Define,
    Definition,
    Kind,
    Misfit,
    Span,
    Terms,
    Values,
    Variables,
)
from csp_cli.globals.formulas import clamped
from csp_cli.kernel.state.store import Store
from csp_cli.model.expressions import Condition, Element, Expression, Membership

if TYPE_CHECKING:
    from csp_cli.relaxation.program import LinearProgram

_MOST_ARCS = 3000


class Regular(Definition):
    name = "regular"
    signature = {
        "word": Kind.TERMS,
        "states": Kind.INTEGER,
        "symbols": Kind.INTEGER,
        "moves": Kind.INTEGERS,
        "start": Kind.INTEGER,
        "accepting": Kind.SET,
    }
    lists_by_value = 1

    def check(
        self, word: Terms, states: int, symbols: int, moves: Values, start: int, accepting: IntSet
    ) -> None:
        if states < 1 or symbols < 1 or len(moves) != states * symbols:
            raise Misfit(f"needs a move for each of {states} states and {symbols} symbols")
        if not all(0 <= each <= states for each in moves):
            raise Misfit(f"needs each move to be to a state of 1..{states}, or 0 for none")
        if not 1 <= start <= states or accepting - IntSet.between(1, states):
            raise Misfit(f"needs its start and accepting states to be of 1..{states}")

    def holds(
        self, word: Values, states: int, symbols: int, moves: Values, state: int, accepting: IntSet
    ) -> bool:
        for symbol in word:
            if not state or not 1 <= symbol <= symbols:
                return False
            state = moves[(state - 1) * symbols + symbol - 1]
        return state in accepting

    def spans(self, word: Terms, states: int, symbols: int, *others: Any) -> list[Span]:
        return [Span(word, 1, symbols)]

    def decompose(
        self,
        define: Define,
        word: Terms,
        states: int,
        symbols: int,
        moves: Values,
        start: int,
        accepting: IntSet,
    ) -> Iterator[Condition]:
        cells, ranges = (*[0] * symbols, *moves), (range(states + 1), range(1, symbols + 1))
        state: Expression = start
        for symbol in word:
            state = define(Element(cells, ranges, (state, clamped(symbol, 1, symbols))))
        yield Membership(state, accepting)

    def decomposition_size(self, word: Sized, states: int, symbols: int, *others: Any) -> int:
        return len(word) * states * symbols

    def filters_exactly(self, *arguments: Any) -> bool:
        return True

    def flatten(
        self, helpers: Helpers, for_search: bool, word: Variables, states: int, *others: Any
    ) -> None:
        if len(word) * states > MAX_UNROLLED_STATES:
            raise TooMuch(
                "the length of this word times the number of states passes the limit of"
                f" {MAX_UNROLLED_STATES:,}"
            )
        super().flatten(helpers, for_search, word, states, *others)

    def post(
        self,
        store: Store,
        for_search: bool,
        word: Variables,
        states: int,
        symbols: int,
        moves: Values,
        start: int,
        accepting: IntSet,
    ) -> None:
        from csp_cli.propagators.extensional import regular

        rows = [moves[at : at + symbols] for at in range(0, len(moves), symbols)]
        regular.Regular(store, word, rows, start, accepting)

    def relax(
        self,
        program: "LinearProgram",
        word: Variables,
        states: int,
        symbols: int,
        moves: Values,
        start: int,
        accepting: IntSet,
    ) -> None:
        """One unit flows through the unrolled automaton (Côté, Gendron and Rousseau, 2007)."""
        if len(word) * len(moves) > _MOST_ARCS or not program.by_value.issuperset(word):
            return
        arriving = {start: [Form({}, 1)]}
        for x in word:
            leaving, arriving, shares = arriving, defaultdict(list), []
            for state, flows in leaving.items():
                balance = [(1, flow) for flow in flows]
                for symbol in program.values(x):
                    if 1 <= symbol <= symbols and (to := moves[(state - 1) * symbols + symbol - 1]):
                        arriving[to].append(flow := program.real(0, 1))
                        shares.append((symbol, flow))
                        balance.append((-1, flow))
                program.require_equal(combination(balance), Form({}))
            program.require_shares(x, shares)
        refused = [
            (1, flow) for state in arriving if state not in accepting for flow in arriving[state]
        ]
        program.require_at_most(combination(refused), Form({}))
