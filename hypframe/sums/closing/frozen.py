"""Sums in which n also stands where only a constant may, as in cos(2πk/n), (1 + 1/n)^k or k·log(n).

The angle, the base or the factor is taken for a parameter. The sum is continuous in it, so the form for general
values holds at each n at which none of its denominators vanishes.
"""

from __future__ import annotations

from functools import reduce

import sympy as sp

from hypframe.forms.constants.zero_test import decide_zero
from hypframe.forms.writing.combinations import shorter
from hypframe.forms.writing.powers import with_joined_powers
from hypframe.symbolic.finite_values import gaps_of
from hypframe.symbolic.values import fresh_symbol

_FINEST_EXACT = 6  # part of π whose cosine is taken as an algebraic number
Meanings = dict[sp.Symbol, sp.Expr]


def with_frozen_constants(summand: sp.Expr, k: sp.Symbol, n: sp.Symbol) -> tuple[sp.Expr, Meanings]:
    """The summand with new symbols, and what those stand for."""
    names: dict[sp.Expr, sp.Symbol] = {}

    def named(constant: sp.Expr) -> sp.Symbol:
        return names.setdefault(constant, fresh_symbol("t", summand, n, *names.values()))

    def is_frozen(angle: sp.Expr, moving: sp.Expr) -> bool:
        return _falls(angle, n) or (angle == sp.pi and moving.has(k) and has_a_fine_angle(summand, k))

    def frozen(call: sp.Expr) -> sp.Expr:
        base, exponent = call.as_base_exp()
        is_awkward = base.has(n, sp.fibonacci, sp.lucas)  # no ring holds fibonacci(m) as a constant
        if isinstance(call, sp.Pow) and is_awkward and not base.has(k) and exponent.has(k, n):
            return named(base) ** exponent
        if isinstance(call, sp.Pow) and base.is_positive and _falls(exponent.diff(k), n):
            return frozen(sp.exp(exponent * sp.log(base)))
        if not isinstance(call, (sp.sin, sp.cos, sp.exp)):
            return call
        terms = (term.as_coeff_Mul(rational=True) for term in sp.Add.make_args(sp.expand(call.args[0])))
        parts = ((c, *rest.as_independent(k, as_Add=False)) for c, rest in terms)
        total = sp.Add(*(c * (named(own) if is_frozen(own, moving) else own) * moving for c, own, moving in parts))
        return call.func(total) if total.has(*names.values()) else call

    def with_frozen_factor(term: sp.Expr) -> sp.Expr:
        factors = sp.Mul.make_args(term)
        own, others = sp.sift(factors, lambda f: f.has(n) and not (f.has(k) or f.is_rational_function(n)), binary=True)
        return sp.Mul(named(sp.Mul(*own)), *others) if own else term

    changed = sp.Add(*map(with_frozen_factor, sp.Add.make_args(summand))).replace(
        lambda part: isinstance(part, (sp.Pow, sp.sin, sp.cos, sp.exp)), frozen
    )
    return changed, {symbol: constant for constant, symbol in names.items()}


def has_a_fine_angle(summand: sp.Expr, k: sp.Symbol) -> bool:
    """As in cos(k·π/180). That cosine has the degree 48, so a general angle is much cheaper."""
    turns = (sp.expand(wave.args[0]).diff(k) / sp.pi for wave in summand.atoms(sp.sin, sp.cos))
    return any(isinstance(turn, sp.Rational) and turn.q > _FINEST_EXACT for turn in turns)


def thawed(form: sp.Expr, meanings: Meanings, n: sp.Symbol) -> sp.Expr:
    """With the meanings put back. Whole multiples of π leave the angles, as in sin(2πn/(2n + 1)) = sin(π/(2n + 1))."""

    def reduced(wave: sp.Expr) -> sp.Expr:
        turns = wave.args[0] / sp.pi
        is_rational = turns.free_symbols == {n} and turns.is_rational_function(n) and not turns.has(sp.pi)
        return wave.func(sp.expand_mul(sp.pi * sp.apart(turns, n), deep=False)) if is_rational else wave

    whole = with_joined_powers(form.xreplace(meanings).replace(sp.exp, _as_power))
    if not sp.Tuple(*meanings.values()).has(n):
        return whole
    in_small_angles = whole.replace(lambda part: isinstance(part, (sp.sin, sp.cos)), reduced)
    ways = [whole, sp.factor(whole), sp.factor(in_small_angles), sp.factor(sp.expand_trig(in_small_angles))]
    return reduce(shorter, ways)


def _as_power(exponent: sp.Expr) -> sp.Expr:
    """exp(log(2)/n) is 2^(1/n)."""
    logarithm = next((f for f in sp.Mul.make_args(exponent) if isinstance(f, sp.log)), None)
    return sp.exp(exponent) if logarithm is None else logarithm.args[0] ** (exponent / logarithm)


def _falls(angle: sp.Expr, n: sp.Symbol) -> bool:
    """Whether it is a constant over a linear form in n."""
    return angle.has(n) and not sp.cancel(1 / angle).diff(n).has(n)


def first_regular_for(form: sp.Expr, meanings: Meanings, n: sp.Symbol) -> int | None:
    """An index from which the new symbols have values, and no denominator vanishes; None if unknown."""
    below = [power.base for power in form.atoms(sp.Pow) if not power.exp.is_nonnegative and power.has(*meanings)]
    factors = {
        f.as_base_exp()[0] for own in below for f in sp.Mul.make_args(sp.factor(own)) if not isinstance(f, sp.exp)
    }
    inside = {own for f in form.atoms(sp.Function) for own in f.args if not isinstance(f, (sp.sin, sp.cos, sp.exp))}
    if any(own.has(*meanings) for own in inside):
        return None
    ends = [_past_zeros(own.xreplace(meanings), n) for own in factors if own.has(*meanings)]
    for value in meanings.values():
        ends.append(_past_zeros(value, n) if value.is_rational_function(n) else max([-1, *gaps_of(value, n, 0)]) + 1)
    return None if None in ends else max(filter(None, ends), default=0)


def _past_zeros(value: sp.Expr, n: sp.Symbol) -> int | None:
    """For general values of the other symbols."""
    if value.is_number:
        return 0 if decide_zero(value) is False else None
    if value.is_rational_function(n):
        primes = (f.as_base_exp()[0] for f in sp.Mul.make_args(sp.factor(value)))
        roots = [-f.subs(n, 0) / f.diff(n) for f in primes if f.has(n) and not f.diff(n).has(n)]
        return None if value == 0 else max([0, *(int(root) + 1 for root in roots if root.is_Integer)])
    wave, *others = value.atoms(sp.sin, sp.cos, sp.exp) or [n]
    if others or wave == n or (parts := sp.cancel(sp.pi / wave.args[0])).diff(n).has(n):
        return None
    unknown = sp.Dummy()
    polynomial = value.xreplace({wave: unknown})
    if polynomial.has(n) or not polynomial.is_polynomial():
        return None
    if parts.free_symbols - {n} or polynomial.free_symbols - {unknown}:
        return 1
    # Below π/2 in size, only the angle 0 gives one of the values 0 and ±1.
    is_plain = sp.degree(polynomial, unknown) == 1 and any(polynomial.subs(unknown, c) == 0 for c in (0, 1, -1))
    return int((2 + abs(parts.subs(n, 0))) / abs(parts.diff(n))) + 1 if is_plain else None
