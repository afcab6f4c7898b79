"""Solutions as `name = value` lines, with a blank line between one solution and the next.

MiniZinc's form, which `fzn-csp` prints, is read too: a rule of dashes ends each solution, and an
array is written `array2d(1..2, 0..1, [1, 2, 3, 4])`.
"""

import re
from collections.abc import Iterator

from csp_cli.base.errors import ModelError
from csp_cli.base.limits import MAX_CONSTANT_DIGITS, MAX_NESTING
from csp_cli.base.text import Text
from csp_cli.frontends.csp.syntax.tree import shortened
from csp_cli.frontends.solutions.assignment import Shaped
from csp_cli.frontends.tables.error_values import failed_formula, is_error_value
from csp_cli.frontends.tables.json_text import Entry
from csp_cli.frontends.tables.sheet import Sheet

_GAP = re.compile(r"(?>[\s;,]|#.*|(?m:^)(?:%.*|-{10}|={5}\w*+={5}))*+")
_WHOLE_LINE_COMMENT = re.compile(r"^[^\S\n]*+(#.*)", re.M)
_END_OF_SOLUTION = re.compile(r"\n[^\S\n]*+\n|\n-{10}")
_SHAPE = re.compile(r"array[1-9][0-9]?d\(\s*+")
_SPAN = re.compile(r"(-?[0-9]{1,18})\.\.(-?[0-9]{1,18})\s*+,\s*+")
_NAME = re.compile(
    r"([^\s=#,;\[\]]++(?:[^\S\n]*+\[(?>\"[^\"\n]*+\"|[^\]\n])*+\])?)[^\S\n]*+=[^\S\n]*+"
)
_INSIDE_LIST = re.compile(r"(?>\s|#.*)*+")
_QUOTED = r'"(?>[^"\n]++|"")++"'
_ATOM = re.compile(rf"{_QUOTED}(?![^\s#,;\]])|[^\s#,;\[\]]++")
_BLANKS = re.compile(r"[^\S\n]*+")
_AFTER_VALUE = re.compile(r"[\n#;,]|\Z")
_INTEGER = re.compile(r"[-+]?[0-9]++")
_MINUS_SIGNS = str.maketrans("−–", "--")


def line_solutions(text: Text) -> Iterator[list[Entry]]:
    return _Reader(text).solutions()


def first_name(characters: str) -> str | None:
    """The name that a text starts by giving a value to, if it does."""
    gap = _GAP.match(characters)
    head = _NAME.match(characters, gap.end() if gap else 0)
    return head[1] if head else None


def atom_value(atom: str, text: Text | Sheet, start: int) -> int | str:
    """An integer, or else the text, whose meaning depends on the variable."""
    signed = atom.translate(_MINUS_SIGNS)
    if not _INTEGER.fullmatch(signed):
        return atom.strip('"“”') if atom[:1] in '"“”' else atom
    if len(signed) > MAX_CONSTANT_DIGITS:
        raise text.error(start, f"this number passes the limit of {MAX_CONSTANT_DIGITS:,} digits")
    return int(signed)


class _Reader:
    def __init__(self, text: Text) -> None:
        self._text = text
        self._position = 0

    def solutions(self) -> Iterator[list[Entry]]:
        entries: list[Entry] = []
        while True:
            gap = self._take(_GAP) or ""
            if "#" in gap:
                self._refuse_error_values(self._position - len(gap))
            is_over = self._position == len(self._text.characters)
            if entries and (is_over or _END_OF_SOLUTION.search(gap)):
                yield entries
                entries = []
            if is_over:
                return
            entries.append(self._entry())

    def _refuse_error_values(self, start: int) -> None:
        """A column of formulas that write `x = 3` has one of these where a formula failed."""
        for line in _WHOLE_LINE_COMMENT.finditer(self._text.characters, start, self._position):
            if is_error_value(value := line[1].rstrip()):
                raise self._text.error(line.start(1), *failed_formula(value))

    def _entry(self) -> Entry:
        name_at = self._position
        head = self._take(_NAME)
        if head is None:
            raise self._expected("'name = value'")
        name = head.rstrip().removesuffix("=").rstrip()
        value_at = self._position
        value = self._shaped() if self._take(_SHAPE) else self._value(depth=0)
        self._take(_BLANKS)
        if not _AFTER_VALUE.match(self._text.characters, self._position):
            raise self._expected("the end of the line")
        return Entry(name, name_at, value, value_at)

    def _value(self, depth: int) -> object:
        start = self._position
        if self._takes("["):
            return self._list(start, depth + 1)
        atom = self._take(_ATOM)
        if atom is None:
            raise self._expected("a value")
        if re.fullmatch(_QUOTED, atom):
            return atom[1:-1].replace('""', '"')
        return atom_value(atom, self._text, start)

    def _shaped(self) -> Shaped:
        ranges = []
        while span := _SPAN.match(self._text.characters, self._position):
            ranges.append(range(int(span[1]), int(span[2]) + 1))
            self._position = span.end()
        cells = self._value(depth=0)
        self._take(_BLANKS)
        if not self._takes(")"):
            raise self._expected("')'")
        return Shaped(tuple(ranges), cells)

    def _list(self, start: int, depth: int) -> list[object]:
        if depth > MAX_NESTING:
            message = f"this list is nested deeper than the limit of {MAX_NESTING} levels"
            raise self._text.error(start, message)
        items = []
        self._take(_INSIDE_LIST)
        while not self._takes("]"):
            self._refuse_unclosed(start)
            items.append(self._value(depth))
            self._take(_INSIDE_LIST)
            if self._takes(","):
                self._take(_INSIDE_LIST)
            elif not self._text.characters.startswith("]", self._position):
                self._refuse_unclosed(start)
                raise self._expected("',' or ']'")
        return items

    def _refuse_unclosed(self, start: int) -> None:
        characters = self._text.characters
        is_quoted = characters.startswith('"', self._position)
        is_entry = not is_quoted and _NAME.match(characters, self._position)
        if self._position == len(characters) or is_entry:
            raise self._text.error(start, "this '[' is never closed", "add ']'")

    def _take(self, pattern: re.Pattern[str]) -> str | None:
        match = pattern.match(self._text.characters, self._position)
        if match is None:
            return None
        self._position = match.end()
        return match[0]

    def _takes(self, sign: str) -> bool:
        is_next = self._text.characters.startswith(sign, self._position)
        self._position += is_next
        return is_next

    def _expected(self, wanted: str) -> ModelError:
        location = self._text.location(self._position)
        rest = shortened(location.source_line[location.column - 1 :])
        return ModelError(
            f"expected {wanted}, but found {f'{rest!r}' if rest else 'the end of the line'}",
            location,
            "a solution is JSON, CSV, or lines such as 'x = 3' and 'q = [2, 4, 1, 3]'",
        )
