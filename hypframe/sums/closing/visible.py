"""Sums that visibly telescope: each term of the summand cancels against a shift of another, whatever the terms are."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import sympy as sp

from hypframe.forms.constants.zero_test import decide_zero
from hypframe.sums.closing.fibonacci_quotients import antidifference_of_quotient

_FARTHEST = 12  # steps between two terms that cancel
_STEPS = sorted(range(-_FARTHEST, _FARTHEST + 1), key=abs)


class Telescoped(NamedTuple):
    """summand = T(k + 1) - T(k) + rest, for the `antidifference` T."""

    antidifference: sp.Expr
    rest: sp.Expr


def telescoped(summand: sp.Expr, k: sp.Symbol, first: sp.Expr) -> Iterator[Telescoped]:
    """For the integers k from `first` on: one for each way of writing the summand as a sum of terms.

    The terms of T are terms of the summand, at indices between those at which the summand has them. Last comes
    the search for a T among the quotients of Fibonacci numbers.
    """
    ways = [summand, taken_apart(summand, k, first)]
    for way in dict.fromkeys([*ways, *map(_multiplied_out, ways)]):
        found = _cancelled(way, k, first)
        if found.antidifference != 0:
            yield found
    if (quotient := antidifference_of_quotient(summand, k)) is not None:
        yield Telescoped(quotient, sp.S.Zero)


def _multiplied_out(summand: sp.Expr) -> sp.Expr:
    """The arguments of functions stay as they are."""
    return sp.Add(*(sp.expand_mul(term, deep=False) for term in sp.Add.make_args(summand)))


def _cancelled(summand: sp.Expr, k: sp.Symbol, first: sp.Expr) -> Telescoped:
    classes: dict[sp.Expr, list[tuple[sp.Expr, int]]] = {}  # each term is c(k)·g(k + steps) for a key g
    for term in sp.Add.make_args(summand):
        polynomial, others = sp.sift(
            sp.Mul.make_args(_normal(term, k)), lambda f: bool(f.is_polynomial(k)), binary=True
        )
        c, moving = sp.Mul(*polynomial), sp.Mul(*others)
        matches = ((g, steps, ratio) for steps in _STEPS for g in classes if (ratio := _ratio(moving, g, k, steps)))
        g, steps, ratio = next(matches, (moving, 0, sp.S.One))
        classes.setdefault(g, []).append((c * ratio, steps))
    parts, rests = list[sp.Expr](), list[sp.Expr]()
    for g, members in classes.items():
        lowest = min(steps for _, steps in members)
        parts += [_shifted(c, k, j - steps) * _shifted(g, k, j) for c, steps in members for j in range(lowest, steps)]
        weight = sp.expand(sp.Add(*(_shifted(c, k, lowest - steps) for c, steps in members)))
        if not decide_zero(weight):
            rest = weight * _shifted(g, k, lowest)
            factorial = None if weight.has(k) else _sum_of_logarithms(_shifted(g, k, lowest), k, first)
            parts, rests = (parts, [*rests, rest]) if factorial is None else ([*parts, weight * factorial], rests)
    return Telescoped(sp.Add(*parts), sp.Add(*rests))


def _shifted(term: sp.Expr, k: sp.Symbol, steps: int) -> sp.Expr:
    return term.xreplace({k: k + steps})


def _ratio(term: sp.Expr, other: sp.Expr, k: sp.Symbol, steps: int) -> sp.Expr | None:
    """The constant c with term = c·other(k + steps), if it shows."""
    (a, own), (b, moved) = (_normal(f, k).as_independent(k, as_Add=False) for f in (term, _shifted(other, k, steps)))
    return a / b if own == moved else None


def _normal(term: sp.Expr, k: sp.Symbol) -> sp.Expr:
    """Equal polynomials get one spelling."""
    if term.is_Atom or not term.has(k) or isinstance(term, (sp.Sum, sp.Product)):
        return term
    if term.is_rational_function(k):
        return sp.factor(term)
    if isinstance(term, (sp.Pow, sp.exp)) and (exponent := term.as_base_exp()[1]).has(k):
        base, (number, rest) = _normal(term.as_base_exp()[0], k), sp.expand(exponent).as_coeff_Add()
        return base ** (number + rest) if base.has(k) else base**number * base**rest
    return term.func(*(_normal(part, k) if isinstance(part, sp.Expr) else part for part in term.args))


def taken_apart(summand: sp.Expr, k: sp.Symbol, first: sp.Expr) -> sp.Expr:
    """With logarithms of primes, no roots in denominators, and differences of arc tangents or tangents."""
    apart = summand.replace(sp.log, lambda argument: _logarithms(argument, k, first))
    apart = apart.replace(sp.atan, lambda argument: _arc_tangents(argument, k, first))
    return sp.Add(*(_in_tangents(_without_roots_below(term, k), k) for term in sp.Add.make_args(apart)))


def _in_tangents(term: sp.Expr, k: sp.Symbol) -> sp.Expr:
    """By the addition theorems for two angles with a constant difference, or for an angle that doubles or halves."""
    waves = {f: e for f, e in term.as_powers_dict().items() if isinstance(f, (sp.sin, sp.cos, sp.tan)) and f.has(k)}
    kinds, angles = {(type(f).__name__, e) for f, e in waves.items()}, [f.args[0] for f in sp.ordered(waves)]
    if len(kinds) != 1:
        return term
    (kind,), a, b, rest = kinds, angles[0], angles[-1], term / sp.Mul(*(f**e for f, e in waves.items()))
    if len(angles) == 2 and not (gap := sp.expand(b - a)).has(k) and sp.sin(gap) != 0:
        differences: dict[tuple[str, object], sp.Expr] = {
            ("cos", -1): (sp.tan(b) - sp.tan(a)) / sp.sin(gap),
            ("sin", -1): (sp.cot(a) - sp.cot(b)) / sp.sin(gap),
            ("tan", 1): (sp.tan(b) - sp.tan(a)) * sp.cot(gap) - 1,
        }
    elif len(angles) == 1 and sp.powsimp(_shifted(a, k, 1) / a) in (2, sp.S.Half):
        differences = {("sin", -1): sp.cot(a / 2) - sp.cot(a), ("tan", 1): sp.cot(a) - 2 * sp.cot(2 * a)}
    else:
        return term
    return _multiplied_out(rest * differences[kind]) if kind in differences else term


def _without_roots_below(term: sp.Expr, k: sp.Symbol) -> sp.Expr:
    """1/(a + b) is (a - b)/(a² - b²), for two terms with square roots."""
    for factor in sp.Mul.make_args(term):
        base, power = factor.as_base_exp()
        if power == -1 and base.is_Add and len(base.args) == 2 and not base.is_rational_function(k):
            a, b = base.args
            if (norm := sp.factor(sp.expand(a**2 - b**2))) != 0 and norm.is_rational_function(k):
                rest = term / factor / norm
                return _without_roots_below(a * rest, k) - _without_roots_below(b * rest, k)
    return term


def _from_first(expr: sp.Expr, k: sp.Symbol, first: sp.Expr) -> sp.Expr:
    """In symbols that are not negative, so that SymPy can tell its sign."""
    moved = expr.xreplace({k: first + k})
    return sp.expand(moved).xreplace({symbol: sp.Dummy(nonnegative=True) for symbol in {k, *first.free_symbols}})


def _logarithms(argument: sp.Expr, k: sp.Symbol, first: sp.Expr) -> sp.Expr:
    """A positive factor leaves a logarithm on any branch. Where a factor is 0, neither side has a value."""
    powers = [factor.as_base_exp() for factor in sp.Mul.make_args(sp.factor(argument))]
    apart = [
        (base, power) for base, power in powers if power.is_Rational and _from_first(base, k, first).is_nonnegative
    ]
    rest = sp.Mul(*(base**power for base, power in powers if (base, power) not in apart))
    return sp.Add(sp.log(rest), *(power * sp.log(base) for base, power in apart))


def _arc_tangents(argument: sp.Expr, k: sp.Symbol, first: sp.Expr) -> sp.Expr:
    """atan(u(k + d)) - atan(u(k)) for u = a·k + b. Its tangent is a·d/(1 + u(k)·u(k + d)), if that is positive."""
    inverse = sp.cancel(1 / argument)
    if inverse.free_symbols == {k} and inverse.is_polynomial(k) and sp.degree(inverse, k) == 2:
        square, linear, _ = sp.Poly(inverse, k).all_coeffs()
        for d in range(1, _FARTHEST + 1):
            u = square * d * k + (linear * d - square * d * d) / 2
            below = 1 + u * _shifted(u, k, d)
            if sp.expand(below - inverse * square * d * d) == 0 and _from_first(below, k, first).is_positive:
                return sp.atan(sp.expand(_shifted(u, k, d))) - sp.atan(u)
    return sp.atan(argument)


def _sum_of_logarithms(term: sp.Expr, k: sp.Symbol, first: sp.Expr) -> sp.Expr | None:
    """The antidifference of the logarithm of a positive linear form."""
    if not (isinstance(term, sp.log) and term.args[0].diff(k).is_Rational):
        return None
    if not _from_first(term.args[0], k, first).is_nonnegative:
        return None
    slope = term.args[0].diff(k)
    monic = sp.expand(term.args[0] / slope)
    product = sp.factorial(monic - 1) if (monic - k).is_Integer else sp.rf(monic.subs(k, first), k - first)
    return (k - first) * sp.log(slope) + sp.log(product)
