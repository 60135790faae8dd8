"""The entry point for sums."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import sympy as sp

from hypframe.base.errors import InputError, UndecidedError
from hypframe.base.locking import exclusive
from hypframe.base.types import Expr, ValueLike, VariableLike
from hypframe.forms.regions.defects import bottom_of
from hypframe.reading.sums import Limit, PosedSum, read_sum
from hypframe.sums.closing.evaluation import Evaluated
from hypframe.sums.closing.free_tops import at_given_tops, needs_integers, with_free_tops
from hypframe.sums.closing.inner_sums import require_valid_inside
from hypframe.sums.closing.integer_symbols import in_bottoms, in_limits, inside, jumps
from hypframe.sums.closing.readings import antidifference, evaluated, only_generic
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
    own = last.value.xreplace(posed.originals)
    if own.has(sp.nan, sp.zoo):
        raise only_generic(last.value, posed.originals)
    return with_own_harmonics(own)


class Step(NamedTuple):
    """One summation sign. `value` includes the factors before it, and is None if there is no closed form."""

    summand: Expr
    limit: Limit
    found: Evaluated | None  # None for an indefinite sum
    first: int
    value: Expr | None
    # Where the summand has been given free tops, `value` is `generic` at these numbers.
    tops: tuple[tuple[sp.Symbol, Expr], ...] = ()
    generic: Expr | None = None


def steps(posed: PosedSum) -> list[Step]:
    """From the inside out."""
    if not posed.limits:
        raise InputError("a sum needs its limits, such as (k, 0, n)")
    indices = in_limits(posed.limits)
    declared = {symbol for symbol, own in posed.originals.items() if own.is_integer}
    integers = (declared | needs_integers(posed.summand, indices) | in_bottoms(posed.summand)) - indices
    jumping = {factor for factor, _ in jumps(posed.summand, inside(posed.limits, integers), integers)}
    if jumping and (taken := steps_with_free_tops(posed, jumping, integers)):
        return taken
    *_, last = taken = list(_generic_steps(posed, integers))
    proved = {*last.found.posed.generic, last.found.posed.n} if last.found else set()
    for factor in sp.ordered(jumping):
        if unproved := (integers & bottom_of(factor).free_symbols) - proved:
            names = ", ".join(sorted(map(str, unproved)))
            raise UndecidedError(
                f"{factor} jumps at integer values of {names}, and no form is found that does the same"
            )
    return taken


def steps_with_free_tops(posed: PosedSum, jumping: set[Expr], integers: set[sp.Symbol]) -> list[Step]:
    """With generic tops in the jumping factors; none unless the form is continuous where those get their values.

    At integers, each term is continuous in the tops, and so the sum is the limit of that form.
    """
    summand, tops = with_free_tops(posed.summand, jumping)
    try:
        *inner, last = _generic_steps(posed._replace(summand=summand), integers)
    except (InputError, UndecidedError):
        return []
    integers = integers | in_limits(posed.limits)
    if last.value is None or (value := at_given_tops(last.value, tops, integers)) is None:
        return []
    return [*inner, last._replace(value=value, tops=tuple(tops.items()), generic=last.value)]


def _generic_steps(posed: PosedSum, integers: set[sp.Symbol]) -> Iterator[Step]:
    value: Expr | None = posed.summand
    for depth, limit in enumerate(posed.limits, 1):
        assert value is not None  # an inner sum without a closed form was refused
        k, outer = limit.symbol, posed.limits[depth:]
        if limit.low is None and outer:
            raise InputError(f"the inner sum over {k} needs its bounds")
        if limit.low is None:
            yield Step(value, limit, None, 0, antidifference(value, k, integers))
            return
        outside, summand = value.as_independent(k, as_Add=False) if outer else (sp.S.One, value)
        try:
            found = evaluated(summand, limit, () if outer else integers)
        except InputError as error:
            if depth == 1:
                raise
            raise UndecidedError(f"the inner sums come to {value}, and for that, {error}") from None
        first = int(not outer and bool(posed.originals.get(found.posed.n, found.posed.n).is_positive))
        form = None if found.form is None else found.as_expr(first)
        if outer:
            require_valid_inside(found.posed, form, outer)
        value = None if form is None else outside * form
        yield Step(summand, limit, found, first, value)
