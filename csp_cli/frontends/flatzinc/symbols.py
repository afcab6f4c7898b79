"""What each name stands for, looked up in the file's own bytes: a dict would need them copied."""

from typing import Any

import cython
from cython.cimports.csp_cli.frontends.flatzinc.symbols import Symbol
from cython.cimports.csp_cli.kernel.state.numbers import Int, Word, length
from cython.cimports.libc.string import strncmp
from cython.cimports.libcpp.vector import vector


class Symbols:
    """A hash table with open addressing, at most half full. The names must outlive it."""

    def __init__(self) -> None:
        self.meanings: list[Any] = []
        self.slots = vector[Symbol](1024, Symbol(0, cython.NULL, 0, 0, 0, 0))

    def find(self, name: cython.p_const_char, size: Int) -> Any:
        """None if it is not declared."""
        slot = self.slot_of(name, size)
        return self.meanings[slot[0].meaning] if slot[0].size else None

    def add(
        self,
        name: cython.p_const_char,
        size: Int,
        meaning: Any,
        variable: cython.int,
        magnitude: cython.float,
    ) -> Any:
        self.meanings.append(meaning)
        if 2 * len(self.meanings) > length(self.slots):
            old = vector[Symbol](2 * length(self.slots), Symbol(0, cython.NULL, 0, 0, 0, 0))
            old.swap(self.slots)
            for symbol in old:
                if symbol.size:
                    self.slot_of(symbol.name, symbol.size)[0] = symbol
        self.slot_of(name, size)[0] = Symbol(
            _ending_of(name, size), name, size, len(self.meanings) - 1, variable, magnitude
        )

    def slot_of(self, name: cython.p_const_char, size: Int) -> cython.pointer[Symbol]:
        """Its size is 0 if the name is not declared."""
        hashed: cython.uint = 0x811C9DC5  # FNV-1a
        for at in range(size):
            hashed = (hashed ^ cython.cast(cython.uint, name[at])) * cython.cast(
                cython.uint, 0x1000193
            )
        last: Int = length(self.slots) - 1
        place: Int = (hashed ^ hashed >> 15) & last
        ending = _ending_of(name, size)
        while self.slots[place].size and (
            self.slots[place].ending != ending
            or self.slots[place].size != size
            or (size > 8 and strncmp(self.slots[place].name, name, size - 8))
        ):
            place = (place + 1) & last
        return self.slots.data() + place


@cython.cfunc
@cython.exceptval(check=False)
def _ending_of(name: cython.p_const_char, size: Int) -> Word:
    ending: Word = 0
    for at in range(max(size - 8, 0), size):
        ending = ending << 8 | name[at]
    return ending
