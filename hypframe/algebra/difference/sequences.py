"""Rational functions as sequences in n: their values, and where they vanish.

A translated variable v -> v + b is the sequence b·n. A scaled one is a^n, measured from its fixed point. Any other
variables are those of `tower_values` or of `exponentials`.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import count, islice

from flint import fmpq, fmpq_poly

from hypframe.algebra.difference.exponentials import Exponentials, recurrent_point
from hypframe.algebra.difference.tower_values import TowerValues
from hypframe.algebra.number_fields.balls import short_bound, working_digits
from hypframe.algebra.number_fields.logarithms import exact_logarithm
from hypframe.algebra.number_fields.powers import PowerProducts
from hypframe.algebra.number_fields.relations import ComplexImage
from hypframe.algebra.polynomials.factoring import norm, rational_factors, roots, without_common_primes
from hypframe.algebra.polynomials.fractions import product
from hypframe.algebra.polynomials.ring import Element, Ring, Scalar, as_integer
from hypframe.base.errors import UndecidedError
from hypframe.base.limits import require_within
from hypframe.base.names import START

_DIGITS = 200


def affine_maps(ring: Ring) -> list[tuple[Scalar, Scalar]]:
    if ring.affine is None:
        raise UndecidedError("this needs τ(v) = a*v + b for each variable")
    return ring.affine


def point(ring: Ring, n: int) -> list[Element]:
    """The values of the variables at the index n. One of a tower that has none there counts as 0."""
    if START in ring.symbols:
        return recurrent_point(ring, n)
    if ring.affine is None:
        return [TowerValues.of(ring).value(level, n) or ring.zero for level in range(len(ring.variables))]
    return [ring(b * n if a == 1 else a**n + b / (1 - a)) for a, b in ring.affine]


def value_at(function: Element, n: int) -> Element | None:
    """The value at the index n, or None at a pole."""
    if function.is_rational():
        return function
    if _is_tower(function.ring):
        return TowerValues.of(function.ring).at(function, n)
    values = point(function.ring, n)
    above, below = function.numerator, function.denominator
    if not (denominator := below.substitute(values)) and function.is_algebraic():
        above, below = without_common_primes([above, below])  # the stored ones share a conjugate factor
        denominator = below.substitute(values)
    return above.substitute(values) / denominator if denominator else None


def require_values(ring: Ring, n: int) -> None:
    """A coefficient such as 1/n! may have a value where a variable of its tower has none."""
    levels = range(len(ring.variables) if _is_tower(ring) else 0)
    if any(TowerValues.of(ring).value(level, n) is None for level in levels):
        raise UndecidedError(f"a product or a sum in the coefficients has no value at the index {n}; start later")


def _is_tower(ring: Ring) -> bool:
    return ring.affine is None and START not in ring.symbols


def first_regular_index(polynomials: Iterable[Element], start: int) -> int:
    """The least index from `start` on, beyond which none of the non-zero polynomials vanishes."""
    index = start
    for polynomial in polynomials:
        ring = polynomial.ring
        if not polynomial.is_rational() and _is_tower(ring):
            index = TowerValues.of(ring).first_regular_index(polynomial, index)
        elif polynomial.is_constant():
            continue
        elif START in ring.symbols:
            index = ring.memo((_on_each_class, polynomial, index), partial(_on_each_class, polynomial, index))
        elif _has_algebraic_map(ring) and len(ring.variables) == 1:
            index = max([index, *(n + 1 for n in _zeros_in_one_variable(polynomial))])
        elif _has_algebraic_map(ring):
            index = _after_last_zero(polynomial, index)
        else:
            # An index is rational, so it is a zero of all conjugates or of none.
            for prime, _ in rational_factors(norm(polynomial)):
                index = _after_last_zero(prime, index)
    require_within("dispersion", index - start, "the distance to the last singular index")
    return index


def _on_each_class(polynomial: Element, start: int) -> int:
    exponentials, index = Exponentials.of(polynomial.ring), start
    for residue, value in enumerate(exponentials.on_classes(polynomial)):
        if not value:
            raise UndecidedError("a divisor on the way vanishes at infinitely many indices")
        first = -((residue - start) // exponentials.period)
        if (regular := first_regular_index([value.numerator], first)) > first:
            index = max(index, exponentials.period * (regular - 1) + residue + 1)
    return index


def _has_algebraic_map(ring: Ring) -> bool:
    return ring.degree > 1 and any(ring(c).is_algebraic() for pair in affine_maps(ring) for c in pair)


def _zeros_in_one_variable(polynomial: Element) -> Iterator[int]:
    ring = polynomial.ring
    ((a, b),) = affine_maps(ring)
    for root, _ in roots(polynomial):
        index = as_integer(root / b) if a == 1 else exact_logarithm(ring(root - b / (1 - a)), ring(a))
        yield from () if index is None else (index,)


def _after_last_zero(prime: Element, start: int) -> int:
    ring, maps = prime.ring, affine_maps(prime.ring)
    used = [index for index, degree in enumerate(prime.degrees()) if degree]
    if len(used) == 1 and maps[used[0]][0] == 1 and not _has_algebraic_map(ring):
        dense = prime.coefficients(used[0])
        root = as_integer(-dense[0] / (dense[1] * maps[used[0]][1])) if len(dense) == 2 else None
        return start if root is None else max(start, root + 1)
    end = _dominance_index(prime, max(start, 1))
    require_within("dispersion", end - start, "the stretch of indices in which a coefficient may vanish")
    zeros = (n + 1 for n in range(end - 1, start - 1, -1) if not prime.substitute(point(ring, n)))
    return next(zeros, start)


def _dominance_index(prime: Element, start: int) -> int:
    """An index from which the term with the largest base outweighs all the others together.

    Divided by top_base^n, that term is top(n), and the others add up to at most weight·n^degree·decay^n.
    """
    terms = sorted(_exponential_polynomial(prime).items(), key=lambda term: abs(term[0]))
    top_base, top = terms.pop()
    degree = max((poly.degree() for _, poly in terms), default=0)
    weight = sum((abs(c) for _, poly in terms for c in poly.coeffs()), fmpq(0))
    decay = abs(terms[-1][0] / top_base) if terms else fmpq(0)
    lead = abs(top.leading_coefficient())
    # |top(n)| ≥ n^(deg - 1)·(lead·n - lower), which is at least lead/2 once n ≥ 2·lower/lead and n ≥ 1.
    lower = sum(map(abs, top.coeffs()[:-1]), fmpq(0))
    top_is_large = int((2 * lower / lead).ceil())
    # n^degree·decay^n falls once n ≥ degree/log(1/decay), and log(1/decay) ≥ 1 - decay.
    others_fall = int((degree / (1 - decay)).ceil())
    n = max(start, top_is_large, others_fall)
    while weight * fmpq(n) ** degree * decay**n >= lead / 2:
        require_within("dispersion", n - start, "the stretch of indices in which a coefficient may vanish")
        n += 1 + n // 4
    return n


def _collected_by_base(polynomial: Element, bases: list[fmpq], arguments: list[fmpq]) -> dict[fmpq, fmpq_poly]:
    """The non-zero parts of Σ base^n·poly(n), with the coefficients evaluated at `arguments`.

    A variable with the base 1 stands for n, and any other for base^n.
    """
    terms: dict[fmpq, fmpq_poly] = defaultdict(fmpq_poly)
    for monomial, coefficient in polynomial.terms().items():
        base, power_of_n = fmpq(1), 0
        for own_base, exponent in zip(bases, monomial, strict=True):
            if own_base == 1:
                power_of_n += exponent
            else:
                base *= own_base**exponent
        terms[base] += fmpq_poly([0] * power_of_n + [polynomial.ring(coefficient).num(*arguments)])
    return {base: poly for base, poly in terms.items() if poly}


def _exponential_polynomial(prime: Element) -> dict[fmpq, fmpq_poly]:
    """Σ base^n·poly(n), at numbers for the parameters. That can only add zeros."""
    ring, maps = prime.ring, affine_maps(prime.ring)
    # In these coordinates, a translated variable is the sequence n, and a scaled one is a^n.
    centred = prime.substitute(
        [v * b if a == 1 else v + b / (1 - a) for v, (a, b) in zip(ring.generators, maps, strict=True)]
    )
    bases = [ring(a) for a, _ in maps]
    if any(value.is_algebraic() for value in (centred, *bases)):
        return _majorant(centred, bases)
    if PowerProducts([a for a in bases if a != 1], ring).relation():
        raise UndecidedError(f"cannot tell at which indices {prime} vanishes: the bases are dependent")
    for seed in count(2):
        numbers = [fmpq(pow(3 + 2 * index, seed, 7 + 30 * seed) + 2) for index in range(len(ring.parameters))]
        arguments = [fmpq(0)] * ring.span.stop + numbers
        if not all(base.num(*arguments) and base.den(*arguments) for base in bases):
            continue
        values = [base.num(*arguments) / base.den(*arguments) for base in bases]
        if PowerProducts([v for v, base in zip(values, bases, strict=True) if base != 1], ring).relation():
            continue
        if terms := _collected_by_base(centred.numerator, values, arguments):
            return terms
    raise AssertionError("unreachable")


def _majorant(polynomial: Element, bases: list[Element]) -> dict[fmpq, fmpq_poly]:
    """For algebraic numbers: bounds for their absolute values, in an embedding that has one largest base.

    That base and its leading coefficient are bounded from below, and all else from above.
    """
    ring, parts = polynomial.ring, defaultdict[Element, dict[int, Element]](dict)
    for monomial, c in polynomial.terms().items():
        base = product((own**power for own, power in zip(bases, monomial, strict=True)), ring)
        degree = sum(power for own, power in zip(bases, monomial, strict=True) if own == 1)
        parts[base][degree] = parts[base].get(degree, ring.zero) + c
    for image in (own for first in islice(ComplexImage.several(ring, scale=10), 3) for own in first.conjugates()):
        with working_digits(_DIGITS):
            sizes = [dict(zip(part, _sizes(image, part.values()), strict=True)) for part in parts.values()]
            *others, (top, leads) = sorted(zip(_sizes(image, parts), sizes, strict=True), key=lambda term: term[0])
        if leads[max(leads)][0] > 0 and all(base[1] < top[0] for base, _ in others):
            terms: dict[fmpq, fmpq_poly] = defaultdict(fmpq_poly)
            for (_, size), own in others:
                terms[size] += fmpq_poly([own[k][1] if k in own else 0 for k in range(max(own) + 1)])
            lower = [leads[k][1] if k in leads else fmpq(0) for k in range(max(leads))]
            return {**terms, top[0]: fmpq_poly([*lower, leads[max(leads)][0]])}
    raise UndecidedError("cannot tell at which indices a coefficient vanishes: none of its powers outgrows the others")


def _sizes(image: ComplexImage, constants: Iterable[Element]) -> list[tuple[fmpq, fmpq]]:
    """A lower and an upper bound for each absolute value."""
    balls = [abs(ball) for ball in image.balls(list(constants))]
    return [(short_bound(ball.lower(), -1), short_bound(ball.upper(), 1)) for ball in balls]
