"""A Python value as the text of a constant."""

from decimal import Decimal
from numbers import Real
from typing import Any

from csp_cli.base.errors import ModelError
from csp_cli.base.limits import MAX_NESTING
from csp_cli.frontends.csp.expansion.cell_names import quoted_key
from csp_cli.frontends.tables.names import name_in


def as_written(name: str, value: Any, depth: int = 0) -> str:
    """Inside a list, a string is a name. A float is the shortest decimal that gives it."""
    if hasattr(value, "to_numpy"):
        value = value.to_numpy()
    if getattr(value, "ndim", 0) and depth < MAX_NESTING:
        value = list(value)
    if getattr(value, "ndim", None) == 0 and hasattr(value, "flat"):
        value = value[()]
    if isinstance(value, str):
        return quoted_key(name_in(value))
    if isinstance(value, range) and value.step == 1:
        return f"{value.start}..{value.stop - 1}"
    if isinstance(value, list | tuple | range | set | frozenset) and depth < MAX_NESTING:
        items = [as_written(name, each, depth + 1) for each in value]
        is_set = isinstance(value, set | frozenset)
        return "{" + ", ".join(sorted(items)) + "}" if is_set else f"[{', '.join(items)}]"
    text = str(value)
    is_plain = isinstance(value, Real | Decimal) or text in ("True", "False")
    if not is_plain or text.lstrip("-").lower() in ("nan", "inf", "infinity"):
        hint = "a constant is a number, a truth value, a name or a list of those"
        raise ModelError(f"'{name}' has {text[:40]}, which is no constant", hint=hint)
    if isinstance(value, float | Decimal) or "float" in type(value).__name__:
        return f"{Decimal(text):f}".removesuffix(".0")
    return text.lower() if text in ("True", "False") else text
