"""The base class of propagators."""

import cython
from cython.cimports.csp_cli.kernel.propagation.propagator import events_that_entail
from cython.cimports.csp_cli.kernel.state.containers import SmallVector
from cython.cimports.csp_cli.kernel.state.domain import has_two_values, is_fixed, is_same, negation
from cython.cimports.csp_cli.kernel.state.implication_graph import ImplicationGraph
from cython.cimports.csp_cli.kernel.state.numbers import Int
from cython.cimports.csp_cli.kernel.state.store import Store
from cython.cimports.csp_cli.kernel.state.types import (
    AGAIN,
    BOUNDS,
    ENTAILED,
    FAILED,
    FIXED,
    FIXPOINT,
    HOLED,
    LOWERED,
    RAISED,
    Atom,
    Listener,
    Notice,
    Var,
)

from csp_cli.kernel.propagation.inequalities import Choice, Inequality
from csp_cli.kernel.state.atoms import Literal

MOST_SKIPS = cython.declare(cython.int, 256)


class Propagator:
    """Constructing one posts it. Its `id` is the reason for all it removes.

    Many take a guard: an atom under which the constraint must hold. Reification is two guarded
    propagators, one for each truth value.
    """

    def post(self, store: Store, cost: cython.int) -> cython.int:
        """What a subclass's constructor calls first."""
        assert store.trail.depth == 0, "propagators are posted at depth 0"
        self.store = store
        self.id = store.queue.add(self, cost)
        self.origin = store.origin
        self.scope: SmallVector[Var]
        self.repeats_a_variable = self.throttled = False
        self.backoff = self.skips_left = 0
        return 0

    def attach(self, index: Int, events: cython.int) -> Var:
        """Add a variable to the scope, and have `propagate` run after any of these events."""
        x = self.store.var(index)
        self.repeats_a_variable |= x.last_user == self.id
        x.last_user = self.id
        self.scope.push_back(x)
        if is_fixed(x):
            return x
        if has_two_values(x):
            if events & (FIXED | HOLED):
                events = BOUNDS
        elif events & HOLED:
            x.detail.on_changed.push_back(self.id)
            return x
        elif events & FIXED:
            x.detail.on_fixed.push_back(self.id)
        if events & RAISED:
            x.on_raised.push_back(self.id)
        if events & LOWERED:
            x.on_lowered.push_back(self.id)
        return x

    def attach_atom(self, atom: Literal, for_falsity: cython.bint) -> Atom:
        """Attach an atom's variable, to be woken when the atom turns true (or else false)."""
        kind: cython.int = atom[1]
        events = events_that_entail(kind ^ for_falsity)
        return Atom(self.attach(atom[0], events), kind, atom[2])

    def listen(self, x: Var, events: cython.int, tag: cython.int) -> cython.int:
        """Have `on_removal` called with this tag for each such event on an attached variable."""
        if not is_fixed(x):
            x.listeners.push_back(Listener(self.id, tag, events))
            x.listened |= events
        elif events & FIXED:
            self.store.queue.notices.push_back(Notice(self.id, tag, x.min, x.max))
        return 0

    def refute(self, guard: Atom) -> cython.int:
        """The status once the constraint cannot hold: its guard has to be false."""
        return ENTAILED if self.store.enforce(negation(guard), self.id) else FAILED

    def propagate(self) -> cython.int:
        """Remove what has no support. It runs once at the start, whatever it watches."""
        return FIXPOINT

    def on_removal(self, tag: cython.int, low: Int, high: Int) -> cython.bint:
        """Some values of low..high have gone. Remove what relied on them; False on failure.

        Notices come before all other work, and so may precede the first `propagate`.
        """
        return True

    def skips_costly_part(self) -> cython.bint:
        """A `throttled` propagator skips it at times, below the root, while it prunes little."""
        if not self.skips_left or not self.store.graph.level:
            return False
        self.skips_left -= 1
        return True

    def update_backoff(self, consistent: cython.bint, changes_before: Int) -> cython.int:
        """Call after the costly part. Returns FAILED or AGAIN."""
        if self.throttled:
            useful = not consistent or self.store.changes != changes_before
            self.backoff = self.backoff // 2 if useful else min(self.backoff + 1, MOST_SKIPS)
            self.skips_left = self.backoff
        return AGAIN if consistent else FAILED

    def is_approximating(self) -> bool:
        """Whether it keeps to bounds just now, as exact domains would have too many intervals."""
        return False

    def inequalities(self) -> list[Inequality]:
        """The linear rows whose bounds it enforces just now, for cutting a creep short."""
        return []

    def choices(self) -> list[Choice]:
        """For each of these, it enforces what the weakest of the rows would."""
        return []

    def disequations(self) -> list[Choice]:
        """Choices that hold in each solution, though bounds alone make nothing of them."""
        return []

    def variables(self) -> list[int]:
        return [x.id for x in self.scope]

    def explain(self, graph: ImplicationGraph, atom: Atom) -> cython.bint:
        """Cite atoms that held and that, with this constraint, imply one that it stated.

        For a failure, the atom is about variable 0. On False, the naive answer is taken in its
        place: all that had happened to its variables, which is right for any propagator.
        """
        return False

    def cite_guard(self, graph: ImplicationGraph, guard: Atom, atom: Atom) -> cython.bint:
        """Whether the constraint applies once the atom is denied."""
        return is_same(atom, negation(guard)) or graph.cite_if_held(guard)
