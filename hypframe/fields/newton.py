"""Newton polygons of scalar operators, at a chain of places."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from hypframe.algebra import Element, Scalar
from hypframe.algebra.combinatorics import Edge, upper_edges
from hypframe.algebra.linear import ONE, ZERO
from hypframe.fields.places import LeadingTerms, Place, leading_term, signs


def leading_edges(coefficients: Sequence[Element], places: Sequence[Place]) -> tuple[list[Edge], dict[int, Scalar]]:
    """The edges at the places, with drops as degrees again, and the leading constant of each coefficient."""
    terms = {power: leading_term(a, places) for power, a in enumerate(coefficients) if a}

    def signed(degrees: Sequence[int]) -> tuple[int, ...]:
        return tuple(sign * degree for sign, degree in zip(signs(places), degrees, strict=True))

    edges = upper_edges({power: signed(degrees) for power, (degrees, _) in terms.items()})
    return [edge._replace(drop=signed(edge.drop)) for edge in edges], {k: c for k, (_, c) in terms.items()}


def monomial_stretch(polynomial: Element, places: Sequence[Place], degrees: Sequence[int]) -> Scalar:
    """The leading constant of τ(m)/m for the monomial m with these degrees."""
    affine = polynomial.ring.affine
    assert affine is not None
    stretch: Scalar = ONE
    for place, degree in zip(places, degrees, strict=True):
        stretch = stretch * affine[place.variable][0] ** degree
    return stretch


def operator_leading_terms(coefficients: Sequence[Element], places: Sequence[Place]) -> Iterator[LeadingTerms]:
    """The edges of integer slope, each with its Newton polynomial."""
    edges, constants = leading_edges(coefficients, places)
    for start, end, drop, powers in edges:
        if not any(fall % (end - start) for fall in drop):
            degrees = tuple(fall // (end - start) for fall in drop)
            stretch = monomial_stretch(coefficients[0], places, degrees)
            dense = [constants[k] * stretch ** (k * (k - 1) // 2) if k in powers else ZERO for k in range(start, end + 1)]
            yield LeadingTerms(degrees, coefficients[0].ring.polynomial(dense))
