"""What Lark calls as it reduces each rule of the grammar.

It is handed the rule's parts in order: tokens, nodes and lists of them.
"""

from typing import Any

import cython
from cython.cimports.csp_cli.frontends.csp.syntax.tree import Node, Token, new_node, written_in

_KINDS = {"AND": "and", "OR": "or", "DIV": "div", "MOD": "mod"}


@cython.final
@cython.cclass
class TreeBuilder:
    def no_statements(self, parts: list[Any]) -> list[Any]:
        return []

    def one_more_statement(self, parts: list[Any]) -> Any:
        parts[0].append(parts[1])
        return parts[0]

    def definition(self, parts: list[Any]) -> Any:
        return parts[0]

    def first(self, parts: list[Any]) -> list[Any]:
        return parts

    def more(self, parts: list[Any]) -> Any:
        earlier, _, latest = parts
        earlier.append(latest)
        return earlier

    # Statements

    def domain(self, parts: list[Any]) -> Node:
        keyword, declarators, _, values = parts
        return new_node("domain", keyword, values, [*declarators, values])

    def real(self, parts: list[Any]) -> Node:
        keyword, declarators, _, values = parts
        return new_node("real", keyword, values, [*declarators, values])

    def declarator(self, parts: list[Any]) -> Node:
        ranges = parts[2] if len(parts) > 1 else []
        node = new_node("declarator", parts[0], parts[-1], ranges, written_in(parts[0]))
        node.deepen(max(node.depth, len(ranges)))
        return node

    def enum(self, parts: list[Any]) -> Node:
        return new_node(
            "enum", parts[0], parts[-1], [_name(each) for each in [parts[1], *parts[4]]]
        )

    def let(self, parts: list[Any]) -> Node:
        keyword, name, _, value = parts
        return new_node("let", keyword, value, [_name(name), value])

    def objective(self, parts: list[Any]) -> Node:
        keyword, terms = parts
        return new_node("objective", keyword, terms[-1], terms, keyword.type.lower())

    def show(self, parts: list[Any]) -> Node:
        keyword, names = parts
        return new_node("show", keyword, names[-1], [_name(each) for each in names])

    def labelled(self, parts: list[Any]) -> Node:
        label, _, body = parts
        words = label.written[1:-1] if label.type == "STRING" else label.written
        if not words.strip():
            raise label.error("this label is empty", "put some words in it, or leave it out")
        return new_node("constraint", label, body, [body], words)

    def unlabelled(self, parts: list[Any]) -> Node:
        return new_node("constraint", parts[0], parts[0], parts)

    def forall(self, parts: list[Any]) -> Node:
        keyword, bindings, _, body = parts
        rest = body.children if body.kind == "forall" else [body]
        return _repetition(new_node("forall", keyword, body, bindings + rest))

    def binding(self, parts: list[Any]) -> Node:
        return new_node("binding", parts[0], parts[-1], parts[2::2], written_in(parts[0]))

    # Conditions

    def conditional(self, parts: list[Any]) -> Node:
        return new_node("if", parts[0], parts[-1], parts[1::2])

    def iff(self, parts: list[Any]) -> Node:
        return _binary("iff", parts)

    def implies(self, parts: list[Any]) -> Node:
        return _binary("implies", parts)

    def connective(self, parts: list[Any]) -> Node:
        return _run(_KINDS[parts[1].type], parts)

    def logical_not(self, parts: list[Any]) -> Node:
        return new_node("not", parts[0], parts[1], parts[1:])

    def chain(self, parts: list[Any]) -> Node:
        node: Node = _run("chain", parts)
        if len(node.children) > 2:  # An inner operand appears in two comparisons.
            node.size += node.children[-2].size
        return node

    def relation(self, parts: list[Any]) -> Any:
        if len(parts) == 1:
            return parts[0]
        return Token("NOT_IN", parts[0].text, parts[0].start, parts[1].end)

    # Numbers

    def add(self, parts: list[Any]) -> Node:
        return _run("sum", parts)

    def multiply(self, parts: list[Any]) -> Node:
        return _run("product", parts)

    def divide(self, parts: list[Any]) -> Node:
        return _binary(_KINDS[parts[1].type], parts)

    def signed(self, parts: list[Any]) -> Node:
        return new_node("signed", parts[0], parts[1], parts[1:], parts[0].type)

    def coefficient(self, parts: list[Any]) -> Node:
        return new_node("coefficient", parts[0], parts[1], [self.number(parts), parts[1]])

    def raised(self, parts: list[Any]) -> Node:
        return _binary("power", parts)

    def name(self, parts: list[Any]) -> Node:
        return _name(parts[0])

    def call(self, parts: list[Any]) -> Node:
        return new_node("call", parts[0], parts[-1], _enclosed(parts[1:]), written_in(parts[0]))

    def group(self, parts: list[Any]) -> Any:
        opener, node, closer = parts
        node.start, node.end, node.grouped = opener.start, closer.end, True
        return node

    def number(self, parts: list[Any]) -> Node:
        return new_node("number", parts[0], parts[0], None, written_in(parts[0]))

    def truth(self, parts: list[Any]) -> Node:
        return new_node("truth", parts[0], parts[0], None, parts[0].type)

    # Lists and sets

    def interval(self, parts: list[Any]) -> Node:
        return _binary("range", parts)

    def set_of(self, parts: list[Any]) -> Node:
        return new_node("set", parts[0], parts[-1], _enclosed(parts))

    def list_of(self, parts: list[Any]) -> Node:
        return new_node("list", parts[0], parts[-1], _enclosed(parts))

    def integer_list(self, parts: list[Any]) -> Node:
        return new_node("integers", parts[0], parts[0], None, written_in(parts[0]))

    def arguments(self, parts: list[Any]) -> Any:
        return parts[0]

    def generator(self, parts: list[Any]) -> list[Node]:
        body, _, bindings = parts
        return [_repetition(new_node("generator", body, bindings[-1], [*bindings, body]))]

    def indexed(self, parts: list[Any]) -> Node:
        parts[2].insert(0, parts[0])
        return new_node("index", parts[0], parts[3], parts[2])

    def every_index(self, parts: list[Any]) -> Node:
        return new_node("every", parts[0], parts[0])


@cython.cfunc
def _name(token: Token) -> Node:
    return new_node("name", token, token, None, written_in(token))


@cython.cfunc
def _binary(kind: str, parts: list[Any]) -> Node:
    return new_node(kind, parts[0], parts[2], parts[::2])


@cython.cfunc
def _run(kind: str, parts: list[Any]) -> Node:
    """`a + b + c` is one node, however long, so that its length is not depth."""
    left: Node = parts[0]
    if left.kind != kind or left.grouped:
        left = new_node(kind, left, left, [left])
        left.operators = []
    left.operators.append(parts[1])
    left.append(parts[2])
    return left


@cython.cfunc
def _enclosed(parts: list[Any]) -> Any:
    return parts[1] if len(parts) == 3 else []


@cython.cfunc
def _repetition(node: Node) -> Node:
    """Each binding is a loop inside the one before."""
    node.deepen(max(node.depth, len(node.children) - 1))
    return node
