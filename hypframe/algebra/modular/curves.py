"""The irreducible factors of a polynomial in two variables modulo p, which is monic in the first.

python-flint 0.9 overflows when it sorts such factors and one has a residue from 2^31 on. For those primes, the
factors of one fibre are lifted to power series in the second variable, and recombined (Hensel, Zassenhaus).
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, count
from math import prod

from flint import nmod_mpoly, nmod_poly

_SORTABLE = 2**31


def curve_factors(curve: nmod_mpoly) -> list[tuple[nmod_mpoly, int]]:
    """Each factor with its multiplicity."""
    if curve.context().modulus() < _SORTABLE:
        return [(part, int(power)) for part, power in curve.factor()[1]]
    # The degree is below p, so the derivative shares just the repeated factors.
    distinct = curve / curve.gcd(curve.derivative(0))
    return [(part, _multiplicity(part, curve)) for part in _simple_factors(distinct)]


def fibre(curve: nmod_mpoly, value: int) -> nmod_poly:
    """The polynomial in the first variable, at this value of the second."""
    return _series(curve.subs({1: value}))[0]


def _simple_factors(curve: nmod_mpoly) -> Iterator[nmod_mpoly]:
    """Each factor of a squarefree curve is a product of branches. It is irreducible if no fewer branches give one."""
    y, z = curve.context().gens()
    centre = next(value for value in count() if (image := fibre(curve, value)).gcd(image.derivative()).is_one())
    rest = curve.compose(y, z + centre)
    series = _series(rest)
    branches = [curve.context().from_dict(_branch(series, part)) for part, _ in series[0].factor()[1]]
    size = 1
    while 2 * size <= len(branches):
        for chosen in combinations(branches, size):
            part = prod(chosen[1:], start=chosen[0]) % z ** len(series)
            quotient, remainder = divmod(rest, part)
            if remainder.is_zero():
                yield part.compose(y, z - centre)
                rest, branches = quotient, [branch for branch in branches if branch not in chosen]
                break
        else:
            size += 1
    yield rest.compose(y, z - centre)


def _branch(series: list[nmod_poly], start: nmod_poly) -> dict[tuple[int, ...], int]:
    """The terms of the monic factor of a series that begins with `start`, to the same precision."""
    factor, cofactor = [start], [series[0] // start]
    inverse = cofactor[0].xgcd(start)[1]
    for k in range(1, len(series)):
        error = series[k] - sum(factor[i] * cofactor[k - i] for i in range(1, k))
        factor.append(error * inverse % start)
        cofactor.append((error - factor[k] * cofactor[0]) // start)
    return {(power, k): int(c) for k, term in enumerate(factor) for power, c in enumerate(term.coeffs())}


def _series(curve: nmod_mpoly) -> list[nmod_poly]:
    """The coefficient of each power of the second variable."""
    series = [nmod_poly([], curve.context().modulus()) for _ in range(max(curve.degrees()[1], 0) + 1)]
    for (power, k), c in curve.terms():
        series[k][power] = c
    return series


def _multiplicity(part: nmod_mpoly, curve: nmod_mpoly) -> int:
    return next(power for power in count(1) if not (curve % part ** (power + 1)).is_zero())
