"""Sums in which n also stands where only a constant may, as in cos(2πk/n), (1 + 1/n)^k or k·log(n).

The angle, the base or the factor is taken for a parameter. The sum is continuous in it, so the form for general
values holds at each n at which none of its denominators vanishes.
"""

from __future__ import annotations

import sympy as sp

from hypframe.symbolic.finite_values import gaps_of
from hypframe.symbolic.values import fresh_symbol

Meanings = dict[sp.Symbol, sp.Expr]


def with_frozen_constants(summand: sp.Expr, k: sp.Symbol, n: sp.Symbol) -> tuple[sp.Expr, Meanings]:
    """The summand with new symbols, and what those stand for."""
    names: dict[sp.Expr, sp.Symbol] = {}

    def named(constant: sp.Expr) -> sp.Symbol:
        return names.setdefault(constant, fresh_symbol("t", summand, n, *names.values()))

    def frozen(call: sp.Expr) -> sp.Expr:
        base, exponent = call.as_base_exp()
        is_awkward = base.has(n, sp.fibonacci, sp.lucas)  # no ring holds fibonacci(m) as a constant
        if isinstance(call, sp.Pow) and is_awkward and not base.has(k) and exponent.has(k, n):
            return named(base) ** exponent
        if not isinstance(call, (sp.sin, sp.cos, sp.exp)):
            return call
        terms = (term.as_coeff_Mul(rational=True) for term in sp.Add.make_args(sp.expand(call.args[0])))
        parts = ((c, *rest.as_independent(k, as_Add=False)) for c, rest in terms)
        total = sp.Add(*(c * (named(own) if _falls(own, n) else own) * moving for c, own, moving in parts))
        return call.func(total) if total.has(*names.values()) else call

    def with_frozen_factor(term: sp.Expr) -> sp.Expr:
        factors = sp.Mul.make_args(term)
        own, others = sp.sift(factors, lambda f: f.has(n) and not (f.has(k) or f.is_rational_function(n)), binary=True)
        return sp.Mul(named(sp.Mul(*own)), *others) if own else term

    changed = sp.Add(*map(with_frozen_factor, sp.Add.make_args(summand))).replace(
        lambda part: isinstance(part, (sp.Pow, sp.sin, sp.cos, sp.exp)), frozen
    )
    return changed, {symbol: constant for constant, symbol in names.items()}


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
