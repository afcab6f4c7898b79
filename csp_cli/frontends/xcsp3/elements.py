"""The XML of an instance, as elements that know their places and what has been read of them."""

import lzma
from collections.abc import Callable, Iterator
from xml.parsers import expat

from csp_cli.base.budget import Budget
from csp_cli.base.errors import Location, ModelError
from csp_cli.base.file_kinds import is_lzma
from csp_cli.base.limits import MAX_NESTING, MAX_UNPACKED_BYTES
from csp_cli.base.source import Source

_CHUNK_BYTES = 2**16
_MOST_DICTIONARY_BYTES = 2**29
_LONGEST_EXCERPT = 200
# These say nothing about the solutions.
_REMARKS = frozenset(["id", "class", "note"])


class Element:
    __slots__ = ("attributes", "children", "location", "pieces", "tag", "unread")

    def __init__(self, tag: str, attributes: dict[str, str], location: Location) -> None:
        self.tag, self.attributes, self.location = tag, attributes, location
        self.children: list[Element] = []
        self.pieces: list[str] = []
        self.unread = {tag: None, **{f"@{x}": None for x in attributes if x not in _REMARKS}}

    @property
    def text(self) -> str:
        self.unread.pop(self.tag, None)
        if len(self.pieces) != 1:
            self.pieces = ["".join(self.pieces)]
        return self.pieces[0].strip()

    def get(self, attribute: str, default: str = "") -> str:
        self.unread.pop(f"@{attribute}", None)
        return self.attributes.get(attribute, default).strip()

    def choice(self, attribute: str, *choices: str) -> str:
        """The first is the default."""
        if (given := self.get(attribute, choices[0])) not in choices:
            raise self.unsupported(f'{attribute}="{given}"')
        return given

    def flag(self, attribute: str, default: bool = False) -> bool:
        return (
            self.choice(attribute, *(("true", "false") if default else ("false", "true"))) == "true"
        )

    def integer(self, attribute: str, default: int) -> int:
        try:
            return int(self.get(attribute, str(default)))
        except ValueError:
            raise self.error(f"'{attribute}' needs an integer") from None

    def all(self, tag: str) -> list["Element"]:
        return [each for each in self.children if each.tag == tag]

    def find(self, tag: str) -> "Element | None":
        return next((each for each in self.children if each.tag == tag), None)

    def part(self, tag: str, is_main: bool = False) -> "Element":
        """The tags of the main part may be left out, if there is no other."""
        if found := self if is_main and not self.children else self.find(tag):
            return found
        raise self.error(f"<{self.tag}> needs a <{tag}>")

    def refuse_unread(self) -> None:
        """Nothing that may have a meaning is passed over."""
        for name in self.unread:
            if name != self.tag:
                raise self.unsupported(f"the attribute '{name[1:]}' of <{self.tag}>")
        if self.tag in self.unread and self.text:
            raise self.error(f"<{self.tag}> has text where only elements belong")
        for child in self.children:
            if child.tag in child.unread and not child.children:
                raise child.unsupported(f"<{child.tag}> in this <{self.tag}>")
            child.refuse_unread()

    def error(self, message: str, hint: str | None = None) -> ModelError:
        return ModelError(message, self.location, hint)

    def unsupported(self, what: str) -> ModelError:
        return self.error(f"{what} is not supported", "csp reads XCSP3-core")


def elements_of(
    source: Source, is_container: Callable[[Element], bool], budget: Budget
) -> Iterator[tuple[Element, bool]]:
    """Each as it closes, with False. A container also comes as it opens, with True, and keeps
    none of its children. Any other comes whole."""
    data = _unpacked(source, budget)
    parser = expat.ParserCreate("utf-8" if isinstance(source.data, str) else None)
    stack: list[Element] = []
    ready: list[tuple[Element, bool]] = []
    containers = 0

    def here() -> Location:
        at, line, column = (
            parser.CurrentByteIndex,
            parser.CurrentLineNumber,
            parser.CurrentColumnNumber,
        )
        if column > _LONGEST_EXCERPT:
            return Location(source.name, line, column + 1, "")
        excerpt = data[max(at - column, 0) : at + _LONGEST_EXCERPT].splitlines() or [b""]
        return Location(source.name, line, column + 1, excerpt[0].decode(errors="replace"))

    def opened(tag: str, attributes: dict[str, str]) -> None:
        nonlocal containers
        element = Element(tag, attributes, here())
        if len(stack) > MAX_NESTING:
            raise element.error(f"elements are nested past the limit of {MAX_NESTING}")
        if len(stack) > containers:
            stack[-1].children.append(element)
        elif is_container(element):
            containers += 1
            ready.append((element, True))
        stack.append(element)

    def closed(_tag: str) -> None:
        nonlocal containers
        element = stack.pop()
        if len(stack) <= containers:
            containers = len(stack)
            ready.append((element, False))

    def heard(text: str) -> None:
        if len(stack) > containers or not text.isspace():
            stack[-1].pieces.append(text)

    def refuse_doctype(*_: object) -> None:
        raise ModelError("a DOCTYPE, with its entities, is not supported", here(), "remove it")

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = opened, closed
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = heard, refuse_doctype
    for start in range(0, len(data) + 1, _CHUNK_BYTES):
        budget.check()
        try:
            parser.Parse(data[start : start + _CHUNK_BYTES], start + _CHUNK_BYTES > len(data))
        except expat.ExpatError as error:
            message = f"this is not well-formed XML: {expat.ErrorString(error.code)}"
            raise ModelError(message, here()) from None
        except (LookupError, ValueError):
            raise ModelError("this encoding is not supported", here(), "save it as UTF-8") from None
        yield from ready
        ready.clear()


def _unpacked(source: Source, budget: Budget) -> bytes:
    data = source.data.encode(errors="replace") if isinstance(source.data, str) else source.data
    if not is_lzma(source):
        return data
    start = Location(source.name, 1, 1, "")
    decompressor, size = lzma.LZMADecompressor(memlimit=_MOST_DICTIONARY_BYTES), 0
    pieces: list[bytes] = []
    try:
        while not decompressor.eof:
            budget.check()
            pieces.append(decompressor.decompress(b"" if pieces else data, 64 * _CHUNK_BYTES))
            if (size := size + len(pieces[-1])) > MAX_UNPACKED_BYTES:
                limit = f"the limit of {MAX_UNPACKED_BYTES >> 20} MiB"
                raise ModelError(f"'{source.name}' unpacks to more than {limit}", start)
            if decompressor.needs_input and not decompressor.eof:
                raise ModelError(f"'{source.name}' is cut short", start)
    except lzma.LZMAError as error:
        raise ModelError(f"'{source.name}' cannot be unpacked: {error}", start) from None
    return b"".join(pieces)
