from typing import TypeVar

from cython.cimports.libcpp.vector import vector

_T = TypeVar("_T")

class deque(vector[_T]):
    def front(self) -> _T: ...
    def pop_front(self) -> None: ...
