"""Which modules are compiled, and which extension each becomes part of.

An extension costs a second to build however small it is. So a package whose `__init__.py` imports
its `_compiled` is built as that one extension, from all the compiled modules below it.
"""

from pathlib import Path

PACKAGE = Path("csp_cli")
JOINED = "_compiled"


def module_name(path: Path) -> str:
    return ".".join(path.with_suffix("").parts)


def read(path: Path) -> str:
    return path.read_text(encoding="utf-8")


def joined_extension(path: Path) -> str | None:
    for folder in path.parents[:-1]:
        name = module_name(folder / JOINED)
        if f"import {name}" in read(folder / "__init__.py"):
            return name
    return None


def extension_sources() -> dict[str, list[Path]]:
    """Modules that import from `cython.cimports`. The largest come first, to keep cores busy."""
    found: dict[str, list[Path]] = {}
    for source in sorted(PACKAGE.rglob("*.py")):
        if "from cython.cimports" in read(source):
            found.setdefault(joined_extension(source) or module_name(source), []).append(source)
    return dict(sorted(found.items(), key=lambda each: -sum(len(read(p)) for p in each[1])))
