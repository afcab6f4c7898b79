"""The <variables> of an instance, and the compact forms that name several at once."""

import re
from collections.abc import Callable, Sequence
from itertools import product
from math import prod

from csp_cli.base.errors import ModelError
from csp_cli.base.intset import IntSet
from csp_cli.base.limits import MAX_NESTING, MAX_VARIABLES
from csp_cli.frontends.xcsp3.elements import Element
from csp_cli.frontends.xcsp3.notation import interval_of, values_in
from csp_cli.model.expressions import Enumeration, Variable
from csp_cli.model.model import Declaration, Origin

# A cell that is given no domain is no variable, and a solution has a star in its place.
UNDEFINED = Enumeration("undefined", ("*",))

_NAME = re.compile(r"[A-Za-z_]\w*+")


class Variables:
    def __init__(self, declarations: Sequence[Declaration] = ()) -> None:
        self.declared = {each.name: each for each in declarations}
        self.all: list[Variable] = []
        self.symbols: dict[str, int] = {}
        self._domains: dict[str, Element] = {}  # by id, for `as`
        self._symbolic: list[Variable] = []

    def declare(self, element: Element, poll: Callable[[], None]) -> None:
        name, size = element.get("id"), element.get("size") if element.tag == "array" else ""
        if element.tag not in ("var", "array"):
            raise element.unsupported(f"<{element.tag}> among the variables")
        if not _NAME.fullmatch(name) or name in self.declared:
            raise element.error(f"the id '{name[:40]}' is not a name, or not a new one")
        if element.tag == "array" and not re.fullmatch(r"(\[[1-9][0-9]{0,8}\])+", size):
            raise element.error('an array needs a size, as in size="[4][10]"')
        ranges = tuple([range(int(each)) for each in re.findall("[0-9]+", size)[:MAX_NESTING]])
        if len(self.all) + prod(map(len, ranges)) > MAX_VARIABLES or len(ranges) == MAX_NESTING:
            raise element.error(f"this passes the limit of {MAX_VARIABLES:,} variables")
        element.choice("startIndex", "0")
        typed = element if element.get("type") else self._domains.get(element.get("as"), element)
        is_symbolic = typed.choice("type", "integer", "symbolic") == "symbolic"
        first, undefined = len(self.all), IntSet.of([1])
        for at, domain in zip(
            product(*ranges), self._cells(element, ranges, is_symbolic), strict=True
        ):
            poll()
            key = f"{name}[{','.join(map(str, at))}]" if at else name
            label = key.replace(",", "][")
            x = Variable(len(self.all), key, undefined if domain is None else domain, None, label)
            x.enumeration = UNDEFINED if domain is None else None
            self._symbolic += [x] * (is_symbolic and domain is not None)
            self.all.append(x)
        origin = Origin(element.location, f"{name}{size}")
        self.declared[name] = Declaration(name, ranges, tuple(self.all[first:]), origin)

    def close(self) -> None:
        symbols = Enumeration("symbols", tuple(self.symbols))
        for x in self._symbolic:
            x.enumeration = symbols

    def cells(self, word: str) -> tuple[list[Variable], list[int]] | None:
        """What a word such as `x[2][]` names, and the length of each dimension that it spans."""
        if (declaration := self.declared.get(word.partition("[")[0])) is None:
            return None
        places, shape = _places(word, declaration.ranges)
        return [declaration.variables[at] for at in places], shape

    def _cells(
        self, element: Element, ranges: tuple[range, ...], is_symbolic: bool
    ) -> list[IntSet | None]:
        name, count, source = element.get("id"), prod(map(len, ranges)), self._original(element)
        if not (parts := source.all("domain")):
            return [self._domain(source, is_symbolic)] * count
        cells: list[IntSet | None] = [None] * count
        for part in parts:
            domain = self._domain(self._original(part), is_symbolic)
            for word in part.get("for").split() or [""]:
                if word == "others":
                    cells = [domain if each is None else each for each in cells]
                    continue
                if word.partition("[")[0] != source.get("id"):
                    raise part.error(f"'for' needs cells of '{name}', or 'others'")
                for at in _places(word, ranges)[0]:
                    if cells[at] is not None:
                        raise part.error(f"a cell of '{word}' has a domain already")
                    cells[at] = domain
        return cells

    def _original(self, element: Element) -> Element:
        if alias := element.get("as"):
            if alias not in self._domains or element.text or element.children:
                raise element.error(f"there is no earlier domain '{alias[:40]}' for this to be")
            original = self._domains[alias]
        else:
            original = element
        self._domains[element.get("id")] = original
        return original

    def _domain(self, element: Element, is_symbolic: bool) -> IntSet:
        if not is_symbolic:
            return values_in(element.text)
        if not all(map(_NAME.fullmatch, words := element.text.split())):
            raise element.error("a symbolic domain is a list of names")
        return IntSet.of([self.symbols.setdefault(each, len(self.symbols) + 1) for each in words])


def _places(word: str, ranges: Sequence[range]) -> tuple[list[int], list[int]]:
    name, bracket, rest = word.partition("[")
    indices = rest[:-1].split("][") if bracket else []
    if len(indices) != len(ranges) or (bracket and not rest.endswith("]")):
        raise ModelError(f"'{word[:40]}' does not fit the {len(ranges)} dimensions of '{name}'")
    places, shape = [0], []
    for index, span in zip(indices, ranges, strict=True):
        ends = interval_of(index) if index else (span.start, span.stop - 1)
        if ends is None or not span.start <= ends[0] <= ends[1] < span.stop:
            raise ModelError(f"'{word[:40]}' is outside the array")
        offsets = range(ends[0] - span.start, ends[1] - span.start + 1)
        places = [at * len(span) + own for at in places for own in offsets]
        shape += [len(offsets)] * (not index or ".." in index)
    return places, shape
