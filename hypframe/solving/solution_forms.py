"""The closed form of one hypergeometric solution."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from hypframe.algebra import Element, Ring
from hypframe.algebra.polynomials.fractions import without_content
from hypframe.core.difference_ring import DifferenceRing
from hypframe.core.orbits import Ratio
from hypframe.forms.exact.form import Branch, Form
from hypframe.forms.exact.products import normal_product
from hypframe.forms.exact.terms import Term
from hypframe.forms.writing.arrangement import leading_constant, stray_constant
from hypframe.forms.writing.hypergeometric import spelled
from hypframe.forms.writing.notation import Notation
from hypframe.forms.writing.powers import with_joined_powers
from hypframe.forms.writing.writer import stray_constant_of, written


class SolutionForm:
    """scale·hyp(ratio)·entries, where hyp is 1 at `start`, read in a conjugate `ring`.

    Attributes:
        scale: The constant with which the first entry that is not zero shows no stray one.
    """

    def __init__(self, field: DifferenceRing, ratio: Ratio, entries: Sequence[Element], ring: Ring, start: int) -> None:
        self._notation = Notation.of(Branch(field, ring, start, start))
        own = [ring.adopt(entry) for entry in entries]
        first = next(position for position, entry in enumerate(own) if entry)
        vector = without_content(own, ring) if own[1:] else [ring.one]
        self._vector = [entry / leading_constant(vector[first]) for entry in vector]
        primes = {ring.adopt(prime.value): power for prime, power in ratio.factors.items()}
        product = normal_product(field, ring.adopt(ratio.value), start, primes).times(own[first] / self._vector[first])
        self.scale = 1 / stray_constant(product, self._notation.branch)
        self._factor = spelled(sp.S.One, product.times(self.scale), self._notation)

    def entries(self) -> list[sp.Expr]:
        return [self._written(self._factor.rational * entry, self._factor.special) for entry in self._vector]

    def factor_and_vector(self) -> tuple[sp.Expr, list[sp.Expr]]:
        """What all entries share, and the polynomials that it multiplies."""
        return self._written(self._factor.rational, self._factor.special), list(map(self._written, self._vector))

    def _written(self, function: Element, times: sp.Expr = sp.S.One) -> sp.Expr:
        return with_joined_powers(self._notation.value(function, times))


class FormInSequences:
    """The same over a tower, whose variables are written as the sequences that they stand for."""

    def __init__(
        self, field: DifferenceRing, ratio: Element, entries: Sequence[Element], ring: Ring, start: int
    ) -> None:
        self._branch, self._ratio = Branch(field, ring, start, start), ring.adopt(ratio)
        self._vector = [ring.adopt(entry) for entry in entries]
        first = Term(sp.S.One, self._ratio, (), next(filter(None, self._vector)))
        self.scale = 1 / stray_constant_of(first, self._branch)

    def entries(self) -> list[sp.Expr]:
        return [self._written(self._ratio, self.scale * entry) for entry in self._vector]

    def factor_and_vector(self) -> tuple[sp.Expr, list[sp.Expr]]:
        one = self._branch.base.one
        return self._written(self._ratio, self.scale), [self._written(one, entry) for entry in self._vector]

    def _written(self, ratio: Element, rational: Element) -> sp.Expr:
        return written(Form((self._branch.with_terms([Term(sp.S.One, ratio, (), rational)]),)))
