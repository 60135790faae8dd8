"""Newton polygons of scalar operators, at a chain of places."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import gcd

from hypframe.algebra import Element, Scalar, factor
from hypframe.algebra.linear.matrices import ONE, ZERO
from hypframe.algebra.polynomials.combinatorics import Edge, selections, upper_edges
from hypframe.fields.local.places import LeadingTerms, Place, leading_term, signs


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
            dense = [
                constants[k] * stretch ** (k * (k - 1) // 2) if k in powers else ZERO for k in range(start, end + 1)
            ]
            yield LeadingTerms(degrees, coefficients[0].ring.polynomial(dense))


def exterior_leading_terms(coefficients: Sequence[Element], places: Sequence[Place], power: int) -> list[LeadingTerms]:
    """The leading terms of τ(W)/W = ±b_0 for the Casoratian W of a monic right factor of this order.

    An edge with the primitive step (r, μ) is a polynomial in Z = τ^r/y^μ, and the right factor's
    edge of the same slope divides it. So fractional slopes and conjugate roots need no extension.
    """
    ring = coefficients[0].ring
    edges, constants = leading_edges(coefficients, places)
    pieces: list[tuple[int, int, tuple[int, ...], Scalar, Scalar]] = []
    available = []
    for start, end, drop, powers in edges:
        steps = gcd(end - start, *drop)
        r, rise = (end - start) // steps, tuple(fall // steps for fall in drop)
        stretch = monomial_stretch(ring.one, places, rise)
        dense = [
            constants[start + j * r] * stretch ** (j * start + r * j * (j - 1) // 2)
            if start + j * r in powers
            else ZERO
            for j in range(steps + 1)
        ]
        for prime, multiplicity in factor(ring.polynomial(dense)):
            pieces.append((prime.degree(), r, rise, stretch, prime.monic().coefficients()[0]))
            available.append(multiplicity)
    found: dict[LeadingTerms, None] = {}
    for taken in selections([degree * r for degree, r, *_ in pieces], available, power):
        constant, degrees, order, slack = ring((-1) ** power), [0] * len(places), 0, 0
        for (degree, r, rise, stretch, trailing), count in zip(pieces, taken, strict=True):
            h = degree * count
            constant *= trailing**count * stretch ** (h * order + r * h * (h - 1) // 2)
            degrees = [total + h * step for total, step in zip(degrees, rise, strict=True)]
            order, slack = order + h * r, slack + max(0, h * rise[0] * signs(places)[0])
        found[LeadingTerms(tuple(degrees), ring.generators[0] - constant, slack * (len(coefficients) - 1 - power))] = (
            None
        )
    return list(found)
