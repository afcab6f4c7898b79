"""Domains wider than a word that have holes: the BITSET and SPARSE forms.

Every value passed in lies between the domain's bounds, and the bounds are always present.
"""

import cython
from cython.cimports.csp_cli.kernel.state.numbers import (
    ALL_BITS,
    Int,
    Word,
    bit,
    bits_from,
    bits_through,
    highest_bit,
    length,
    lowest_bit,
    popcount,
)
from cython.cimports.csp_cli.kernel.state.trail import Trail
from cython.cimports.csp_cli.kernel.state.types import BITSET, Var
from cython.operator import dereference, predecrement, preincrement


def next_present(x: Var, value: Int) -> Int:
    if x.form == BITSET:
        at = (value - x.base) >> 6
        word = x.detail.words[at] & bits_from(value - x.base)
        while not word:
            at += 1
            word = x.detail.words[at]
        return x.base + (at << 6) + lowest_bit(word)
    hole = x.detail.holes.upper_bound(value)
    if hole == x.detail.holes.begin():
        return value
    predecrement(hole)
    last: Int = dereference(hole).second
    return max(value, last + 1)


def previous_present(x: Var, value: Int) -> Int:
    if x.form == BITSET:
        at = (value - x.base) >> 6
        word = x.detail.words[at] & bits_through(value - x.base)
        while not word:
            at -= 1
            word = x.detail.words[at]
        return x.base + (at << 6) + highest_bit(word)
    hole = x.detail.holes.upper_bound(value)
    if hole == x.detail.holes.begin():
        return value
    predecrement(hole)
    return dereference(hole).first - 1 if dereference(hole).second >= value else value


def last_of_run(x: Var, value: Int) -> Int:
    if x.form == BITSET:
        at = (value - x.base) >> 6
        absent = ~x.detail.words[at] & bits_from(value - x.base)
        while not absent:
            at += 1
            if x.base + (at << 6) > x.max:
                return x.max
            absent = ~x.detail.words[at]
        return min(x.max, x.base + (at << 6) + lowest_bit(absent) - 1)
    hole = x.detail.holes.upper_bound(value)
    return x.max if hole == x.detail.holes.end() else min(x.max, dereference(hole).first - 1)


def bits_at(x: Var, start: Int) -> Word:
    """A bit for each of 64 values from `start`. Those past the maximum mean nothing."""
    word: Word = 0
    if x.form == BITSET:
        at, shift = (start - x.base) >> 6, (start - x.base) & 63
        word = x.detail.words[at] >> shift
        if shift and at + 1 < length(x.detail.words):
            word |= x.detail.words[at + 1] << (64 - shift)
        return word
    end = min(start + 63, x.max)
    first = next_present(x, start)
    while first <= end:
        last = min(end, last_of_run(x, first))
        word |= bits_from(first - start) & bits_through(last - start)
        first = next_present(x, last + 1) if last < end else end + 1
    return word


def is_hole(x: Var, value: Int) -> cython.bint:
    """Whether it was cut from between the bounds. It need only lie within the first ones."""
    if x.form == BITSET:
        return not x.detail.words[(value - x.base) >> 6] & bit(value - x.base)
    hole = x.detail.holes.upper_bound(value)
    if hole == x.detail.holes.begin():
        return False
    predecrement(hole)
    last: Int = dereference(hole).second
    return last >= value


def count_between(x: Var, low: Int, high: Int) -> Int:
    count: Int = 0
    if x.form == BITSET:
        for at in range((low - x.base) >> 6, ((high - x.base) >> 6) + 1):
            count += popcount(x.detail.words[at] & _part_of_word(at, low - x.base, high - x.base))
        return count
    low = next_present(x, low)
    count = max(0, high - low + 1)
    hole = x.detail.holes.upper_bound(low)
    while hole != x.detail.holes.end() and dereference(hole).first <= high:
        count -= min(high, dereference(hole).second) - dereference(hole).first + 1
        preincrement(hole)
    return count


def cut(trail: Trail, x: Var, low: Int, high: Int) -> cython.int:
    """Remove low..high, which lies strictly between the bounds. The size is the caller's job."""
    if x.form == BITSET:
        for at in range((low - x.base) >> 6, ((high - x.base) >> 6) + 1):
            gone = x.detail.words[at] & _part_of_word(at, low - x.base, high - x.base)
            if gone:
                trail.assign_word(cython.address(x.detail.words[at]), x.detail.words[at] & ~gone)
        return 0
    # Grow over the holes that it touches, and replace them.
    low = previous_present(x, low - 1) + 1
    high = next_present(x, high + 1) - 1
    hole = x.detail.holes.lower_bound(low)
    while hole != x.detail.holes.end() and dereference(hole).first <= high:
        first, last = dereference(hole).first, dereference(hole).second
        preincrement(hole)
        trail.drop_hole(x, first, last)
    return trail.add_hole(x, low, high)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _part_of_word(at: Int, first: Int, last: Int) -> Word:
    """The bits of word number `at` that lie within the bit positions first..last."""
    part = bits_from(first) if at == first >> 6 else ALL_BITS
    return part & bits_through(last) if at == last >> 6 else part
