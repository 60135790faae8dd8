"""What FLINT's multivariate polynomials lack: conversions, collecting, inversion, pickling."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import TypeAlias

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly, fmpz

Plain: TypeAlias = tuple[tuple[tuple[int, ...], int, int], ...]

_ZERO = fmpq(0)
_DENSE_FROM = 64  # terms from which a detour through `fmpq_poly` composes faster


@cache
def context(generators: int) -> fmpq_mpoly_ctx:
    return fmpq_mpoly_ctx.get([f"g{i}" for i in range(generators)], "lex")


def to_plain(poly: fmpq_mpoly) -> Plain:
    """A hashable, picklable copy."""
    return tuple((tuple(map(int, monomial)), int(c.p), int(c.q)) for monomial, c in poly.terms())


def from_plain(plain: Plain, ctx: fmpq_mpoly_ctx) -> fmpq_mpoly:
    return ctx.from_dict({monomial: fmpq(p, q) for monomial, p, q in plain})


def to_text(poly: fmpq_mpoly, names: Sequence[str]) -> str:
    return re.sub(r"g(\d+)", lambda match: names[int(match[1])], str(poly))


def from_text(text: str, positions: Mapping[str, int], ctx: fmpq_mpoly_ctx) -> fmpq_mpoly:
    """The inverse of `to_text` for integer coefficients. FLINT's own reader takes quadratic time."""
    terms: dict[tuple[int, ...], int] = {}
    for term in filter(None, text.replace(" ", "").replace("-", "+-").split("+")):
        coefficient, exponents = -1 if term[0] == "-" else 1, [0] * ctx.nvars()
        for factor in term.lstrip("-").split("*"):
            name, _, power = factor.partition("^")
            if name in positions:
                exponents[positions[name]] += int(power or 1)
            else:
                coefficient *= int(name)
        terms[tuple(exponents)] = terms.get(tuple(exponents), 0) + coefficient
    return ctx.from_dict(terms)


def to_dense(poly: fmpq_mpoly, index: int = 0) -> list[fmpq]:
    """The coefficients, from the constant term up, of a polynomial in generator `index` alone."""
    coefficients = poly.coeffs()
    length = poly.degrees()[index] + 1
    if len(coefficients) == length:
        return coefficients[::-1]
    dense = [_ZERO] * length
    for monomial, coefficient in zip(poly.monoms(), coefficients, strict=True):
        dense[monomial[index]] = coefficient
    return dense


def from_dense(dense: Sequence[fmpq], ctx: fmpq_mpoly_ctx, index: int = 0) -> fmpq_mpoly:
    before, after = (0,) * index, (0,) * (ctx.nvars() - index - 1)
    return ctx.from_dict({(*before, power, *after): c for power, c in enumerate(dense) if c})


def collect(poly: fmpq_mpoly, span: slice) -> dict[tuple[int, ...], fmpq_mpoly]:
    """The coefficients of `poly` as a polynomial in the generators of `span`."""
    if span.stop == span.start + 1 and len(poly) > 2 * (degree := int(poly.degrees()[span.start])) + 2:
        # With several terms in a coefficient, dividing in FLINT is faster than sorting the terms in Python.
        return {(power,): c for power, c in _by_halving(poly, poly.context().gen(span.start), 0, degree + 1)}
    groups: dict[tuple[int, ...], dict[tuple[int, ...], fmpq]] = {}
    blank = (0,) * (span.stop - span.start)
    for monomial, coefficient in zip(poly.monoms(), poly.coeffs(), strict=True):
        rest = monomial[: span.start] + blank + monomial[span.stop :]
        groups.setdefault(tuple(map(int, monomial[span])), {})[rest] = coefficient
    ctx = poly.context()
    return {key: ctx.from_dict(group) for key, group in groups.items()}


def _by_halving(poly: fmpq_mpoly, variable: fmpq_mpoly, low: int, count: int) -> Iterator[tuple[int, fmpq_mpoly]]:
    """The non-zero coefficients of variable^low·poly from the top down, where the degree of poly is below `count`."""
    if poly and count == 1:
        yield low, poly
    elif poly:
        half = count // 2
        upper, lower = divmod(poly, variable**half)
        yield from _by_halving(upper, variable, low + half, count - half)
        yield from _by_halving(lower, variable, low, half)


def order(poly: fmpq_mpoly, prime: fmpq_mpoly) -> int:
    """How often `prime` divides a non-zero polynomial."""
    count = 0
    quotient, remainder = divmod(poly, prime)
    while remainder.is_zero():
        count += 1
        quotient, remainder = divmod(quotient, prime)
    return count


def compose(poly: fmpq_mpoly, images: Sequence[fmpq_mpoly]) -> fmpq_mpoly:
    ctx = images[0].context()
    if len(poly) >= _DENSE_FROM and len(images) == 1 == ctx.nvars():
        inner = fmpq_poly(to_dense(images[0]))
        return from_dense(fmpq_poly(to_dense(poly))(inner).coeffs(), ctx)
    return poly.compose(*images, ctx=ctx)


def compose_fractions(
    poly: fmpq_mpoly, nums: Sequence[fmpq_mpoly], dens: Sequence[fmpq_mpoly]
) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    """A numerator and denominator of poly(nums/dens), by homogenising in each generator."""
    degrees = poly.degrees()
    moved = [i for i, den in enumerate(dens) if degrees[i] > 0 and not den.is_one()]
    den = nums[0].context().constant(1)
    if not moved:
        return compose(poly, nums), den
    homogeneous = context(len(nums) + len(moved)).from_dict(
        {(*monomial, *(degrees[i] - monomial[i] for i in moved)): c for monomial, c in poly.terms()}
    )
    for i in moved:
        den *= dens[i] ** degrees[i]
    return compose(homogeneous, [*nums, *(dens[i] for i in moved)]), den


def invert_modulo(poly: fmpq_mpoly, modulus: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    """(b, n) with poly·b = n modulo `modulus`, which is monic in generator 0; n is free of it."""
    ctx = poly.context()
    if not any(poly.degrees()[1:]) and not any(modulus.degrees()[1:]):
        _, inverse, _ = fmpq_poly(to_dense(poly)).xgcd(fmpq_poly(to_dense(modulus)))
        return from_dense(inverse.coeffs(), ctx), ctx.constant(1)
    # Faddeev-LeVerrier, with Euler's trace: the top coefficient of f·modulus' modulo the modulus.
    degree = modulus.degrees()[0]
    derivative, top = modulus.derivative(0), ctx.gen(0) ** (degree - 1)
    cofactor, multiple = ctx.constant(1), poly
    for step in range(1, degree):
        trace = (multiple * derivative % modulus) // top
        cofactor = multiple - trace / step
        multiple = poly * cofactor % modulus
    return cofactor, multiple


def parse_integer(digits: str) -> int:
    """`int`, without its cap on the number of digits."""
    return int(fmpz(digits))
