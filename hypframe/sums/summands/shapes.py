"""A summand in SymPy, taken apart into products of a rational function, powers, and Gamma-like functions."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from math import lcm

import sympy as sp

from hypframe.base.errors import HypframeError, InputError
from hypframe.base.limits import require_within
from hypframe.reading.sums import NOT_HYPERGEOMETRIC
from hypframe.reading.sympy_calls import require_small_power
from hypframe.symbolic.functions import QPochhammer
from hypframe.symbolic.q_binomials import without_q_binomials

_FUNCTIONS = (sp.gamma, sp.factorial, sp.binomial, sp.rf, sp.ff, QPochhammer)


class NeedsSections(Exception):  # noqa: N818
    """The summand may be hypergeometric on each residue class of n modulo `period`. Else `refusal` stands."""

    def __init__(self, period: int, refusal: HypframeError) -> None:
        super().__init__()
        self.period, self.refusal = period, refusal


@dataclass
class Shape:
    """constant·rational·Π bases^exponents·Π functions, with the five exponents of `PowerFactors`.

    The rational part may hold powers such as q^k in its denominator.
    """

    constant: sp.Expr = sp.S.One
    rational: sp.Expr = sp.S.One
    bases: list[sp.Expr] = field(default_factory=lambda: [sp.S.One] * 5)
    functions: Counter[sp.Expr] = field(default_factory=Counter)
    whole: sp.Expr = sp.S.One


class Splitter:
    def __init__(self, n: sp.Symbol, k: sp.Symbol) -> None:
        self.n, self.k = n, k

    def shapes(self, summand: sp.Expr) -> list[Shape]:
        """Shapes that add up to the summand."""
        parts: dict[sp.Expr, sp.Expr] = {}
        for part in self._multiplied_out(without_q_binomials(summand).replace(_has_plain_form, _plain_form)):
            rational, rest = self._rational_and_rest(part)
            parts[rest] = parts.get(rest, 0) + rational
        shapes = [self.shape(rest, rational) for rest, rational in parts.items()]
        for shape in shapes:
            rational, shape.constant = self._rational_and_rest(shape.constant)
            shape.rational *= rational
        return shapes

    def shape(self, product: sp.Expr, rational: sp.Expr = sp.S.One) -> Shape:
        shape = Shape(rational=rational, whole=product * rational)
        for factor in sp.Mul.make_args(product):
            base, exponent = factor.as_base_exp()
            if not self._moves(factor):
                shape.constant *= factor
            elif isinstance(base, _FUNCTIONS) and exponent.is_Integer:
                require_within("degree", abs(int(exponent)), "the power of a hypergeometric term")
                shape.functions[base] += int(exponent)
            elif self._moves(exponent):
                self._multiply_by_power(shape, base, exponent, factor)
            elif exponent.is_Integer and base.is_Add:
                shape.rational *= factor
            else:
                raise self.refusal(factor)
        return shape

    def powers_in(self, rational: sp.Expr) -> dict[sp.Expr, Shape]:
        """The powers such as q^k in a rational part. Nothing else in it may depend on the indices."""
        if not self._moves(rational) or rational.is_Symbol:
            return {}
        if rational.is_Add or rational.is_Mul or (isinstance(rational, sp.Pow) and rational.exp.is_Integer):
            return {power: shape for part in rational.args for power, shape in self.powers_in(part).items()}
        shape = self.shape(rational)
        if shape.functions or shape.bases[:3] != [1, 1, 1]:
            raise self.refusal(rational, "stands in a denominator beside other terms")
        return {rational: shape}

    def slopes(self, argument: sp.Expr, function: sp.Expr) -> tuple[int, int, sp.Expr]:
        """The integers a and b, and the constant c, of an argument a·n + b·k + c."""
        coefficients = self._coefficients(argument)
        if coefficients is None or any(coefficients[:3]):
            raise self.refusal(function, f"has the argument {argument}, which is not linear")
        *_, along_k, along_n, constant = coefficients
        if along_k.is_Integer and along_n.is_Integer:
            require_within("degree", int(abs(along_k) + abs(along_n)), "the degree of a coefficient")
            return int(along_n), int(along_k), constant
        period = along_n.q if along_k.is_Integer and isinstance(along_n, sp.Rational) else 1
        raise self.refusal(function, f"has the argument {argument}, which does not move by integers", period)

    def refusal(self, part: sp.Expr, cause: str = "", period: int = 1) -> Exception:
        names = " and ".join(str(index) for index in (self.n, self.k) if part.has(index))
        cause = cause or f"has no rational quotient of consecutive values in {names}"
        error = InputError(f"{NOT_HYPERGEOMETRIC}{part} {cause}")
        rounded = [a for a in part.atoms(sp.floor, sp.ceiling) if a.has(self.n) and not a.has(self.k)]
        period = lcm(period, *(int(sp.denom(s)) for a in rounded if (s := a.args[0].diff(self.n)).is_Rational))
        return NeedsSections(period, error) if period > 1 else error

    def _moves(self, expr: sp.Expr) -> bool:
        return bool(expr.has(self.n, self.k))

    def _rational_and_rest(self, product: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        rational, rest = sp.sift(sp.Mul.make_args(product), self._is_rational, binary=True)
        return sp.Mul(*rational), sp.Mul(*rest)

    def _is_rational(self, factor: sp.Expr) -> bool:
        """Inside a sum, any constant is a coefficient. As a factor, one that is not rational stays outside the ring."""
        if self._moves(factor):
            return bool(factor.is_rational_function(self.n, self.k)) and not factor.atoms(sp.Sum, sp.Product)
        return not factor.atoms(sp.Function, sp.NumberSymbol, sp.Sum, sp.Product, type(sp.I)) and all(
            power.exp.is_Integer for power in factor.atoms(sp.Pow)
        )

    def _multiplied_out(self, expr: sp.Expr) -> Iterator[sp.Expr]:
        """Products that add up to the expression. Rational functions and denominators are left whole."""
        base, exponent = expr.as_base_exp()
        if not self._moves(expr) or self._is_rational(expr):
            yield expr
        elif expr.is_Add:
            yield from (part for term in expr.args for part in self._multiplied_out(term))
        elif expr.is_Mul or (base.is_Add and exponent.is_Integer and exponent > 0):
            require_within("order", int(exponent) * (not expr.is_Mul), "the number of terms in the summand")
            total: list[sp.Expr] = [sp.S.One]
            for factor in expr.args if expr.is_Mul else [base] * int(exponent):
                parts = list(self._multiplied_out(factor))
                require_within("order", len(total) * len(parts), "the number of terms in the summand")
                products = Counter(left * right for left in total for right in parts)
                total = [count * part for part, count in products.items()]
            yield from total
        else:
            yield expr

    def _multiply_by_power(self, shape: Shape, base: sp.Expr, exponent: sp.Expr, factor: sp.Expr) -> None:
        if self._moves(base):
            # (a·q^n)^k is a^k·q^(n·k), because k is an integer.
            is_product = base.is_Mul or base.as_base_exp()[1] != 1
            if not (is_product and self.slopes(exponent, factor)[2].is_Integer):
                raise self.refusal(factor)
            for inner, power in (part.as_base_exp() for part in sp.Mul.make_args(base)):
                self._multiply_by_power(shape, inner, power * exponent, factor)
            return
        coefficients = self._coefficients(exponent)
        if coefficients is None:
            raise self.refusal(factor, "has an exponent that is no polynomial of degree 1 or 2")
        if base == 0:
            raise self.refusal(factor, "has the base 0")
        for coefficient in coefficients:
            require_small_power(base, coefficient)
        shape.bases = [earlier * base**c for earlier, c in zip(shape.bases, coefficients, strict=False)]
        shape.constant *= base ** coefficients[-1]

    def _coefficients(self, expr: sp.Expr) -> list[sp.Expr] | None:
        """Those of k·(k - 1)/2, n·k, n·(n - 1)/2, k, n and 1, if the expression is a combination of them."""
        n, k = self.n, self.k
        by_monomial = dict.fromkeys((k**2, n * k, n**2, k, n, sp.S.One), sp.S.Zero)
        for term in sp.Add.make_args(sp.expand_mul(sp.expand_multinomial(expr))):
            coefficient, monomial = term.as_independent(n, k, as_Add=False)
            if monomial not in by_monomial and coefficient:
                return None
            by_monomial[monomial if coefficient else sp.S.One] += coefficient
        kk, nk, nn, along_k, along_n, constant = by_monomial.values()
        return [2 * kk, nk, 2 * nn, along_k + kk, along_n + nn, constant]


def _has_plain_form(part: sp.Expr) -> bool:
    return isinstance(part, sp.catalan) or (isinstance(part, sp.binomial) and bool(part.args[1].is_Integer))


def _plain_form(function: sp.Expr) -> sp.Expr:
    top, bottom = function.args[0], function.args[-1]
    if isinstance(function, sp.catalan):
        return 4**top * sp.rf(sp.S.Half, top) / sp.factorial(top + 1)
    require_within("degree", int(bottom), "the degree of a coefficient")
    return sp.ff(top, bottom) / sp.factorial(bottom)
