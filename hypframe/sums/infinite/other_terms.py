"""Series whose terms follow no recurrence in the shift case: logarithms of products, what visibly telescopes, and the
comparison tests.

A real function that is built from exp and log has a fixed sign from some point on, and so has its derivative.
Gruntz's algorithm, which is SymPy's `limit`, finds its limit exactly.
"""

from __future__ import annotations

from contextlib import suppress

import sympy as sp

from hypframe.base.errors import HypframeError, UndecidedError
from hypframe.base.limits import require_within
from hypframe.reading.sums import Limit, PosedSum
from hypframe.recurrences.closing.stages import exact_form
from hypframe.recurrences.unrolling.preparation import prepared
from hypframe.recurrences.unrolling.sequences import Sequences
from hypframe.sums.closing.special_cases import SumFamily
from hypframe.sums.infinite.constants.unnamed import Unnamed
from hypframe.sums.infinite.limits.convergence import no_limit
from hypframe.sums.infinite.limits.limit import FormLimit, limit_of
from hypframe.sums.infinite.numbers import compare_sizes
from hypframe.sums.infinite.partial_sums import require_values
from hypframe.symbolic.finite_values import gaps_of
from hypframe.symbolic.values import fresh_symbol

_TAME = (sp.exp, sp.log, sp.atan, sp.acot, sp.sinh, sp.cosh, sp.tanh, sp.harmonic)
_X = sp.Dummy("x", positive=True)


def other_series(summand: sp.Expr, k: sp.Symbol, low: int) -> FormLimit:
    require_values(summand, k, gaps_of(summand, k, low, _past_wide_angles(summand, k, low)))
    found = (
        _logarithm_of_a_product(summand, k, low)
        or _alternating_logarithms(summand, k, low)
        or _telescoped(_without_roots_below(summand, k, low), k, low)
        or _compared(summand, k)
    )
    if found:
        return found
    raise UndecidedError(
        f"the series is not decided: no closed form is found for the sum of {summand}, and no test of convergence "
        "applies to it; sympy.summation knows some such series"
    )


def _past_wide_angles(summand: sp.Expr, k: sp.Symbol, low: int) -> int:
    """An index past the poles of a factor such as tan(50π/k). They lie where the angle is at least π/2."""
    end, divisors = low, [power for power in summand.atoms(sp.Pow) if not power.exp.is_positive]
    for wave in summand.atoms(sp.tan) | sp.Tuple(*divisors, *summand.atoms(sp.log)).atoms(sp.sin, sp.cos):
        turns = sp.cancel(2 * wave.args[0] / sp.pi)
        if turns.free_symbols != {k} or turns.has(sp.pi) or not turns.is_rational_function(k):
            continue
        above = sp.Poly(sp.numer(sp.cancel(turns**2 - 1)), k)
        if above.domain.is_ZZ and _is_a_slow_wave(wave, k):
            while above.count_roots(end):
                end = max(2 * end, 1)
    require_within("dispersion", end - low, "the distance to the last singular index")
    return end


def _logarithm_of_a_product(summand: sp.Expr, k: sp.Symbol, low: int) -> FormLimit | None:
    """Σ log R(k) is the logarithm of a hypergeometric term, if the rational function R is positive."""
    scale, rest = summand.as_content_primitive()
    pairs = [term.as_coeff_Mul() for term in sp.Add.make_args(rest)]
    if not all(c.is_Integer and isinstance(own, sp.log) and _is_positive(own.args[0], k, low) for c, own in pairs):
        return None
    P = sp.Function("P")
    ratio = sp.factor(sp.Mul(*(own.args[0] ** c for c, own in pairs)))
    terms = prepared(P(k) - ratio * P(k - 1), P(k), {low - 1: 1}).view.terms
    assert isinstance(terms, Sequences)
    product = limit_of(exact_form(terms)).value()
    assert product is not None  # the form has no sum
    return FormLimit(scale * (-sp.oo if product == 0 else sp.log(product)))


