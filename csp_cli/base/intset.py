"""Sets of integers, held as intervals so that width costs nothing."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from operator import itemgetter

Interval = tuple[int, int]

_LOW_END, _HIGH_END = itemgetter(0), itemgetter(1)


class IntSet:
    """An immutable set of integers: sorted, maximal, closed intervals."""

    __slots__ = ("intervals", "size")

    def __init__(self, intervals: Iterable[Interval] = ()) -> None:
        """Take intervals in any order, overlapping or empty."""
        merged: list[Interval] = []
        for low, high in sorted(intervals):
            if low > high:
                continue
            if not merged or low > merged[-1][1] + 1:
                merged.append((low, high))
            elif high > merged[-1][1]:
                merged[-1] = (merged[-1][0], high)
        self.intervals: tuple[Interval, ...] = tuple(merged)
        # Not __len__, which cannot pass the machine's word.
        self.size: int = sum([high - low + 1 for low, high in merged])

    @classmethod
    def between(cls, low: int, high: int) -> IntSet:
        return _of_maximal(((low, high),) if low <= high else ())

    @classmethod
    def of(cls, values: Iterable[int]) -> IntSet:
        return cls([(value, value) for value in values])

    @property
    def min(self) -> int:
        return self.intervals[0][0]

    @property
    def max(self) -> int:
        return self.intervals[-1][1]

    def ends_within(self, low: int, high: int) -> Interval:
        """The least and the greatest value in low..high. With none, the first is the larger."""
        first = bisect_left(self.intervals, low, key=_HIGH_END)
        last = bisect_right(self.intervals, high, key=_LOW_END) - 1
        if first > last:
            return 1, 0
        return max(self.intervals[first][0], low), min(self.intervals[last][1], high)

    def __bool__(self) -> bool:
        return bool(self.intervals)

    def __contains__(self, value: int) -> bool:
        at = bisect_left(self.intervals, value, key=_HIGH_END)
        return at < len(self.intervals) and self.intervals[at][0] <= value

    def __iter__(self) -> Iterator[int]:
        for low, high in self.intervals:
            yield from range(low, high + 1)

    def __or__(self, other: IntSet) -> IntSet:
        return IntSet(self.intervals + other.intervals)

    def __and__(self, other: IntSet) -> IntSet:
        mine, theirs = self.intervals, other.intervals
        common = []
        i = j = 0
        while i < len(mine) and j < len(theirs):
            (low, high), (start, end) = mine[i], theirs[j]
            if high < end:
                i += 1
            else:
                high, j = end, j + 1
            if low <= high >= start:
                common.append((low if low > start else start, high))
        return _of_maximal(tuple(common))

    def __sub__(self, other: IntSet) -> IntSet:
        if not self or not other:
            return self
        starts = [self.min] + [high + 1 for _, high in other.intervals]
        ends = [low - 1 for low, _ in other.intervals] + [self.max]
        gaps = [gap for gap in zip(starts, ends, strict=True) if gap[0] <= gap[1]]
        return self & _of_maximal(tuple(gaps))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, IntSet) and self.intervals == other.intervals

    def __hash__(self) -> int:
        return hash(self.intervals)

    def __str__(self) -> str:
        """The set as a model would write it."""
        parts = [str(low) if low == high else f"{low}..{high}" for low, high in self.intervals]
        return parts[0] if len(parts) == 1 and self.size > 1 else "{" + ", ".join(parts) + "}"

    def __repr__(self) -> str:
        return f"IntSet({list(self.intervals)})"


def _of_maximal(intervals: tuple[Interval, ...]) -> IntSet:
    """For intervals that are already sorted, separate and not empty."""
    made = IntSet.__new__(IntSet)
    made.intervals, made.size = intervals, len(intervals)
    for low, high in intervals:
        made.size += high - low
    return made
