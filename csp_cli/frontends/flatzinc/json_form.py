"""FlatZinc's JSON form, rewritten as the text form so that one reader serves both."""

import json
import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from csp_cli.base.budget import Budget
from csp_cli.base.errors import Location, ModelError

_BLANKS = re.compile(r"\s*")
_NAME = re.compile(r"[A-Za-z_]\w*", re.ASCII)
_DECODER = json.JSONDecoder(parse_float=Decimal)
_TYPES = {bool: "bool", int: "int", Decimal: "float", dict: "set"}
_ENTRIES = {
    "variables": 'a variable is written like "x": {"type": "int", "domain": [[1, 3]]}',
    "arrays": 'an array is written like "xs": {"a": ["x", 2]}',
    "constraints": 'a constraint is written like {"id": "int_le", "args": ["x", 2]}',
    "output": 'the output is written like ["x", "xs"], with names that are declared',
    "solve": 'the goal is written like {"method": "minimize", "objective": "x"}',
}

# A line of the file, the key if there is one, and the value.
_Entry = tuple[int, Any, Any]


def as_text(name: str, data: bytes, budget: Budget) -> tuple[bytes, list[int]]:
    """An item on each line, and for each the line of the JSON that it came from."""
    try:
        sections = _Splitter(data.decode(errors="replace"), budget).sections()
    except json.JSONDecodeError as error:
        location = Location(name, error.lineno, error.colno, "")
        raise ModelError(f"this is not FlatZinc JSON: {error.msg.lower()}", location) from None
    if "solve" not in sections:
        raise ModelError('this FlatZinc JSON has no "solve"', Location(name, 1, 1, ""))
    writer, items, lines = _Writer(sections), [], []
    for section in ("output", "variables", "arrays", "constraints", "solve"):
        for line, key, value in sections.get(section, ()):
            budget.check()
            try:
                items.append(writer.item(section, key, value))
            except (AttributeError, LookupError, RecursionError, TypeError, ValueError):
                message = f'this entry of "{section}" cannot be read'
                raise ModelError(message, Location(name, line, 1, ""), _ENTRIES[section]) from None
            lines.append(line)
    return "\n".join(items).encode(), lines


class _Splitter:
    """Reads the two outer levels itself, since `json` does not tell where a value was."""

    def __init__(self, text: str, budget: Budget) -> None:
        self._text, self._budget = text, budget
        self._at = self._counted = 0
        self._line = 1

    def sections(self) -> dict[str, list[_Entry]]:
        sections = {}
        for line, section in self._members("{}"):
            if section in sections:
                raise self._error("this key is repeated")
            if section in _ENTRIES and section != "solve":
                members = self._members("{}" if section in ("variables", "arrays") else "[]")
                sections[section] = [(at, key, self._value()) for at, key in members]
            else:
                sections[section] = [(line, None, self._value())]
        self._skip_blanks()
        if self._at < len(self._text):
            raise self._error("expecting the end of the file")
        return sections

    def _members(self, brackets: str) -> Iterator[tuple[int, Any]]:
        """Stops before the value of each, with its line and its key."""
        self._expect(brackets[0])
        is_first = True
        while not self._takes(brackets[1]):
            self._budget.check()
            if not is_first:
                self._expect(",")
            self._skip_blanks()
            self._line += self._text.count("\n", self._counted, self._at)
            self._counted, is_first, key = self._at, False, None
            if brackets == "{}":
                if type(key := self._value()) is not str:
                    raise self._error("expecting a key in quotes")
                self._expect(":")
            yield self._line, key

    def _value(self) -> Any:
        self._skip_blanks()
        try:
            value, self._at = _DECODER.raw_decode(self._text, self._at)
        except json.JSONDecodeError:
            raise
        except (ArithmeticError, RecursionError, ValueError):
            raise self._error("this is nested too deeply, or has too long a number") from None
        return value

    def _skip_blanks(self) -> None:
        if blanks := _BLANKS.match(self._text, self._at):
            self._at = blanks.end()

    def _takes(self, sign: str) -> bool:
        self._skip_blanks()
        is_next = self._text.startswith(sign, self._at)
        self._at += is_next
        return is_next

    def _expect(self, sign: str) -> None:
        if not self._takes(sign):
            raise self._error(f"expecting '{sign}'")

    def _error(self, message: str) -> json.JSONDecodeError:
        return json.JSONDecodeError(message, self._text, self._at)


class _Writer:
    """An entry of the wrong shape raises whatever Python raises for it."""

    def __init__(self, sections: dict[str, list[_Entry]]) -> None:
        declared = [*sections.get("variables", ()), *sections.get("arrays", ())]
        self._declared = {name: entry for _, name, entry in declared}
        self._output: set[str] = set()

    def item(self, section: str, key: Any, entry: Any) -> str:
        match section:
            case "output":
                if entry not in self._declared:
                    raise KeyError(entry)
                self._output.add(entry)
                return ""
            case "variables":
                return self._variable(key, entry)
            case "arrays":
                return self._array(key, entry)
            case "constraints":
                return f"constraint {_call(entry)};"
        notes = "".join([f":: {_written(each)} " for each in entry.get("ann", ())])
        goal = "" if entry["method"] == "satisfy" else f" {_written(entry['objective'])}"
        return f"solve {notes}{_name(entry['method'])}{goal};"

    def _variable(self, name: str, entry: Any) -> str:
        kind, domain = entry["type"], entry.get("domain")
        if domain is None or kind not in ("int", "float"):
            kind = "set of int" if kind in ("set", "set of int") else _name(kind)
        else:
            number = Decimal if kind == "float" else lambda end: end
            kind = _set([[number(low), number(high)] for low, high in domain])
        notes = " :: output_var" if name in self._output else ""
        notes += " :: is_defined_var" if entry.get("defined") else ""
        value = f" = {_written(entry['rhs'])}" if "rhs" in entry else ""
        return f"var {kind}: {_name(name)}{notes}{value};"

    def _array(self, name: str, entry: Any) -> str:
        cells = entry["a"]
        kinds = {
            self._declared[each]["type"] if type(each) is str else _TYPES[type(each)]
            for each in cells
        }
        kind = "var bool" if kinds == {"bool"} else "var float" if "float" in kinds else "var int"
        kind = "set of int" if "set" in kinds else kind
        shape = f"[1..{len(cells)}]"
        note = f" :: output_array({shape})" if name in self._output else ""
        return f"array {shape} of {kind}: {_name(name)}{note} = {_written(cells)};"


def _written(value: Any) -> str:
    match value:
        case str():
            return _name(value)
        case int():
            return str(value).lower()
        case Decimal():
            return f"{value:e}" if value.as_tuple().exponent == 0 else str(value)
        case list():
            return f"[{', '.join(map(_written, value))}]"
        case {"set": ranges}:
            return _set(ranges)
        case {"string": str(text)}:
            return json.dumps(text)
    return _call(value)


def _call(value: Any) -> str:
    return f"{_name(value['id'])}({_written([*value['args']])[1:-1]})"


def _set(ranges: Any) -> str:
    parts = [f"{_written(low)}..{_written(high)}" for low, high in ranges]
    return parts[0] if len(parts) == 1 else "{" + ", ".join(parts) + "}"


def _name(text: str) -> str:
    if not _NAME.fullmatch(text):
        raise ValueError(text)
    return text
