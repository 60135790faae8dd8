"""Adjustable limits. Passing one raises an error; it never shortens an answer."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from hypframe.base.errors import InputError, LimitError


@dataclasses.dataclass(frozen=True)
class Limits:
    """The limits in force; change them with `limits`.

    Attributes:
        input_size: Characters in one text or file.
        nesting: Depth of brackets and powers.
        degree: Degree of a coefficient.
        terms: Terms in one expanded coefficient.
        digits: Digits of a number in the input.
        order: Order of a recurrence, or dimension of a system.
        degree_bound: Monomials that a polynomial solution may need.
        dispersion: Steps between two singularities of one orbit, or between initial values.
        exterior_dimension: Dimension of an exterior power.
        extension_degree: Degree of an algebraic extension, or of a resolvent that finds one.
        mixed_order: Order up to which a telescoper is sought for a bibasic or mixed term, which may have none.
        far_index: Index of the terms from which the constants of an asymptotic expansion are certified.
    """

    input_size: int = 10_000_000
    nesting: int = 100
    degree: int = 10_000
    terms: int = 1_000_000
    digits: int = 100_000
    order: int = 1_000
    degree_bound: int = 50_000
    dispersion: int = 20_000
    exterior_dimension: int = 4_000
    extension_degree: int = 1_000
    mixed_order: int = 8
    far_index: int = 300_000


_CURRENT: ContextVar[Limits] = ContextVar("limits", default=Limits())  # noqa: B039 (frozen)


def current_limits() -> Limits:
    return _CURRENT.get()


@contextmanager
def limits(**changes: int) -> Iterator[Limits]:
    """Change some of the `Limits` inside a `with` block.

    Examples:
        >>> with limits(dispersion=10**5) as active:
        ...     active.dispersion
        100000
    """
    names = [field.name for field in dataclasses.fields(Limits)]
    for name, value in changes.items():
        if name not in names:
            raise InputError(f"there is no limit {name!r}; the limits are {', '.join(names)}")
        if not isinstance(value, int) or value < 1:
            raise InputError(f"the limit {name} must be a positive integer, not {value!r}")
    token = _CURRENT.set(dataclasses.replace(_CURRENT.get(), **changes))
    try:
        yield _CURRENT.get()
    finally:
        _CURRENT.reset(token)


def require_within(limit: str, value: int, what: str) -> None:
    """Raise `LimitError` if `value`, the measure of `what`, is past the named limit."""
    allowed = getattr(_CURRENT.get(), limit)
    if value > allowed:
        shown = str(value) if value < 10**30 else "above 10^30"
        raise LimitError(
            f"{what} is {shown}, past the limit {limit}={allowed}; "
            f"raise it with hypframe.limits({limit}=...) or --limit {limit}=...",
            limit,
        )
