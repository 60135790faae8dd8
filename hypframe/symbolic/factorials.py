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
        return (self.offset + (direction > 0)) / self.step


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
        for k in range(floor(abs(offset - reduced))):
            self.linear[min(offset, reduced) + k] += power if offset > reduced else -power

    def written(self, n: Any) -> tuple[Any, Fraction]:
        """The Gamma part in SymPy, and its value at `start`. This settles `base` and `linear`."""
        gammas = self._merged()
        for gamma in sorted(gammas, key=lambda gamma: -gamma.step):
            while gamma.offset.denominator == 1 and gamma.step * self.start + gamma.offset < 0:
                self._move(gamma, 1)
            for direction in (1, -1):
                while self._gain(gamma, direction) > 0:
                    self._move(gamma, direction)
        factors = [*self._binomials(gammas, n)]
        for step, offset, power in ((g.step, g.offset, g.power) for g in gammas):
            if offset.denominator == 1:
                factors.append(
                    (
                        sp.factorial(step * n + int(offset)) ** power,
                        Fraction(factorial(step * self.start + int(offset))) ** power,
                    )
                )
            else:
                value = sp.rf(sp.Rational(offset + 1), self.start)
                factors.append((sp.rf(sp.Rational(offset + 1), n) ** power, Fraction(value.p, value.q) ** power))
        return sp.Mul(*(expr for expr, _ in factors)), prod((value for _, value in factors), start=Fraction(1))

    def _merged(self) -> list[_Gamma]:
        """Gauss: Γ(n + 1/m)···Γ(n + m/m) is (m·n)!/m^(m·n) up to a constant."""
        gammas = []
        for step in range(_LARGEST_MULTIPLE, 1, -1):
            powers = [self._classes[Fraction(j, step)] for j in range(1, step) if gcd(j, step) == 1]
            power = max(min(powers), 0) + min(max(powers), 0)
            for j in range(1, step + 1):
                self._classes[Fraction(j, step)] -= power
            self.base /= Fraction(step) ** (step * power)
            gammas += [_Gamma(step, Fraction(0), power // abs(power)) for _ in range(abs(power))]
        for offset, power in self._classes.items():
            gammas += [_Gamma(1, offset - 1, power // abs(power)) for _ in range(abs(power))]
        return gammas

    def _gain(self, gamma: _Gamma, direction: int) -> int:
        """By how many linear factors the move shortens the expression."""
        if gamma.offset.denominator == 1 and gamma.step * self.start + gamma.offset + direction < 0:
            return -1
        exponent = self.linear[gamma.edge(direction)]
        return abs(exponent) - abs(exponent - direction * gamma.power)

    def _move(self, gamma: _Gamma, direction: int) -> None:
        self.linear[gamma.edge(direction)] -= direction * gamma.power
        gamma.offset += direction

    def _binomials(self, gammas: list[_Gamma], n: Any) -> list[tuple[Any, Fraction]]:
        """Take out each (a + b)!/(a!·b!), allowing one linear factor for it."""
        found = []
        for top in [gamma for gamma in gammas if gamma.step > 1]:
            below = [g for g in gammas if g.power == -top.power and g.offset.denominator == 1]
            pairs = [(a, b) for i, a in enumerate(below) for b in below[i + 1 :] if a.step + b.step == top.step]
            pair = next((p for p in pairs if abs(top.offset - p[0].offset - p[1].offset) <= 1), None)
            if pair is None or not any(top is gamma for gamma in gammas):
                continue
            if gap := int(top.offset - pair[0].offset - pair[1].offset):
                moves = [(top, -gap), (pair[0], gap), (pair[1], gap)]
                allowed = [(g, d) for g, d in moves if g.step * self.start + g.offset + d >= 0]
                self._move(*max(allowed, key=lambda m: (self._gain(*m), abs(m[0].offset) - abs(m[0].offset + m[1]))))
            low = min(pair, key=lambda gamma: (gamma.step, abs(gamma.offset)))
            binomial = sp.binomial(top.step * n + int(top.offset), low.step * n + int(low.offset))
            found.append((binomial**top.power, Fraction(int(binomial.subs(n, self.start))) ** top.power))
            gammas[:] = [gamma for gamma in gammas if not any(gamma is used for used in (top, *pair))]
        return found
