"""The basis in which a general solution shows a set of conjugate solutions."""

from __future__ import annotations

import sympy as sp

from hypframe.algebra import Element, Ring
from hypframe.algebra.number_fields.extensions import conjugate_rings, coordinates, power_basis, trace
from hypframe.forms.exact.terms import Term
from hypframe.forms.writing.rotations import rotation_of
from hypframe.recurrences.unrolling.constants import Constants
from hypframe.symbolic.values import to_expr


class FreeShare:
    """New constants for the conjugates of hyp(ratio)·scale.

    Either each conjugate has its own constant, or the constants multiply the traces of a basis of the field.
    """

    def __init__(
        self, constants: Constants, base: Ring, ratio: Element, scale: Element, may_split: bool, exponential: bool
    ) -> None:
        ring, degree = ratio.ring, ratio.ring.degree // base.degree
        self._constants, self._base, self._ratio, self._scale = constants, base, ratio, scale
        self.symbols = [constants.new_symbol() for _ in range(degree)]
        rotation = None if exponential else rotation_of(ratio, base)
        self._conjugates = (
            conjugate_rings(ring, base) if may_split and (exponential or (degree == 2 and not rotation)) else []
        )
        # Constant j stands as units[j]·symbols[j] before the trace of basis[j] times the solution.
        self._units: list[sp.Expr] = [sp.S.One] * degree
        self._basis = [] if self._conjugates else power_basis(ring, base)
        if rotation:
            # With α = a + ib, the traces of α^n/2 and of α^n/(2ib) are the cosine, and the sine divided by b.
            imaginary = rotation.constant - trace(rotation.constant, base) / 2
            self._units, self._basis = [sp.S.One, rotation.imaginary], [ring.one / 2, 1 / (2 * imaginary)]

    def terms(self) -> list[Term]:
        if self._conjugates:
            pairs = zip(self.symbols, self._conjugates, strict=True)
            return [Term(c, ring.adopt(self._ratio), (), ring.adopt(self._scale), True) for c, ring in pairs]
        triples = zip(self.symbols, self._units, self._basis, strict=True)
        return [Term(c * unit, self._ratio, (), self._scale * b) for c, unit, b in triples]

    def trace_with(self, element: Element) -> sp.Expr:
        """The sum over the conjugates of their amounts times `element`, in SymPy."""
        element = element * self._scale
        if self._conjugates:
            return sp.Add(
                *(c * to_expr(ring.adopt(element)) for c, ring in zip(self.symbols, self._conjugates, strict=True))
            )
        triples = zip(self.symbols, self._units, self._basis, strict=True)
        return sp.Add(*(c * unit * to_expr(trace(element * b, self._base)) for c, unit, b in triples))

    def absorbs(self, outer: sp.Expr, amount: Element) -> bool:
        """Whether the constants take in outer times the trace of amount·hyp(ratio)."""
        multiple = amount / self._scale
        if self._conjugates:
            shares = [to_expr(ring.adopt(multiple)) for ring in self._conjugates]
        elif self._units[-1] == 1 and self._basis[0] == 1:
            shares = list(map(to_expr, coordinates(multiple, self._base)))
        else:  # the two members of this basis are orthogonal under the trace
            shares = [
                to_expr(trace(multiple / b, self._base) / 2) / unit
                for unit, b in zip(self._units, self._basis, strict=True)
            ]
        return self._constants.absorb({c: outer * share for c, share in zip(self.symbols, shares, strict=True)})
