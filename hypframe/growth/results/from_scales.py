"""The expansion of a formula that has no recurrence, such as n^n/n!, from those of its parts."""

from __future__ import annotations

from collections import defaultdict
from contextlib import suppress

import sympy as sp

from hypframe.algebra.number_fields.balls import working_digits
from hypframe.base.errors import UndecidedError
from hypframe.growth.numbers import Enclosed, ball_of, float_of, parameters_in, written_out
from hypframe.growth.quantities import Quantity
from hypframe.growth.results.constants import AsymptoticConstant
from hypframe.growth.results.writing import Formula, WrittenTerm, disc_around
from hypframe.growth.scales.expansions import Summand, TooShort
from hypframe.growth.scales.scale import LINEAR, LOG, ONE, GrowthScale
from hypframe.symbolic.printing import plain

_TERMS_PER_ORDER = (1, 2, 4, 8)  # roots and logarithms put further terms between the whole powers of n


def formula_of(quantity: Quantity, order: int, digits: int, working: int) -> Formula:
    """Its constants are shown with these `digits`, and computed with the `working` ones."""
    n, terms = quantity.n, _terms(quantity, order, working)
    if not terms:
        return Formula((), (), sp.S.Zero, (), ())
    alike: dict[GrowthScale, list[Summand]] = defaultdict(list)
    for scale, c in terms:
        alike[_fast_part(scale)].append((scale, written_out(c)))
    written, constants = [], list[AsymptoticConstant]()
    with working_digits(working + 20):
        for fast, own in alike.items():
            # A sum of powers is written term by term, and anything else as its first term times a series.
            for (first, c), *later in ([term] for term in own) if fast == ONE else [own]:
                growth = _function_of(first, n)
                constants.append(_constant(c, growth, digits))
                series = (_shown(d / c, digits) * scale.times(first.inverse()).modulus_at(n) for scale, d in later)
                written.append((first, WrittenTerm(sp.S.One, constants[-1].value, growth, (sp.S.One, *series))))
    top = terms[0][0]
    leading = [term._replace(series=(sp.S.One,)) for scale, term in written if not scale.compared(top)]
    envelope = _without_logarithms(top).modulus_at(n)
    return Formula(tuple(term for _, term in written), tuple(leading), envelope, tuple(constants), ())


def _terms(quantity: Quantity, order: int, digits: int) -> list[Summand]:
    """Those above n^-order times the first, up to logarithms."""
    for count in _TERMS_PER_ORDER:
        expand = quantity.expander(count * order + 1, digits)
        with suppress(TooShort):
            value = expand(quantity.expr)
            if quantity.doubts(digits) or expand.has_assumed_a_zero:
                raise UndecidedError(f"terms of {plain(quantity.expr)} vanish to {digits} digits, but not provably")
            if not value.leading():
                return []
            floor = _without_logarithms(value.terms[0][0]).times(GrowthScale.power_of_n(-order))
            if value.error is None or _without_logarithms(value.error).compared(floor) <= 0:
                return [term for term in value.terms if _without_logarithms(term[0]).compared(floor) > 0]
    raise UndecidedError(
        f"the first {expand.length} terms of {plain(quantity.expr)} do not reach a relative error {quantity.n}^-{order}"
    )


def _without_logarithms(scale: GrowthScale) -> GrowthScale:
    return GrowthScale(tuple(part for part in scale.size if part[0] >= LOG))


def _fast_part(scale: GrowthScale) -> GrowthScale:
    return GrowthScale(tuple(part for part in scale.size if part[0] > LOG), scale.phase)


def _function_of(scale: GrowthScale, n: sp.Symbol) -> sp.Expr:
    if not scale.phase:
        return scale.modulus_at(n)
    if not scale.has_the_phase_of(GrowthScale(phase=((LINEAR, sp.pi),))):
        raise UndecidedError("a formula without a recurrence may change its sign as (-1)^n does, but not oscillate")
    return (-1) ** n * scale.modulus_at(n)


def _constant(value: sp.Expr, term: sp.Expr, digits: int) -> AsymptoticConstant:
    ball = ball_of(value)
    center, radius = disc_around(ball, bool(ball.imag.is_zero()))
    if value.has(Enclosed) and center is not None and radius is not None and not radius * 10**digits < abs(center):
        raise UndecidedError(f"the constant of {plain(term)} loses its digits by cancellation")
    return AsymptoticConstant(_shown(value, digits), term, not value.has(Enclosed), center, radius, sp.S.One)


def _shown(value: sp.Expr, digits: int) -> sp.Expr:
    if not value.has(Enclosed):
        return sp.expand_mul(value)
    if parameters_in(value):
        return value.xreplace({own: float_of(ball_of(own), digits) for own in value.atoms(Enclosed)})
    return float_of(ball_of(value), digits)
