"""The Gaussian binomial coefficient as a SymPy function."""

from __future__ import annotations

import sympy as sp
from sympy.printing.printer import Printer

from hypframe.base.storing import stored
from hypframe.symbolic.at_infinity import WithLimit
from hypframe.symbolic.functions import QPochhammer
from hypframe.symbolic.numerics import gaussian_binomial


@stored
class QBinomial(WithLimit, sp.Function):
    """`QBinomial(n, k, q)` is (q; q)_n/((q; q)_k·(q; q)_(n-k)). For an integer k it has a value at any n.

    Examples:
        >>> QBinomial(4, 2, 2), QBinomial(4, 2, 1), QBinomial(4, 5, 2)
        (35, 6, 0)
    """

    nargs = 3

    @classmethod
    def eval(cls, top: sp.Expr, bottom: sp.Expr, q: sp.Expr) -> sp.Expr | None:
        """Multiply out once the top and the bottom are numbers."""
        if q == 1:
            return sp.binomial(top, bottom)
        if not bottom.is_Integer or (bottom > 0 and top.free_symbols):
            return None
        if bottom < 0 or (top.is_Integer and 0 <= top < bottom):
            return sp.S.Zero
        if top.is_Integer and top > 0 and not (q.is_Rational and q != -1):
            # As a product of cyclotomic polynomials, it has its value also at the roots of unity.
            z, n, k = sp.Dummy(), int(top), int(bottom)
            orders = (d for d in range(2, n + 1) if n % d < k % d)
            return sp.Mul(*(sp.cyclotomic_poly(d, z).xreplace({z: q}) for d in orders))
        return QPochhammer(q ** (top - bottom + 1), q, bottom) / QPochhammer(q, q, bottom)

    _imp_ = staticmethod(gaussian_binomial)

    def _indices(self) -> tuple[sp.Expr, ...]:
        return self.args[:2]

    def _latex(self, printer: Printer, exp: str | None = None) -> str:
        top, bottom, q = map(printer._print, self.args)
        return rf"\genfrac{{[}}{{]}}{{0pt}}{{}}{{{top}}}{{{bottom}}}_{{{q}}}" + (f"^{{{exp}}}" if exp else "")


def without_q_binomials(expr: sp.Expr) -> sp.Expr:
    """In q-factorials."""

    def quotient(top: sp.Expr, bottom: sp.Expr, q: sp.Expr) -> sp.Expr:
        return QPochhammer(q, q, top) / (QPochhammer(q, q, bottom) * QPochhammer(q, q, top - bottom))

    return expr.replace(QBinomial, quotient)
