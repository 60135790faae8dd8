"""Places of a variable, and the leading term of a polynomial at a chain of them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from hypframe.algebra import Element, Scalar
from hypframe.core.orbits import Ratio


class Place(NamedTuple):
    """Where a variable is expanded: at infinity, or at `centre`, a point that τ fixes.

    Attributes:
        variable: The position of the variable in `ring.variables`.
        centre: The point, such as 0 for x -> q·x. None stands for infinity.
    """

    variable: int
    centre: Scalar | int | None = None


class LeadingTerms(NamedTuple):
    """τ(Y)/Y can start with c·(the monomial with `degrees`), for the roots c of `polynomial`.

    Attributes:
        degrees: One for each place: the degree at infinity, or the valuation at a centre.
        polynomial: A polynomial in the ring's first variable, without the root 0.
        slack: How far, in the first place's variable, other entries can reach beyond the one described.
    """

    degrees: tuple[int, ...]
    polynomial: Element
    slack: int = 0


def centred(polynomial: Element, places: Sequence[Place]) -> Element:
    """The polynomial in coordinates that vanish at the centres."""
    if not any(place.centre for place in places):
        return polynomial
    images = list(polynomial.ring.generators)
    for variable, centre in places:
        images[variable] += centre or 0
    return polynomial.substitute(images)


def place_sign(place: Place) -> int:
    """1 where a higher degree dominates, -1 where a lower one does."""
    return 1 if place.centre is None else -1


def signs(places: Sequence[Place]) -> list[int]:
    return list(map(place_sign, places))


def leading_part(polynomial: Element, place: Place) -> tuple[int, Element]:
    """The degree or valuation of a non-zero polynomial at one place, and its coefficient in the other variables."""
    coefficients = centred(polynomial, [place]).coefficients(place.variable)
    degree = len(coefficients) - 1 if place.centre is None else next(k for k, c in enumerate(coefficients) if c)
    return degree, polynomial.ring(coefficients[degree])


def leading_term(value: Element | Ratio, places: Sequence[Place]) -> tuple[tuple[int, ...], Scalar]:
    """The degrees and the constant of the term that dominates at the first place, then the second, ...

    `value` is a non-zero polynomial or a ratio, and `places` has one place for each variable.

    Examples:
        >>> x, y = hf.algebra.Ring(["x", "y"]).generators
        >>> y_at_zero, x_at_infinity = hf.fields.Place(1, 0), hf.fields.Place(0)
        >>> hf.fields.leading_term(x**5 * y + 3 * x**2 + 1, [y_at_zero, x_at_infinity])
        ((0, 2), 3)
    """
    if isinstance(value, Ratio):
        key, degrees, constant = tuple(places), [0] * len(places), value.constant
        for prime, power in value.factors.items():
            if key not in prime.cache:
                prime.cache[key] = leading_term(prime.value, places)
            own_degrees, own_constant = prime.cache[key]
            degrees = [total + power * degree for total, degree in zip(degrees, own_degrees, strict=True)]
            constant = constant * own_constant**power
        return tuple(degrees), constant
    terms = centred(value, places).terms()
    weights = [(place.variable, sign) for place, sign in zip(places, signs(places), strict=True)]
    top = max(terms, key=lambda monomial: [monomial[variable] * sign for variable, sign in weights])
    return tuple(top[variable] for variable, _ in weights), terms[top]
