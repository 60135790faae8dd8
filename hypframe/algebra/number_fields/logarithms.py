"""The exact logarithm to algebraic bases.

A height h is additive on powers, h(b^k) = |k|·h(b), and vanishes only on roots of unity (Kronecker). So for one base
it leaves two candidates for k, which are tried exactly. For several, the logarithm is a multiplicative relation.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import lcm
from typing import Any

from flint import arb, fmpq, fmpz_mat, fmpz_poly

from hypframe.algebra.number_fields.balls import working_digits
from hypframe.algebra.number_fields.powers import PowerProducts
from hypframe.algebra.number_fields.relations import absolute_polynomial, multiplicative_relations
from hypframe.algebra.polynomials.fractions import common_denominator
from hypframe.algebra.polynomials.ring import Element, Ring, Scalar
from hypframe.base.errors import InputError


def exact_logarithm(value: Scalar, base: Element) -> int | None:
    """The integer k with base^k = value, or None. Both are constants, and the base is no root of unity.

    Examples:
        >>> (x,) = hf.algebra.Ring(["x"]).generators
        >>> unit = 1 + hf.algebra.adjoin_root(x**2 - 2)
        >>> hf.algebra.exact_logarithm(unit**-40, unit), hf.algebra.exact_logarithm(-unit, unit)
        (-40, None)
    """
    ring = value.ring if isinstance(value, Element) and value.ring.contains(base.ring) else base.ring
    if not (base and base.is_constant() and ring(value).is_constant()) or order_as_root_of_unity(base):
        raise InputError(f"a logarithm needs constants, and a base that is neither 0 nor a root of unity, not {base}")
    exponents = group_of([base], ring).logarithm(value)
    return None if exponents is None else exponents[0]


def order_as_root_of_unity(constant: Element) -> int | None:
    """None if it is no root of unity."""
    integers = [c.integer() for c in absolute_polynomial(constant)]
    known = [c for c in integers if c is not None]
    return (int(fmpz_poly(known).is_cyclotomic()) or None) if len(known) == len(integers) else None


def group_of(bases: Sequence[Scalar], ring: Ring) -> PowerProducts:
    """For any constants but 0."""
    if not any(ring(base).is_algebraic() for base in bases):
        return PowerProducts(bases, ring)
    return _Powers(bases, ring) if len(bases) == 1 else _AlgebraicProducts(bases, ring)


class _AlgebraicProducts(PowerProducts):
    """The group of several algebraic numbers or functions."""

    def __init__(self, bases: Sequence[Scalar], ring: Ring) -> None:
        self.ring, self.bases = ring, [ring(base) for base in bases]
        self._relations = multiplicative_relations(self.bases)
        self._logarithms: dict[Element, tuple[int, ...] | None] = {}
        # The linear forms that vanish on the relations play the part of the exponents of primes.
        forms, self._width = fmpz_mat(self._relations or [(0,) * len(bases)]).nullspace()
        self._rows = [{j: fmpq(forms[i, j]) for j in range(self._width)} for i in range(len(bases))]

    def relation(self) -> tuple[int, ...] | None:
        return next(iter(self._relations), None)

    def logarithm(self, value: Scalar) -> tuple[int, ...] | None:
        if (power := self.ring(value)) not in self._logarithms:
            found = multiplicative_relations([power, *self.bases]) if power else []
            exponents = (tuple(-own * e for e in others) for own, *others in found if abs(own) == 1)
            self._logarithms[power] = next(exponents, None)
        return self._logarithms[power]


class _Powers(PowerProducts):
    """The powers of one algebraic number or function."""

    def relation(self) -> tuple[int, ...] | None:
        order = order_as_root_of_unity(self.bases[0])
        return None if order is None else (order,)

    def logarithm(self, value: Scalar) -> tuple[int, ...] | None:
        base, power = self.bases[0], self.ring(value)
        size = _quotient_of_heights(power, base) if power else None
        return None if size is None else next(((k,) for k in (size, -size) if base**k == power), None)


def _quotient_of_heights(value: Element, base: Element) -> int | None:
    """The one integer that it can be, if any."""
    above, below = absolute_polynomial(value), absolute_polynomial(base)
    if _degree_height(below) or _degree_height(above):
        quotient = _degree_height(above) / _degree_height(below) if _degree_height(below) else None
        return int(quotient.p) if quotient is not None and quotient.q == 1 else None
    digits = 30
    while True:  # the quotient is finite, so its balls shrink
        with working_digits(digits):
            ball = _weil_height(above) / _weil_height(below)
            if ball.is_finite() and ball.rad() < 0.25:
                found = ball.unique_fmpz()
                return None if found is None else int(found)
        digits *= 2


def _degree_height(monic: Sequence[Element]) -> fmpq:
    """The height of an algebraic function: the degree of its polynomial in the parameters, over its own degree."""
    scale = common_denominator(monic, monic[0].ring)
    return fmpq(max(int((c * scale).num.total_degree()) for c in monic), len(monic) - 1)


def _weil_height(monic: Sequence[Element]) -> arb:
    """(log|a| + Σ log max(1, |root|))/degree, for the primitive integer polynomial with the leading coefficient a."""
    numbers = [c.num.leading_coefficient() if c else fmpq(0) for c in monic]
    lead = lcm(*(int(number.q) for number in numbers))
    roots: Any = fmpz_poly([(number * lead).p for number in numbers]).complex_roots()
    total = sum((abs(root).max(1).log() for root, _ in roots), arb(lead).log())
    return total / (len(monic) - 1)
