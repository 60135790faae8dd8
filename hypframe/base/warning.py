"""Warnings that point at the caller's own line."""

from __future__ import annotations

import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_COLLECTED: ContextVar[list[str] | None] = ContextVar("doubts", default=None)


@contextmanager
def doubts_collected() -> Iterator[list[str]]:
    """Inside, the message of each warning goes to this list, once, and is not issued."""
    token = _COLLECTED.set(doubts := list[str]())
    try:
        yield doubts
    finally:
        _COLLECTED.reset(token)


def warn(warning: Warning) -> None:
    if (doubts := _COLLECTED.get()) is not None:
        doubts += [] if str(warning) in doubts else [str(warning)]
        return
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").partition(".")[0] in ("hypframe", "contextlib"):
        frame, level = frame.f_back, level + 1
    warnings.warn(warning, stacklevel=level)
