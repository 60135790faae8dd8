"""A left multiple whose leading coefficient has the least degree.

Write a multiple of L as τ^k·Q·L, with Q = q_0 + q_1·τ⁻¹ + ... + q_k·τ^(-k). Its leading coefficient is τ^k of q_0
times that of L, so the poles of q_0 are what is removed. Q·L is polynomial just if it is so for the polar part of Q at
each prime p. That is a linear system modulo a power of p, and elimination gives the highest pole that q_0 can have.

The lowest term of Q·L is q_k·τ^(-k)(a_0). So q_k has a pole at p only if τ^k(p) divides the trailing coefficient a_0,
and no other k needs to be tried. A prime that τ only scales cannot be removed, by Gauss's lemma.

Reference: S. Chen, M. Jaroschek, M. Kauers and M. Singer, Desingularization explains order-degree curves for Ore
operators, ISSAC 2013.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from hypframe.algebra import Element, valuation
from hypframe.algebra.difference import ore
from hypframe.algebra.polynomials.factoring import bezout, constant_remainder
from hypframe.algebra.polynomials.fractions import product
from hypframe.base.limits import require_within
from hypframe.core.difference_ring import DifferenceRing

_Cofactor = dict[int, Element]  # the non-zero coefficient of each τ^(-j), by j


class _Removal(NamedTuple):
    """A Q that keeps L polynomial, and has q_0 = 1/`removed`."""

    removed: Element
    cofactor: _Cofactor


def desingularized(field: DifferenceRing, operator: ore.Ore) -> ore.Ore:
    """For a non-zero operator in one variable. No multiple of a lower order has so low a leading degree."""
    ring, lowest = operator[-1].ring, ore.lowest_power(operator)
    given = ore.primitive(ore.without_left_shifts(operator))
    removals = list(_removals(field, given))
    removed = product((removal.removed for removal in removals), ring)
    rise = max((max(removal.cofactor) for removal in removals), default=0)
    cofactor = [ring.zero] * rise + [1 / removed]
    for own, terms in removals:
        # The partial fraction of 1/removed at this prime is weight/own.
        weight = _inverse(removed / own, own)
        for j in terms.keys() - {0}:
            cofactor[rise - j] += weight * terms[j]
    multiple = _with_low_degrees(ore.multiply([q.shift(rise) for q in cofactor], given), given)
    return [ring.zero] * lowest + [c.shift(lowest) for c in ore.primitive(multiple)]


def _removals(field: DifferenceRing, operator: ore.Ore) -> Iterator[_Removal]:
    """For each prime that can be removed: its highest such power, at the least rise in order."""
    trailing = field.factor(operator[0])
    for prime, _ in field.factor(operator[-1]):
        ahead = {k: power for other, power in trailing if (k := field.distance(prime, other) or 0) > 0}
        require_within("order", max(ahead, default=0), "the rise in order that desingularization may need")
        # From the lowest term up, each prime of a_0 on the way can add its power to the poles of Q.
        options = [
            _removal(operator, prime, rise, sum(power for k, power in ahead.items() if k <= rise))
            for rise in sorted(ahead)
        ]
        if found := [option for option in options if option is not None]:
            yield max(found, key=lambda option: option.removed.degree())


def _removal(operator: ore.Ore, prime: Element, rise: int, depth: int) -> _Removal | None:
    """The best Q up to τ^(-rise) with the denominator prime^depth; None if its q_0 has no pole."""
    modulus = prime**depth
    rows = [[constant_remainder(a.shift(-j), modulus) for a in operator] for j in range(rise + 1)]
    # These span the numerators U for which the modulus divides each coefficient of U·L below the present power.
    numerators: list[_Cofactor] = []
    for power in range(-rise, len(operator)):
        if power <= 0:
            numerators.append({-power: prime.ring.one})
        column = {j: row[power + j] for j, row in enumerate(rows) if 0 <= power + j < len(row)}
        numerators = _kernel(numerators, column, prime, modulus)
    best = min((u for u in numerators if 0 in u), key=lambda u: valuation(u[0], prime), default=None)
    if best is None:
        return None
    kept = prime ** valuation(best[0], prime)
    monic = _combination(modulus, (_inverse(best[0] / kept, modulus), best))
    return _Removal(modulus / kept, {j: c / modulus for j, c in monic.items()})


def _kernel(vectors: list[_Cofactor], form: _Cofactor, prime: Element, modulus: Element) -> list[_Cofactor]:
    """Generators of the combinations on which a linear form vanishes, modulo a power of the prime."""
    ring = prime.ring
    sums = (sum((vector[j] * c for j, c in form.items() if j in vector), ring.zero) for vector in vectors)
    values = [constant_remainder(value, modulus) for value in sums]
    if not any(values):
        return vectors
    # The value with the least valuation divides all others. The later vectors are the shorter ones.
    order, at = min((valuation(value, prime), -i) for i, value in enumerate(values) if value)
    pivot, shared = vectors[-at], prime**order
    scale = -_inverse(values[-at] / shared, modulus) / shared
    kernel = [
        _combination(modulus, (ring.one, vector), (value * scale, pivot))
        for vector, value in zip(vectors, values, strict=True)
        if vector is not pivot
    ]
    return list(filter(None, [*kernel, _combination(modulus, (modulus / shared, pivot))]))


def _combination(modulus: Element, *terms: tuple[Element, _Cofactor]) -> _Cofactor:
    total: _Cofactor = {}
    for weight, vector in terms:
        for j, c in vector.items():
            total[j] = weight * c + total.get(j, 0)
    return {j: rest for j, c in total.items() if (rest := constant_remainder(c, modulus))}


def _inverse(polynomial: Element, modulus: Element) -> Element:
    constant, inverse, _ = bezout(polynomial, modulus)
    return inverse / constant


def _with_low_degrees(multiple: ore.Ore, operator: ore.Ore) -> ore.Ore:
    """Multiples of the operator itself lower the degrees of the coefficients below the leading one."""
    order, zero = len(operator) - 1, operator[-1].ring.zero
    for power in reversed(range(order, len(multiple) - 1)):
        lower = [zero] * (power - order) + [c.shift(power - order) for c in operator]
        quotient = (multiple[power] - constant_remainder(multiple[power], lower[-1])) / lower[-1]
        multiple = ore.add(multiple, [-quotient * c for c in lower])
    return multiple
