"""The option `special` of the solvers, and what their errors say about it."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from contextvars import copy_context
from functools import partial
from typing import TypeVar

from hypframe.base.errors import HypframeError, NoClosedFormError, UndecidedError
from hypframe.base.locking import exclusive
from hypframe.base.warning import doubts_collected
from hypframe.recurrences.closing.special_solver import with_special_functions
from hypframe.recurrences.rewriting.sides import special_sides

_Answer = TypeVar("_Answer")

_LARGEST_UNASKED = 4  # the order of what remains; printing an error must not take long
_TRIED = (
    "no form in special functions is found, which proves nothing. For recurrences with coefficients that are rational "
    "in the index, the factors of order 2 and 3 were compared with Bessel and parabolic cylinder functions, 1F1, 2F1, "
    "3F2 and balanced 4F3 at 1, and their squares. Without those, "
)


def solved_with(special: bool, solve: Callable[[], _Answer]) -> _Answer:
    """Without `special`, the search waits until the error is asked for its message or for that answer."""
    try:
        if not special:
            return solve()
        with with_special_functions(), special_sides():
            return solve()
    except NoClosedFormError as error:
        if not special:
            error.defer_special(partial(copy_context().run, _unasked, solve))
            raise
        with suppress(NoClosedFormError):  # a special function on the right can stay under a sum
            return solve()
        undecided = UndecidedError(_TRIED + str(error))
        vars(undecided).update(sequence=error.sequence, recurrence=error.recurrence)
        raise undecided from None


@exclusive()
def _unasked(solve: Callable[[], _Answer]) -> _Answer | None:
    """The first attempt has given the warnings about the input."""
    with suppress(HypframeError), doubts_collected(), with_special_functions(_LARGEST_UNASKED):
        return solve()
    return None
