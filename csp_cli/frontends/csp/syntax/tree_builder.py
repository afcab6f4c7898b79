"""What Lark calls as it reduces each rule of the grammar.

It is handed the rule's parts in order: tokens, nodes and lists of them.
"""

from typing import Any

import cython
from cython.cimports.csp_cli.frontends.csp.syntax.tree import Node, Token, new_node, written_in

from csp_cli.frontends.csp.syntax.tree import free_names

_KINDS = {"AND": "and", "OR": "or", "DIV": "div", "MOD": "mod"}
_KINDS |= {"XOR": "xor", "UNION": "union", "INTERSECT": "intersect"}
# Each of these is on one level with the other, and neither binds first.
_PEERS = {"or": "xor", "xor": "or", "union": "intersect", "intersect": "union"}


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

    def more_bindings(self, parts: list[Any]) -> Any:
        parts[0] += parts[2]
        return parts[0]

    # Statements

    def domain(self, parts: list[Any]) -> Node:
        keyword, declarators, _, values = parts
        return new_node("domain", keyword, values, [*declarators, values])

    def real(self, parts: list[Any]) -> Node:
        keyword, declarators, _, values = parts
        return new_node("real", keyword, values, [*declarators, values])

    def booleans(self, parts: list[Any]) -> Node:
        keyword, declarators = parts
        ends = [new_node("number", keyword, keyword, None, each) for each in "01"]
        values = new_node("range", keyword, keyword, ends)
        return new_node("bool", keyword, declarators[-1], [*declarators, values])

    def declarator(self, parts: list[Any]) -> Node:
        ranges = parts[2] if len(parts) > 1 else []
        node = new_node("declarator", parts[0], parts[-1], ranges, written_in(parts[0]))
        node.deepen(max(node.depth, len(ranges)))
        return node

    def enum(self, parts: list[Any]) -> Node:
        return new_node("enum", parts[0], parts[-1], [_name(parts[1]), *parts[4]])

    def named_set(self, parts: list[Any]) -> Node:
        keyword, name, _, call = parts
        if call.word.lower() != "distinct":
            hint = "write 'enum colour = {red, green}' or 'enum team = distinct(staff.team)'"
            raise call.error("an 'enum' needs a list of its members", hint)
        return new_node("enum", keyword, call, [_name(name), call])

    def data(self, parts: list[Any]) -> Node:
        keyword, name, _, file, *options = parts
        return new_node("data", keyword, parts[-1], [_name(name), self.text([file]), *options])

    def option(self, parts: list[Any]) -> Node:
        keyword, value = parts
        return new_node(keyword.type.lower(), value, value, None, _unquoted(value))

    def function(self, parts: list[Any]) -> Node:
        names = [_name(each) for each in [parts[1], *parts[3]]]
        return new_node("function", parts[0], parts[-1], [*names, parts[-1]])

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
        words = _unquoted(label)
        if not words.strip():
            raise label.error("this label is empty", "put some words in it, or leave it out")
        return new_node("constraint", label, body, [body], words)

    def unlabelled(self, parts: list[Any]) -> Node:
        return new_node("constraint", parts[0], parts[0], parts)

    def forall(self, parts: list[Any]) -> Node:
        keyword, bindings, _, body = parts
        rest = body.children if body.kind == "forall" else [body]
        return _repetition(new_node("forall", keyword, body, bindings + rest))

    def binding(self, parts: list[Any]) -> list[Node]:
        """`a, b in S` is a binding for each name."""
        names, _, values, *where = parts
        earlier = {written_in(name) for name in names[:-1]}
        for name in free_names(values) if earlier else ():
            if name.word in earlier:
                hint = "give each name a binding of its own, as in 'i in 1..n, j in i..n'"
                raise name.error(f"'{name}' cannot be used in its own set", hint)
        return _bindings(names, [values] * len(names), parts[-1], where[1:])

    def unpacking(self, parts: list[Any]) -> list[Node]:
        """`(a, b) in L` binds each item of `L`, and then each name to a part of that."""
        opener, names, closer, _, values, *where = parts
        word = f"({', '.join([written_in(name) for name in names])})"
        whole = new_node("name", opener, closer, None, word)
        pieces = [
            new_node("part", opener, closer, [whole], f"{number} of {len(names)}")
            for number in range(1, len(names) + 1)
        ]
        item = new_node("binding", opener, values, [values], word)
        return [item, *_bindings(names, pieces, parts[-1], where[1:])]

    # Conditions

    def conditional(self, parts: list[Any]) -> Node:
        return new_node("if", parts[0], parts[-1], parts[1::2])

    def iff(self, parts: list[Any]) -> Node:
        return _binary("iff", parts)

    def implies(self, parts: list[Any]) -> Node:
        return _binary("implies", parts)

    def connective(self, parts: list[Any]) -> Node:
        left, operator, right = parts
        kind = _KINDS[operator.type]
        if left.kind == _PEERS.get(kind) and not left.grouped:
            first, other, middle = left.children[-2], left.operators[-1], left.children[-1]
            raise operator.error(
                f"'{other}' beside '{operator}' can be read in two ways",
                f"write '({first} {other} {middle}) {operator} {right}'"
                f" or '{first} {other} ({middle} {operator} {right})'",
            )
        return _run(kind, parts)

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

    def text(self, parts: list[Any]) -> Node:
        node = new_node("text", parts[0], parts[0], None, _unquoted(parts[0]))
        node.quotes_names = True
        return node

    def column(self, parts: list[Any]) -> Node:
        node = new_node("column", parts[0], parts[2], parts[:1], _unquoted(parts[2]))
        node.quotes_names = True
        return node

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


def _unquoted(token: Token) -> str:
    return token.written[1:-1].replace('""', '"') if token.type == "STRING" else token.written


def _bindings(names: list[Token], sets: list[Node], last: Node, where: list[Node]) -> list[Node]:
    """The `where` goes with the last."""
    children = [[each] for each in sets]
    children[-1] += where
    return [
        new_node("binding", name, last, own, name.written)
        for name, own in zip(names, children, strict=True)
    ]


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
