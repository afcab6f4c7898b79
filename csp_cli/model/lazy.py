"""A stand-in for a long tuple, most of whose items may never be wanted."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

Item = TypeVar("Item")


class LazyTuple(Sequence[Item]):
    """Makes each item when it is first asked for, and then keeps it. `given` has some already."""

    def __init__(self, size: int, given: dict[int, Item], make: Callable[[int], Item]) -> None:
        self._size, self.given, self._make = size, given, make
        self._made: dict[int, Item] = {}

    def __len__(self) -> int:
        return self._size

    def __getitem__(self, at: Any) -> Any:
        place = range(self._size)[at]
        if isinstance(place, range):
            return tuple([self[each] for each in place])
        if place in self.given:
            return self.given[place]
        if place not in self._made:
            self._made[place] = self._make(place)
        return self._made[place]

    def __iter__(self) -> Iterator[Item]:
        return map(self.__getitem__, range(self._size))

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, (list(self),)
