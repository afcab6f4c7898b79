"""A model that is edited a statement at a time, and keeps its text."""

from collections.abc import Callable, Mapping, Sequence
from itertools import count
from typing import NamedTuple

from csp_cli.base.budget import Budget
from csp_cli.base.errors import ModelError, ModelWarning
from csp_cli.base.text import Text
from csp_cli.frontends.csp.expansion.declarations import declare
from csp_cli.frontends.csp.expansion.model_builder import ModelBuilder
from csp_cli.frontends.csp.expansion.scope import Scope
from csp_cli.frontends.csp.expansion.terms.meter import Meter
from csp_cli.frontends.csp.loading import Inputs, parse_all
from csp_cli.frontends.csp.slips import find_slips, one_for_each_place
from csp_cli.frontends.csp.suggestions import did_you_mean
from csp_cli.frontends.csp.syntax.parser import operators_as_names, parse_statements
from csp_cli.frontends.csp.syntax.tree import (
    DECLARATION_KINDS,
    VARIABLE_KINDS,
    Node,
    nodes_in,
    shortened,
)
from csp_cli.model.expressions import Variable
from csp_cli.model.model import Constraint, Model, Wish


class Entry:
    """One statement, with the comments and blank lines that lead up to it.

    Anything but a declaration has a `name`, which is its label or else a number.
    """

    __slots__ = (
        "constraints",
        "lead",
        "name",
        "number",
        "statement",
        "warnings",
        "wishes",
        "written",
    )

    def __init__(self, number: int, statement: Node, lead: str, written: str) -> None:
        self.number = number
        self.statement = statement
        self.lead = lead
        self.written = written
        self.name: str | None = None
        self.constraints: list[Constraint] = []
        self.warnings: Sequence[ModelWarning] = ()
        self.wishes: tuple[list[Constraint], list[Wish]] | None = None  # as the scope keeps them


class Addition(NamedTuple):
    """Statements that were read together, and a way to forget what they declare."""

    entries: list[Entry]
    redeclared: list[Variable]
    undeclare: Callable[[], None]


