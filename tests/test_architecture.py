"""The import contract, for the compile-time imports that import-linter cannot see."""

import re
import tomllib
from pathlib import Path

ROOT = Path(__file__).parent.parent


def test_cimports_go_one_way():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    layers = settings["tool"]["importlinter"]["contracts"][0]["layers"]
    depth = {name: at for at, layer in enumerate(layers) for name in layer.split(" | ")}
    imports = [
        (path.relative_to(ROOT).parts[1], imported)
        for pattern in ("*.py", "*.pxd")
        for path in (ROOT / "csp_cli").rglob(pattern)
        for imported in re.findall(
            r"(?:cimports\.|from (?=.* cimport))csp_cli\.(\w+)", path.read_text(encoding="utf-8")
        )
    ]
    assert imports
    assert [(a, b) for a, b in imports if a != b and depth[a] >= depth[b]] == []
