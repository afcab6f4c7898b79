from typing import Generic, TypeVar

_Key = TypeVar("_Key")
_Value = TypeVar("_Value")

class unordered_map(Generic[_Key, _Value]):
    def __getitem__(self, key: _Key) -> _Value: ...
    def __setitem__(self, key: _Key, value: _Value) -> None: ...
