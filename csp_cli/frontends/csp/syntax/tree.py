"""Tokens and the syntax tree.

One class serves every node, since each further class costs start-up time. By `kind`:

    kind                  word          children
    number                the digits
    truth                 TRUE, FALSE
    integers              a whole list of them, as written
    name                  the name
    text                  what is quoted
    column                its header    the row or the table
    sum, product, chain                 operands, with `operators` between them
    signed                PLUS, MINUS   operand
    coefficient                         number, operand
    div, mod, power, range, implies, iff    left, right
    and, or, xor, not, if, union, intersect operands
    list, set                           items, or one generator
    call                  function      arguments, or one generator
    index                               list, then its indices, of which `every` is `..`
    generator, forall                   bindings, then the body
    binding               the name      set, and perhaps the `where` condition
    part                  "2 of 3"      the name of a list that a binding unpacks

    domain, real                        declarators, then the set
    bool                                declarators, then 0..1
    declarator            the name      index ranges
    enum, let                           name, then the members or the value
    function                            name, parameters, body
    data                                name, file, and perhaps a `sheet` and a `key`
    objective             the sense     terms
    show                                names
    constraint            the label     the condition, or a forall
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import cython
from cython.cimports.csp_cli.frontends.csp.syntax.tree import written_in

from csp_cli.base.errors import Location, ModelError
from csp_cli.base.limits import MAX_NESTING
from csp_cli.base.text import Text

# Kinds of node that can only give a number, and only a condition.
NUMERIC_KINDS = frozenset(
    {"number", "sum", "product", "signed", "coefficient", "div", "mod", "power"}
)
LOGICAL_KINDS = frozenset({"truth", "chain", "not", "and", "or", "xor", "implies", "iff"})
VARIABLE_KINDS = ("domain", "real", "bool")
DECLARATION_KINDS = (*VARIABLE_KINDS, "enum", "let", "function", "data")

_LONGEST_QUOTE = 60
_NO_CHILDREN = cython.declare(list, [])  # shared by the leaves


class Span:
    """A stretch of a file."""

    def __init__(self, text: Text, start: cython.Py_ssize_t, end: cython.Py_ssize_t) -> None:
        self.text, self.start, self.end = text, start, end

    @property
    def written(self) -> str:
        return written_in(self)

    @property
    def location(self) -> Location:
        return self.text.location(self.start)

    @property
    def starts_line(self) -> bool:
        location = self.location
        return not location.source_line[: location.column - 1].strip()

    def error(self, message: str, hint: str | None = None) -> ModelError:
        return self.text.error(self.start, message, hint)

    def __str__(self) -> str:
        """What is written, cut short to fit in a message."""
        return shortened(self.written)


class Token(Span):
    """`type` is a terminal of the grammar."""

    def __init__(
        self, terminal: str, text: Text, start: cython.Py_ssize_t, end: cython.Py_ssize_t
    ) -> None:
        self.type = terminal
        self.text = text
        self.start = start
        self.end = end


class Node(Span):
    """`size` counts the nodes that this one stands for; `grouped` says it is in round brackets.

    One that `quotes_names` has a quoted name in it, or a column, or is a `data` statement. It keeps
    the list of children that it is given.
    """

    def __init__(
        self, kind: str, first: Span, last: Span, children: list[Any] | None = None, word: str = ""
    ) -> None:
        self.fill(kind, first, last, children, word)

    def fill(
        self, kind: str, first: Span, last: Span, children: list[Any] | None, word: str
    ) -> cython.int:
        self.kind = kind
        self.text = first.text
        self.start = first.start
        self.word = word
        self.grouped = self.quotes_names = False
        self.depth = 0
        self.size = 1
        self.children: list[Node] = _NO_CHILDREN if children is None else children
        self.operators: list[Token]
        child: Node
        for child in self.children:
            self.size += child.size
            self.quotes_names |= child.quotes_names
            if child.depth >= self.depth:
                self.deepen(child.depth + 1)
        self.end = last.end
        return 0

    def append(self, child: Node) -> cython.int:
        self.children.append(child)
        self.end = child.end
        self.size += child.size
        self.quotes_names |= child.quotes_names
        if child.depth >= self.depth:
            self.deepen(child.depth + 1)
        return 0

    def deepen(self, depth: cython.Py_ssize_t) -> cython.int:
        if depth > MAX_NESTING:
            raise self.error(
                f"this is nested deeper than the limit of {MAX_NESTING} levels",
                "give a part of it a variable of its own",
            )
        self.depth = depth
        return 0


def shortened(written: str) -> str:
    words = " ".join(written[: 4 * _LONGEST_QUOTE].split())
    return words if len(words) <= _LONGEST_QUOTE else words[: _LONGEST_QUOTE - 3] + "..."


def free_names(node: Node, bound: frozenset[str] = frozenset()) -> Iterator[Node]:
    """The names in an expression that no generator inside it binds."""
    if node.kind == "name":
        if node.word not in bound:
            yield node
    elif node.kind in ("generator", "forall"):
        for binding in node.children[:-1]:
            yield from free_names(binding.children[0], bound)
            bound |= {binding.word}
            for condition in binding.children[1:]:
                yield from free_names(condition, bound)
        yield from free_names(node.children[-1], bound)
    else:
        for child in node.children:
            yield from free_names(child, bound)


def nodes_in(node: Node) -> Iterator[Node]:
    pending = [node]
    while pending:
        yield (each := pending.pop())
        pending += reversed(each.children)


def is_unpacked(name: str) -> bool:
    """Whether a binding has this name for a list that later bindings take apart."""
    return name.startswith("(")
