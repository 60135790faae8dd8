"""Gamma and q-Gamma functions of linear forms, in which the index and the parameters enter alike.

Only their functional equations are used: Γ(x + 1) = x·Γ(x), and with a base q, Γ(q·x) = (1 - x)·Γ(x).
So (a)_n is Γ(a + n)/Γ(a), and (a; q)_n is Γ(a·q^n)/Γ(a).
"""

from __future__ import annotations

from typing import NamedTuple

from hypframe.algebra import Element, exact_logarithm
from hypframe.algebra.difference.sequences import point
from hypframe.algebra.polynomials.fractions import product


class GammaQuotient(NamedTuple):
    """(Γ(argument)/Γ(origin))^power, for a constant origin. Only very high powers are other than 1 and -1.

    Attributes:
        base: The q of a q-Gamma function, or None.
        slope: The number of steps that the argument takes from n to n + 1.
        ends: Whether it is zero from some index on. Then its argument must stay where it is.
    """

    argument: Element
    origin: Element
    base: Element | None
    slope: int
    power: int
    ends: bool = False

    @property
    def unit(self) -> Element:
        """The origin of the factorials n! and (q; q)_n."""
        return self.argument.ring.one if self.base is None else self.base

    @property
    def is_factorial(self) -> bool:
        return self.origin == self.unit

    @property
    def ratio(self) -> Element:
        return self.run(self.argument, self.slope) ** self.power

    def step(self, x: Element, steps: int) -> Element:
        return x + steps if self.base is None else x * self.base**steps

    def factor(self, x: Element, steps: int = 0) -> Element:
        """The factor of the functional equation, so many steps after x."""
        return x + steps if self.base is None else 1 - self.step(x, steps)

    def run(self, x: Element, steps: int) -> Element:
        """Γ at so many steps after x, over Γ(x)."""
        factors = product((self.factor(x, k) for k in range(min(steps, 0), max(steps, 0))), x.ring)
        return factors if steps >= 0 else 1 / factors

    def distance(self, low: Element, high: Element) -> int | None:
        """The number of steps between two arguments, if it is an integer."""
        if self.base is None:
            return (high - low).integer()
        quotient = high / low
        return exact_logarithm(quotient, self.base) if quotient.is_constant() else None

    def argument_at(self, index: int) -> Element:
        return self.argument.substitute(point(self.argument.ring, index))

    def height(self, index: int) -> int | None:
        """The m for which this is Γ(m + 1) at the index, if that is an integer. At a negative one it has a pole."""
        return self.distance(self.unit, self.argument_at(index))

    def length(self, index: int) -> int:
        """The number of factors at the index. The origin must be a value that the argument passes."""
        steps = self.distance(self.origin, self.argument_at(index))
        assert steps is not None
        return steps

    def mirror(self, x: Element) -> Element:
        return 1 - x if self.base is None else self.base / x

    def reflected(self) -> tuple[GammaQuotient, Element]:
        """The same factors in reverse and with the other sign, and the value of self over those at n = 0."""
        length, origin = self.length(0), self.origin
        if self.base is None:
            quotient = origin.ring(-1) ** length
        else:
            quotient = (-origin) ** length * self.base ** (length * (length - 1) // 2)
        mirrored = self._replace(argument=self.mirror(self.argument), origin=self.mirror(origin))
        return mirrored._replace(slope=-self.slope, power=-self.power), quotient**self.power

    def split(self) -> tuple[GammaQuotient, GammaQuotient]:
        """The two factorials of which this is the quotient."""
        return self._replace(origin=self.unit), GammaQuotient(self.origin, self.unit, self.base, 0, -self.power)
