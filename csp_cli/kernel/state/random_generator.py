"""Random numbers for compiled code."""

import cython
from cython.cimports.csp_cli.kernel.state.numbers import Word


class RandomGenerator:
    """SplitMix64 (Steele, Lea and Flood, 2014): the same numbers for a seed on every machine."""

    def __init__(self, seed: int) -> None:
        self.state = seed % (1 << 64)

    def word(self) -> Word:
        self.state += cython.cast(Word, 0x9E3779B97F4A7C15)
        mixed: Word = (self.state ^ (self.state >> 30)) * cython.cast(Word, 0xBF58476D1CE4E5B9)
        mixed = (mixed ^ (mixed >> 27)) * cython.cast(Word, 0x94D049BB133111EB)
        return mixed ^ (mixed >> 31)

    def uniform(self) -> cython.double:
        """A number from 0 up to, but not including, 1."""
        return (self.word() >> 11) / 9007199254740992.0
