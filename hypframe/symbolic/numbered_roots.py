"""Roots of polynomials for results that users evaluate. SymPy takes seconds for 80 digits of a complex `CRootOf`."""

from __future__ import annotations

import cmath

import sympy as sp

from hypframe.algebra import Ring
from hypframe.algebra.number_fields.extensions import earlier_ring, with_root_values
from hypframe.base.storing import stored
from hypframe.symbolic.values import root_value

_GUARD_DIGITS = 10


@stored
class ComplexRootOf(sp.CRootOf):
    """SymPy's `CRootOf`, and equal to it, but `evalf` uses the secant method in place of bisection."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, sp.CRootOf) and (self.poly, self.index) == (other.poly, other.index)

    __hash__ = sp.CRootOf.__hash__  # it depends on the name of the class, which is the same

    @sp.cacheit
    def _eval_evalf(self, prec: int) -> sp.Expr:
        return self.eval_approx(prec // 3 + _GUARD_DIGITS)


def with_quick_roots(ring: Ring) -> Ring:
    """A copy of the ring in which the adjoined roots are the same numbers, as radicals or as `ComplexRootOf`."""
    values, level = [], ring
    while level.adjunction is not None:
        value = root_value(level)
        values.append(value.xreplace({root: _quick(root) for root in value.atoms(sp.CRootOf)}))
        level = level.adjunction.parent
    return with_root_values(ring, earlier_ring(ring), reversed(values))


def _quick(root: sp.CRootOf) -> sp.Expr:
    """The roots of a·z^k + b differ in their arguments, which are multiples of π/k."""
    lead, *middle, last = root.poly.all_coeffs()
    if any(middle):
        return ComplexRootOf(root.poly, root.index)
    degree = len(middle) + 1
    turns = round(cmath.phase(complex(root.eval_approx(_GUARD_DIGITS))) * degree / cmath.pi)
    return abs(last / lead) ** sp.Rational(1, degree) * (-1) ** sp.Rational(turns, degree)
