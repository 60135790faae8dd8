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


class PuiseuxBranch(NamedTuple):
    """The start u^order·(terms[0] + terms[1]·u + ...) of some exponents, where 1/x = scale·u^ramification."""

    ring: Ring
    scale: Scalar
    ramification: int
    order: int
    terms: list[Scalar]


def formal_blocks(coefficients: Sequence[Element]) -> list[Block]:
    """The blocks of the operator Σ coefficients[k]·τ^k."""
    return [
        _block(branch, adjoin_root(prime), count, coefficients[0].ring)
        for branch, indicial in puiseux_branches(coefficients)
        for prime, count in factor(indicial)
    ]


def puiseux_branches(coefficients: Sequence[Element]) -> Iterator[tuple[PuiseuxBranch, Element]]:
    """The exponents up to their term d/x, each with the polynomial of its d. The Newton polygon starts them."""
    ring = coefficients[0].ring
    leads = {k: a.leading_coefficient() for k, a in enumerate(coefficients) if a}
    for edge in upper_edges({k: (coefficients[k].degree(),) for k in leads}):
        for branch, multiplicity in _branches(PuiseuxBranch(ring, ONE, 1, 0, [ONE]), edge, leads, is_first=True):
            yield from _follow(coefficients, branch, multiplicity, multiplicity)


def _branches(
    branch: PuiseuxBranch, edge: Edge, leads: dict[int, Scalar], is_first: bool
) -> Iterator[tuple[PuiseuxBranch, int]]:
    """Add the term a·u^(p/q) for each class of roots a^q of the edge's polynomial."""
    p, q = Fraction(-edge.drop[0], edge.end - edge.start).as_integer_ratio()
    dense = [leads[k] if k in edge.powers else ZERO for k in range(edge.start, edge.end + 1, q)]
    # With beta·q - alpha·p = 1 and u = root^alpha·w^q, the term is root^beta·w^p: no q-th root is needed.
    alpha = -pow(p, -1, q)
    beta = (1 + alpha * p) // q
    for prime, multiplicity in factor(branch.ring.polynomial(dense)):
        root = adjoin_root(prime)
        stretch, term = (root**alpha).unboxed(), (root**beta).unboxed()
        # The branch so far, in w: u^(order + i) = stretch^(order + i)·w^(q·order + q·i).
        room = 0 if is_first else max(p, 0)
        terms: list[Scalar] = [ZERO] * (q * len(branch.terms) + room)
        for i, c in enumerate(branch.terms):
            terms[q * i] = c * stretch ** (branch.order + i)
        if is_first:
            order, terms = p, [term]
        else:
            correction = [ONE, *[ZERO] * (p - 1), term]  # 1 + term·w^p
            order, terms = branch.order * q, series_product(correction, terms)
        scale = branch.scale * stretch**branch.ramification
        yield PuiseuxBranch(root.ring, scale, branch.ramification * q, order, terms), multiplicity


def _follow(
    coefficients: Sequence[Element], branch: PuiseuxBranch, multiplicity: int, budget: int
) -> Iterator[tuple[PuiseuxBranch, Element]]:
    """Refine a branch by the Newton polygon in τ - 1, until only the term d/x is left to find."""
    r, d = branch.ramification, branch.ring.generators[0]
    series = _twisted(coefficients, branch, multiplicity, budget * r + 1)
    orders = {j: next(i for i, c in enumerate(b) if c) for j, b in enumerate(series) if any(b)}
    leads = {j: series[j][order] for j, order in orders.items()}
    # (τ - 1)^j multiplies x^d by d(d-1)...(d-j+1)·(scale·u^r)^j to first order, so it weighs j·r.
    weights = {j: order + j * r for j, order in orders.items()}
    least = min(weights.values())
    regular = [j for j, weight in weights.items() if weight == least]
    indicial = branch.ring.zero
    for j in reversed(range(regular[-1] + 1)):
        indicial = indicial * (d - j) + (leads[j] * branch.scale**j if j in regular else ZERO)
    if indicial.degree():
        yield branch, indicial
    # The edges further right belong to exponents with one more term before d/x.
    for edge in upper_edges({j: (-order,) for j, order in orders.items() if j >= regular[-1]}):
        for refined, count in _branches(branch, edge, leads, is_first=False):
            yield from _follow(coefficients, refined, count, budget)


