"""The Gaussian binomial coefficient as a SymPy function."""

from __future__ import annotations

import sympy as sp
from sympy.printing.printer import Printer

from hypframe.base.storing import stored
from hypframe.symbolic.functions import QPochhammer
from hypframe.symbolic.numerics import gaussian_binomial


@stored
class QBinomial(sp.Function):
    """`QBinomial(n, k, q)` is (q; q)_n/((q; q)_k·(q; q)_(n-k)). For an integer k it has a value at any n.

    Examples:
        >>> QBinomial(4, 2, 2), QBinomial(4, 2, 1), QBinomial(4, 5, 2)
        (35, 6, 0)
    """

    nargs = 3

    @classmethod
    def eval(cls, top: sp.Expr, bottom: sp.Expr, q: sp.Expr) -> sp.Expr | None:
        """Multiply out when the bottom is an integer."""
        if q == 1:
            return sp.binomial(top, bottom)
        if not bottom.is_Integer:
            return None
        return QPochhammer(q ** (top - bottom + 1), q, bottom) / QPochhammer(q, q, bottom) if bottom >= 0 else sp.S.Zero

    _imp_ = staticmethod(gaussian_binomial)

    def _latex(self, printer: Printer, exp: str | None = None) -> str:
        top, bottom, q = map(printer._print, self.args)
        return rf"\genfrac{{[}}{{]}}{{0pt}}{{}}{{{top}}}{{{bottom}}}_{{{q}}}" + (f"^{{{exp}}}" if exp else "")


def without_q_binomials(expr: sp.Expr) -> sp.Expr:
    """In q-factorials."""

    def quotient(top: sp.Expr, bottom: sp.Expr, q: sp.Expr) -> sp.Expr:
        return QPochhammer(q, q, top) / (QPochhammer(q, q, bottom) * QPochhammer(q, q, top - bottom))

    return expr.replace(QBinomial, quotient)
