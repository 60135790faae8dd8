"""Relations among logarithms, arc tangents and Gamma values, by which the parts of a constant cancel."""

from __future__ import annotations

from itertools import combinations
from math import atan, isqrt, pi

import sympy as sp

from hypframe.sums.infinite.constants.combinations import by_monomial
from hypframe.sums.infinite.numbers import integer_part

_SMALL = 12  # steps of the argument of a Gamma function, and exponents under a logarithm
_LARGEST_PRIME = 1000  # that is looked for; what is left stays together


def in_independent_logarithms(value: sp.Expr) -> sp.Expr:
    """Those of primes, and the angles of Gaussian primes if there are several arc tangents of rational numbers."""
    if value.has(sp.log):
        beside = (own for own in value.atoms(sp.atanh) if value.has(sp.log(1 - own.args[0])))
        value = value.xreplace({own: (sp.log(1 + own.args[0]) - sp.log(1 - own.args[0])) / 2 for own in beside})
        rational = [own for own in value.atoms(sp.atanh) if own.args[0].is_Rational and abs(own.args[0]) < 1]
        value = value.xreplace({own: sp.log((1 + own.args[0]) / (1 - own.args[0])) / 2 for own in rational})
    value = _without_conjugate_logarithms(value)
    table: dict[sp.Expr, sp.Expr] = {
        own: log_in_primes(own.args[0]) for own in value.atoms(sp.log) if own.args[0].is_Rational
    }
    if len(angles := [own for own in value.atoms(sp.atan) if own.args[0].is_Rational]) > 1:
        table |= {own: _in_gaussian_primes(*map(int, own.args[0].as_numer_denom())) for own in angles}
    return value.xreplace(table)


def _without_conjugate_logarithms(value: sp.Expr) -> sp.Expr:
    """If a·b = s² for a rational s, then log(a) and log(b) are log(s) ± log(a/s)."""
    surds = [own.args[0] for own in sp.ordered(value.atoms(sp.log)) if own.is_number and not own.args[0].is_Rational]
    for a, b in combinations(surds, 2):
        if (norm := sp.expand(a * b)).is_Rational and (size := sp.sqrt(norm)).is_Rational and a.is_positive:
            large, small = (a, b) if a > b else (b, a)
            unit = sp.log(sp.expand(large / size))
            value = value.xreplace({sp.log(large): sp.log(size) + unit, sp.log(small): sp.log(size) - unit})
    return value


def log_in_primes(number: sp.Expr) -> sp.Expr:
    if number <= 0:
        return sp.log(number)
    return sp.Add(*(power * sp.log(prime) for prime, power in sp.factorrat(number, limit=_LARGEST_PRIME).items()))


def _in_gaussian_primes(p: int, q: int) -> sp.Expr:
    """The angle of q + p·i. Its factors determine it up to a multiple of π/4, which floats can tell."""
    primes, total = sp.factorint(p * p + q * q, limit=_LARGEST_PRIME), sp.S.Zero
    if max(primes) > _LARGEST_PRIME:
        return sp.atan(sp.Rational(p, q))
    for prime, power in primes.items():
        if prime > 2:
            x, y = next((x, y) for y in range(1, prime) if (x := isqrt(prime - y * y)) ** 2 + y * y == prime)
            total += (power if (p * x - q * y) % prime == 0 else -power) * sp.atan(sp.Rational(y, x))
    return total + round((atan(p / q) - float(total)) * 4 / pi) * sp.pi / 4


def with_joined_logarithms(total: sp.Expr) -> sp.Expr:
    """3·log(3) - 3·log(2) is 3·log(3/2)."""
    logs = [own for own in sp.ordered(total.atoms(sp.log)) if own.args[0].is_Integer]
    if len(logs) < 2:
        return total
    weights = [total.coeff(own) for own in logs]
    rest = sp.expand_mul(total - sp.Add(*(c * own for c, own in zip(weights, logs, strict=True))))
    if rest.has(*logs) or not all(c.is_Rational for c in weights):
        return total
    common = sp.gcd_list(weights)
    if any(abs(c / common) > _SMALL for c in weights):
        return total
    number = sp.Mul(*(own.args[0] ** (c / common) for c, own in zip(weights, logs, strict=True)))
    return rest + (common * sp.log(number) if number > 1 else -common * sp.log(1 / number))


def with_exponentials(value: sp.Expr) -> sp.Expr:
    """cosh(x) + sinh(x) is exp(x)."""
    waves = value.atoms(sp.sinh, sp.cosh)
    if len(waves) > 1:
        parts = by_monomial(value.xreplace({wave: wave.rewrite(sp.exp, deep=False) for wave in waves}))
        if len(parts) < len(by_monomial(value)):
            return sp.Add(*(c * monomial for monomial, c in parts.items()))
    return value


def with_hyperbolic_functions(value: sp.Expr) -> sp.Expr:
    """exp(x) + exp(-x) is 2·cosh(x)."""
    table: dict[sp.Expr, sp.Expr] = {}
    for one, other in combinations(sp.ordered(value.atoms(sp.exp)), 2):
        if sp.expand(one.exp + other.exp) == 0:
            even, odd = sp.cosh(one.exp), sp.sinh(one.exp)
            table |= {one: even + odd, other: even - odd}
    return sp.Add(*(c * monomial for monomial, c in by_monomial(value.xreplace(table)).items())) if table else value


def with_shared_gammas(value: sp.Expr) -> sp.Expr:
    """Gamma functions whose arguments differ by integers become one. Γ(a + 1) is chosen, which is finite at 0."""
    functions = value.atoms(sp.gamma, sp.factorial)
    if len(functions) > 1 or any(own.is_number for own in functions):
        value = value.xreplace({own: sp.gamma(own.args[0] + 1) for own in value.atoms(sp.factorial)})
    table = {}
    for own in value.atoms(sp.gamma):
        argument = sp.expand(own.args[0])
        if abs(steps := -integer_part(-argument) - 1) <= _SMALL:
            table[own] = sp.gamma(argument - steps) * sp.rf(argument - steps, steps)
    return value.xreplace(table)


def with_reflections(value: sp.Expr) -> sp.Expr:
    """Γ(a)·Γ(1 - a) is π/sin(πa). It is used where it takes both functions out of a product."""
    for one, other in combinations(sp.ordered(value.atoms(sp.gamma)), 2):
        (a,), (b,) = one.args, other.args
        if (steps := sp.expand(a + b - 1)).is_Integer and abs(steps) <= _SMALL and value.has(one):
            mirrored = sp.pi * sp.rf(1 - a, steps) / (sp.sin(sp.expand(sp.pi * a)) * one)
            parts = by_monomial(value.xreplace({other: mirrored}))
            if a.is_Rational or not any(monomial.has(one) for monomial in parts):
                value = sp.Add(*(c * monomial for monomial, c in parts.items()))
    return value
