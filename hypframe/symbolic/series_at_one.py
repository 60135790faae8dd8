"""The numerical value of a hypergeometric series at the argument 1, where it converges only like a power."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate

import mpmath
import sympy as sp

from hypframe.base.locking import exclusive


@exclusive()
def series_at_one(uppers: Sequence[sp.Expr], lowers: Sequence[sp.Expr], bits: int) -> sp.Expr:
    """The first terms are added up. If R is the ratio of the terms, the rest is g(k) times the k-th term.

    Here g(k) - R(k)·g(k + 1) = 1, so g has an expansion Σ c_j·k^(1 - j), whose terms fall fast for a large k.
    """
    size = int(max(abs(sp.N(value)) for value in (*uppers, *lowers))) + 1
    with mpmath.workprec(2 * bits + 16 * size + 50):
        digits, length, count = mpmath.mp.dps, bits // 2 + 10, 8 * size**2 + bits + 20
        above, below = ([mpmath.mpmathify(sp.N(v, digits)) for v in own] for own in (uppers, [*lowers, sp.S.One]))
        total, term = mpmath.mpf(0), mpmath.mpf(1)
        for k in range(count):
            total += term
            term *= mpmath.fprod(a + k for a in above) / mpmath.fprod(b + k for b in below)
        # The series in u = 1/k of R·(1 + u)^(1 - j), from j = 0 on.
        series = [mpmath.mpf(1), *[mpmath.mpf(0)] * length]
        for a in (*above, 1):
            series = [c + a * earlier for c, earlier in zip(series, [0, *series], strict=False)]
        for b in below:
            series = list(accumulate(series, lambda earlier, c, b=b: c - b * earlier))  # type: ignore[misc]
        residual = [mpmath.mpf(1), *[mpmath.mpf(0)] * (length - 1)]
        for j in range(length):
            coefficient = -residual[0] / series[1]
            total += term * coefficient * mpmath.mpf(count) ** (1 - j)
            residual = [r + coefficient * c for r, c in zip(residual[1:], series[2:], strict=False)]
            series = list(accumulate(series, lambda earlier, c: c - earlier))
        return sp.Float(total.real, bits // 3 + 1) + sp.I * sp.Float(total.imag, bits // 3 + 1)
