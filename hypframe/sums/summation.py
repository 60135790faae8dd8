"""The entry point for sums."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from hypframe.base.locking import exclusive
from hypframe.base.types import Expr, ValueLike, VariableLike
from hypframe.reading.sums import read_sum
from hypframe.sums.closing.readings import only_generic
from hypframe.sums.closing.special_cases import SumFamily
from hypframe.sums.infinite.series import SeriesValue
from hypframe.sums.infinite.sums import steps_or_series
from hypframe.symbolic.twins import with_twins


@exclusive()
def summation(f: ValueLike, *limits: VariableLike | Sequence[ValueLike], cases: bool = False) -> Expr:
    """The closed form of a sum of hypergeometric terms, proved by creative telescoping.

    Args:
        f: The summand, as text or in SymPy. Or the whole sum, such as "Sum(binomial(n,k), (k, 0, n))".
        *limits: (k, low, high) or "k=low..high", with bounds that are linear in n, floors of that, or infinite.
            Several run from the inside out. A bare k asks for the T with T(k + 1) - T(k) = f.
        cases: Give a `Piecewise` that is right at the special values of the parameters too.

    Returns:
        A SymPy expression in the style of `rsolve`. It is right at each n ≥ 0 at which the sum has a value, with a
        `Piecewise` for exceptional early ones. An empty sum is 0. At special values of other symbols it is right,
        or has no value.

    Raises:
        NoClosedFormError: If it is proved that there is none. Its `recurrence` is the least one of the sum.

    Examples:
        >>> summation("(-1)^k*binomial(2n,k)^3", ("k", 0, "2n"))
        (-1)**n*factorial(3*n)/factorial(n)**3
        >>> summation("k*k!", "k")
        factorial(k)
    """
    posed = read_sum(f, limits)
    if isinstance(found := steps_or_series(posed, cases), SeriesValue):
        value = found.as_expr()
    else:
        family = SumFamily(posed, cases, taken=found)
        value = family.with_cases(family.special_cases())
    own = value.xreplace(posed.originals)
    if own.has(sp.zoo) or own == sp.nan:
        raise only_generic(value, posed.originals)
    return with_twins(own)