def _alternating_logarithms(summand: sp.Expr, k: sp.Symbol, low: int) -> FormLimit | None:
    """Terms that tend to 0 can be taken in pairs, and a pair of ±log R(k) is the logarithm of a rational function."""
    sign, size = summand.as_independent(sp.log, as_Add=False)
    if not isinstance(size, sp.log) or not sign.has(k) or sp.powsimp(sign.subs(k, k + 1) / sign) != -1:
        return None
    if not _is_positive(ratio := size.args[0], k, low) or _limit(ratio, k) != 1:
        return None
    pair = sp.log(ratio.subs(k, 2 * k + low) / ratio.subs(k, 2 * k + low + 1))
    total = _logarithm_of_a_product(pair, k, 0)
    return total and FormLimit(sign.subs(k, low) * total.constant)


def _is_positive(function: sp.Expr, k: sp.Symbol, low: int) -> bool:
    if function.free_symbols != {k} or not function.is_rational_function(k):
        return False
    polynomial = sp.Poly(sp.Mul(*sp.together(function).as_numer_denom()), k)
    is_rational = polynomial.domain.is_ZZ or polynomial.domain.is_QQ
    return bool(is_rational and polynomial.eval(low) > 0 and not polynomial.count_roots(low))


def _without_roots_below(summand: sp.Expr, k: sp.Symbol, low: int) -> sp.Expr:
    """1/(sqrt(k + 1) + sqrt(k)) is sqrt(k + 1) - sqrt(k), in which terms visibly cancel."""
    sums = [p.base for p in summand.atoms(sp.Pow) if p.exp.is_negative and p.base.is_Add and p.base.has(k)]
    if low < 0 or not any(p.exp == sp.S.Half for own in sums for p in own.atoms(sp.Pow)):
        return summand
    index = sp.Dummy(nonnegative=True)
    roots = {p: sp.factor(p.base) ** p.exp for p in summand.xreplace({k: index}).atoms(sp.Pow) if p.exp.is_Rational}
    split = sp.expand_power_base(summand.xreplace({k: index}).xreplace(roots))
    pairs = (factor.as_base_exp() for factor in sp.Mul.make_args(split))
    factors = (
        sp.radsimp(1 / base) ** -power if power.is_Integer and power < 0 else base**power for base, power in pairs
    )
    plain = sp.expand_mul(sp.Mul(*factors), deep=False).xreplace({index: k})
    return summand if gaps_of(plain, k, low) else plain


def _telescoped(summand: sp.Expr, k: sp.Symbol, low: int) -> FormLimit | None:
    n = fresh_symbol("N", summand, k)
    try:
        partial = SumFamily(PosedSum(summand, [Limit(k, sp.Integer(low), n)], {}), False).form
    except HypframeError:
        return None
    if isinstance(partial, sp.Piecewise) and not partial.has(sp.Mod):
        partial = partial.args[-1][0]
    if partial.has(sp.Sum, sp.Piecewise):
        return None
    if bases := {power.base for power in partial.atoms(sp.Pow) if power.exp.has(n) and power.base.is_Symbol}:
        return _for_a_small_base(partial, n, bases.pop()) if len(bases) == 1 else None
    value = _limit(partial, n)
    return None if value is None else FormLimit(value)


def _for_a_small_base(partial: sp.Expr, n: sp.Symbol, q: sp.Expr) -> FormLimit | None:
    """A rational function of q^n."""
    function = sp.expand_power_exp(partial).subs(q**n, _X)
    if function.has(n) or not function.is_rational_function(_X):
        return None
    value = sp.cancel(function).subs(_X, 0)
    return None if value.has(sp.zoo, sp.nan) else FormLimit(value, sp.Abs(q) < 1)


