"""Writes mypy's stubs for `cython.cimports.csp_cli` from the .pxd files.

Run it from the project's root, as `python -m buildtools.stubs`.
"""

import keyword
import re
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from Cython.Compiler import Errors
from Cython.Compiler.TreeFragment import StringParseContext, parse_from_strings

PACKAGE = Path("csp_cli")
CIMPORTS = Path("stubs/cython/cimports")
PREAMBLE = """\
# Generated from {source}. Do not edit.
import builtins
import dataclasses
import typing

import cython

_Instance = typing.TypeVar("_Instance")
_Item = typing.TypeVar("_Item")
"""
ANY = "typing.Any"
# Any other type that is built into C is an integer.
BASIC_TYPES = {"bint": "bool", "double": "float", "float": "float", "void": "None"}

Node = Any  # Cython's syntax tree has no annotations.


def kind_of(node: Node) -> str:
    return type(node).__name__


def statements(node: Node) -> list[Node]:
    if node is None:
        return []
    if kind_of(node) == "StatListNode":
        return [each for child in node.stats for each in statements(child)]
    return [node]


def declared_name(declarator: Node) -> str:
    while kind_of(declarator) != "CNameDeclaratorNode":
        declarator = declarator.base
    return str(declarator.name)


def function_of(declarator: Node) -> Node | None:
    """The part that lists the arguments, if a function is declared and not a pointer to one."""
    while kind_of(declarator) in ("CPtrDeclaratorNode", "CReferenceDeclaratorNode"):
        declarator = declarator.base
    is_function = kind_of(declarator) == "CFuncDeclaratorNode"
    return declarator if is_function and kind_of(declarator.base) == "CNameDeclaratorNode" else None


def is_described(module: str) -> bool:
    path = Path(*module.split("."))
    return path.with_suffix(".pxd").exists() or (CIMPORTS / path).with_suffix(".pyi").exists()


