"""Newton polygons of scalar operators, at a chain of places."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import comb, gcd
from typing import NamedTuple

from hypframe.algebra import Element, Scalar, factor
from hypframe.algebra.linear.matrices import ONE, ZERO
from hypframe.algebra.polynomials.combinatorics import Edge, selections, upper_edges
from hypframe.core.local.places import LeadingTerms, Place, leading_part, leading_term, place_sign, signs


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
    """The edges of integer slope, each with its Newton polynomial.

    If τ(y)/y starts with c·m, and τ(m) with stretch·m, then τ^k(y)/y starts with (c·m)^k·stretch^(k(k-1)/2).
    """
    edges, constants = leading_edges(coefficients, places)
    for start, end, drop, powers in edges:
        if not any(fall % (end - start) for fall in drop):
            degrees = tuple(fall // (end - start) for fall in drop)
            stretch = monomial_stretch(coefficients[0], places, degrees)
            dense = [
                constants[k] * stretch ** (k * (k - 1) // 2) if k in powers else ZERO for k in range(start, end + 1)
            ]
            yield LeadingTerms(degrees, coefficients[0].ring.polynomial(dense))


def edge_operators(coefficients: Sequence[Element], place: Place) -> Iterator[tuple[int, list[Element]]]:
    """The edges of integer slope at one place, each as its degree and an operator in the other variables."""
    ring, sign = coefficients[0].ring, place_sign(place)
    parts = {power: leading_part(a, place) for power, a in enumerate(coefficients) if a}
    for start, end, (drop,), powers in upper_edges({k: (sign * degree,) for k, (degree, _) in parts.items()}):
        if drop % (end - start) == 0:
            degree = sign * drop // (end - start)
            stretch = monomial_stretch(ring.one, [place], [degree])
            edge = {k: parts[k][1] * stretch ** comb(k, 2) for k in powers}
            yield degree, [edge.get(k, ring.zero) for k in range(start, end + 1)]


class _EdgeFactor(NamedTuple):
    """An irreducible factor of an edge's polynomial in Z = m^(-1)·τ^run, for the monomial m with the degrees `rise`.

    `stretch` is the leading constant of τ(m)/m, and `trailing` the constant term of the monic factor.
    """

    degree: int
    multiplicity: int
    trailing: Scalar
    run: int
    rise: tuple[int, ...]
    stretch: Scalar


def exterior_leading_terms(coefficients: Sequence[Element], places: Sequence[Place], power: int) -> list[LeadingTerms]:
    """The leading terms of τ(W)/W = ±b_0 for the Casoratian W of a monic right factor of this order.

    An edge with the primitive step (r, μ) is a polynomial in Z = τ^r/y^μ, and the right factor's
    edge of the same slope divides it. So fractional slopes and conjugate roots need no extension.
    """
    ring = coefficients[0].ring
    factors = list(_edge_factors(coefficients, places))
    spare_rows = len(coefficients) - 1 - power
    found: dict[LeadingTerms, None] = {}
    for taken in selections([f.degree * f.run for f in factors], [f.multiplicity for f in factors], power):
        # b_0 = b_0/b_power is the product of b_start/b_end over the pieces of the right factor's polygon.
        constant, degrees = ring((-1) ** power), [0] * len(places)
        start, growth = 0, 0
        for piece, count in zip(factors, taken, strict=True):
            steps = piece.degree * count
            constant *= piece.trailing**count * piece.stretch ** _commutations(start, piece.run, steps)
            degrees = [total + steps * rise for total, rise in zip(degrees, piece.rise, strict=True)]
            start += steps * piece.run
            growth += max(0, steps * piece.rise[0] * signs(places)[0])
        # Another minor moves each row by at most `spare_rows`, and only the growing solutions gain from that.
        found[LeadingTerms(tuple(degrees), ring.generators[0] - constant, growth * spare_rows)] = None
    return list(found)


def _edge_factors(coefficients: Sequence[Element], places: Sequence[Place]) -> Iterator[_EdgeFactor]:
    """The factors of all edges, from left to right."""
    ring = coefficients[0].ring
    edges, constants = leading_edges(coefficients, places)
    for start, end, drop, powers in edges:
        steps = gcd(end - start, *drop)
        run, rise = (end - start) // steps, tuple(fall // steps for fall in drop)
        stretch = monomial_stretch(ring.one, places, rise)
        dense = [
            constants[k] * stretch ** _commutations(start, run, j) if k in powers else ZERO
            for j, k in enumerate(range(start, end + 1, run))
        ]
        for prime, multiplicity in factor(ring.polynomial(dense)):
            yield _EdgeFactor(prime.degree(), multiplicity, prime.monic().coefficients()[0], run, rise, stretch)


def _commutations(start: int, run: int, j: int) -> int:
    """The e with m^(-j)·τ^(start + j·run) = stretch^e·τ^start·Z^j: the sum of start + i·run over i < j."""
    return j * start + run * comb(j, 2)
