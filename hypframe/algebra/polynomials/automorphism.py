"""What the images of the variables tell about τ: its affine form, its powers and its inverse."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeVar

from flint import fmpq

from hypframe.algebra.polynomials.rational_functions import RationalFunction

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


def inverse_map(
    variables: Sequence[_Value], images: Sequence[_Value], lowest_terms: Callable[[_Value], Sequence[_Value]]
) -> list[_Value] | None:
    """The variables as functions of their images, if they can be eliminated one by one.

    Each step takes an image w = (a·v + b)/(c·v + d), with coefficients in the other variables, and puts w in the place
    of v. That is Gauss's elimination for a linear map.
    """
    inverses, waiting, places = list(variables), dict(enumerate(images)), dict[int, int]()
    while waiting:
        steps = []
        for index, image in waiting.items():
            parts = lowest_terms(image)
            degrees = {j: max(part.degree(j) for part in parts) for j in range(len(variables)) if j not in places}
            steps += [(sum(degrees.values()), index, j, parts) for j, degree in degrees.items() if degree == 1]
        if not steps:
            return None
        _, index, place, parts = min(steps, key=lambda step: step[:3])
        b, a, d, c = (k for part in parts for k in [*part.coefficients(place), fmpq(0)][:2])
        change, w = list(variables), variables[place]
        change[place], places[place] = (w * d - b) / (-w * c + a), index
        inverses = [inverse.substitute(change) for inverse in inverses]
        waiting = {i: image.substitute(change) for i, image in waiting.items() if i != index}
    return [inverse.substitute([variables[places[j]] for j in range(len(variables))]) for inverse in inverses]