class Stub:
    """The Python that stands for one .pxd file."""

    def __init__(self, source: Path) -> None:
        self.source = source
        self.module = ".".join(source.with_suffix("").parts)
        self.untyped: set[str] = set()

    def text(self) -> str:
        code = self.source.read_text(encoding="utf-8")
        context = StringParseContext(self.module, cpp=True)
        tree = parse_from_strings(self.module, code, level="module_pxd", context=context)
        lines = [PREAMBLE.format(source=self.source.as_posix()), *self.block(tree.body)]
        return "\n".join(lines) + "\n"

    def block(self, body: Node, external: bool = False) -> Iterator[str]:
        for node in statements(body):
            yield from self.statement(node, external)

    def statement(self, node: Node, external: bool) -> Iterator[str]:
        match kind_of(node):
            case "FromCImportStatNode":
                for _, name, alias in node.imported_names:
                    yield self.cimport(node.module_name, name, alias or name)
            case "CDefExternNode":
                yield from self.block(node.body, external=True)
            case "CEnumDefNode":
                if node.name:
                    yield f"{node.name}: typing.TypeAlias = int"
                yield from (f"{item.name}: int" for item in node.items)
            case "CTypeDefNode":
                yield f"{declared_name(node.declarator)}: typing.TypeAlias = {self.alias(node)}"
            case "FusedTypeNode":
                yield f"{node.name}: typing.TypeAlias = {' | '.join(map(self.base, node.types))}"
            case "CStructOrUnionDefNode" if node.attributes is not None:
                yield f"@dataclasses.dataclass\nclass {node.name}:"
                yield from self.members(node.attributes)
            case "CppClassNode" if node.templates:
                yield from self.container(node)
            case "CppClassNode" if node.attributes is not None:
                yield f"class {node.name}:"
                yield from self.members(node.attributes)
            case "CClassDefNode" if node.body is not None:
                yield self.implemented(node.class_name)
            case "CFuncDefNode":
                yield self.declaration(node.base_type, node.declarator)
            case "CVarDefNode":
                for each in node.declarators:
                    if function_of(each) and not external:
                        yield self.implemented(declared_name(each))
                    else:
                        yield self.declaration(node.base_type, each)

    def cimport(self, module: str, name: str, alias: str) -> str:
        if is_described(module):
            return f"from cython.cimports.{module} import {name} as {alias}"
        return self.as_any(alias)

    def as_any(self, name: str) -> str:
        self.untyped.add(name)
        return f"{name}: typing.TypeAlias = {ANY}"

    def container(self, node: Node) -> Iterator[str]:
        """A class template, taken as a sequence of its one parameter."""
        [(item, _)] = node.templates
        yield f"class {node.name}(typing.Generic[_Item]):"
        yield "    def __getitem__(self, at: int) -> _Item: ..."
        yield "    def __setitem__(self, at: int, item: _Item) -> None: ..."
        yield "    def __iter__(self) -> typing.Iterator[_Item]: ..."
        yield from (re.sub(rf"\b{item}\b", "_Item", line) for line in self.members(node.attributes))

    def implemented(self, name: str) -> str:
        """What the .py beside the .pxd defines has its annotations there."""
        return f"from {self.module} import {name} as {name}"

    def members(self, nodes: list[Node]) -> Iterator[str]:
        for node in nodes:
            for each in getattr(node, "declarators", None) or [node.declarator]:
                yield "    " + self.declaration(node.base_type, each, is_member=True)
        yield "    ..."

    def declaration(self, base: Node, declarator: Node, is_member: bool = False) -> str:
        name, function = declared_name(declarator), function_of(declarator)
        if function is None:
            return f"{name}: {self.type(base, declarator)}"
        parameters = ["self"] * is_member
        parameters += [self.parameter(each, at) for at, each in enumerate(function.args)]
        parameters += [f"*arguments: {ANY}"] * bool(function.has_varargs)
        if not name.isidentifier():
            name = "__init__" if name == "<init>" else ""
        if not name:
            return "..."  # A C++ operator.
        result = "None" if name == "__init__" else self.type(base, declarator, until=function)
        if result == ANY and parameters[:1] == [f"kind: {ANY}"]:
            # A .pxd cannot say that a function returns an instance of the class that it is given.
            parameters[0], result = "kind: type[_Instance]", "_Instance"
        return f"def {name}({', '.join(parameters)}) -> {result}: ..."

    def parameter(self, node: Node, position: int) -> str:
        name = declared_name(node.declarator)
        if not name or keyword.iskeyword(name):
            name = f"argument{position}"
        default = " = ..." if node.default else ""
        optional = " | None" if node.default and kind_of(node.default) == "NoneNode" else ""
        return f"{name}: {self.type(node.base_type, node.declarator)}{optional}{default}"

    def alias(self, node: Node) -> str:
        """A named pointer to a struct is used as the struct is, so it is typed as the struct."""
        if kind_of(node.declarator) == "CPtrDeclaratorNode":
            target = self.type(node.base_type, node.declarator.base)
            if not getattr(node.base_type, "is_basic_c_type", False):
                return target
        return self.type(node.base_type, node.declarator)

    def type(self, base: Node, declarator: Node, until: Node = None) -> str:
        text = self.base(base)
        is_char = getattr(getattr(base, "base_type", base), "name", "") == "char"
        while declarator is not until and kind_of(declarator) != "CNameDeclaratorNode":
            match kind_of(declarator):
                case "CFuncDeclaratorNode":
                    return f"typing.Callable[..., {text}]"
                case "CPtrDeclaratorNode" | "CArrayDeclaratorNode":
                    text = ANY if is_char or text == "None" else f"cython.pointer[{text}]"
            declarator = declarator.base
        return text

    def base(self, node: Node) -> str:
        match kind_of(node):
            case "CSimpleBaseTypeNode" if node.is_basic_c_type:
                return BASIC_TYPES.get(node.name, "int")
            case "CSimpleBaseTypeNode" | "NameNode":
                return self.named(node.name)
            case "CQualifierTypeNode" | "CConstOrVolatileTypeNode" | "CConstTypeNode":
                return self.base(node.base_type)
            case "CComplexBaseTypeNode":
                return self.type(node.base_type, node.declarator)
            case "CTupleBaseTypeNode":
                return f"tuple[{', '.join(map(self.base, node.components))}]"
            case "TemplatedTypeNode":
                return self.template(self.base(node.base_type_node), node.positional_args)
            case "IndexNode":
                arguments = getattr(node.index, "args", [node.index])
                return self.template(self.base(node.base), arguments)
        return ANY

    def named(self, name: str | None) -> str:
        if name in (None, "object") or name in self.untyped:
            return ANY
        if name in ("list", "set", "dict", "tuple", "type"):
            arguments = {"dict": f"{ANY}, {ANY}", "tuple": f"{ANY}, ..."}.get(name, ANY)
            return f"builtins.{name}[{arguments}]"
        if name in ("char", "short", "long", "size_t", "Py_ssize_t"):
            return "int"
        return BASIC_TYPES.get(name, name)

    def template(self, name: str, arguments: list[Node]) -> str:
        if arguments and kind_of(arguments[0]) == "IntNode":
            return f"cython.pointer[{name}]"  # An array, such as Int[4].
        return name if name == ANY else f"{name}[{', '.join(map(self.base, arguments))}]"


def main() -> None:
    Errors.init_thread()
    shutil.rmtree(CIMPORTS / PACKAGE, ignore_errors=True)
    for source in sorted(PACKAGE.rglob("*.pxd")):
        target = CIMPORTS / source.with_suffix(".pyi")
        target.parent.mkdir(parents=True, exist_ok=True)
        for folder in source.parents[:-1]:
            (CIMPORTS / folder / "__init__.pyi").touch()
        try:
            target.write_text(Stub(source).text(), encoding="utf-8")
        except Errors.CompileError as error:
            sys.exit(f"{source}: {error}")


if __name__ == "__main__":
    main()
