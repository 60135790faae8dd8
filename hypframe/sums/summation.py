"""The entry point for sums."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import sympy as sp

from hypframe.base.errors import InputError, UndecidedError
from hypframe.base.locking import exclusive
from hypframe.base.types import Expr, ValueLike, VariableLike
from hypframe.reading.sums import Limit, PosedSum, read_sum
from hypframe.sums.closing.evaluation import Evaluated
from hypframe.sums.closing.inner_sums import require_valid_inside
from hypframe.sums.closing.integer_symbols import hides_poles, in_bottoms
from hypframe.sums.closing.readings import antidifference, evaluated, only_generic, with_integer_bottoms
from hypframe.symbolic.harmonic import with_own_harmonics


@exclusive()
def summation(f: ValueLike, *limits: VariableLike | Sequence[ValueLike]) -> Expr:
    """The closed form of a sum of hypergeometric terms, proved by creative telescoping.

    Args:
        f: The summand, as text or in SymPy. Or the whole sum, such as "Sum(binomial(n,k), (k, 0, n))".
        *limits: (k, low, high) or "k=low..high", with bounds that are linear in n, floors of that, or infinite.
            Several run from the inside out. A bare k asks for the T with T(k + 1) - T(k) = f.

    Returns:
        A SymPy expression in the style of `rsolve`. It is right at each n ≥ 0 at which the sum has a value, with a
        `Piecewise` for exceptional early ones. An empty sum is 0. Other symbols are generic parameters.

    Raises:
        NoClosedFormError: If it is proved that there is none. Its `recurrence` is the least one of the sum.

    Examples:
        >>> summation("(-1)^k*binomial(2n,k)^3", ("k", 0, "2n"))
        (-1)**n*factorial(3*n)/factorial(n)**3
        >>> summation("k*k!", "k")
        factorial(k)
    """
    posed = read_sum(f, limits)
    *_, last = steps(posed)
    if last.value is None:
        assert last.found is not None
        raise last.found.denial(posed.originals)[1]
    return _in_own_symbols(last.value, posed)


class Step(NamedTuple):
    """One summation sign. `value` includes the factors before it, and is None if there is no closed form."""

    summand: Expr
    limit: Limit
    found: Evaluated | None  # None for an indefinite sum
    first: int
    value: Expr | None


def steps(posed: PosedSum) -> Iterator[Step]:
    """From the inside out."""
    if not posed.limits:
        raise InputError("a sum needs its limits, such as (k, 0, n)")
    value: sp.Expr | None = posed.summand
    for depth, limit in enumerate(posed.limits, 1):
        assert value is not None  # an inner sum without a closed form was refused
        k, outer = limit.symbol, posed.limits[depth:]
        if limit.low is None and outer:
            raise InputError(f"the inner sum over {k} needs its bounds")
        if limit.low is None:
            yield Step(value, limit, None, 0, antidifference(value, k))
            return
        outside, inside = value.as_independent(k, as_Add=False) if outer else (sp.S.One, value)
        try:
            found = evaluated(inside, limit)
        except InputError as error:
            if depth == 1:
                raise
            raise UndecidedError(f"the inner sums come to {value}, and for that, {error}") from None
        if not outer and found.form is not None and (bottoms := in_bottoms(inside) - _in_limits(posed)):
            found = with_integer_bottoms(found, inside, limit, bottoms)
        first = int(not outer and bool(posed.originals.get(found.posed.n, found.posed.n).is_positive))
        form = None if found.form is None else found.as_expr(first)
        if outer:
            require_valid_inside(found.posed, form, outer)
        value = None if form is None else outside * form
        yield Step(inside, limit, found, first, value)


def _in_limits(posed: PosedSum) -> set[sp.Symbol]:
    return {symbol for limit in posed.limits for part in limit if part is not None for symbol in part.free_symbols}


def _in_own_symbols(value: Expr, posed: PosedSum) -> Expr:
    """Parameters were generic, also those that are evidently meant as integers."""
    integers = {symbol for symbol, own in posed.originals.items() if own.is_integer}
    integers = (integers | in_bottoms(posed.summand)) - _in_limits(posed)
    own = value.xreplace(posed.originals)
    if own.has(sp.nan, sp.zoo) or hides_poles(value, posed.summand, integers):
        raise only_generic(value, integers or posed.originals)
    return with_own_harmonics(own)