def _limit(sequence: sp.Expr, n: sp.Symbol) -> sp.Expr | None:
    """None if it is not found. With (-1)^n or Fibonacci numbers, both signs must give the same."""
    sign, golden = sp.Dummy(), (1 + sp.sqrt(5)) / 2
    table = {}
    for number in sequence.atoms(sp.fibonacci, sp.lucas):
        large, small = golden ** number.args[0], (-1) ** number.args[0] * golden ** -number.args[0]
        table[number] = large + small if isinstance(number, sp.lucas) else (large - small) / sp.sqrt(5)
    function = sequence.xreplace(table)
    signs = [p for p in function.atoms(sp.Pow) if p.base.is_negative and p.exp.has(n)]
    if not all(p.exp.diff(n).is_Integer and p.exp.subs(n, 0).is_Integer for p in signs):
        return None
    function = function.xreplace(
        {p: (-p.base) ** p.exp * (-1) ** p.exp.subs(n, 0) * sign ** p.exp.diff(n) for p in signs}
    )
    moving = [part for part in function.atoms(sp.Function, sp.Pow) if part.has(n)]
    if not all(isinstance(part, (*_TAME, sp.Pow)) or _is_a_slow_wave(part, n) for part in moving):
        return None
    if any(part.free_symbols - {n, sign} for part in moving if isinstance(part, sp.Pow) and not part.exp.is_Integer):
        return None  # the limit may depend on the size of a parameter
    if any(part.free_symbols - {n, sign} for part in moving if part.is_Function):
        return None
    with suppress(NotImplementedError, ValueError, TypeError, sp.PoleError):
        limits = {sp.limit(function.xreplace({n: _X, sign: s}), _X, sp.oo) for s in ((1, -1) if signs else (1,))}
        if len(limits) == 1 and not (value := limits.pop()).has(sp.Limit, sp.AccumBounds, sp.nan, sp.zoo):
            return value
    return None


def _is_a_slow_wave(part: sp.Expr, n: sp.Symbol) -> bool:
    """Such as sin(1/n). Its argument tends to 0, so it has a power series there, and does not oscillate."""
    return isinstance(part, (sp.sin, sp.cos, sp.tan)) and _limit(part.args[0], n) == 0


def _is_bounded(factor: sp.Expr, k: sp.Symbol) -> bool:
    base, exponent = factor.as_base_exp()
    wave = base.args[0] if isinstance(base, sp.Abs) else base
    is_real = isinstance(wave, (sp.sin, sp.cos)) and wave.args[0].xreplace({k: _X}).is_real
    return bool(is_real and exponent.is_positive) and not _is_a_slow_wave(wave, k)


def _compared(summand: sp.Expr, k: sp.Symbol) -> FormLimit | None:
    """By the ratio test, by Leibniz's, or by comparison: Σ 1/(k·log k) diverges, and slightly less converges."""
    if summand.free_symbols != {k} or summand.has(sp.I):
        return None
    if waves := [factor for factor in sp.Mul.make_args(summand) if _is_bounded(factor, k)]:
        return FormLimit(Unnamed()) if _converges_absolutely(summand / sp.Mul(*waves), k) else None
    if summand.is_Mul and summand.has(sp.gamma, sp.factorial, sp.binomial):  # the ratio test
        ratio = _limit(sp.combsimp(summand.subs(k, k + 1) / summand), k)
        is_small = ratio is not None and ratio.is_finite and compare_sizes(ratio, sp.S.One) < 0
        return FormLimit(Unnamed()) if is_small else None
    signs = [p for p in sp.Mul.make_args(summand) if isinstance(p, sp.Pow) and p.base == -1 and (p.exp - k).is_Integer]
    size = summand / sp.Mul(*signs)
    if (end := _limit(size, k)) is None:
        return None
    is_smooth = not size.has(sp.fibonacci, sp.lucas) and not any(p.base.is_negative for p in size.atoms(sp.Pow))
    if len(signs) == 1 and is_smooth:
        if end != 0:
            raise no_limit("oscillate")
        return FormLimit(Unnamed())
    if _converges_absolutely(size, k):
        return FormLimit(Unnamed())
    below = None if signs else _limit(size * k * sp.log(k), k)
    return FormLimit(sp.oo * sp.sign(below)) if below is not None and below.is_extended_real and below != 0 else None


def _converges_absolutely(term: sp.Expr, k: sp.Symbol) -> bool:
    """False also where the comparison with 1/(k·log(k)^(9/8)) does not show it."""
    quotient = _limit(term * k * sp.log(k) ** sp.Rational(9, 8), k)
    return quotient is not None and bool(quotient.is_finite)
