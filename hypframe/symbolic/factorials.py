"""Products of Gamma functions at rational offsets, written the way a person would."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, factorial, floor, gcd, prod
from typing import Any

import sympy as sp

_LARGEST_MULTIPLE = 12


@dataclass
class _Gamma:
    """Γ(step·n + offset + 1)^power: a factorial if the offset is an integer."""

    step: int
    offset: Fraction
    power: int

    def edge(self, direction: int) -> Fraction:
        """The a of the factor n + a that moving the offset one step takes in or gives up."""
        # (z + 1)! = (z + 1)·z! and (z - 1)! = z!/z, for z = step·n + offset.
        higher_offset = self.offset + 1 if direction > 0 else self.offset
        return higher_offset / self.step


def _copies(step: int, offset: Fraction, power: int) -> list[_Gamma]:
    """|power| factors with the exponent ±1, so that each can move on its own."""
    return [_Gamma(step, offset, 1 if power > 0 else -1) for _ in range(abs(power))]


def _shared_power(powers: list[int]) -> int:
    """The exponent nearest to 0 if all have one sign, and else 0."""
    if min(powers) > 0:
        return min(powers)
    if max(powers) < 0:
        return max(powers)
    return 0


class GammaProduct:
    """base^n·Π Γ(n + a)^e·Π (n + a)^f up to a constant, finite and non-zero for n ≥ start."""

    def __init__(self, start: int) -> None:
        self.start = start
        self.base = Fraction(1)
        self.linear: Counter[Fraction] = Counter()
        self._classes: Counter[Fraction] = Counter()

    def multiply(self, offset: Fraction, power: int) -> None:
        """By Γ(n + offset)^power, kept as a Gamma function at an offset in (0, 1] times linear factors."""
        reduced = offset - ceil(offset) + 1
        self._classes[reduced] += power
        # Γ(z + 1) = z·Γ(z) gives one linear factor for each step between the two offsets.
        exponent = power if offset > reduced else -power
        for k in range(floor(abs(offset - reduced))):
            self.linear[min(offset, reduced) + k] += exponent

    def written(self, n: Any) -> tuple[Any, Fraction]:
        """The Gamma part in SymPy, and its value at `start`. This settles `base` and `linear`."""
        gammas = self._merged()
        for gamma in sorted(gammas, key=lambda gamma: -gamma.step):
            self._settle(gamma)
        factors = self._binomials(gammas, n)
        factors += [self._single(gamma, n) for gamma in gammas]
        return sp.Mul(*(expr for expr, _ in factors)), prod((value for _, value in factors), start=Fraction(1))

    def _settle(self, gamma: _Gamma) -> None:
        """Move the offset until there is no pole from `start` on, and then as long as linear factors cancel."""
        while gamma.offset.denominator == 1 and gamma.step * self.start + gamma.offset < 0:
            self._move(gamma, 1)
        for direction in (1, -1):
            while self._gain(gamma, direction) > 0:
                self._move(gamma, direction)

    def _single(self, gamma: _Gamma, n: Any) -> tuple[Any, Fraction]:
        """A factorial, or a rising factorial if the offset is no integer; and its value at `start`."""
        step, offset, power = gamma.step, gamma.offset, gamma.power
        if offset.denominator == 1:
            at_start = Fraction(factorial(step * self.start + int(offset)))
            return sp.factorial(step * n + int(offset)) ** power, at_start**power
        value = sp.rf(sp.Rational(offset + 1), self.start)
        return sp.rf(sp.Rational(offset + 1), n) ** power, Fraction(value.p, value.q) ** power

    def _merged(self) -> list[_Gamma]:
        """Gauss: Γ(n + 1/m)···Γ(n + m/m) is (m·n)!/m^(m·n) up to a constant."""
        gammas = []
        for step in range(_LARGEST_MULTIPLE, 1, -1):
            powers = [self._classes[Fraction(j, step)] for j in range(1, step) if gcd(j, step) == 1]
            power = _shared_power(powers)
            for j in range(1, step + 1):
                self._classes[Fraction(j, step)] -= power
            self.base /= Fraction(step) ** (step * power)
            gammas += _copies(step, Fraction(0), power)
        for offset, power in self._classes.items():
            gammas += _copies(1, offset - 1, power)
        return gammas

    def _gain(self, gamma: _Gamma, direction: int) -> int:
        """By how many linear factors the move shortens the expression."""
        if gamma.offset.denominator == 1 and gamma.step * self.start + gamma.offset + direction < 0:
            return -1
        exponent = self.linear[gamma.edge(direction)]
        return abs(exponent) - abs(exponent - direction * gamma.power)

    def _move(self, gamma: _Gamma, direction: int) -> None:
        """Change the offset by ±1, and make up for it with a linear factor."""
        self.linear[gamma.edge(direction)] -= direction * gamma.power
        gamma.offset += direction

    def _close_gap(self, top: _Gamma, first: _Gamma, second: _Gamma) -> None:
        """Make the offset of `top` the sum of the other two, from which it differs by at most 1."""
        gap = int(top.offset - first.offset - second.offset)
        if not gap:
            return

        def merit(move: tuple[_Gamma, int]) -> tuple[int, Fraction]:
            """Fewer linear factors count first, then an offset nearer to 0."""
            gamma, direction = move
            return self._gain(gamma, direction), abs(gamma.offset) - abs(gamma.offset + direction)

        moves = [(top, -gap), (first, gap), (second, gap)]
        without_pole = [(g, direction) for g, direction in moves if g.step * self.start + g.offset + direction >= 0]
        self._move(*max(without_pole, key=merit))

    def _binomials(self, gammas: list[_Gamma], n: Any) -> list[tuple[Any, Fraction]]:
        """Take out each (a + b)!/(a!·b!), allowing one linear factor for it."""
        found = []
        for top in [gamma for gamma in gammas if gamma.step > 1]:
            below = [g for g in gammas if g.power == -top.power and g.offset.denominator == 1]
            pairs = [(a, b) for i, a in enumerate(below) for b in below[i + 1 :] if a.step + b.step == top.step]
            pair = next((p for p in pairs if abs(top.offset - p[0].offset - p[1].offset) <= 1), None)
            if pair is None or not any(top is gamma for gamma in gammas):
                continue
            self._close_gap(top, *pair)
            low = min(pair, key=lambda gamma: (gamma.step, abs(gamma.offset)))
            binomial = sp.binomial(top.step * n + int(top.offset), low.step * n + int(low.offset))
            found.append((binomial**top.power, Fraction(int(binomial.subs(n, self.start))) ** top.power))
            gammas[:] = [gamma for gamma in gammas if not any(gamma is used for used in (top, *pair))]
        return found
