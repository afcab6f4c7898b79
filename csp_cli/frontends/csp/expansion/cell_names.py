"""What the items of an array are called."""

from collections.abc import Iterator, Sequence
from itertools import product

from csp_cli.model.expressions import Enumeration


def cell_names(
    name: str, ranges: Sequence[range], over: Sequence[Enumeration | None], by_name: bool
) -> Iterator[tuple[str, str]]:
    """Row by row: each one's key in results, and its label for people."""
    if not ranges:
        return iter([(name, name)])
    labels = [
        names.members[span.start - 1 : span.stop - 1] if names else list(map(str, span))
        for span, names in zip(ranges, over, strict=True)
    ]
    keys = [
        list(map(_as_key, own)) if names and by_name else list(map(str, span))
        for span, names, own in zip(ranges, over, labels, strict=True)
    ]
    written = (f"{name}[{at}]" for at in map(",".join, product(*keys)))
    if not any(over):
        return ((each, each) for each in written)
    return zip(written, (f"{name}[{at}]" for at in map(", ".join, product(*labels))), strict=True)


def _as_key(name: str) -> str:
    """In quotes if it could be taken for a place, or for more than one index."""
    is_plain = not name.lstrip("-−–").isdecimal() and set(name).isdisjoint(',[]"')
    return name if is_plain else quoted_key(name)


def quoted_key(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'
