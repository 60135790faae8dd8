"""The entry point for sums."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

import sympy as sp

from hypframe.base.errors import InputError, UndecidedError
from hypframe.base.locking import exclusive
from hypframe.base.types import Expr, ValueLike, VariableLike
from hypframe.reading.sums import PosedSum, read_sum
from hypframe.sums.closing.as_series import summed_with
from hypframe.sums.closing.numeric_ranges import with_numeric_bounds, with_numeric_ranges_first
from hypframe.sums.closing.readings import only_generic
from hypframe.sums.closing.special_cases import SumFamily
from hypframe.sums.closing.steps import Step
from hypframe.sums.infinite.series import SeriesValue
from hypframe.sums.infinite.sums import steps_or_series
from hypframe.symbolic.twins import with_twins


@exclusive()
def summation(
    f: ValueLike, *limits: VariableLike | Sequence[ValueLike], cases: bool = False, special: bool = False
) -> Expr:
    """The closed form of a sum or an infinite series, with a proof.

    Args:
        f: The summand, as text or in SymPy. Or the whole sum, such as "Sum(binomial(n,k), (k, 0, n))".
        *limits: (k, low, high) or "k=low..high", with bounds that are linear in n, floors of that, or infinite.
            Several run from the inside out. A bare k asks for the T with T(k + 1) - T(k) = f.
        cases: Give a `Piecewise` that is right at the special values of the parameters too.
        special: Where there is no closed form, look for one in orthogonal polynomials, Bessel functions and `hyper`.

    Returns:
        A SymPy expression in the style of `rsolve`. It is right at each n ≥ 0 at which the sum has a value, with a
        `Piecewise` for exceptional early ones. An empty sum is 0. At special values of other symbols it is right,
        or has no value. A series with parameters has its condition of convergence in a `Piecewise`. One that grows
        is oo or -oo, and one that converges without a known closed form is a `Sum` that `N` evaluates.

    Raises:
        NoClosedFormError: If it is proved that there is none. Its `recurrence` is the least one of the sum.
        InputError: If a series diverges without tending to oo or -oo.

    Examples:
        >>> summation("(-1)^k*binomial(2n,k)^3", ("k", 0, "2n"))
        (-1)**n*factorial(3*n)/factorial(n)**3
        >>> summation("k*k!", "k")
        factorial(k)
        >>> summation("harmonic(k)^2/k^2", "k=1..oo")
        17*pi**4/360
    """
    posed = read_sum(f, limits)
    return summed_with(special, posed, lambda: _value(posed, cases))


def _value(posed: PosedSum, cases: bool) -> Expr:
    posed, found = taken(posed, cases)
    if isinstance(found, SeriesValue):
        value = found.as_expr()
    else:
        family = SumFamily(posed, cases, taken=found)
        value = family.with_cases(family.special_cases())
    own = value.xreplace(posed.originals)
    if own.has(sp.zoo) or own == sp.nan:
        raise only_generic(value, posed.originals)
    return with_twins(own)


def taken(posed: PosedSum, is_complete: bool) -> tuple[PosedSum, list[Step] | SeriesValue]:
    """The sum as it was taken, and what came of it. A fixed number of terms is added up, whatever the summand."""
    try:
        found = steps_or_series(posed, is_complete)
    except (InputError, UndecidedError):
        if (moved := with_numeric_ranges_first(with_numeric_bounds(posed))) == posed:
            raise
        return moved, steps_or_series(moved, is_complete)
    is_open = isinstance(found, list) and (found[-1].value is None or found[-1].value.has(sp.Sum))
    if is_open and (moved := with_numeric_ranges_first(posed)) != posed:
        with suppress(InputError, UndecidedError):
            if isinstance(other := steps_or_series(moved, is_complete), list) and other[-1].value is not None:
                return moved, other
    return posed, found
