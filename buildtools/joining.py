"""Writes the tree that Cython reads, where each extension is one `.py` and one `.pxd`.

The modules of an extension share one namespace. Imports among them are dropped, and a cimport from
outside is pointed at the extension. It answers to each module's name in `sys.modules`.
"""

import ast
import builtins
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from buildtools.sources import PACKAGE, extension_sources, joined_extension, module_name, read

IMPORT = re.compile(
    r"^from (?P<pure>cython\.cimports\.)?(?P<module>[\w.]+) (?P<verb>c?import) (?:\([^)]*\)|.*)\n",
    re.M,
)
PREAMBLE = '''\
"""Generated from the modules that it names. Do not edit."""
from __future__ import annotations
import importlib, sys
for _package, _member in {modules!r}:
    sys.modules[_package + "." + _member] = sys.modules[__name__]
    setattr(importlib.import_module(_package), _member, sys.modules[__name__])
'''


def write_tree(folder: Path) -> dict[str, Path]:
    """Each extension's source, relative to `folder`. A file that is unchanged keeps its date."""
    sources = extension_sources()
    owners = {module_name(each): name for name, members in sources.items() for each in members}
    headers: dict[str, list[Path]] = {}
    for header in _in_import_order(list(PACKAGE.rglob("*.pxd"))):
        # One with no module stands alone, unless that would close a cycle of cimports.
        name, joined = module_name(header), joined_extension(header)
        if joined in {owners.get(module_name(each)) for each in _imports(header)} - {None}:
            owners[name] = joined
        headers.setdefault(owners.get(name, name), []).append(header)

    files = dict.fromkeys(PACKAGE.rglob("__init__.py"), "")
    for name, members in headers.items():
        files[_path(name, ".pxd")] = _join(name, members, owners)
    for name, members in sources.items():
        files[_path(name, ".py")] = _join(name, _in_import_order(members), owners)
        if name not in map(module_name, members):
            _refuse_clashes(members)
            preamble = PREAMBLE.format(modules=[(module_name(p.parent), p.stem) for p in members])
            files[_path(name, ".py")] = preamble + files[_path(name, ".py")]

    for stale in {each.relative_to(folder) for each in folder.rglob("*.pxd")} - set(files):
        (folder / stale).unlink()
    for path, text in files.items():
        if not (target := folder / path).exists() or read(target) != text:
            target.parent.mkdir(parents=True, exist_ok=True)
            target.write_text(text, encoding="utf-8")
    return {name: _path(name, ".py") for name in sources}


def _path(module: str, suffix: str) -> Path:
    return Path(*module.split(".")).with_suffix(suffix)


@cache
def _imports(path: Path) -> list[Path]:
    found = (_path(each["module"], path.suffix) for each in IMPORT.finditer(read(path)))
    return [each for each in found if each.exists()]


def _in_import_order(members: list[Path]) -> list[Path]:
    """One member may import another through a module that is not compiled."""
    seen: set[Path] = set()

    def visit(paths: list[Path]) -> Iterator[Path]:
        for path in paths:
            if path not in seen:
                seen.add(path)
                yield from visit(_imports(path))
                yield path

    return [each for each in visit(sorted(members)) if each in members]


def _join(name: str, members: list[Path], owners: dict[str, str]) -> str:
    def redirect(found: re.Match[str]) -> str:
        module = found["module"]
        if owners.get(module) == name or (module == "__future__" and name not in owners):
            return ""
        if found["pure"] or found["verb"] == "cimport":
            return found[0].replace(module, owners.get(module, module), 1)
        return found[0]

    return "\n".join(IMPORT.sub(redirect, read(each)) for each in members)


def _refuse_clashes(members: list[Path]) -> None:
    meanings = dict.fromkeys(dir(builtins), "Python")
    for member in members:
        for name, origin in _top_level_names(member):
            if meanings.setdefault(name, origin) != origin:
                raise SystemExit(
                    f"{member} is compiled together with a module that takes '{name}' from"
                    f" {meanings[name]}, not from {origin}. Rename one of them."
                )


def _top_level_names(path: Path) -> Iterator[tuple[str, str]]:
    """Each with the module that defines it."""
    for node in ast.parse(read(path)).body:
        if isinstance(node, ast.ImportFrom):
            origin = str(node.module).removeprefix("cython.cimports.")
            yield from ((each.asname or each.name, origin) for each in node.names)
        elif isinstance(node, ast.Import):
            yield from ((each.asname or each.name, each.name) for each in node.names)
        elif isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name, module_name(path)
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            for target in node.targets if isinstance(node, ast.Assign) else [node.target]:
                names = (each.id for each in ast.walk(target) if isinstance(each, ast.Name))
                yield from ((name, module_name(path)) for name in names)
