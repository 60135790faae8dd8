"""Functions that are sums, or products of simpler functions, written as that."""

from __future__ import annotations

from collections.abc import Collection
from itertools import count

import sympy as sp

from hypframe.forms.regions.region import is_linear
from hypframe.symbolic.functions import Sum
from hypframe.symbolic.harmonic import NESTED_SUMS
from hypframe.symbolic.values import fresh_symbol


def in_basic_functions(expr: sp.Expr, indices: Collection[sp.Symbol]) -> sp.Expr:
    """Only parts that hold an index are touched. Each `Sum` gets a single limit."""
    if not expr.args or not expr.has(*indices) or isinstance(expr, (sp.Product, sp.RootSum)):
        return expr
    if isinstance(expr, sp.Sum):
        *inner, (j, low, high) = expr.limits
        body = in_basic_functions(Sum(expr.function, *inner) if inner else expr.function, {*indices, j})
        return _Nested(body, j, low, high)
    if (plain := _plain_form(expr, indices)) is not None:
        return in_basic_functions(plain, indices)
    parts = tuple(in_basic_functions(part, indices) for part in expr.args)
    return expr if parts == expr.args else expr.func(*parts)


class _Nested(sp.Expr):
    """Σ args[0] for args[1] from args[2] to args[3]. SymPy's `Sum` would merge it with an inner one."""

    is_commutative = True

    @property
    def free_symbols(self) -> set[sp.Symbol]:
        body, j, low, high = self.args
        return body.free_symbols - {j} | low.free_symbols | high.free_symbols


def is_sum(expr: sp.Basic) -> bool:
    return isinstance(expr, _Nested)


def as_sympy(expr: sp.Expr) -> sp.Expr:
    return expr.replace(_Nested, lambda body, *limit: Sum(body, limit))


def indices_by_depth(expr: sp.Basic) -> list[sp.Symbol]:
    """Those of a deepest nest of sums, from the outside in."""
    deepest = max(map(indices_by_depth, expr.args), key=len, default=[])
    return [*expr.args[1].free_symbols, *deepest] if is_sum(expr) else deepest


def _plain_form(call: sp.Expr, indices: Collection[sp.Symbol]) -> sp.Expr | None:
    first = call.args[0]
    if isinstance(call, NESTED_SUMS):
        (a, b, order, weight), j = call.letters(*call.args[:-1])[0], sp.Dummy("j")
        inner = call.func(*(part.args[1:] for part in call.args[:-1]), j)
        return Sum(weight**j / (a * j + b) ** order * inner, (j, 1, call.args[-1]))
    if isinstance(call, (sp.sinh, sp.cosh)):
        return (sp.exp(first) + sp.exp(-first) * (1 if isinstance(call, sp.cosh) else -1)) / 2
    if isinstance(call, (sp.Abs, sp.sign)) and first.is_polynomial(*indices) and not is_linear(first):
        powers = [factor.as_base_exp() for factor in sp.Mul.make_args(sp.factor(first))]
        return sp.Mul(*(call.func(base) ** e for base, e in powers)) if powers[1:] or powers[0][1] != 1 else None
    if isinstance(call, (sp.Mod, sp.ceiling)) and first.is_polynomial() and not is_linear(first):
        return first - call.args[1] * sp.floor(first / call.args[1]) if call.args[1:] else -sp.floor(-first)
    if isinstance(call, sp.Piecewise) and not any(test.has(*indices) for _, test in call.args):
        choices = (sp.Piecewise(*((int(i == j), test) for j, (_, test) in enumerate(call.args))) for i in count())
        return sp.Add(*(value * is_chosen for (value, _), is_chosen in zip(call.args, choices, strict=False)))
    if isinstance(call, sp.catalan):
        return 4**first * sp.rf(sp.S.Half, first) / sp.factorial(first + 1)
    if isinstance(call, sp.factorial2):
        even, odd = (
            2 ** (first / 2) * sp.factorial(first / 2),
            2 ** ((first + 1) / 2) * sp.rf(sp.S.Half, (first + 1) / 2),
        )
        return sp.Piecewise((even, sp.Eq(sp.Mod(first, 2), 0)), (odd, True))
    if isinstance(call, sp.beta):
        return sp.gamma(first) * sp.gamma(call.args[1]) / sp.gamma(first + call.args[1])
    if isinstance(call, sp.hyper):
        return _terminating_series(call, indices)
    is_family = isinstance(call, (sp.assoc_laguerre, sp.gegenbauer, sp.jacobi))
    return _polynomial(call) if is_family and sp.Tuple(*call.args[1:-1]).has(*indices) else None


def _terminating_series(call: sp.hyper, indices: Collection[sp.Symbol]) -> sp.Expr | None:
    """It ends at the first upper parameter that is no positive integer."""

    def is_count(length: sp.Expr) -> bool:
        return bool(length.xreplace({s: sp.Dummy(integer=True, nonnegative=True) for s in indices}).is_nonnegative)

    ends = [-a for a in call.ap if a.free_symbols and a.free_symbols <= {*indices} and is_count(-a)]
    whole = [end for end in ends if all(sp.S(c).is_Integer for c in end.as_coefficients_dict().values())]
    halves = [end for end in ends if end - sp.S.Half in {-a for a in call.ap}]
    if not (lengths := [*map(sp.floor, halves), *whole]):
        return None
    j = fresh_symbol("j", call)
    above, below = (sp.Mul(*(sp.rf(a, j) for a in part)) for part in (call.ap, (*call.bq, sp.S.One)))
    return Sum(above / below * call.argument**j, (j, 0, sp.Min(*lengths)))


def _polynomial(call: sp.Expr) -> sp.Expr:
    """For one whose parameters move with its degree."""
    (m, a, *_, x), j = call.args, fresh_symbol("j", call)
    if isinstance(call, sp.gegenbauer):
        term = (-1) ** j * sp.rf(a, m - j) * (2 * x) ** (m - 2 * j) / (sp.factorial(j) * sp.factorial(m - 2 * j))
        return Sum(term, (j, 0, sp.floor(m / 2)))
    common = sp.rf(a + j + 1, m - j) / (sp.factorial(j) * sp.factorial(m - j))
    own = sp.rf(m + a + call.args[2] + 1, j) * ((x - 1) / 2) ** j if isinstance(call, sp.jacobi) else (-x) ** j
    return Sum(common * own, (j, 0, m))
