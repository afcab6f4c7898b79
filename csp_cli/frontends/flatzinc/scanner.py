"""FlatZinc's tokens and expressions, read straight from the bytes.

An expression becomes an int (true is 1), a Fraction, an IntSet, a RealRange, a tuple, or what its
name was declared as. In an annotation it may also be a Call, a float is left as one, and a string
is None.
"""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import cython
from cython.cimports.csp_cli.frontends.flatzinc.scanner import Place, is_digit, is_letter
from cython.cimports.csp_cli.frontends.flatzinc.symbols import Symbols
from cython.cimports.csp_cli.kernel.state.numbers import Int
from cython.cimports.csp_cli.model.nodes import node4

from csp_cli.base.errors import Location, ModelError
from csp_cli.base.intset import IntSet
from csp_cli.frontends.flatzinc.floats import ONLY_LINEAR, read_float
from csp_cli.model.expressions import RealRange
from csp_cli.model.model import Origin

_NUMBER = re.compile(rb"[-+]?(?:0x[0-9a-fA-F]+|0o[0-7]+|[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?)")
_LONGEST_QUOTE = 400


class Call(NamedTuple):
    name: str
    arguments: Sequence[Any] = ()


class Scanner:
    def __init__(self, name: str, data: bytes, lines: list[int] | None) -> None:
        self.name = name
        self.lines = lines  # If the data were made from another file, its line for each of theirs.
        self.data = data
        self.text = data  # Python ends it with a zero byte.
        self.at, self.end, self.line, self.line_start = 0, len(data), 1, 0
        self.symbols = Symbols()
        self.symbols.add(b"true", 4, 1, -1, 0)
        self.symbols.add(b"false", 5, 0, -1, 0)
        self.ranges: dict[tuple[int, int], IntSet] = {}  # Most variables share a few domains.

    def peek(self) -> cython.int:
        """Pass blanks and comments, and return the next byte; 0 at the end."""
        while True:
            byte: cython.int = self.text[self.at]
            if byte == ord("%"):
                while self.at < self.end and self.text[self.at] != 10:
                    self.at += 1
                continue
            if byte != 32 and not 9 <= byte <= 13:
                return byte
            self.at += 1
            if byte == 10:
                self.line, self.line_start = self.line + 1, self.at

    def takes(self, sign: cython.int) -> cython.bint:
        is_next: cython.bint = self.peek() == sign
        self.at += is_next
        return is_next

    def takes_pair(self, sign: cython.int) -> cython.bint:
        is_next: cython.bint = self.peek() == sign and self.text[self.at + 1] == sign
        self.at += 2 * is_next
        return is_next

    def skip_past(self, sign: cython.int) -> cython.bint:
        """False if the file ends first. Strings are passed over whole."""
        while self.peek() != sign:
            if self.at >= self.end:
                return False
            self.at += 1
            if self.text[self.at - 1] == ord('"'):
                while self.at < self.end and self.text[self.at] != ord('"'):
                    self.at += 1 + (self.text[self.at] == ord("\\") and self.at + 1 < self.end)
                self.at += self.at < self.end
        self.at += 1
        return True

    def skips_bare_annotation(self) -> cython.bint:
        """Pass a name like `is_defined_var`: it has no arguments, and is not about output."""
        first = self.peek()
        if first == ord("o") or not is_letter(first):
            return False
        at = self.at
        while is_letter(self.text[at]) or is_digit(self.text[at]):
            at += 1
        after = at + (self.text[at] == ord(" "))
        if self.text[after] != ord(":") and self.text[after] != ord(";"):
            return False
        self.at = at
        return True

    def expect(self, sign: str) -> None:
        if not self.takes(ord(sign)):
            raise self.expected(f"'{sign}'")

    def word(self) -> bytes:
        byte = self.peek()
        start = self.at
        while is_letter(byte) or (self.at > start and is_digit(byte)):
            self.at += 1
            byte = self.text[self.at]
        if self.at == start:
            raise self.expected("a name")
        return self.text[start : self.at]

    def value(self, depth: cython.int, in_annotation: cython.bint) -> Any:
        byte = self.peek()
        if depth > 100:
            raise self.error("this is nested deeper than the limit of 100 levels")
        if is_letter(byte):
            start = self.at
            while is_letter(byte) or is_digit(byte):
                self.at += 1
                byte = self.text[self.at]
            found = self.symbols.find(
                cython.cast(cython.p_char, self.text) + start, self.at - start
            )
            if found is not None and byte != ord("[") and byte != ord("("):
                return found
            return self._unusual_name(self.text[start : self.at], found, depth, in_annotation)
        if is_digit(byte) or byte == ord("-") or byte == ord("+"):
            low = self._number(in_annotation)
            if not self.takes_pair(ord(".")):
                return low
            high = self._number(in_annotation)
            if type(low) is float or type(high) is float:
                return None
            if type(low) is not int or type(high) is not int:
                return RealRange(Fraction(low), Fraction(high))
            known = self.ranges.get((low, high))
            if known is None:
                known = self.ranges[low, high] = IntSet.between(low, high)
            return known
        if self.takes(ord("[")):
            return tuple(self.values("]", depth + 1, in_annotation))
        if self.takes(ord("{")):
            members = self.values("}", depth + 1, in_annotation)
            if all([type(each) is int for each in members]):
                return IntSet.of(members)
            if all([type(each) is IntSet for each in members]):
                return IntSet([part for each in members for part in each.intervals])
            if not in_annotation:
                has_floats = any([type(each) in (Fraction, RealRange) for each in members])
                raise self.error(
                    "a set can hold only integers", ONLY_LINEAR if has_floats else None
                )
        elif byte == ord('"') and in_annotation:
            self.at += 1
            while self.at < self.end and self.text[self.at] != ord('"'):
                self.at += 1 + (self.text[self.at] == ord("\\") and self.at + 1 < self.end)
            self.expect('"')
        else:
            raise self.expected("a value")
        return None

    def values(self, closer: str, depth: cython.int, in_annotation: cython.bint) -> list[Any]:
        """Up to and past a closing bracket."""
        items = []
        sign: cython.int = ord(closer)
        while not self.takes(sign):
            items.append(self.value(depth, in_annotation))
            if not self.takes(ord(",")) and self.peek() != sign:
                raise self.expected(f"',' or '{closer}'")
        return items

    def origin(self, place: Place) -> Origin:
        start, line = place.start, place.line
        written = self.data[start : min(place.end, start + 400)].decode("utf-8", "replace")
        if written and place.end - start > 400:
            written += "..."
        column = start - place.line_start + 1
        shown = written if column == 1 and self.data.find(b"\n", start, place.end) < 0 else ""
        if self.lines is not None:
            line, shown = self.lines[line - 1], ""
        location = node4(Location, self.name, line, column, shown)
        return node4(Origin, location, written, None, ())

    def error(self, message: str, hint: str | None = None) -> ModelError:
        if self.lines is not None:
            return ModelError(message, Location(self.name, self.lines[self.line - 1], 1, ""), hint)
        first = max(self.line_start, self.at - _LONGEST_QUOTE)
        before = self.data[first : self.at].decode("utf-8", "replace")
        after = self.data[self.at : self.at + _LONGEST_QUOTE].partition(b"\n")[0]
        shown = before + after.decode("utf-8", "replace") if first == self.line_start else ""
        column = len(before) + first - self.line_start + 1
        return ModelError(message, Location(self.name, self.line, column, shown), hint)

    def expected(self, wanted: str) -> ModelError:
        self.peek()
        words = self.data[self.at : self.at + 20].decode("utf-8", "replace").split()
        found = repr(words[0]) if words else "the end of the file"
        hint = 'is this FlatZinc? Run a MiniZinc model with: minizinc --solver "$(csp minizinc)"'
        return self.error(f"expected {wanted}, but found {found}", hint)

    def _number(self, in_annotation: bool) -> Any:
        is_negative = self.peek() == ord("-")
        at = first = self.at + is_negative
        total: Int = 0
        while is_digit(self.text[at]) and at - first < 18:
            total = 10 * total + self.text[at] - ord("0")
            at += 1
        byte: cython.int = self.text[at]
        is_fraction = byte == ord(".") and self.text[at + 1] != ord(".")
        if at > first and not (is_fraction or is_digit(byte) or is_letter(byte)):
            self.at = at
            return -total if is_negative else total
        match = _NUMBER.match(self.data, self.at)
        if match is None:
            raise self.expected("a number")
        if len(match[0]) > 100:
            raise self.error("this number passes the limit of 100 digits")
        number: Any = None
        if not (match[1] or match[2]):
            number = int(match[0], 0 if b"x" in match[0] or b"o" in match[0] else 10)
        elif in_annotation:
            number = float(match[0])
        else:
            try:
                number = read_float(match[0])
            except ValueError as error:
                raise self.error(str(error)) from None
        self.at = match.end()
        return number

    def _unusual_name(self, name: bytes, found: Any, depth: int, in_annotation: bool) -> Any:
        """An annotation, an item of an array, or a mistake."""
        if in_annotation and self.takes(ord("(")):
            return Call(name.decode(), self.values(")", depth + 1, True))
        if found is None and in_annotation:
            return Call(name.decode())
        if found is None:
            self.at -= len(name)
            raise self.error(f"unknown name '{name.decode()[:60]}'")
        self.expect("[")
        index = self.value(depth + 1, False)
        if type(found) is not tuple or type(index) is not int or not 1 <= index <= len(found):
            raise self.error(f"'{name.decode()[:60]}' has no such item")
        self.expect("]")
        return found[index - 1]
