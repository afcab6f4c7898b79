"""Commands from a person: a prompt with history, completion and highlighting."""

import re
from collections.abc import Iterator

from prompt_toolkit import PromptSession
from prompt_toolkit.completion import CompleteEvent, Completer, Completion
from prompt_toolkit.document import Document
from prompt_toolkit.history import FileHistory, History, InMemoryHistory
from prompt_toolkit.lexers import PygmentsLexer
from prompt_toolkit.styles import Style

from csp_cli.base.files import user_folder
from csp_cli.cli.shell.interpreter import STATEMENTS, Interpreter
from csp_cli.frontends.csp.expansion.terms.functions import FUNCTIONS
from csp_cli.globals import global_definitions
from csp_cli.report.formats.replies import Replies
from csp_cli.report.lexer import CspLexer
from csp_cli.report.text import printable

# The terminal's own colours, which suit both a light and a dark background.
_STYLE = {
    "prompt": "bold",
    "pygments.keyword": "ansimagenta",
    "pygments.operator.word": "ansimagenta",
    "pygments.name.builtin": "ansiblue",
    "pygments.literal.number": "ansicyan",
    "pygments.literal.string": "ansigreen",
    "pygments.comment": "ansibrightblack",
}


def typed_lines(interpreter: Interpreter, replies: Replies) -> Iterator[str]:
    prompt: PromptSession[str] = PromptSession(
        "csp> ",
        history=_history(),
        completer=Names(interpreter),
        complete_while_typing=False,
        lexer=PygmentsLexer(CspLexer),
        style=Style.from_dict(_STYLE),
        include_default_pygments_style=False,
        reserve_space_for_menu=4,
    )
    while True:
        try:
            for line in prompt.prompt().splitlines():  # A paste may hold several commands.
                if (file := interpreter.file_at_risk(line)) and not _may_replace(file):
                    replies.said("not saved")
                    break  # The rest of a paste may be `quit`.
                yield line
        except KeyboardInterrupt:
            continue
        except EOFError:
            return


def _may_replace(file: str) -> bool:
    question: PromptSession[str] = PromptSession(f"'{printable(file)}' exists. Replace it? [y/N] ")
    try:
        return question.prompt().strip().lower() in ("y", "yes")
    except (KeyboardInterrupt, EOFError):
        return False


class Names(Completer):
    """Commands at the start, labels after `retract`, and the model's names elsewhere."""

    def __init__(self, interpreter: Interpreter) -> None:
        self._interpreter = interpreter

    def get_completions(
        self, document: Document, complete_event: CompleteEvent
    ) -> Iterator[Completion]:
        session = self._interpreter.session
        command, space, rest = document.text_before_cursor.lstrip().partition(" ")
        if not space:
            begun, words = command, [*self._interpreter.commands, *STATEMENTS]
        elif command.lower() == "retract":
            begun = rest.rpartition(",")[2].lstrip()
            words = [
                name if name.isalnum() or name.isidentifier() else f'"{name}"'
                for name in session.constraints
            ]
        else:
            calls = [*FUNCTIONS, *global_definitions()]
            begun, words = re.split(r"\W", rest)[-1], [*session.names, *calls]
        for word in words:
            if word.startswith(begun) or word.startswith(f'"{begun}'):
                yield Completion(word, -len(begun), display=printable(word))


def _history() -> History:
    try:
        folder = user_folder("XDG_STATE_HOME", ".local/state")
        (folder / "history").open("a").close()
    except (OSError, RuntimeError):  # The latter means that there is no home directory.
        return InMemoryHistory()
    return FileHistory(folder / "history")
