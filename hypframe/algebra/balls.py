"""Complex balls: numbers with an error bound that arithmetic carries along."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from flint import acb, arb, ctx, fmpq

UNKNOWN = acb("nan")


def working_digits(digits: int) -> Any:
    """A context in which balls are computed to this precision."""
    return ctx.workdps(digits)


def rational_ball(numerator: int, denominator: int) -> acb:
    return acb(fmpq(numerator, denominator))


def estimated_ball(coarse: Sequence[str], fine: Sequence[str], coarse_digits: int) -> acb:
    """From two decimal approximations, each a real part and perhaps an imaginary one.

    The radius is their distance, plus the rounding error of the coarser.
    """
    centre = acb(*map(arb, fine))
    radius = (abs(acb(*map(arb, coarse)) - centre) + abs(centre) / 10**coarse_digits).upper()
    return acb(*(arb(part) + arb(0, radius) for part in fine))
