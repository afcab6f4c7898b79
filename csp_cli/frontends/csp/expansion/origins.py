"""How the Model remembers the statement that something came from."""

import re

from csp_cli.frontends.csp.syntax.tree import Node
from csp_cli.model.model import Origin

COMMENT = r"(?m)#(?![=\\<>/]).*|^[^\S\n]*+%.*"


def origin_of(statement: Node, binders: tuple[str, ...] = ()) -> Origin:
    """A statement of several lines is put on one, without its comments."""
    is_constraint = statement.kind == "constraint"
    written = (statement.children[0] if is_constraint else statement).written
    if "\n" in written:
        if "#" in written or "%" in written:
            written = re.sub(COMMENT, "", written)
        written = " ".join(written.split())
    label = statement.word if is_constraint and statement.word else None
    return Origin(statement.location, written, label, binders)


def place_of(earlier: Node, seen_from: Node) -> str:
    """Such as "on line 3", naming the file only if it is another."""
    file = "" if earlier.text is seen_from.text else f" of {earlier.text.name}"
    return f"on line {earlier.location.line}{file}"
