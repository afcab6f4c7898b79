"""The Python in the manual runs, and its assertions hold."""

import re
from pathlib import Path

import pytest

BLOCKS = [
    pytest.param(code, id=page.name)
    for page in sorted((Path(__file__).parent.parent / "docs").glob("*.md"))
    for code in re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.S)
    if not code.startswith("# ")  # A file with a name, which a test of its own installs.
]


@pytest.mark.parametrize("code", BLOCKS)
def test_python_block(code):
    assert "assert" in code
    exec(code, {})
