"""Where a polynomial on the plane vanishes at integers. For a prime that is constant along a direction, on lines."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from hypframe.algebra import Element, Rational, factor
from hypframe.algebra.difference.sequences import first_regular_index
from hypframe.algebra.polynomials.factoring import rational_factors
from hypframe.algebra.polynomials.fractions import derivative, parts_over_parameters
from hypframe.base.errors import UndecidedError
from hypframe.sums.summands.plane import K, Linear, N, Plane
from hypframe.sums.summands.ranges import Bounds
from hypframe.symbolic.values import to_expr

_MARGINS = (0, 1, 2, 4, 8, 16)  # from the corner of a range, beyond which the signs of coefficients are tried


class Zeros(NamedTuple):
    """From the index n = `start` on, each zero in the range lies on one of the `lines`."""

    lines: set[Linear]
    start: int = 0


def is_integer_linear(plane: Plane, prime: Element) -> bool:
    """Whether some step (a, b) ≠ 0 in (n, k) only scales the prime. Each condition on the step is linear."""
    first, *others = prime.terms()
    # Each pair (u, v) says that u·a + v·b = 0: two monomials gain the same power of a base, or the derivative is zero.
    bases = list(zip(plane.in_n[:-1], plane.in_k[:-1], strict=True))
    pairs = [(Rational(other[n] - first[n]), Rational(other[k] - first[k])) for other in others for n, k in bases]
    along_n, along_k = (derivative(prime, positions[-1]) for positions in (plane.in_n, plane.in_k))
    slope = (along_n / along_k).unboxed() if along_k else Rational(int(bool(along_n)))
    if not isinstance(slope, Rational):
        return False
    pairs.append((slope, Rational(int(bool(along_k)))))
    return len({u / v if v else None for u, v in pairs if u or v}) <= 1


def zeros_of(plane: Plane, polynomial: Element, limits: Bounds) -> Zeros:
    found = [_of_prime(plane, prime, limits) for prime, _ in factor(polynomial)]
    return Zeros({line for own in found for line in own.lines}, max((own.start for own in found), default=0))


def _of_prime(plane: Plane, prime: Element, limits: Bounds) -> Zeros:
    if not plane.occurring([prime], plane.in_k):
        return Zeros(set(), first_regular_index([plane.n_axis()(prime)], 0))
    if not plane.occurring([prime], [*plane.in_k[:-1], *plane.in_n[:-1]]):
        # The parameters are generic, so the coefficient of each monomial in them has to vanish.
        candidates = (_without_powers(plane, part, limits) for part in parts_over_parameters(prime))
    else:
        candidates = (method(plane, prime, limits) for method in (_of_powers, _in_k_alone))
    for zeros in candidates:
        if zeros is not None:
            return zeros
    raise UndecidedError(f"cannot tell whether the denominator {to_expr(prime)} vanishes inside the range")


def _without_powers(plane: Plane, polynomial: Element, limits: Bounds) -> Zeros | None:
    """For a polynomial in n and k over Q."""
    lines, start = set[Linear](), 0
    for prime, _ in rational_factors(polynomial):
        if max(map(sum, prime.terms())) == 1:
            lines.add(_line(plane, prime))
        elif not is_integer_linear(plane, prime):  # else it is a prime in one form, and has no rational root
            if (zeros := _by_signs(plane, prime, limits)) is None:
                return None
            lines, start = lines | zeros.lines, max(start, zeros.start)
    return Zeros(lines, start)


def _line(plane: Plane, prime: Element) -> Linear:
    """The prime has coprime integer coefficients."""
    constant, at_n, at_k = (
        prime.substitute(plane.images(Linear(0, 0, n), Linear(0, 0, k))).integer() or 0
        for n, k in ((0, 0), (1, 0), (0, 1))
    )
    return Linear(at_n - constant, at_k - constant, constant)


def _by_signs(plane: Plane, prime: Element, limits: Bounds) -> Zeros | None:
    """If all coefficients in n and in the distance from a bound have one sign, there is no zero."""
    for edge in (edge for edge in limits.edges if abs(edge.k) == 1):
        for margin in _MARGINS:
            # On the plane's k as the distance, the edge has the value k + margin.
            n = N.plus(margin)
            k = K.plus(margin).plus(n.times(-edge.n)).plus(-edge.constant).times(edge.k)
            terms = prime.substitute(plane.images(n, k)).terms()
            signs = {plane.ring(c).num.leading_coefficient() > 0 for c in terms.values()}
            if len(signs) == 1 and not any(min(terms)):
                return Zeros({edge.plus(-distance) for distance in range(margin)}, margin)
    return None


def _of_powers(plane: Plane, prime: Element, _: Bounds) -> Zeros | None:
    """For a prime in the powers of the bases alone."""
    terms = list(prime.terms().items())
    if plane.occurring([prime], [plane.in_k[-1], plane.in_n[-1]]):
        return None
    if len(terms) != 2:
        return Zeros(set()) if len(terms) == 1 or _are_collinear([monomial for monomial, _ in terms]) else None
    # The two terms cancel only where the exponents of each base agree.
    (first, a), (second, b) = terms
    exponents = plane.group.logarithm(-b / a)
    return Zeros(set() if exponents is None else {next(_equations(plane, first, second, exponents))})


def _equations(
    plane: Plane, first: tuple[int, ...], second: tuple[int, ...], powers: tuple[int, ...]
) -> Iterator[Linear]:
    for k, n, power in zip(plane.in_k, plane.in_n, powers, strict=False):
        if first[k] != second[k]:
            yield Linear(first[n] - second[n], first[k] - second[k], -power)


def _are_collinear(monomials: list[tuple[int, ...]]) -> bool:
    """Then the prime is one of a degree above 1 in a single monomial, and so has no root among the constants."""
    direction, *others = ([a - b for a, b in zip(m, monomials[0], strict=True)] for m in monomials[1:])
    pivot = next(i for i, entry in enumerate(direction) if entry)
    return all(
        a * direction[pivot] == b * other[pivot] for other in others for a, b in zip(other, direction, strict=True)
    )


def _in_k_alone(plane: Plane, prime: Element, limits: Bounds) -> Zeros | None:
    low = limits.low
    if plane.occurring([prime], plane.in_n) or low is None or low.n > 0:
        return None
    first = limits.ends(0)[0] or 0
    end = first_regular_index([plane.k_axis([prime])(prime)], first)
    return Zeros({K.plus(-k) for k in range(first, end) if not plane.moved(prime, N, Linear(0, 0, k))})
