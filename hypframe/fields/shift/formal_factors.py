"""The generalized exponents of a shift operator, ramified and conjugate ones included.

They are grouped into blocks that every right factor over the constants takes whole. Rational
Puiseux expansions (D. Duval, Compositio Math. 70, 1989) give one representative for each block.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import comb
from typing import NamedTuple

from hypframe.algebra import Element, Rational, Ring, Scalar, adjoin_root, factor
from hypframe.algebra.linear.matrices import ONE, ZERO
from hypframe.algebra.number_fields.extensions import relative_norm, trace
from hypframe.algebra.polynomials.combinatorics import Edge, upper_edges
from hypframe.algebra.polynomials.series import binomial_series, series_product


@dataclass(frozen=True)
class Block:
    """`size` exponents of the degree `slope` in x, whose product is constant·x^(size·slope)·(1 + index/x).

    The index is lowered by what cancels in the Casoratian of the ramified exponents.
    """

    size: int
    slope: Fraction
    constant: Element
    index: Element
    multiplicity: int


class _Branch(NamedTuple):
    """The start u^order·(terms[0] + terms[1]·u + ...) of some exponents, where 1/x = scale·u^ramification."""

    ring: Ring
    scale: Scalar
    ramification: int
    order: int
    terms: list[Scalar]


def formal_blocks(coefficients: Sequence[Element]) -> list[Block]:
    ring = coefficients[0].ring
    leads = {k: a.leading_coefficient() for k, a in enumerate(coefficients) if a}
    blocks: list[Block] = []
    for edge in upper_edges({k: (coefficients[k].degree(),) for k in leads}):
        for branch, multiplicity in _branches(_Branch(ring, ONE, 1, 0, [ONE]), edge, leads, is_first=True):
            blocks += _follow(coefficients, branch, multiplicity, multiplicity)
    return blocks


def _branches(branch: _Branch, edge: Edge, leads: dict[int, Scalar], is_first: bool) -> Iterator[tuple[_Branch, int]]:
    """Add the term a·u^(p/q) for each class of roots a^q of the edge's polynomial."""
    p, q = Fraction(-edge.drop[0], edge.end - edge.start).as_integer_ratio()
    dense = [leads[k] if k in edge.powers else ZERO for k in range(edge.start, edge.end + 1, q)]
    # With beta·q - alpha·p = 1 and u = root^alpha·w^q, the term is root^beta·w^p: no q-th root is needed.
    alpha = -pow(p, -1, q)
    beta = (1 + alpha * p) // q
    for prime, multiplicity in factor(branch.ring.polynomial(dense)):
        root = adjoin_root(prime)
        stretch, term = (root**alpha).unboxed(), (root**beta).unboxed()
        terms: list[Scalar] = [ZERO] * (q * len(branch.terms) + max(p, 0) * (not is_first))
        for i, c in enumerate(branch.terms):
            terms[q * i] = c * stretch ** (branch.order + i)
        terms = [term] if is_first else series_product([ONE, *[ZERO] * (p - 1), term], terms)
        scale, order = branch.scale * stretch**branch.ramification, p if is_first else branch.order * q
        yield _Branch(root.ring, scale, branch.ramification * q, order, terms), multiplicity


def _follow(coefficients: Sequence[Element], branch: _Branch, multiplicity: int, budget: int) -> Iterator[Block]:
    """Refine a branch by the Newton polygon in τ - 1, until only the term d/x is left to find."""
    r, x = branch.ramification, branch.ring.generators[0]
    series = _twisted(coefficients, branch, multiplicity, budget * r + 1)
    orders = {
        j: order for j, b in enumerate(series) if (order := next((i for i, c in enumerate(b) if c), None)) is not None
    }
    leads = {j: series[j][order] for j, order in orders.items()}
    least = min(order + j * r for j, order in orders.items())
    regular = [j for j, order in orders.items() if order + j * r == least]
    indicial = branch.ring.zero
    for j in reversed(range(regular[-1] + 1)):
        indicial = indicial * (x - j) + (leads[j] * branch.scale**j if j in regular else ZERO)
    for prime, count in factor(indicial):
        yield _block(branch, adjoin_root(prime), count, coefficients[0].ring)
    for edge in upper_edges({j: (-order,) for j, order in orders.items() if j >= regular[-1]}):
        for refined, count in _branches(branch, edge, leads, is_first=False):
            yield from _follow(coefficients, refined, count, budget)


def _twisted(coefficients: Sequence[Element], branch: _Branch, multiplicity: int, length: int) -> list[list[Scalar]]:
    """b_0, ..., b_multiplicity, where the operator divided by the branch's solution is Σ b_j·(τ - 1)^j."""
    r = branch.ramification
    starts = {k: branch.order * k - r * a.degree() for k, a in enumerate(coefficients) if a}
    lowest = min(starts.values())

    def in_u(series: Sequence[Scalar], degree: int, offset: int) -> list[Scalar]:
        """u^offset·scale^degree·series(t), padded or cut to the working length."""
        result: list[Scalar] = [ZERO] * length
        for i, position in enumerate(range(offset, min(length, offset + r * len(series)), r)):
            result[position] = series[i] * branch.scale ** (degree + i)
        return result

    sums: list[list[Scalar]] = [[ZERO] * length for _ in range(multiplicity + 1)]
    twist = in_u([ONE], 0, 0)
    for k, a in enumerate(coefficients):
        if a and starts[k] - lowest < length:
            term = series_product(in_u(a.coefficients()[::-1], -a.degree(), starts[k] - lowest), twist)
            for j in range(min(k, multiplicity) + 1):
                sums[j] = [total + c * comb(k, j) for total, c in zip(sums[j], term, strict=True)]
        shifted: list[Scalar] = [ZERO] * length
        for i, c in enumerate(branch.terms):
            if c:
                expansion = in_u(binomial_series(Rational(-branch.order - i, r), k, length // r + 1), 0, i)
                shifted = [total + c * e for total, e in zip(shifted, expansion, strict=True)]
        twist = series_product(shifted, twist)
    return sums


def _block(branch: _Branch, index: Element, multiplicity: int, base: Ring) -> Block:
    """Multiply the exponents over all u -> ζ·u, and then over all conjugate constants."""
    ring, r, lead = index.ring, branch.ramification, branch.terms[0]
    unit = [c / lead for c in branch.terms] + [ZERO] * r
    logarithm: list[Scalar] = [ZERO]  # i times the coefficient of u^i
    for i in range(1, r + 1):
        logarithm.append(unit[i] * i - sum((logarithm[j] * unit[i - j] for j in range(1, i)), ring.zero))
    gaps = (next(i for i, c in enumerate(branch.terms) if c and turn * (branch.order + i) % r) for turn in range(1, r))
    total = index * r + logarithm[r] / branch.scale - Rational(sum(gaps), 2)
    constant = ring(lead**r / branch.scale**branch.order) * (-1) ** (branch.order * (r - 1) % 2)
    size = r * ring.degree // base.degree
    return Block(
        size, Fraction(-branch.order, r), relative_norm(constant, base), trace(ring(total), base), multiplicity
    )
