"""What closed forms need and SymPy lacks."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from math import prod
from typing import Any

import sympy as sp
from sympy.printing.printer import Printer
from typing_extensions import Self

from hypframe.algebra import Rational
from hypframe.algebra.number_fields.balls import UNKNOWN, Ball, in_order, rational_roots, simple_roots, working_digits
from hypframe.base.storing import stored
from hypframe.symbolic.at_infinity import WithLimit
from hypframe.symbolic.enclosures import enclosure
from hypframe.symbolic.numerics import Lambdified, added_up, call_code, elementwise, multiplied_out

_LONGEST_ENCLOSED = 5000  # factors


@stored
class QPochhammer(WithLimit, sp.Function):
    """The q-Pochhammer symbol (a; q)_n = (1 - a)(1 - a·q)···(1 - a·q^(n-1)).

    Examples:
        >>> QPochhammer(3, 2, 3)
        -110
    """

    nargs = 3

    @classmethod
    def eval(cls, a: sp.Expr, q: sp.Expr, n: sp.Expr) -> sp.Expr | None:
        """Multiply out when n is an integer."""
        if isinstance(n, sp.Integer):
            return sp.Mul(*((1 - a * q**k) ** sp.sign(n) for k in range(min(n.p, 0), max(n.p, 0))))
        return sp.S.One if a.is_zero else None

    @staticmethod
    def _imp_(a: complex, q: complex, n: object) -> object:
        def value(index: int) -> complex:
            factors = prod(1 - a * q**k for k in range(min(index, 0), max(index, 0)))
            return factors if index >= 0 else 1 / factors

        return elementwise(value, n)

    def _enclosed(self, ball: Callable[[sp.Expr], Ball]) -> Ball:
        a, q, n = map(ball, self.args)
        if not (n.is_exact() and n.contains_integer() and 0 <= n.real <= _LONGEST_ENCLOSED):
            return UNKNOWN
        return prod((1 - a * q**k for k in range(int(n.real.unique_fmpz()))), start=n * 0 + 1)

    def _eval_rewrite_as_Product(self, a: sp.Expr, q: sp.Expr, n: sp.Expr, **_: object) -> sp.Expr:  # noqa: N802
        k = sp.Dummy("k", integer=True)
        return sp.Product(1 - a * q**k, (k, 0, n - 1))

    def _latex(self, printer: Printer, exp: str | None = None) -> str:
        a, q, n = map(printer._print, self.args)
        return rf"\left({a}; {q}\right)_{{{n}}}" + (f"^{{{exp}}}" if exp else "")


class _Loop(WithLimit, Lambdified):
    """A sum or a product as a number: its terms are taken one by one."""

    __slots__ = ()
    limits: tuple[tuple[sp.Symbol, sp.Expr, sp.Expr], ...]
    function: sp.Expr
    func: Any

    def _code(self, printer: Printer) -> str:
        *inner, (index, low, high) = self.limits
        body = self.func(self.function, *inner) if inner else self.function
        outer = sorted((self.function.free_symbols | low.free_symbols) & high.free_symbols, key=str)
        names = ", ".join(map(printer._print, [index, *outer]))
        loop = added_up if isinstance(self, sp.Sum) else multiplied_out
        return call_code(
            printer, loop, f"lambda {names}: {printer._print(body)}", *map(printer._print, (low, high, *outer))
        )

    def _indices(self) -> tuple[sp.Expr, ...]:
        return tuple(bound for _, *bounds in self.limits for bound in bounds)

    def _has_integer_limits(self) -> bool:
        return all(limit.is_Integer for limit in self.limits[-1][1:])

    @sp.cacheit
    def _evaluated(self) -> sp.Expr:
        """An inner sum comes again for each outer index, so its value is kept. A reversed range gives the inverse."""
        *inner, (index, low, high) = self.limits
        body, sign = self.func(self.function, *inner) if inner else self.function, 1 if high + 1 >= low else -1
        terms = [body.subs(index, k).doit() for k in range(*sorted((int(low), int(high) + 1)))]
        return sign * sp.Add(*terms) if isinstance(self, sp.Sum) else sp.Mul(*terms) ** sign

    def _subs(self, old: sp.Basic, new: sp.Basic, **hints: bool) -> sp.Expr:
        """A pole among the terms shows at once. Else a factor 0 beside the sum would swallow it."""
        special: sp.Expr = super()._subs(old, new, **hints)  # type: ignore[misc]
        if isinstance(special, _Loop) and special._has_integer_limits() and _may_have_a_pole(special):
            return sp.nan if special._evaluated().has(sp.nan, sp.zoo) else special
        return special

    def _eval_evalf(self, prec: int) -> sp.Expr | None:
        value = self._evaluated() if self._has_integer_limits() else sp.nan
        return None if value.has(sp.nan, sp.zoo) else value.evalf(prec // 3 + 1)


@sp.cacheit
def _may_have_a_pole(expr: sp.Expr) -> bool:
    """Whether a part that holds no parameter, but for a base such as q, may be infinite. False is proved."""
    if isinstance(expr, (sp.Sum, sp.Product)):
        *inner, (index, low, high) = expr.limits
        body = expr.func(expr.function, *inner) if inner else expr.function
        first = low if (high - low + 1).is_nonnegative else sp.Min(low, high + 1)
        return _may_have_a_pole(body.xreplace({index: first + _counter(index)}))
    if isinstance(expr, (sp.Pow, sp.gamma, sp.factorial, sp.rf, sp.ff, QPochhammer)):
        is_closed = all(symbol.is_Dummy for symbol in expr.free_symbols - _bases_in(expr))
        if isinstance(expr, sp.Pow):
            is_regular = expr.exp.is_nonnegative or expr.base.is_zero is False
        else:
            is_regular = bool((expr.args[-1] - int(isinstance(expr, sp.gamma))).is_nonnegative)
        if is_closed and not is_regular:
            return True
    return expr in (sp.zoo, sp.nan) or any(map(_may_have_a_pole, expr.args))


def _bases_in(expr: sp.Expr) -> set[sp.Symbol]:
    bases = [power.base for power in expr.atoms(sp.Pow) if power.exp.has(sp.Dummy)]
    return sp.Tuple(*bases, *(function.args[1] for function in expr.atoms(QPochhammer))).free_symbols


@sp.cacheit
def _counter(index: sp.Symbol) -> sp.Symbol:
    return sp.Dummy(index.name, integer=True, nonnegative=True)


@stored
class Sum(_Loop, sp.Sum):
    """A sum that `doit` adds up term by term, outermost first, once its limits are integers.

    SymPy's own first tries to close the inner sums symbolically, which can take minutes.
    """

    # SymPy evaluates every number whenever it orders terms or asks for a sign, and a sum may be long.
    is_number = False

    @property
    def free_symbols(self) -> set[sp.Symbol]:
        """They are kept, since each substitution asks for them at each depth."""
        return set(self._free_symbols())

    @sp.cacheit
    def _free_symbols(self) -> frozenset[sp.Symbol]:
        return frozenset(super().free_symbols)

    def _eval_subs(self, old: sp.Basic, new: sp.Basic) -> sp.Expr | None:
        is_absent = isinstance(old, sp.Symbol) and old not in self._free_symbols()
        return self if is_absent else super()._eval_subs(old, new)

    def doit(self, **hints: bool) -> sp.Expr:
        """Leave a sum with symbolic limits as it is: hypframe has already tried to close it."""
        return self._evaluated() if self._has_integer_limits() else self


@stored
class Product(_Loop, sp.Product):
    """A SymPy product that `N` and `lambdify` multiply out."""

    is_number = False

    def doit(self, **hints: bool) -> sp.Expr:
        """Factor by factor, once the limits are integers."""
        return self._evaluated() if self._has_integer_limits() else super().doit(**hints)


@stored
class ParametricRoot(sp.Expr):
    """One root of a polynomial whose coefficients hold parameters.

    `ParametricRoot((1, 0, u, 1), k)` is the k-th root of z³ + u·z + 1. The k = 0, 1, 2 are the
    whole conjugacy class. Once the parameters have values it is a number, which `evalf` finds.
    """

    is_commutative = True

    def __new__(cls, coefficients: Iterable[sp.Expr | int], index: sp.Expr | int) -> Self:
        """The coefficients run from the highest power down."""
        return super().__new__(cls, sp.Tuple(*coefficients), sp.Integer(index))

    @property
    def minimal_polynomial(self) -> sp.Expr:
        """The polynomial, as a SymPy expression in a symbol z."""
        z = sp.Symbol("z") if not self.has(sp.Symbol("z")) else sp.Dummy("z")
        return sp.Add(*(c * z**power for power, c in enumerate(reversed(self.args[0].args))))

    @property
    def is_number(self) -> bool:
        """Whether all parameters have values."""
        return not self.free_symbols

    def _enclosed(self, ball: Callable[[sp.Expr], Ball]) -> Ball:
        """A ball around the root, given those around other values."""
        coefficients = self.args[0].args[::-1]
        if all(c.is_Rational for c in coefficients):
            roots = rational_roots([Rational(*map(int, c.as_numer_denom())) for c in coefficients])
        else:
            roots = simple_roots([ball(c) for c in coefficients])
        return in_order(roots)[int(self.args[1])]

    def _eval_evalf(self, prec: int) -> sp.Expr | None:
        if self.free_symbols:
            return None
        digits = prec // 3 + 1
        for working in (2 * digits + 40, 8 * digits + 200, 64 * digits + 2000):
            with working_digits(working):
                # Floats, and functions without an enclosure, go by SymPy's own value.
                values = [c if enclosure(c, {}).is_finite() else sp.N(c, working) for c in self.args[0].args]
                exact: sp.Expr = ParametricRoot(values, self.args[1])
                exact = exact.xreplace({number: sp.Rational(number) for number in exact.atoms(sp.Float)})
                root = enclosure(exact, {})
                if root.rel_accuracy_bits() >= prec:
                    parts = (
                        "0" if part.contains(0) else part.str(digits, radius=False) for part in (root.real, root.imag)
                    )
                    real, imaginary = (sp.Float(part, digits) for part in parts)
                    return real + sp.I * imaginary
        return self._with_repeated_roots(digits)

    def _with_repeated_roots(self, digits: int) -> sp.Expr | None:
        """Balls cannot separate equal roots, which special values of the parameters can bring about."""
        _, parts = sp.Poly(self.args[0], sp.Dummy(), extension=True).sqf_list()
        if all(multiplicity == 1 for _, multiplicity in parts):
            return None
        roots = [
            ParametricRoot(part.all_coeffs(), index)
            for part, multiplicity in parts
            for index in list(range(part.degree())) * multiplicity
        ]
        with working_digits(2 * digits + 40):
            balls = [enclosure(root, {}) for root in roots]
            chosen = in_order(balls)[int(self.args[1])]
        return next(root for root, ball in zip(roots, balls, strict=True) if ball is chosen).evalf(digits)

    def _sympystr(self, printer: Printer) -> str:
        return f"ParametricRoot({printer.doprint(self.minimal_polynomial)}, {self.args[1]})"

    def _latex(self, printer: Printer) -> str:
        polynomial = printer._print(self.minimal_polynomial)
        return rf"\operatorname{{Root}}_{{{self.args[1]}}}\left({polynomial}\right)"
