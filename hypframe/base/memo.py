"""Values that are kept for as long as their owner lives."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

T = TypeVar("T")


class Remembering:
    """A base for objects on which other code keeps what it has computed about them."""

    def __init__(self) -> None:
        self._memo: dict[Hashable, Any] = {}

    def memo(self, key: Hashable, compute: Callable[[], T]) -> T:
        """`compute()` the first time, and the same value after that."""
        if key not in self._memo:
            self._memo[key] = compute()
        value: T = self._memo[key]
        return value
