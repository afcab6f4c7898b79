"""One line of the shell, carried out on a session."""

import os
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from difflib import get_close_matches
from functools import partial
from itertools import takewhile
from typing import cast

import csp_cli
from csp_cli.base.budget import Stopped
from csp_cli.base.encodings import is_binary
from csp_cli.base.errors import Location, ModelError, ModelWarning
from csp_cli.base.file_kinds import wrong_file
from csp_cli.base.files import system_name
from csp_cli.frontends.csp.expansion.cell_names import cell_names
from csp_cli.frontends.csp.suggestions import did_you_mean
from csp_cli.frontends.csp.syntax.tree import shortened
from csp_cli.model.model import Declaration, Model
from csp_cli.model.results import Change
from csp_cli.report.formats.replies import Replies
from csp_cli.report.wording import STOPS
from csp_cli.session import Session

HELP = {
    "add [LABEL:] CONSTRAINT": "Add a constraint. Without a label it gets a number.",
    "retract LABEL, ...": "Take constraints out, by label or number.",
    "domains [NAME, ...]": "Show the values that are left.",
    "why [CONDITION]": "Show what forces a fact such as x != 3, or with none, a conflict.",
    "solve [K]": "Find a solution, or K of them.",
    "list": "List the constraints.",
    "undo": "Take back the last change.",
    "save FILE": "Write the model to a file.",
    "domain, real, enum, let": "Declare, as in a model: domain x, y in 1..9. So do bool and data.",
    "help": "Show this.",
    "quit": "Leave, as Ctrl-D does. Ctrl-C stops only the command that is running.",
}
STATEMENTS = (
    "domain",
    "real",
    "bool",
    "data",
    "enum",
    "let",
    "minimize",
    "minimise",
    "maximize",
    "maximise",
    "show",
)
_FILE = "<shell>"
_COMMAND = re.compile(r"\s*(\w*)")
_NAME = re.compile(r'["“]([^"“”]*)["”]|([^\s,\[]+(?:\[[^\]]*\])?)')
_COMMENT = re.compile(r"(^|\s)#.*")


