"""What the images of the variables tell about τ: its affine form, its powers and its inverse."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeVar

from flint import fmpq

from hypframe.algebra.polynomials.rational_functions import RationalFunction
from hypframe.base.errors import FieldError

_Value = TypeVar("_Value", bound=RationalFunction)


def affine_form(images: Sequence[_Value]) -> list[tuple[_Value | fmpq, _Value | fmpq]] | None:
    """The constants (a, b) with τ(v) = a·v + b for each variable v, if τ has that form."""
    pairs: list[tuple[_Value | fmpq, _Value | fmpq]] = []
    for index, image in enumerate(images):
        if not image.is_polynomial() or image.degree(index) != 1:
            return None
        b, a = image.coefficients(index)
        if not all(isinstance(c, fmpq) or c.is_constant() for c in (a, b)):
            return None
        pairs.append((a, b))
    return pairs


def affine_power(v: _Value, a: _Value | fmpq, b: _Value | fmpq, steps: int) -> _Value:
    """τ^steps(v) for τ(v) = a·v + b. Unless a = 1, τ scales the distance from its fixed point by a."""
    if a == 1:
        return v + b * steps
    fixed = b / (1 - a)
    return (v - fixed) * a**steps + fixed


def triangular_inverse(variables: Sequence[_Value], images: Sequence[_Value]) -> list[_Value]:
    """τ⁻¹(v) = (d·v - b)/(a - c·v) at τ⁻¹ of the variables before v, where τ(v) = (a·v + b)/(c·v + d) in those."""
    inverses = list(variables)
    for index, image in enumerate(images):
        parts = image.numerator, image.denominator
        degrees = [max(pair) for pair in zip(*(part.degrees() for part in parts), strict=True)]
        if degrees[index] != 1 or any(degrees[index + 1 :]):
            raise FieldError("τ is not v -> a*v + b in each variable: define inverse_substitution()")
        coefficients = [k for part in parts for k in [*part.coefficients(index), fmpq(0)][:2]]
        b, a, d, c = (k if isinstance(k, fmpq) else k.substitute(inverses) for k in coefficients)
        inverses[index] = (inverses[index] * d - b) / (-inverses[index] * c + a)
    return inverses
