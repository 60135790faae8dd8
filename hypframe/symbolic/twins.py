"""Functions that equal SymPy's own, and mend how those behave in an answer."""

from __future__ import annotations

from collections.abc import Callable, Iterable

import sympy as sp
from sympy.core.cache import clear_cache

from hypframe.algebra.number_fields.balls import FUNCTIONS, Ball, working_digits
from hypframe.base.storing import stored
from hypframe.symbolic.at_infinity import WithLimit
from hypframe.symbolic.enclosures import as_float, enclosure
from hypframe.symbolic.harmonic import harmonic
from hypframe.symbolic.series_at_one import series_at_one


@stored
class binomial(sp.binomial):  # noqa: N801
    """SymPy's `binomial`, and equal to it, but it waits for its bottom.

    SymPy takes binomial(-1, n) for a pole unless it knows n to be an integer, and then 1/binomial(-1, n) is 0.
    """

    @classmethod
    def eval(cls, top: sp.Expr, bottom: sp.Expr) -> sp.Expr | None:
        """As in SymPy, unless the top is a negative integer and the bottom has no value yet."""
        return None if top.is_integer and top.is_negative and bottom.free_symbols else super().eval(top, bottom)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, sp.binomial) and self.args == other.args

    __hash__ = sp.binomial.__hash__  # it depends on the name of the class, which is the same

    def _enclosed(self, ball: Callable[[sp.Expr], Ball]) -> Ball:
        return FUNCTIONS["binomial"](*map(ball, self.args))


@stored
class hyper(WithLimit, sp.hyper):  # noqa: N801
    """SymPy's `hyper`, and equal to it, but a series that terminates is added up, as `legendre(3, x)` is."""

    def __new__(cls, ap: Iterable[sp.Expr | int], bq: Iterable[sp.Expr | int], z: sp.Expr | int) -> sp.Expr:  # type: ignore[misc]
        """The sum comes first, since SymPy would cancel an upper -n against a lower one."""
        uppers, lowers = sp.Tuple(*ap), sp.Tuple(*bq)
        degrees = [-int(a) for a in uppers if a.is_Integer and a <= 0]
        if not degrees and not uppers.free_symbols and any(map(_is_a_pole, lowers)):
            return sp.zoo
        if not degrees:
            made = super().__new__(cls, uppers, lowers, z)
            if not isinstance(made, sp.hyper) or made.bq or len(made.ap) > 1:
                return made
            return (1 - made.argument) ** -made.ap[0] if made.ap else sp.exp(z)
        terms: list[sp.Expr] = [sp.S.One]
        for k in range(min(degrees)):
            terms.append(terms[-1] * sp.Mul(z, *(a + k for a in uppers)) / sp.Mul(k + 1, *(b + k for b in lowers)))
        total = sp.Add(*terms)
        return sp.expand(total) if total.is_number else total

    def __eq__(self, other: object) -> bool:
        return isinstance(other, sp.hyper) and self.args == other.args

    __hash__ = sp.hyper.__hash__

    def _eval_is_finite(self) -> bool | None:
        """An upper parameter may yet end the series before its pole. Until then, no factor 0 may swallow that."""
        return False if any(map(_is_a_pole, self.bq)) else None

    def _indices(self) -> tuple[sp.Expr, ...]:
        return (*self.ap, *self.bq)

    @sp.cacheit
    def _eval_evalf(self, prec: int) -> sp.Expr | None:
        """mpmath can take many seconds at the argument 1, for a 2F0, and where parameters differ by integers."""
        is_at_one = self.argument == 1 and len(self.ap) == len(self.bq) + 1 > 2 and not self.free_symbols
        if is_at_one and sp.re(sp.Add(*self.bq) - sp.Add(*self.ap)).is_positive:
            return series_at_one(list(self.ap), list(self.bq), prec)
        for digits in () if self.free_symbols else (prec // 2 + 20, 2 * prec + 100):
            with working_digits(digits):
                ball = enclosure(self, {})
                if ball.rel_accuracy_bits() >= prec or abs(ball) * 64**prec < 1:  # mpmath fails at a zero
                    return as_float(ball, prec // 3 + 1)
        return super()._eval_evalf(prec)


def _is_a_pole(lower: sp.Expr) -> bool:
    return bool(lower.is_Integer and lower <= 0)


def with_twins(expr: sp.Expr) -> sp.Expr:
    """An equal value for the user."""
    twin = _copied(expr)
    if twin.atoms(binomial):
        clear_cache()  # or `subs` could hand back what it has computed for the equal value in SymPy's own binomials
    return twin


def _copied(expr: sp.Expr) -> sp.Expr:
    """By hand, since SymPy's cache would return the given value."""
    if isinstance(expr, sp.harmonic):
        return harmonic(*expr.args, evaluate=False)
    if isinstance(expr, sp.binomial) and expr.args[1].free_symbols - expr.args[0].free_symbols:
        return binomial(*expr.args, evaluate=False)
    if not expr.has(sp.harmonic, sp.binomial) or isinstance(expr, sp.RootSum):
        return expr
    twin = sp.Basic.__new__(type(expr), *map(_copied, expr.args))
    if isinstance(expr, (sp.Add, sp.Mul, sp.Pow, sp.Sum, sp.Product)):
        twin.is_commutative = expr.is_commutative
    return twin
