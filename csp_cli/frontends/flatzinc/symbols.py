"""What each name stands for, looked up in the file's own bytes: a dict would need them copied."""

from typing import Any

import cython
from cython.cimports.csp_cli.kernel.state.numbers import Int, length
from cython.cimports.libc.string import strncmp
from cython.cimports.libcpp.vector import vector


class Symbols:
    """A hash table with open addressing, at most half full."""

    def __init__(self) -> None:
        self.kept: list[Any] = []  # names and meanings in turn, which the slots only point at
        self.hashes = vector[cython.uint](1024, 0)
        self.names = vector[cython.p_const_char](1024, cython.NULL)
        self.meanings = vector[cython.p_void](1024, cython.NULL)

    def find(self, name: cython.p_const_char, size: Int) -> Any:
        """None if it is not declared."""
        slot = self._slot(name, size, _hash(name, size))
        return cython.cast(object, self.meanings[slot]) if self.hashes[slot] else None

    def add(self, name: bytes, meaning: Any) -> None:
        kept, first = self.kept, len(self.kept)
        kept.append(name)
        kept.append(meaning)
        if len(kept) > length(self.hashes):
            first = 0
            self.hashes.assign(4 * length(self.hashes), 0)
            self.names.resize(length(self.hashes))
            self.meanings.resize(length(self.hashes))
        for at in range(first, len(kept), 2):
            name = kept[at]
            hashed = _hash(name, len(name))
            slot = self._slot(name, len(name), hashed)
            self.hashes[slot] = hashed
            self.names[slot] = name
            self.meanings[slot] = cython.cast(cython.p_void, kept[at + 1])

    def _slot(self, name: cython.p_const_char, size: Int, hashed: cython.uint) -> Int:
        last: Int = length(self.hashes) - 1
        slot: Int = (hashed >> 1) & last
        while self.hashes[slot] and (
            self.hashes[slot] != hashed
            or strncmp(self.names[slot], name, size)
            or self.names[slot][size]
        ):
            slot = (slot + 1) & last
        return slot


@cython.cfunc
@cython.exceptval(check=False)
def _hash(name: cython.p_const_char, size: Int) -> cython.uint:
    """FNV-1a, and never 0."""
    hashed: cython.uint = 0x811C9DC5
    for at in range(size):
        hashed = (hashed ^ cython.cast(cython.uint, name[at])) * cython.cast(cython.uint, 0x1000193)
    return (hashed ^ hashed >> 15) | 1
