"""A constant as the user gets it: real where it can be, with like terms collected."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from functools import lru_cache
from itertools import product

import sympy as sp

from hypframe.forms.writing.powers import with_joined_powers
from hypframe.sums.infinite.constants.combinations import by_monomial
from hypframe.sums.infinite.constants.lerch import without_lerch
from hypframe.sums.infinite.constants.real_parts import LogOfOneLess, without_imaginary_unit
from hypframe.sums.infinite.constants.relations import (
    in_independent_logarithms,
    with_exponentials,
    with_hyperbolic_functions,
    with_joined_logarithms,
    with_reflections,
    with_shared_gammas,
)
from hypframe.sums.infinite.numbers import root_of_unity, turn_of
from hypframe.symbolic.printing import plain

_LONGEST_FACTORED = 12  # terms


@lru_cache(maxsize=256)
def spelled_constant(constant: sp.Expr, integers: frozenset[sp.Symbol]) -> sp.Expr:
    if constant.is_Rational:
        return constant
    turns = {root: turn for root in constant.atoms(sp.CRootOf) if (turn := turn_of(root)) is not None}
    value = without_lerch(constant.xreplace({root: root_of_unity(turn) for root, turn in turns.items()}), integers)
    value = without_imaginary_unit(with_reflections(value))
    value = value.xreplace({own: sp.log(sp.together(1 - own.args[0])) for own in value.atoms(LogOfOneLess)})
    value = in_independent_logarithms(value)
    value = with_exponentials(value)
    parts = by_monomial(with_shared_gammas(value), expands=True)
    terms = [_absorbed(c, monomial, integers) for monomial, c in parts.items()]
    return min(map(with_plain_signs, _arrangements(terms, value)), key=_length)


def with_plain_signs(value: sp.Expr) -> sp.Expr:
    """1/(1 - x) in place of -1/(x - 1)."""
    if value.is_Add:
        return sp.Add(*map(with_plain_signs, value.args))
    number, factors = value.as_coeff_mul()
    powers = [factor.as_base_exp() for factor in factors]
    odd = [j for j, (base, exponent) in enumerate(powers) if exponent.is_odd and _has_both_signs(base)]
    if number > 0 or not odd:
        return value
    j = min(odd, key=lambda j: (powers[j][1].is_positive, not powers[j][0].as_coeff_Add()[0].is_negative))
    return sp.Mul(-number, (-powers[j][0]) ** powers[j][1], *factors[:j], *factors[j + 1 :])


def _has_both_signs(value: sp.Expr) -> bool:
    return bool(value.is_Add) and len({term.could_extract_minus_sign() for term in value.args}) == 2


def _length(value: sp.Expr) -> int:
    return len(plain(value))


def _arrangements(terms: list[sp.Expr], given: sp.Expr) -> Iterator[sp.Expr]:
    total = sp.Add(*terms)
    yield min(total, with_joined_logarithms(total), key=_length)
    if total.is_number and not given.has(sp.sin, sp.cos, sp.exp, sp.E):
        return  # a plain combination of constants is the convention
    below = (power.base for power in total.atoms(sp.Pow) if power.exp.is_negative and power.base.is_Add)
    if len(terms) <= _LONGEST_FACTORED and any(base.has(sp.exp, sp.E) for base in below):
        yield sp.factor(total)  # such a denominator is no coefficient, so nothing has cancelled it yet
    if 1 < len(terms) <= _LONGEST_FACTORED and not total.is_number:
        yield sp.factor_terms(sp.together(total))
        yield sp.factor_terms(total)
    yield given
    yield with_hyperbolic_functions(total)
    yield with_joined_powers(total)


def _absorbed(c: sp.Expr, monomial: sp.Expr, integers: Collection[sp.Symbol]) -> sp.Expr:
    """a·Γ(a) is Γ(a + 1), and (1 - x)·(1 - x)^a is (1 - x)^(a + 1)."""
    factors = [factor.as_base_exp() for factor in sp.Mul.make_args(monomial)]
    for j, direction in product(range(len(factors)) if c.free_symbols else (), (1, -1)):
        while (step := _step(*factors[j], direction)) and _size(new := sp.factor(c / step[2])) < _size(c):
            factors[j], c = step[:2], new
    factors = [(base, min(own, sp.expand(own), key=_length) if base == sp.E else own) for base, own in factors]
    return sp.Mul(c, *(_as_factorial(base, integers) ** exponent for base, exponent in factors))


def _step(base: sp.Expr, exponent: sp.Expr, direction: int) -> tuple[sp.Expr, sp.Expr, sp.Expr] | None:
    """The next factor of its kind, and its quotient by this one."""
    if isinstance(base, (sp.gamma, sp.factorial)) and base.free_symbols and exponent.is_Integer:
        (argument,) = base.args
        quotient = sp.rf(argument + int(isinstance(base, sp.factorial)), direction)
        return base.func(argument + direction), exponent, quotient**exponent
    if base.free_symbols and not exponent.is_Integer:
        return base, exponent + direction, base**direction
    return None


def _size(c: sp.Expr) -> int:
    powers = (factor.as_base_exp() for factor in sp.Mul.make_args(c))
    return sum(abs(int(exponent)) * (sp.count_ops(base) // 4 + 1) for base, exponent in powers if base.free_symbols)


def _as_factorial(base: sp.Expr, integers: Collection[sp.Symbol]) -> sp.Expr:
    if isinstance(base, sp.gamma):
        whole = base.args[0].xreplace({symbol: sp.Dummy(integer=True) for symbol in integers})
        return sp.factorial(base.args[0] - 1) if whole.is_integer else base
    return base
