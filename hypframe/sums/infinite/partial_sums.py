"""The exact forms of the partial sums of series, from `rsolve`'s solver."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from hypframe.base.errors import InitialValueError, InputError
from hypframe.forms.exact.form import Form
from hypframe.forms.regions.region import is_linear
from hypframe.reading.atoms import gamma_factors
from hypframe.recurrences.closing.liouvillian import solver_of
from hypframe.recurrences.closing.stages import exact_form
from hypframe.recurrences.unrolling.preparation import prepared
from hypframe.recurrences.unrolling.sequences import Sequences
from hypframe.sums.closing.integer_symbols import inside
from hypframe.sums.infinite.numbers import integer_part
from hypframe.symbolic.finite_values import finite_value
from hypframe.symbolic.functions import Sum
from hypframe.symbolic.values import fresh_symbol

_REWRITTEN = (sp.sin, sp.cos, sp.factorial2, sp.polygamma, sp.zeta, sp.harmonic, sp.lowergamma, sp.fibonacci, sp.lucas)
_POLE = "the summand has a pole inside the range"


def partial_sums(summand: sp.Expr, k: sp.Symbol, low: int) -> Form:
    """Those from `low` to k. Where a factor follows no recurrence, the form has an opaque letter."""
    terms = _unrolled([summand], k, low)
    form = exact_form(terms)
    if terms.symbols:  # the sum starts afresh after a term without a value
        require_values(summand, k, range(low, form.start + 2))
        raise InputError(_POLE)
    return form


def partial_sums_together(summands: Sequence[sp.Expr], k: sp.Symbol, low: int) -> list[Form]:
    """For summands without poles. Sums that differ by what telescopes have the same words."""
    return solver_of(_unrolled(summands, k, low), False).closed_forms()


def _unrolled(summands: Sequence[sp.Expr], k: sp.Symbol, low: int) -> Sequences:
    totals = [sp.Function(fresh_symbol(f"T{j}", *summands, k).name) for j in range(len(summands))]
    equations = [T(k) - T(k - 1) - _with_recurrences(own, k) for T, own in zip(totals, summands, strict=True)]
    try:
        terms = prepared(equations, [T(k) for T in totals], {T(low - 1): 0 for T in totals}).view.terms
    except InitialValueError:
        require_values(summands[0], k, range(low, low + 1))
        raise
    assert isinstance(terms, Sequences)
    return terms


def require_values(summand: sp.Expr, k: sp.Symbol, indices: Sequence[int]) -> None:
    for index in indices:
        if finite_value(summand, k, index) is None:
            raise InputError(f"{_POLE}, at {k} = {index}")


def require_no_moving_pole(summand: sp.Expr, k: sp.Symbol, integers: frozenset[sp.Symbol]) -> None:
    """For general n, the term 1/(k - n) has no pole. At integers, it has one in the range at all large n."""
    counts = inside([], integers)

    def is_whole(value: sp.Expr) -> bool:
        return value.free_symbols <= {k, *integers} and is_linear(value, whole=True)

    for factor in (factor for term in sp.Add.make_args(summand) for factor in sp.Mul.make_args(term)):
        base, power = factor.as_base_exp()
        lines = sp.Mul.make_args(sp.factor(base)) if power.is_negative and base.is_polynomial(k) else ()
        for line in (line.as_base_exp()[0] for line in lines):
            root = sp.expand(k - line / line.diff(k)) if line.diff(k) in (1, -1) else sp.S.Zero
            if root.free_symbols and is_whole(root) and counts.implies(root - root.as_coeff_Add()[0]):
                raise InputError(f"{_POLE}, at {k} = {root}")
        # At large k, these Gamma functions are infinite. A binomial or a rising factorial is only ever 0 there.
        infinite = [
            own
            for argument, own in gamma_factors(base)
            if is_whole(argument) and (argument.diff(k) < 0 if argument.has(k) else counts.implies(-argument))
        ]
        is_gamma = isinstance(base, (sp.factorial, sp.gamma))
        if base.has(k) and power.is_Integer and sum(infinite) * power > 0 and (is_gamma or power < 0):
            raise InputError(f"{_POLE}: {factor} has one at each large {k}")


def _with_recurrences(summand: sp.Expr, k: sp.Symbol) -> sp.Expr:
    """In the functions whose recurrences the solver knows."""
    linear = (f for f in summand.atoms(*_REWRITTEN) if f.has(k) and not sp.Tuple(*(a.diff(k) for a in f.args)).has(k))
    summand = summand.xreplace({function: _rewritten(function, k) for function in linear})
    return sp.Add(*(_with_one_base(term, k) for term in sp.Add.make_args(summand)))


def _with_one_base(term: sp.Expr, k: sp.Symbol) -> sp.Expr:
    """A power such as (1 + x)^k below the bar would be read as a coefficient, in a field with that base."""
    powers = [
        factor
        for factor in sp.Mul.make_args(term)
        if isinstance(factor, sp.Pow) and not factor.base.has(k) and (slope := factor.exp.diff(k)).is_Integer and slope
    ]
    if not any(power.base.is_Add and power.exp.diff(k) < 0 for power in powers):
        return term
    base = sp.Mul(*(power.base ** power.exp.diff(k) for power in powers))
    others = (factor.subs(k, 0) if factor in powers else factor for factor in sp.Mul.make_args(term))
    return sp.Mul(*others, sp.Pow(base, k))


def _rewritten(function: sp.Expr, k: sp.Symbol) -> sp.Expr:
    first, last = function.args[0], function.args[-1]
    # Then exp(i·t) is the base of a power. From cos(t), that base would come out as a square root.
    if isinstance(function, (sp.sin, sp.cos)) and not (first.diff(k) / sp.pi).is_Rational:
        return function.rewrite(sp.exp, deep=False)
    if isinstance(function, sp.factorial2) and (first.diff(k) / 2).is_Integer and first.subs(k, 0).is_Integer:
        scale = sp.sqrt(2 / sp.pi) if first.subs(k, 0) % 2 else sp.S.One
        return scale * sp.expand_power_exp(2 ** (first / 2)) * sp.gamma(first / 2 + 1)
    if isinstance(function, sp.polygamma) and first.is_Integer and first >= 0:
        limit = -sp.EulerGamma if first == 0 else (-1) ** (first + 1) * sp.factorial(first) * sp.zeta(first + 1)
        return limit + (-1) ** first * sp.factorial(first) * _harmonic(last - 1, first + 1, k)
    if isinstance(function, sp.zeta) and function.args[1:] and first.is_Integer and first > 1:
        return sp.zeta(first) - _harmonic(last - 1, first, k)
    if (
        isinstance(function, (sp.fibonacci, sp.lucas))
        and not function.args[1:]
        and (s := first.subs(k, 0)).free_symbols
    ):
        return function.func(s) * sp.fibonacci(first - s + 1) + function.func(s - 1) * sp.fibonacci(first - s)
    if isinstance(function, sp.lowergamma) and (first - k).is_Integer and not last.has(k):
        j = fresh_symbol("j", function)
        return sp.gamma(first) * (1 - sp.exp(-last) * Sum(last**j / sp.factorial(j), (j, 0, first - 1)))
    if isinstance(function, sp.harmonic) and (order := (*function.args, sp.S.One)[1]).is_Integer:
        return _harmonic(first, order, k)
    return function


def _harmonic(upper: sp.Expr, order: sp.Expr, k: sp.Symbol) -> sp.Expr:
    """H(k + a) is H(a) plus a sum up to k."""
    whole = integer_part(start := sp.expand(upper.subs(k, 0)))
    a = start - whole
    if a == 0 or not (upper.diff(k).is_Integer and upper.diff(k) > 0):
        return sp.harmonic(upper, order)
    j = fresh_symbol("j", upper)
    return sp.harmonic(a, order) + Sum((j + a) ** -order, (j, 1, upper.diff(k) * k + whole))
