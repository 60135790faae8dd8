"""A constant as a combination of products of functions, with coefficients that are rational in the parameters."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import reduce

import sympy as sp

from hypframe.sums.infinite.numbers import integer_part

_Pairs = list[tuple[sp.Expr, sp.Expr]]


def by_monomial(value: sp.Expr, expands: bool = False) -> dict[sp.Expr, sp.Expr]:
    """The factored coefficient of each product. With `expands`, algebraic numbers leave the denominators first."""
    parts = defaultdict(list)
    for monomial, c in _pairs(_rationalised(value) if expands else value):
        parts[monomial].append(c)
    totals = ((monomial, sp.Add(*own)) for monomial, own in parts.items())
    factored = ((monomial, c if c.is_Rational else sp.factor(c)) for monomial, c in totals)
    return {monomial: c for monomial, c in factored if c != 0}


def _is_coefficient(value: sp.Expr) -> bool:
    if value.is_Atom:
        return bool(value.is_Rational or (value.is_Symbol and not value.is_Dummy))
    if isinstance(value, sp.Pow):
        return bool(value.exp.is_Integer) and _is_coefficient(value.base)
    return bool(value.is_Add or value.is_Mul) and all(map(_is_coefficient, value.args))


def _pairs(value: sp.Expr) -> _Pairs:
    if _is_coefficient(value):
        return [(sp.S.One, value)]
    if value.is_Add:
        return [pair for term in value.args for pair in _pairs(term)]
    if value.is_Mul:
        return reduce(_product, map(_pairs, value.args))
    if isinstance(value, sp.Pow) and value.base.is_Add and value.exp.is_Integer and value.exp > 0:
        return reduce(_product, [_pairs(value.base)] * int(value.exp))
    if isinstance(value, sp.Pow) and value.exp.free_symbols and _is_coefficient(value.base) and value.base != 0:
        whole = integer_part(value.exp)
        return [(value.base ** (value.exp - whole), value.base**whole)]
    return [(value, sp.S.One)]


def _product(left: _Pairs, right: _Pairs) -> _Pairs:
    parts = defaultdict(list)
    for a, c in left:
        for b, d in right:
            for monomial, e in _split(a * b):
                parts[monomial].append(c * d * e)
    return [(monomial, sp.Add(*own)) for monomial, own in parts.items()]


def _split(product: sp.Expr) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    """The square of a root is no monomial."""
    plain, others = sp.sift(sp.Mul.make_args(product), _is_coefficient, binary=True)
    if any(factor.is_Add for factor in others):
        yield from _pairs(product)
    else:
        exponents: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
        for base, exponent in (factor.as_base_exp() for factor in others):
            exponents[base] += exponent
        joined = sp.Mul(*(base**exponent for base, exponent in exponents.items()))
        for monomial, c in [(joined, sp.S.One)] if len(exponents) == len(others) else _pairs(joined):
            yield monomial, sp.Mul(c, *plain)


def _rationalised(value: sp.Expr) -> sp.Expr:
    def is_surd(part: sp.Expr) -> bool:
        is_inverse = isinstance(part, sp.Pow) and part.exp.is_Integer and part.exp < 0 and part.base.is_Add
        return bool(is_inverse and part.is_number and not part.has(sp.Function, sp.NumberSymbol, sp.CRootOf))

    inverses = filter(is_surd, value.atoms(sp.Pow))
    return value.xreplace({p: sp.expand(sp.radsimp(1 / p.base) ** -p.exp) for p in inverses})
