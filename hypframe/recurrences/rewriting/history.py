"""Sums over earlier terms. Where the weight separates into α(n)·β(k), the sum of β·a is one more unknown."""

from __future__ import annotations

from collections import defaultdict

import sympy as sp
from sympy.core.function import UndefinedFunction

from hypframe.base.errors import InputError
from hypframe.reading.initial_values import InitialValue
from hypframe.reading.text.ranges import Range
from hypframe.recurrences.rewriting.posed import Equation, Posed, terms_in

# For a sequence a, a weight β and a lower limit: the (S, g) of `_partial_sums`.
_PartialSums = dict[tuple[UndefinedFunction, sp.Expr, int], tuple[UndefinedFunction, sp.Expr]]


def replace_sums(posed: Posed) -> None:
    """An equation with such a sum defines the terms after the given ones."""
    given, found = list(posed.initial), _PartialSums()
    for equation in list(posed.equations):
        sums = [term for term in equation.terms if isinstance(term, sp.Sum)]
        earliest = []
        for total in sums:
            factor = equation.terms.pop(total)
            function, weight, k, low, steps = _normalised(total, posed)
            earliest.append(low - steps)
            for beta, alpha in _separated(weight, posed.n, k, total).items():
                if (function, beta.subs(k, posed.n), low) not in found:
                    found[function, beta.subs(k, posed.n), low] = _partial_sums(
                        posed, function, beta.subs(k, posed.n), low
                    )
                partial, scale = found[function, beta.subs(k, posed.n), low]
                term = partial(posed.n + steps)
                coefficient = _simplified(factor * alpha * scale.subs(posed.n, posed.n + steps))
                equation.terms[term] = equation.terms.get(term, 0) + coefficient
        if sums and equation.holds.low is None:
            shown = [
                posed.place(term) for term in equation.terms if posed.place(term)[0] < len(posed.names) - posed.hidden
            ]
            highest = max((steps for _, steps in shown), default=0)
            after = [position + 1 - highest for j, position, _ in given if (j, highest) in shown]
            equation.holds = Range(low=max(after or earliest))
        if sums:
            _start_earlier(posed, equation, found)


def _normalised(total: sp.Sum, posed: Posed) -> tuple[UndefinedFunction, sp.Expr, sp.Symbol, int, int]:
    """(a, w, k, low, d) such that the sum is that of w·a(k) over low ≤ k < n + d."""
    ((k, low, high),), (term,) = total.limits, terms_in(total.function, posed.names)
    n, position, weight = posed.n, sp.Dummy("k"), total.function.xreplace({term: sp.S.One})
    slope = term.args[0].diff(k)
    if slope in (1, -1) and not isinstance(total.function / weight, sp.Sum):
        low, high = (sp.expand(term.args[0].subs(k, end)) for end in (low, high)[:: int(slope)])
        if low.is_Integer and (high - n).is_Integer:
            weight = weight.subs(k, slope * (position - term.args[0].subs(k, 0)))
            return term.func, weight, position, int(low), int(high - n) + 1
    raise InputError(f"in {total}, the index of {term.func} must run from an integer to {n} plus an integer")


def _separated(weight: sp.Expr, n: sp.Symbol, k: sp.Symbol, total: sp.Expr) -> dict[sp.Expr, sp.Expr]:
    """{β(k): α(n)}, with the weight as the sum of the products."""
    parts: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
    mixed = [f for f in sp.Mul.make_args(sp.factor_terms(weight)) if f.has(n) and f.has(k)]
    apart = sp.Mul(*(f for f in sp.Mul.make_args(sp.factor_terms(weight)) if f not in mixed))
    polynomial = sp.Mul(*mixed).replace(lambda f: isinstance(f, sp.binomial) and f.args[1].is_Integer, sp.expand_func)
    for term in sp.Add.make_args(sp.expand(polynomial, power_base=False)):
        alpha, beta = (apart * term).as_independent(k, as_Add=False)
        if beta.has(n):
            raise InputError(f"the weight in {total} does not separate into factors in {n} and in the other index")
        parts[beta] += alpha
    return parts


def _partial_sums(
    posed: Posed, function: UndefinedFunction, beta: sp.Expr, low: int
) -> tuple[UndefinedFunction, sp.Expr]:
    """(S, g) with g(n)·S(n) the sum of β·a from `low` to n - 1. The factor g takes what is not rational in β."""
    n, partial = posed.n, posed.add_unknown()
    scale = sp.Mul(*(factor for factor in sp.Mul.make_args(beta) if not factor.is_rational_function(n)))
    ratio = _simplified(scale.subs(n, n + 1) / scale)
    terms: dict[sp.Expr, sp.Expr] = {partial(n + 1): ratio, partial(n): -sp.S.One, function(n): -beta / scale}
    posed.equations.append(Equation(terms, sp.S.Zero, Range(low=low)))
    posed.initial.append(InitialValue(len(posed.names) - 1, low, sp.S.Zero))
    return partial, scale


def _start_earlier(posed: Posed, equation: Equation, found: _PartialSums) -> None:
    """A sum whose upper limit is further below its lower one is empty too."""
    assert equation.holds.low is not None
    for (*_, low), (partial, _) in found.items():
        for j, steps in (posed.place(term) for term in equation.terms if term.func.__name__ == partial.__name__):
            posed.initial += [InitialValue(j, n, sp.S.Zero) for n in range(equation.holds.low + steps, low)]


def _simplified(coefficient: sp.Expr) -> sp.Expr:
    joined = sp.powsimp(coefficient, force=True)
    joined = joined.replace(lambda part: part.is_Pow, lambda power: power.base ** sp.expand(power.exp))
    return sp.combsimp(joined) if joined.has(sp.factorial, sp.gamma, sp.binomial, sp.rf) else joined