class Interpreter:
    def __init__(
        self,
        session: Session,
        replies: Replies,
        before_output: Callable[[], None],
        files: Iterable[str],
        strict: bool,
    ) -> None:
        self.session = session
        self.is_over = False
        self._replies = replies
        self._before_output = before_output
        self._own_files = set(map(os.path.realpath, files))  # loaded or saved
        self._strict = strict
        self._place = _FILE, 0
        self._typed = ""
        self.commands: dict[str, Callable[[str], Callable[[], None]]] = {
            "add": self._add,
            "retract": self._retract,
            "domains": self._domains,
            "why": self._why,
            "solve": self._solve,
            "list": self._plain(lambda: partial(replies.listed, session.constraints)),
            "undo": self._plain(lambda: self._changed(session.undo())),
            "save": self._save,
            "help": lambda _: partial(replies.helped, HELP),
            "quit": self._plain(self._quit),
            "exit": self._plain(self._quit),
        }

    def execute(self, line: str) -> None:
        """Answer once, unless the line is blank or a comment. A mistake changes nothing."""
        self._place, self._typed = (_FILE, self._place[1] + 1), line
        if not line.strip() or line.lstrip()[0] in "#%":
            return
        self.session.budget.restart()
        try:
            reply = self._work(line)
        except ModelError as error:
            error.location = error.location and self._as_typed(error.location)
            reply = partial(self._replies.failed, error)
        except Stopped as stop:
            reply = partial(
                self._replies.failed, ModelError(f"{STOPS[stop.cause]}; nothing has changed")
            )
        self._before_output()
        reply()

    def file_at_risk(self, line: str) -> str | None:
        """The file that this line would replace, unless the shell has loaded or saved it."""
        match = cast("re.Match[str]", _COMMAND.match(line))
        if match[1].lower() != "save":
            return None
        name, path = _file_in(line[match.end() :])
        is_file = os.path.isfile(path)  # noqa: PTH113 (Path.is_file can raise)
        return name if is_file and os.path.realpath(path) not in self._own_files else None

    def _as_typed(self, location: Location) -> Location:
        """With the command's word back in its line."""
        is_current = location[:2] == self._place
        return location._replace(source_line=self._typed) if is_current else location

    def _work(self, line: str) -> Callable[[], None]:
        if is_binary(line):
            hint = wrong_file(_FILE, "binary").hint
            raise ModelError(
                "this line is binary, not text in an encoding that csp reads", hint=hint
            )
        match = cast("re.Match[str]", _COMMAND.match(line))
        word = match[1].lower()
        if word in STATEMENTS:
            return self._add(line)
        if word in self.commands:
            # Blanks take the word's place, so that an error has the column that was typed.
            return self.commands[word](" " * match.end() + line[match.end() :])
        near = get_close_matches(word, [*self.commands, *STATEMENTS], n=1)
        hint = f"did you mean '{near[0]}'?" if near else "'help' lists the commands"
        if not near and re.search(r"[=<>≠≤≥(]", line):
            hint = f"to add a constraint, write 'add {shortened(line)}'"
        raise ModelError(f"there is no command '{shortened(match[1] or line)}'", hint=hint)

    def _add(self, text: str) -> Callable[[], None]:
        known = set(self.session.warnings)
        change = self.session.add(text, self._place, strict=self._strict)
        new = [each for each in self.session.warnings if each not in known]
        return self._changed(change, [w._replace(location=self._as_typed(w.location)) for w in new])

    def _retract(self, text: str) -> Callable[[], None]:
        names = [text.strip()] if text.strip() in self.session else _names_in(text)
        if not names:
            raise ModelError("retract what?", hint="give a label or a number; 'list' shows them")
        return self._changed(self.session.retract(*names))

    def _changed(self, change: Change, warnings: Sequence[ModelWarning] = ()) -> Callable[[], None]:
        return partial(self._replies.changed, change, self.session.variables, warnings)

    def _domains(self, text: str) -> Callable[[], None]:
        model = self.session.model
        if names := _names_in(text):
            model = model._replace(shown=tuple([_shown(name, model) for name in names]))
        return partial(self._replies.report().filtered, model, self.session.domains())

    def _why(self, text: str) -> Callable[[], None]:
        result = self.session.why(text if _bare(text) else None, self._place)
        names = list(map(self.session.name_of, result.constraints))
        return partial(self._replies.explained, result, names)

    def _solve(self, text: str) -> Callable[[], None]:
        if not re.fullmatch(r"([1-9][0-9]{0,9})?", _bare(text)):
            raise ModelError("solve takes only a number of solutions, as in 'solve 3'")
        model, limit = self.session.model, int(_bare(text) or 1)
        result = csp_cli.solve(model, limit=limit, budget=self.session.budget)

        def reply() -> None:
            report = self._replies.report()
            report.begin(model, several=limit > 1)
            for solution in result.solutions:
                report.solution(solution)
            report.solved(result)

        return reply

    def _save(self, text: str) -> Callable[[], None]:
        name, path = _file_in(text)
        if not name:
            raise ModelError("save where?", hint="name a file, as in 'save mine.csp'")
        self.session.save(path)
        self._own_files.add(os.path.realpath(path))
        return partial(self._replies.said, f"saved {name}")

    def _quit(self) -> Callable[[], None]:
        self.is_over = True
        return partial(self._replies.said, "bye")

    def _plain(self, work: Callable[[], Callable[[], None]]) -> Callable[[str], Callable[[], None]]:
        def command(text: str) -> Callable[[], None]:
            if _bare(text):
                raise ModelError(f"this command takes nothing, but was given '{shortened(text)}'")
            return work()

        return command


def _bare(text: str) -> str:
    return _COMMENT.sub("", text).strip()


def _file_in(text: str) -> tuple[str, str]:
    """Its name as typed, and its path."""
    name = _bare(text).strip("\"'“”‘’")
    return name, os.path.expanduser(system_name(name))  # noqa: PTH111 (Path.expanduser can raise)


def _names_in(text: str) -> list[str]:
    found = takewhile(lambda each: not each[1].startswith("#"), _NAME.findall(text))
    return [unicodedata.normalize("NFC", quoted or bare) for quoted, bare in found]


def _squeezed(name: str) -> str:
    return re.sub(r'[\s"“”]', "", name)


def _shown(name: str, model: Model) -> Declaration:
    """The declaration with this name, or one that stands for a single cell of an array."""
    name = _squeezed(name)
    for each in model.declarations:
        if each.name == name:
            return each
        if name.startswith(f"{each.name}["):
            spellings = cell_names(each.name, each.ranges, each.over, by_name=False)
            for cell, own in zip(each.variables, spellings, strict=True):
                if name in map(_squeezed, own):
                    return Declaration(cell.name, (), (cell,), each.origin)
    known = [each.name for each in model.declarations]
    raise ModelError(f"there is no variable '{shortened(name)}'", hint=did_you_mean(name, known))
