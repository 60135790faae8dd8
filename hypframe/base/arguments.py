"""Checks of plain arguments."""

from __future__ import annotations

import numbers

from hypframe.base.errors import InputError


def integer_argument(value: object, role: str, least: int | None = None) -> int:
    if not isinstance(value, numbers.Integral) or (least is not None and int(value) < least):
        kind = "an" if least is None else "a positive" if least else "a non-negative"
        raise InputError(f"{role} must be {kind} integer, not {value!r}")
    return int(value)
