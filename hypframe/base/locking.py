"""One lock for the state that a whole process shares: the precisions of mpmath and FLINT, and SymPy's caches.

SymPy sets a precision and puts it back in the middle of plain arithmetic, so two threads in it can leave
each other's value behind. The engine uses none of that state, and runs without the lock.
"""

from __future__ import annotations

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_locks = [threading.RLock()]


@contextmanager
def exclusive() -> Iterator[None]:
    """Keep other threads out of SymPy and ball arithmetic. It nests, and serves as a decorator."""
    with _locks[0]:
        yield


def _renew() -> None:
    """A forked child lacks the thread that may have held the lock."""
    _locks[0] = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_renew)
