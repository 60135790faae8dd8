"""Every error that hypframe raises on purpose derives from `HypframeError`."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

SPECIAL_HINT = ". With special=True there is an answer in special functions; it is also this error's .special"


class HypframeError(Exception):
    """The root of the hierarchy."""


class InputError(HypframeError, ValueError):
    """The input is not a problem that hypframe solves; the message names the cause."""


def beyond_the_fields(error: InputError) -> InputError:
    """Mark a refusal of input that fits no difference field as it stands, but that `rsolve` may rewrite."""
    vars(error)["is_beyond_the_fields"] = True
    return error


def is_beyond_the_fields(error: InputError) -> bool:
    return "is_beyond_the_fields" in vars(error)


class ParseError(InputError):
    """A fault at a known place in text.

    Attributes:
        line: The line of the fault, from 1.
        column: Its column, from 1.
    """

    def __init__(self, message: str, line: int = 1, column: int = 1) -> None:
        super().__init__(message)
        self.line = line
        self.column = column


class SingularSystemError(InputError):
    """The matrix is not invertible, or the equations do not determine their unknowns."""


class FieldError(InputError):
    """The difference field is not valid, for instance because its bases are dependent."""


class InitialValueError(InputError):
    """The initial values are malformed, too few, or contradict the recurrence."""


class LimitError(HypframeError):
    """The problem is past an adjustable limit.

    Attributes:
        limit: The name of the limit, as `hypframe.limits` takes it.
        factors: From `factor`, the operators found so far. Their product is the input, but some may be reducible.
    """

    factors: Sequence[Any] = ()

    def __init__(self, message: str, limit: str = "") -> None:
        super().__init__(message)
        self.limit = limit


class UndecidedError(HypframeError):
    """Neither existence nor non-existence could be proved.

    Attributes:
        factors: From `factor`, the operators found so far. Their product is the input, but some may be reducible.
    """

    factors: Sequence[Any] = ()


class NoGuessError(UndecidedError):
    """No recurrence fits the given terms with enough of them to spare. One with more unknowns may still exist.

    Attributes:
        excluded: For each order that was tried, the degree up to which no recurrence fits.
    """

    def __init__(self, message: str, excluded: Mapping[int, int] | None = None) -> None:
        super().__init__(message)
        self.excluded = dict(excluded or {})


class NoTelescoperError(HypframeError):
    """It was proved that the term has no telescoper."""


class VerificationError(HypframeError):
    """A plugged-in part returned something that is not a solution."""


class NoClosedFormError(HypframeError):
    """It was proved that the sequence has no closed form of the kinds that `rsolve` finds.

    Attributes:
        basis: The closed-form solutions of the homogeneous recurrence.
        particular: A closed form that solves the recurrence with its right-hand side, if one was found. It
            need not have the given initial values.
        remaining: The `Operator` or `System` left once they are divided out, if any.
        sequence: The `RecurrenceSequence`, which gives the terms all the same.
        recurrence: From `summation`, the `Operator` of least order that annihilates the sum for all large n.
        order: With `series`, the first power whose coefficient has no closed form.
        series: With `series`, the `SeriesSolution` below that power.
    """

    order: int | None = None
    particular: Any = None
    series: Any = None
    sequence: Any = None
    recurrence: Any = None

    def __init__(self, message: str, basis: Sequence[Any] = (), remaining: Any = None) -> None:
        super().__init__(message)
        self.basis = list(basis)
        self.remaining = remaining

    def defer_special(self, search: Callable[[], Any]) -> None:
        """Say how to find `special`. A program that only catches the error does not pay for that."""
        vars(self)["_search"] = search

    @property
    def special(self) -> Any:
        """What the same call gives with `special=True`; None if a short search finds nothing."""
        if search := vars(self).pop("_search", None):
            vars(self)["_special"] = search()
        return vars(self).get("_special")

    def __str__(self) -> str:
        return super().__str__() + SPECIAL_HINT * (self.special is not None)


class ConformanceError(HypframeError, AssertionError):
    """A user's part breaks a law that the engine relies on.

    Attributes:
        law: The name of the law.
    """

    def __init__(self, message: str, law: str = "") -> None:
        super().__init__(message)
        self.law = law


class ReadingWarning(UserWarning):
    """Text was read in one way, but may be meant in another. The message says how to write each."""


class GenericFormWarning(UserWarning):
    """With `cases=True`, some special values got no case. The message says for which values the answer holds."""


class UnprovedZeroWarning(UserWarning):
    """A limit rests on a number that is zero to many digits, but is not proved to be. The message names it."""


class DisagreementWarning(UserWarning):
    """Two runs of a comparison found different solution spaces."""
