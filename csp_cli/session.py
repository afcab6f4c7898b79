"""A model that is changed step by step, with its domains kept consistent."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import Literal, NamedTuple

from csp_cli.base.budget import Budget, Stopped
from csp_cli.base.errors import ModelError, ModelWarning
from csp_cli.base.files import write_whole
from csp_cli.base.limits import MAX_VALUE
from csp_cli.base.source import Source
from csp_cli.base.text import Text
from csp_cli.consistency.filtering import filter_result
from csp_cli.dynamic.levels import LevelledNetwork
from csp_cli.explanation.conflicts import Explainer
from csp_cli.explanation.derivations import chain_for
from csp_cli.frontends.csp.document import Addition, Document, Entry
from csp_cli.frontends.csp.expansion.origins import origin_of
from csp_cli.frontends.csp.facts import read_fact
from csp_cli.frontends.csp.loading import Inputs
from csp_cli.lowering.problem import too_large
from csp_cli.model.expressions import Membership, Variable
from csp_cli.model.model import Constraint, Model
from csp_cli.model.results import Change, ExplainResult, FilterResult, Statistics

_MOST_UNDONE = 1000


class _Edit(NamedTuple):
    """Statements that came or went together. `narrowings` stand for repeated declarations."""

    added: Sequence[Entry] = ()
    retracted: Sequence[Entry] = ()
    narrowings: Sequence[Constraint] = ()
    undeclare: Callable[[], None] | None = None


class Session:
    """Made by `open_session`. A change that raises, even Stopped, leaves the session as it was."""

    def __init__(self, inputs: Inputs, level: str, budget: Budget) -> None:
        self.budget = budget
        self._levelled = LevelledNetwork(level, budget)
        self._network = self._levelled.network
        self._document = Document(inputs, budget)
        self._edits: deque[_Edit] = deque(maxlen=_MOST_UNDONE)
        self._model: Model | None = None
        self._consistent = True
        self.variables: dict[str, Variable] = {}
        self._add(self._document.read_files())
        self._edits.clear()

    def __contains__(self, name: str) -> bool:
        """Whether there is a constraint with this label or number."""
        return name in self._document.named

    @property
    def model(self) -> Model:
        """As it now stands, for `solve` and the other functions."""
        self._model = self._model or self._document.model()
        return self._model

    @property
    def constraints(self) -> dict[str, str]:
        """The text of each statement that can be retracted, by its label or number."""
        entries = self._document.entries()
        return {each.name: origin_of(each.statement).text for each in entries if each.name}

    @property
    def names(self) -> list[str]:
        """Of the variables, arrays and constants."""
        return list(self._document.scope.symbols)

    @property
    def warnings(self) -> tuple[ModelWarning, ...]:
        """About the statements that the model now has, in their order."""
        return self._document.warnings()

    def add(
        self, text: str, place: tuple[str, int] = ("<session>", 1), *, strict: bool = False
    ) -> Change:
        """Add constraints or declarations. Errors name the `place`: a file and a line.

        With `strict`, what would be a warning is an error.
        """
        return self._add(self._document.read(Text(Source(place[0], text), place[1]), strict))

    def retract(self, *names: str) -> Change:
        entries = [self._document.find(name) for name in dict.fromkeys(names)]
        return self._perform(_Edit(retracted=entries))

    def undo(self) -> Change:
        """Take back the last change that has not been taken back."""
        if not self._edits:
            raise ModelError("there is nothing to undo")
        edit = self._edits[-1]
        if edit.undeclare:
            # Declarations cannot be put back, so this is not given up halfway.
            self._revert(edit)
            with self.budget.suspended():
                change = self._settle(_Edit(edit.retracted, edit.added))
        else:
            change = self._attempt(_Edit(edit.retracted, edit.added))
        self._edits.pop()
        return change

    def domains(self) -> FilterResult:
        """What `filter` would give."""
        level = self._levelled.level(self._document.scope.has_reals)
        status: Literal["consistent", "unsat"] = "consistent" if self._consistent else "unsat"
        stats: Statistics = dict(self._network.work)
        left = self._levelled.left
        result = filter_result(self.model, status, level, left, stats)
        inexact = self._network.inexact_constraints(left) if self._consistent else ()
        return result._replace(inexact=inexact)

    def why(
        self, fact: str | None = None, place: tuple[str, int] = ("<session>", 1)
    ) -> ExplainResult:
        """As `explain`, with the chain of removals where filtering alone proves it."""
        parts = None
        if fact is not None:
            parts = read_fact(Text(Source(place[0], fact), place[1]), self.model, self.budget)
        asked = None if fact is None or parts is None else (fact.strip(), parts)
        explainer = Explainer(self.model, self.budget, asked)
        result = explainer.run()
        with suppress(Stopped, ModelError):
            if result.minimal:
                chain = chain_for(self.model, explainer.culprits(), parts, self.budget)
                return result._replace(chain=chain)
        return result

    def name_of(self, constraint: Constraint) -> str | None:
        """The label or number under which a constraint of an explanation can be retracted."""
        named = self._document.named.items()
        places = (name for name, each in named if each.statement.location == constraint.location)
        return constraint.label or next(places, None)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the model, with the comments that it was read with."""
        write_whole(path, self._document.text(os.path.dirname(os.path.abspath(path))))

    def _add(self, addition: Addition) -> Change:
        entries = addition.entries
        declares = any(each.name is None for each in entries)
        narrowings = [
            Constraint(Membership(x, x.domain), origin_of(entries[0].statement))
            for x in addition.redeclared
            if not x.real
        ]
        return self._perform(
            _Edit(entries, (), narrowings, addition.undeclare if declares else None)
        )

    def _perform(self, edit: _Edit) -> Change:
        change = self._attempt(edit)
        self._edits.append(edit)
        return change

    def _attempt(self, edit: _Edit) -> Change:
        try:
            self._apply(edit)
            self._document.check_wishes([*edit.added, *edit.retracted], edit.added)
            return self._settle(edit)
        except BaseException:
            self._revert(edit)
            raise

    def _apply(self, edit: _Edit) -> None:
        self._model = None
        for entry in edit.retracted:
            self._document.remove(entry)
        for entry in edit.added:
            self._document.insert(entry)
        for constraint in _constraints_of(edit.retracted):
            self._network.retract(constraint)
        for variable in self._document.scope.variables[len(self._network.variables) :]:
            if variable.domain and max(-variable.domain.min, variable.domain.max) > MAX_VALUE:
                origin = self.model.declaration_of(variable).origin
                raise too_large(f"the domain of {variable.label}", origin)
            self._network.declare(variable)
            self.variables[variable.name] = variable
        for constraint in (*edit.narrowings, *_constraints_of(edit.added)):
            self.budget.check()
            self._network.add(constraint)

    def _revert(self, edit: _Edit) -> None:
        """The network is only told. It catches up when it next settles."""
        self._model = None
        for entry in edit.added:
            self._document.remove(entry)
        for entry in edit.retracted:
            self._document.insert(entry)
        for constraint in (*edit.narrowings, *_constraints_of(edit.added)):
            self._network.retract(constraint)
        for constraint in _constraints_of(edit.retracted):
            self._network.add(constraint)
        if edit.undeclare:
            edit.undeclare()
            while len(self.variables) > len(self._document.scope.variables):
                self.variables.popitem()
            self._levelled.keep_variables(len(self._document.scope.variables))

    def _settle(self, edit: _Edit) -> Change:
        shifts = self._levelled.settle(lambda: self.model, self._document.scope.has_reals)
        self._consistent = shifts is not None
        return Change(
            "consistent" if self._consistent else "unsat",
            [each.name for each in edit.added if each.name],
            [each.name for each in edit.retracted if each.name],
            shifts or [],
        )


def _constraints_of(entries: Iterable[Entry]) -> list[Constraint]:
    return [constraint for entry in entries for constraint in entry.constraints]
