"""Which file a `data` statement reads, and whether it may."""

import os
import re
from collections.abc import Iterable, Mapping

from csp_cli.base.errors import ModelError
from csp_cli.base.files import read_source, system_name
from csp_cli.base.source import FileSource, Records, Source
from csp_cli.frontends.csp.suggestions import did_you_mean
from csp_cli.frontends.csp.syntax.tree import Node

_EXTENSIONS = (".csv", ".tsv", ".xlsx", ".json")


class DataFiles:
    """A path is relative to its model's file. For text that came from no file it is relative to
    `folder`, and with none of that, no file is read. `replacements` are by the tables' names."""

    def __init__(
        self,
        sources: Iterable[Source] = (),
        replacements: Mapping[str, str | Source | Records] | None = None,
        folder: str | None = None,
    ) -> None:
        files = [each.name for each in sources if isinstance(each, FileSource)]
        self._folders = {name: os.path.dirname(name) for name in files}
        self._unused, self._folder = dict(replacements or {}), folder
        self._paths: dict[Node, str] = {}  # absolute, by statement

    def source_of(self, statement: Node) -> Source | Records:
        name, file, *options = statement.children
        given = self._unused.pop(name.word, None)
        if isinstance(given, Source | Records):
            return given
        path = self._path_of(file) if given is None else given
        if not path.lower().endswith(_EXTENSIONS):
            raise file.error(
                f"'{path}' is not a .csv, .tsv, .xlsx or .json file", "save it as one of those"
            )
        if given is None and options and options[0].kind == "sheet" and not _is_workbook(path):
            raise options[0].error("only an .xlsx workbook has sheets")
        if os.path.exists(path) and not os.path.isfile(path):
            raise file.error(f"'{path}' is not an ordinary file")
        try:
            source = read_source(path)
        except ModelError as error:
            raise file.error(error.message, _other_file(path) or error.hint) from None
        self._paths[statement] = os.path.abspath(path)
        return source

    def paths(self) -> tuple[str, ...]:
        """Of the files that have been read."""
        return tuple(self._paths.values())

    def refuse_unused(self, tables: list[str]) -> None:
        for name in [each for each in self._unused if each not in tables]:
            hint = f"it has {', '.join(tables)}" if tables else "it has no 'data' at all"
            message = f"--data {name}: the model has no 'data {name}' to replace"
            raise ModelError(message, hint=did_you_mean(name, tables) or hint)

    def restated(self, statement: Node, folder: str | None = None) -> str:
        """For a model in that folder, or anywhere, to read the file that this one did."""
        if statement not in self._paths:
            return statement.written
        name, _, *options = statement.children
        path = self._paths[statement]
        if folder is not None and os.path.splitdrive(path)[0] == os.path.splitdrive(folder)[0]:
            path = os.path.relpath(os.path.realpath(path), os.path.realpath(folder))
        kept = [each for each in options if each.kind == "key" or _is_workbook(path)]
        quoted = path.replace(os.sep, "/").replace('"', '""')
        return " ".join(
            [f'data {name.word} = "{quoted}"', *[f"{o.kind} {o.written}" for o in kept]]
        )

    def _path_of(self, file: Node) -> str:
        if re.match(r"\w\w+://", file.word):
            raise file.error("data is read from files, and not from a URL", "download it first")
        folder = self._folders.get(file.text.name, self._folder)
        if folder is None:
            hint = "pass the table in data=, or name a folder to read from, as in folder='.'"
            raise file.error("a model that is given as text reads no file", hint)
        return os.path.join(folder, system_name(file.word).replace("\\", "/"))


def _is_workbook(path: str) -> bool:
    return path.lower().endswith(".xlsx")


def _other_file(path: str) -> str | None:
    folder, name = os.path.split(path)
    try:
        files = [each for each in os.listdir(folder or ".") if each.lower().endswith(_EXTENSIONS)]
    except (OSError, ValueError):
        return None
    return None if name in files else did_you_mean(name, files)
