"""A cache of bounded size, shared by the threads that answer requests."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from threading import Lock
from typing import Generic, TypeVar

MAX_KEPT_FACILITIES = 40_000


Value = TypeVar("Value")


class Memo(Generic[Value]):
    """Keeps one version of each thing, and drops the least recently used past a total weight."""

    def __init__(self, capacity: int, weigh: Callable[[Value], int]) -> None:
        self._capacity, self._weigh = capacity, weigh
        self._entries: OrderedDict[Hashable, tuple[object, Value, int]] = OrderedDict()
        self._lock = Lock()

    def find(self, key: Hashable, version: object) -> Value | None:
        with self._lock:
            entry = self._entries.get(key)
            if entry is None or entry[0] != version:
                return None
            self._entries.move_to_end(key)
            return entry[1]

    def keep(self, key: Hashable, version: object, value: Value) -> Value:
        with self._lock:
            self._entries[key] = (version, value, 1 + self._weigh(value))
            self._entries.move_to_end(key)
            total = sum(weight for _, _, weight in self._entries.values())
            while total > self._capacity and len(self._entries) > 1:
                total -= self._entries.popitem(last=False)[1][2]
        return value

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()

    def get(self, key: Hashable, version: object, make: Callable[[], Value]) -> Value:
        found = self.find(key, version)
        return self.keep(key, version, make()) if found is None else found
