"""The expansion of an expression in n, from those of its parts."""

from __future__ import annotations

from collections.abc import Callable

import sympy as sp

from hypframe.algebra.number_fields.balls import working_digits
from hypframe.growth.numbers import ball_of
from hypframe.growth.scales.expansions import Expansion, ExpansionArithmetic, logarithm_of
from hypframe.growth.scales.scale import ONE, GrowthScale

_FROM_EXPONENTIALS = (sp.sin, sp.cos, sp.tan, sp.cot, sp.sinh, sp.cosh, sp.tanh, sp.coth)
_FROM_GAMMAS = (sp.factorial, sp.binomial, sp.rf, sp.ff, sp.catalan)


class ExpressionExpander(ExpansionArithmetic):
    """`other` expands each part that is no elementary function and no Gamma function, such as a(n + 1)."""

    def __init__(
        self,
        n: sp.Symbol,
        length: int,
        digits: int,
        other: Callable[[ExpressionExpander, sp.Expr], Expansion] | None = None,
    ) -> None:
        super().__init__(length, digits)
        self.n, self._other = n, other
        self._known: dict[sp.Expr, Expansion] = {n: Expansion(((GrowthScale.power_of_n(1), sp.S.One),))}

    def __call__(self, expr: sp.Expr) -> Expansion:
        if expr not in self._known:
            self._known[expr] = self._expanded(expr)
        return self._known[expr]

    def _expanded(self, expr: sp.Expr) -> Expansion:
        if not expr.has(self.n):
            return self.constant(expr)
        if expr.is_Add:
            return self.total(map(self, expr.args))
        if expr.is_Mul:
            return self.product(*map(self, expr.args))
        if isinstance(expr, (sp.Pow, sp.exp)):
            return self._power(*expr.as_base_exp())
        if isinstance(expr, sp.log):
            return self.logarithm(self(expr.args[0]))
        if isinstance(expr, sp.Abs):
            return self._modulus(self(expr.args[0]))
        if isinstance(expr, _FROM_EXPONENTIALS):
            return self(expr.func(inner := sp.Dummy()).rewrite(sp.exp).xreplace({inner: expr.args[0]}))
        if isinstance(expr, (sp.gamma, sp.loggamma)) and self._tends_to_infinity(expr.args[0]):
            logarithm = self.log_gamma(self(expr.args[0]))
            return logarithm if isinstance(expr, sp.loggamma) else self.exponential(logarithm)
        if isinstance(expr, _FROM_GAMMAS) and (gammas := self._in_gammas(expr)) is not None:
            return self(gammas)
        if isinstance(expr, sp.harmonic) and not expr.args[1:] and self._tends_to_infinity(expr.args[0]):
            return self._harmonic(self(expr.args[0]))
        assert self._other is not None
        return self._other(self, expr)

    def _harmonic(self, value: Expansion) -> Expansion:
        def euler_maclaurin(k: int) -> sp.Expr:
            return -sp.bernoulli(k) / k if k > 1 else sp.S.Half if k else sp.EulerGamma

        return self.total([self.logarithm(value), self.power_series(self.power(value, -1), euler_maclaurin)])

    def _modulus(self, value: Expansion) -> Expansion:
        if value.envelope is None or (value.envelope.compared(ONE) < 0 and (not value.terms or value.leading()[1:])):
            return Expansion((), value.envelope)
        return self.exponential(self.scaled(self.logarithm(self.product(value, self.conjugate(value))), sp.S.Half))

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> Expansion:
        if exponent.is_Integer:
            return self.power(self(base), int(exponent))
        if exponent.is_positive and base.has(self.n) and self(base).envelope is None:
            return self(base)
        logarithm = self.logarithm(self(base)) if base.has(self.n) else self.constant(logarithm_of(base))
        return self.exponential(self.product(self(exponent), logarithm))

    def _in_gammas(self, expr: sp.Expr) -> sp.Expr | None:
        """None if one of them has poles, or does not move to the right."""
        places = [sp.Dummy(positive=True) for _ in expr.args]
        gammas = (
            expr.func(*places).rewrite(sp.gamma, piecewise=False).xreplace(dict(zip(places, expr.args, strict=True)))
        )
        is_regular = all(self._tends_to_infinity(own.args[0]) for own in gammas.atoms(sp.gamma) if own.has(self.n))
        return gammas if is_regular and not gammas.has(sp.zoo, sp.nan, *_FROM_GAMMAS) and gammas != 0 else None

    def _tends_to_infinity(self, expr: sp.Expr) -> bool:
        leading = self(expr).leading()
        if len(leading) != 1 or leading[0][0].phase or leading[0][0].compared(ONE) <= 0:
            return False
        with working_digits(self.digits):
            return bool(ball_of(leading[0][1]).real > 0)
