"""Integer relations that real numbers seem to have, by lattice reduction. Digits suggest one, and never prove it."""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpz_mat

from hypframe.algebra.number_fields.balls import Ball


def small_relation(numbers: Sequence[Ball], digits: int, largest: int) -> list[int] | None:
    """Integers up to `largest` with which the real balls add up to zero, to these digits of the first one."""
    scaled = [int((number / numbers[0] * 10**digits).mid().floor().unique_fmpz()) for number in numbers]
    rows = [[int(i == j) for j in range(len(scaled))] + [entry] for i, entry in enumerate(scaled)]
    shortest = list(map(int, fmpz_mat(rows).lll().tolist()[0]))
    return shortest[:-1] if max(map(abs, shortest[:-1])) <= largest and abs(shortest[-1]) <= 20 * largest else None