class Document:
    def __init__(self, inputs: Inputs, budget: Budget) -> None:
        self.scope, self._inputs = Scope(inputs.by_name), inputs
        self.named: dict[str, Entry] = {}
        self._budget = budget
        self._entries: dict[int, Entry] = {}
        self._doubtful: dict[int, Entry] = {}  # those of the entries that have warnings
        # The comments of retracted statements stay, by the statement's number.
        self._comments: dict[int, str] = {}
        self._numbers, self._names = count(), count(1)

    def read_files(self) -> Addition:
        files, replacements, warnings = parse_all(self._inputs, self._budget)
        self.scope.warnings += warnings
        entries = []
        for text, statements in files:
            position = 0
            for statement in statements:
                lead = text.characters[position : statement.start]
                written = _with_define(statement, replacements)
                entries.append(Entry(next(self._numbers), statement, lead, written))
                position = statement.end
            self._comments[next(self._numbers)] = text.characters[position:].rstrip() + "\n"
        return self._expand(entries, replacements, strict=False)

    def read(self, text: Text, strict: bool) -> Addition:
        """Declare and expand some statements. If that fails, nothing has changed."""
        names = operators_as_names([text], self._budget, self.scope.symbols)
        statements = parse_statements(text, self._budget, names)
        if not statements:
            raise text.error(len(text.characters), "there is nothing to add", "try 'add x < 3'")
        entries = [Entry(next(self._numbers), each, "", each.written + "\n") for each in statements]
        return self._expand(entries, {}, strict)

    def insert(self, entry: Entry) -> None:
        self._entries[entry.number] = entry
        self._comments.pop(entry.number, None)
        if entry.wishes:
            self.scope.wishes[entry.statement] = entry.wishes
        if entry.warnings:
            self._doubtful[entry.number] = entry
        if entry.name is not None:
            self.named[entry.name] = entry

    def remove(self, entry: Entry) -> None:
        del self._entries[entry.number]
        self._doubtful.pop(entry.number, None)
        self.scope.wishes.pop(entry.statement, None)
        if entry.lead:
            self._comments[entry.number] = entry.lead
        if entry.name is not None:
            del self.named[entry.name]

    def find(self, name: str) -> Entry:
        if entry := self.named.get(name):
            return entry
        hint = did_you_mean(name, self.named) or "'list' shows the labels and numbers"
        raise ModelError(f"there is no constraint '{shortened(name)}'", hint=hint)

    def entries(self) -> list[Entry]:
        return [self._entries[number] for number in sorted(self._entries)]

    def warnings(self) -> tuple[ModelWarning, ...]:
        return one_for_each_place([self._doubtful[n].warnings for n in sorted(self._doubtful)])

    def model(self) -> Model:
        entries = self.entries()
        builder = ModelBuilder(Budget(), self.scope)
        builder.expand([each.statement for each in entries if each.statement.kind != "constraint"])
        constraints = [constraint for each in entries for constraint in each.constraints]
        labels = [e.statement.word for e in entries if e.statement.kind == "constraint"]
        return builder.model()._replace(
            constraints=tuple(constraints),
            warnings=self.warnings(),
            labels=tuple(filter(None, labels)),
            data_files=self._inputs.files.paths(),
        )

    def check_wishes(self, changed: Sequence[Entry], added: Sequence[Entry]) -> None:
        """After some entries came or went. Only the objective takes its penalties afresh."""
        has_changed = any(each.wishes for each in changed)
        for entry in self._entries.values() if has_changed else ():
            calls = [node for node in nodes_in(entry.statement) if node.kind == "call"]
            is_stale = any(call.word.lower() == "penalty" for call in calls)
            if is_stale and entry not in added and entry.statement.kind != "objective":
                message = f"the wishes cannot change while '{entry.statement}' counts them"
                raise ModelError(message, hint="retract or undo that first")
        if has_changed or (
            self.scope.wishes and any(e.statement.kind == "objective" for e in added)
        ):
            self.model()

    def text(self, folder: str) -> str:
        """For a file in that folder."""
        pieces = self._comments | {n: each.lead + each.written for n, each in self._entries.items()}
        for number, each in self._entries.items():
            if each.statement.kind == "data":
                restated = self._inputs.files.restated(each.statement, folder)
                pieces[number] = each.lead + each.written.replace(each.statement.written, restated)
        text = "".join([pieces[number] for number in sorted(pieces)])
        return text if text.strip() else "# An empty model.\n"  # A blank file would not load.

    def _expand(self, entries: list[Entry], defines: Mapping[str, Node], strict: bool) -> Addition:
        statements = [each.statement for each in entries]
        names = [
            declarator.word
            for each in statements
            if each.kind in VARIABLE_KINDS
            for declarator in each.children[:-1]
            if declarator.word in self.scope.declarations
        ]
        undeclare = self.scope.checkpoint(names)
        builder = ModelBuilder(self._budget, self.scope)
        self._budget.enter("expanding", builder.figures)
        try:
            declare(statements, defines, self.scope, Meter(self._budget), self._inputs.files)
            for entry in entries:
                self._refuse_repeat(entry.statement)
                entry.constraints = builder.expand([entry.statement])
                entry.wishes = self.scope.wishes.get(entry.statement)
            slips = find_slips(statements, self.scope, self._budget)
            for warning in self.scope.take_warnings() if statements else ():
                slips.setdefault(_statement_at(warning, statements), []).append(warning)
            if strict and slips:
                raise one_for_each_place(slips.values())[0].as_error()
            for entry in entries:
                entry.warnings = slips.get(entry.statement, ())
        except BaseException:
            self.scope.take_warnings()
            for statement in statements:
                self.scope.wishes.pop(statement, None)
            undeclare()
            raise
        self._give_names(entries)
        redeclared = [self.scope.declarations[name].variables[0] for name in names]
        return Addition(entries, redeclared, undeclare)

    def _refuse_repeat(self, statement: Node) -> None:
        if statement.kind == "constraint" and statement.word in self.named:
            hint = f"'retract {statement.word}' frees it"
            raise statement.error(f"the label '{statement.word}' is already used", hint)
        for name, entry in self.named.items() if statement.kind == "objective" else ():
            if entry.statement.kind == "objective":
                hint = f"'retract {name}' removes it"
                raise statement.error("the model already has an objective", hint)

    def _give_names(self, entries: list[Entry]) -> None:
        labels = {e: e.statement.word for e in entries if e.statement.kind == "constraint"}
        taken = set(labels.values())
        unused = (n for n in map(str, self._names) if n not in self.named and n not in taken)
        for entry in entries:
            if entry.statement.kind not in DECLARATION_KINDS:
                entry.name = labels.get(entry) or next(unused)


def _with_define(statement: Node, defines: Mapping[str, Node]) -> str:
    if statement.kind != "let" or statement.children[0].word not in defines:
        return statement.written
    name, value = statement.children
    return statement.text.characters[statement.start : value.start] + defines[name.word].written


def _statement_at(warning: ModelWarning, statements: Sequence[Node]) -> Node:
    """Or the first, if it is about another file."""
    file, *place = warning.location[:3]
    earlier = [s for s in statements if s.text.name == file and list(s.location[1:3]) <= place]
    return earlier[-1] if earlier else statements[0]
