"""Sequences with constant recurrences as sums of powers, on the residue classes of the index.

The ring has the index as its first variable. τ is linear in the others, and can be diagonalised. Its eigenvalues may be
dependent up to roots of unity, as φ and -1/φ are. At the indices period·m they are all products of powers of
independent bases, and so each variable is a Laurent polynomial in a multibasic ring.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import lcm

from hypframe.algebra.linear.matrices import ONE, Echelon, Row, characteristic_polynomial, dot, inverse, sparse
from hypframe.algebra.number_fields.extensions import inherited
from hypframe.algebra.number_fields.logarithms import group_of, order_as_root_of_unity
from hypframe.algebra.number_fields.subfields import distinct_roots
from hypframe.algebra.polynomials.ring import Element, Ring
from hypframe.algebra.polynomials.unknowns import by_name, regrouped
from hypframe.base.limits import require_within
from hypframe.base.names import START

_TAGS = 10**9  # the first column that stands for a monomial of the ring


def recurrent_point(ring: Ring, n: int) -> list[Element]:
    """The values of the variables at the index n."""
    start = ring.memo(START, lambda: [inherited(value, ring) for value in ring.symbols[START]])
    return [image.substitute(start) for image in ring.images(n)]


class Exponentials:
    """`classes` is the multibasic ring, whose last variable is m. Its constants are those of the `wider` ring."""

    def __init__(self, ring: Ring) -> None:
        units = [variable.degrees() for variable in ring.generators[1:]]
        matrix = [sparse(image.terms().get(unit, ring.zero) for unit in units) for image in ring.images(1)[1:]]
        eigenvalues = distinct_roots(characteristic_polynomial(matrix, ring))
        self.ring, self.wider = ring, eigenvalues[0].ring
        generators = group_of(eigenvalues, self.wider).generators() if eigenvalues[1:] else eigenvalues
        orders = list(map(order_as_root_of_unity, generators))
        self.period = lcm(*filter(None, orders))
        require_within("order", self.period, "the period of the signs in the coefficients")
        bases = [generator**self.period for generator, order in zip(generators, orders, strict=True) if not order]
        still = regrouped(self.wider, [*(f"<{i}>" for i in range(len(bases))), ring.variables[0]], ring.parameters, {})
        *scaled, m = still.generators
        self.classes = still.with_shift(
            [*(y * by_name(base, still) for y, base in zip(scaled, bases, strict=True)), m + 1]
        )
        group = group_of(bases, self.wider)
        powers = [self.classes.monomial((*(group.logarithm(value**self.period) or ()), 0)) for value in eigenvalues]
        self._images = [self.classes.generators[-1] * self.period, *self._variables(eigenvalues, powers)]
        self._columns: dict[tuple[int, tuple[int, ...]], int] = {}
        self._span, self._monomials, self._newest = Echelon(_TAGS), list[Element](), [self.wider.one]
        self._add(self.wider.one)

    @staticmethod
    def of(ring: Ring) -> Exponentials:
        return ring.memo(Exponentials, lambda: Exponentials(ring))

    def _variables(self, eigenvalues: Sequence[Element], powers: Sequence[Element]) -> Iterator[Element]:
        """The first terms of each give the coefficients of the powers, by Vandermonde's matrix."""
        count = len(eigenvalues)
        weights = inverse([sparse(value**n for value in eigenvalues) for n in range(count)], self.wider)
        assert weights is not None
        for terms in zip(*(recurrent_point(self.ring, n)[1:] for n in range(count)), strict=True):
            coefficients = (
                by_name(dot(row, list(map(self.wider, terms)), self.wider), self.classes) for row in weights
            )
            yield sum((c * power for c, power in zip(coefficients, powers, strict=True)), self.classes.zero)

    def on_first_class(self, function: Element) -> Element:
        """Its values at period·m. A `ZeroDivisionError` says that its denominator vanishes there."""
        classes = self.classes
        images = [*classes.leading_generators, *self._images, *classes.parameter_elements]
        return classes.evaluate(self.wider(function), images)

    def on_classes(self, function: Element) -> list[Element]:
        """Its values at period·m + residue, for each residue."""
        return [self.on_first_class(function.shift(residue)) for residue in range(self.period)]

    def lifted(self, values: Sequence[Element]) -> Element:
        """A polynomial of the least degree with these values on the classes; they are polynomials in m and the powers.

        This is linear in the values. A variable that τ only scales may divide it.
        """
        *scaled, m = self.classes.generators
        targets: dict[int, Row] = {}
        for residue, value in enumerate(values):
            for (*powers, degree), c in _laurent_terms(value.substitute([*scaled, (m - residue) / self.period])):
                targets.setdefault(degree, {})[self._column(residue, powers)] = c
        total = self.wider.zero
        for degree, target in targets.items():
            while min(rest := self._span.reduce(target)) < _TAGS:
                self._raise_degree()
            parts = (self._monomials[tag - _TAGS] * by_name(self.classes(c), self.wider) for tag, c in rest.items())
            total -= sum(parts, self.wider.zero) * self.wider.generators[0] ** degree
        return total

    def _column(self, residue: int, powers: Sequence[int]) -> int:
        return self._columns.setdefault((residue, tuple(powers)), len(self._columns))

    def _add(self, monomial: Element) -> bool:
        """Whether its sequence is independent of those before it."""
        terms = ((r, term) for r, value in enumerate(self.on_classes(monomial)) for term in _laurent_terms(value))
        row = {self._column(residue, powers[:-1]): c for residue, (powers, c) in terms}
        is_new = self._span.add(row | {_TAGS + len(self._monomials): ONE}) is None
        self._monomials += [monomial] * is_new
        return is_new

    def _raise_degree(self) -> None:
        """The multiples of a monomial that is not needed are not needed either."""
        variables = self.wider.generators[1:]
        factors = [*variables, *(1 / v for v in variables if (v.shift() / v).is_constant())]
        products = dict.fromkeys(monomial * factor for factor in factors for monomial in self._newest)
        self._newest = [monomial for monomial in products if self._add(monomial)]
        assert self._newest  # with the powers of each determinant, the variables generate all powers
        require_within("degree_bound", len(self._monomials), "the number of products of the sequences")


def _laurent_terms(value: Element) -> Iterator[tuple[tuple[int, ...], Element]]:
    lowest = value.denominator.degrees()
    polynomial = value * value.ring.monomial(lowest)
    assert polynomial.is_polynomial()
    for monomial, c in polynomial.terms().items():
        yield tuple(a - b for a, b in zip(monomial, lowest, strict=True)), value.ring(c)
