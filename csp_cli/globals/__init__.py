"""The global constraints. Each module of `definitions/` defines one, and is found by being there.

`alldifferent` and `table` are not among them: they take fractions, and have nodes of their own.
"""

from functools import cache
from importlib import import_module
from pathlib import Path

from csp_cli.globals.definition import Definition


@cache
def global_definitions() -> dict[str, Definition]:
    """By each of their names."""
    for path in sorted(Path(__file__).with_name("definitions").glob("[!_]*.py")):
        import_module(f"{__name__}.definitions.{path.stem}")
    return {name: each for each in Definition.defined for name in (each.name, *each.aliases)}