def _twisted(
    coefficients: Sequence[Element], branch: PuiseuxBranch, multiplicity: int, length: int
) -> list[list[Scalar]]:
    """b_0, ..., b_multiplicity, where the operator divided by the branch's solution is Σ b_j·(τ - 1)^j.

    For the branch λ, b_j = Σ_k binomial(k, j)·a_k·λ·τ(λ)···τ^(k-1)(λ). The k-th summand has the
    valuation starts[k] in u, and all are divided by u^lowest. `twist` is λ···τ^(k-1)(λ)/u^(order·k).
    """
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
            coefficient = in_u(a.coefficients()[::-1], -a.degree(), starts[k] - lowest)
            term = series_product(coefficient, twist)
            for j in range(min(k, multiplicity) + 1):
                sums[j] = [total + c * comb(k, j) for total, c in zip(sums[j], term, strict=True)]
        # τ^k(λ)/u^order, from τ^k(u^e) = u^e·(1 + k·t)^(-e/r) with t = 1/x.
        shifted: list[Scalar] = [ZERO] * length
        for i, c in enumerate(branch.terms):
            if c:
                expansion = in_u(binomial_series(Rational(-branch.order - i, r), k, length // r + 1), 0, i)
                shifted = [total + c * e for total, e in zip(shifted, expansion, strict=True)]
        twist = series_product(shifted, twist)
    return sums


def _block(branch: PuiseuxBranch, index: Element, multiplicity: int, base: Ring) -> Block:
    """Multiply the exponents over all u -> ζ·u with ζ^r = 1, and then over all conjugate constants."""
    ring, r, lead = index.ring, branch.ramification, branch.terms[0]
    # Π lead·(ζ·u)^order = ±lead^r·(u^r)^order, where Π ζ = (-1)^(r-1) and u^r = 1/(scale·x).
    sign = -1 if branch.order * (r - 1) % 2 else 1
    constant = ring(lead**r / branch.scale**branch.order) * sign
    total_index = index * r + _index_of_product(branch, ring) - _casoratian_loss(branch)
    size = r * ring.degree // base.degree
    slope = Fraction(-branch.order, r)
    return Block(size, slope, relative_norm(constant, base), trace(ring(total_index), base), multiplicity)


def _index_of_product(branch: PuiseuxBranch, ring: Ring) -> Scalar:
    """The e with Π U(ζ·u) = 1 + e/x + ..., where U = 1 + ... is the branch over its first term.

    If log U = Σ l_i·u^i, the sum over ζ leaves r·l_r·u^r + ..., so e = r·l_r/scale.
    """
    return logarithmic_derivative(branch, ring)[-1] / branch.scale


def logarithmic_derivative(branch: PuiseuxBranch, ring: Ring) -> list[Scalar]:
    """The i·l_i for i ≤ r, where Σ l_i·u^i is the logarithm of the branch U over its first term."""
    r = branch.ramification
    unit = [c / branch.terms[0] for c in branch.terms] + [ZERO] * r
    weighted: list[Scalar] = [ZERO]  # from U' = U·(log U)'
    for i in range(1, r + 1):
        weighted.append(unit[i] * i - sum((weighted[j] * unit[i - j] for j in range(1, i)), ring.zero))
    return weighted


def _casoratian_loss(branch: PuiseuxBranch) -> Rational:
    """The degree in x that cancels in the Vandermonde determinant of the r exponents λ(ζ·u).

    If λ(u) and λ(ζ·u) first differ at terms[i], their difference loses i/r. Each ζ ≠ 1 stands for
    r ordered pairs, and the determinant has one factor for two of those, so the loss is Σ i/2.
    """
    r, total = branch.ramification, 0
    for turn in range(1, r):
        # ζ = exp(2πi·turn/r) moves u^e unless r divides turn·e.
        total += next(i for i, c in enumerate(branch.terms) if c and turn * (branch.order + i) % r)
    return Rational(total, 2)
