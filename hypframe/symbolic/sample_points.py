"""Values for symbols that respect their assumptions, on all sides and at all scales.

A sample can show that two things differ. It never shows that they agree.
"""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator

import sympy as sp

_NORTH_WEST, _SOUTH_WEST = (4 * sp.I - 3) / 5, (-4 * sp.I - 3) / 5

# For each turn: the direction and the size of the values.
_TURNS: tuple[tuple[sp.Expr | int | None, sp.Expr | int], ...] = (
    (1, 1),
    (-1, 1),
    (_NORTH_WEST, 1),
    (_SOUTH_WEST, 1),
    (1, sp.Rational(1, 10**4)),
    (-1, sp.Rational(1, 10**4)),
    (1, 10**6),
    (-1, 10**6),
    (None, 1),
    (None, 1),
    (None, 1),
    (None, 1),
)


def sample_points(unknowns: Iterable[sp.Expr]) -> Iterator[dict[sp.Expr, sp.Expr]]:
    """A few points, the plainest first; none if no value is known to fit the assumptions."""
    ordered = sorted(unknowns, key=sp.default_sort_key)
    for turn, (direction, size) in enumerate(_TURNS if ordered else _TURNS[:1]):
        dice = random.Random(turn)
        point = {
            unknown: _admissible(unknown, direction or dice.choice((1, -1, _NORTH_WEST, _SOUTH_WEST)), size, dice, turn)
            for unknown in ordered
        }
        found = {unknown: value for unknown, value in point.items() if value is not None}
        if len(found) == len(point):
            yield found


def _admissible(
    unknown: sp.Expr, direction: sp.Expr | int, size: sp.Expr | int, dice: random.Random, turn: int
) -> sp.Expr | None:
    fraction = sp.Rational(dice.randrange(500, 4000) * 211 + dice.randrange(1, 211), 211 * 223) * size
    assumptions = {fact: holds for fact, holds in unknown.assumptions0.items() if fact != "commutative"}
    if not assumptions:
        return fraction * direction
    # From turn to turn, integers run through all residues modulo 12.
    whole = 12 * dice.randrange(2, 40) + turn
    sizes = (fraction, whole, whole + 1, sp.nextprime(whole), fraction * sp.sqrt(2), fraction * sp.pi, 0)
    values = (sp.S.One * s * d for s in sizes for d in (direction, 1, -1, sp.I))
    return next((value for value in values if sp.check_assumptions(value, **assumptions)), None)
