"""Input that is already in memory."""

from typing import NamedTuple


class Source(NamedTuple):
    """The contents of a file, and the name that messages call it by."""

    name: str
    data: bytes | str


class FileSource(Source):
    """One that was read from the path that is its name."""

    __slots__ = ()


class Records(NamedTuple):
    """A table that a program holds: a list of dicts, or a DataFrame."""

    name: str
    rows: object
