"""The exact value of a tree, within the limits on size."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from math import comb

from hypframe.algebra import Element, Ring, Scalar
from hypframe.algebra.polynomials.fractions import height_in_bits
from hypframe.base.errors import beyond_the_fields
from hypframe.base.limits import current_limits, require_within
from hypframe.reading.tree import Kind, Node

_NUMBER, _NAME, _SUM, _PRODUCT, _NEGATIVE = Kind.NUMBER, Kind.NAME, Kind.SUM, Kind.PRODUCT, Kind.NEGATIVE


class Evaluator:
    """Evaluates in one ring. `atoms` holds the values of algebraic and geometric nodes."""

    def __init__(self, ring: Ring, atoms: Mapping[tuple[Kind, object], Element]) -> None:
        self.ring = ring
        self.atoms = atoms
        self._names = dict(
            zip(ring.variables + ring.parameters, ring.generators + ring.parameter_elements, strict=True)
        )
        self._limits = current_limits()

    def __call__(self, node: Node) -> Element:
        return self.ring(self.scalar(node))

    def scalar(self, node: Node) -> Scalar:
        kind = node.kind
        if kind is _NUMBER:
            number: Scalar = node.value
            return number
        if kind is _NAME:
            return self._names[node.value]
        if kind is _NEGATIVE:
            return -self.scalar(node.children[0])
        if kind is _PRODUCT:
            return self.product([self.scalar(child) for child in node.children])
        if kind is _SUM:
            return self.sum([self.scalar(child) for child in node.children])
        if kind is Kind.POWER:
            return self.power(self.scalar(node.children[0]), node.value, node)
        if kind is Kind.POLYNOMIAL:
            return self._check(self.ring.expanded(node.value))
        if (kind, node.value) not in self.atoms:
            shown = f"{node.value}^n" if kind is Kind.GEOMETRIC else node.value
            raise beyond_the_fields(node.error(f"{shown} cannot stand here: this must be a rational function"))
        return self.ring(self.atoms[kind, node.value])

    def sum(self, terms: Sequence[Scalar]) -> Scalar:
        if len(terms) > _LONG_SUM:  # along a balanced tree, a long sum is not quadratic
            middle = len(terms) // 2
            terms = [self.sum(terms[:middle]), self.sum(terms[middle:])]
        total = terms[0]
        for term in terms[1:]:
            total = total + term
            if isinstance(total, Element) and total.den is not self.ring.unit:
                self._check(total)
        return total

    def product(self, factors: Sequence[Scalar]) -> Scalar:
        total = factors[0]
        for factor in factors[1:]:
            if not (isinstance(total, Element) and isinstance(factor, Element)):
                total = total * factor
                continue
            if total.size() * factor.size() > self._limits.terms:
                dense = _dense_terms(total, _total_degree(total) + _total_degree(factor), factor)
                require_within("terms", min(dense, total.size() * factor.size()), "the number of terms in a product")
            total = self._check(total * factor)
        if len(factors) > _LONG_PRODUCT:
            require_within("digits", height_in_bits(self.ring(total)) * 3 // 10, "the length of a number")
        return total

    def power(self, base: Scalar, exponent: int, node: Node) -> Scalar:
        if not base and exponent <= 0:
            raise node.error("division by zero" if exponent else "0^0 has no value")
        size = abs(exponent)
        if size > 1 and (node.children[0].kind is not _NAME or size > self._limits.degree):
            value = self.ring(base)
            if value in (0, 1, -1):
                return base ** (2 - size % 2)
            degree, bits = size * _total_degree(value), size * (height_in_bits(value) + len(value.num).bit_length() - 2)
            require_within("degree", degree, "the degree of a coefficient")
            require_within("digits", bits * 3 // 10, "the length of a number")
            if value.size() > 2 and not self.ring.is_plain:
                terms = min(comb(size + value.size() - 2, size), _dense_terms(value, degree))
                require_within("terms", terms, "the number of terms in a power")
        return base**exponent

    def _check(self, value: Element) -> Element:
        if (degree := _total_degree(value)) > self._limits.degree:
            require_within("degree", degree, "the degree of a coefficient")
        return value


_LONG_SUM = 16
_LONG_PRODUCT = 8  # fewer factors, each within the limit, stay harmless


def _total_degree(value: Element) -> int:
    return int(max(value.num.total_degree(), value.den.total_degree()))


def _dense_terms(value: Element, degree: int, other: Element | None = None) -> int:
    """The number of monomials of at most this degree, in the generators that occur."""
    parts = [poly for element in (value, other or value) for poly in (element.num, element.den)]
    used = sum(max(degrees) > 0 for degrees in zip(*(poly.degrees() for poly in parts), strict=True))
    return comb(degree + used, used)
