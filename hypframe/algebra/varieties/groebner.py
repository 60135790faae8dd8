"""Gröbner bases over the constants, in the graded reverse lexicographic order.

FLINT's Buchberger has no block orders, so parameters would force the lexicographic order, in which
it does not finish even a twisted cubic. Nor can it stop at the first member that factors.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from operator import add, le, sub

from hypframe.algebra.linear.matrices import ZERO, constant_dependencies
from hypframe.algebra.polynomials.rational_functions import Monomial
from hypframe.algebra.polynomials.ring import Element, Scalar

# Monomials are stored as (degree, -e_n, ..., -e_1), so that tuples compare in the term order.
_Key = tuple[int, ...]
_Terms = dict[_Key, Scalar]


class GroebnerBasis:
    """Buchberger's algorithm, a member at a time."""

    def __init__(self, polynomials: Sequence[Element]) -> None:
        self._ring = polynomials[0].ring
        self._waiting = [_terms(polynomial) for polynomial in polynomials]
        self._members: dict[_Key, _Terms] = {}

    def grow(self) -> Iterator[Element]:
        """Yield each new member of the ideal; at the end, the basis is complete."""
        pairs: dict[tuple[_Key, _Key], _Key] = {}  # the untreated pairs of leading monomials, with their lcm
        while self._waiting or pairs:
            if not self._waiting:
                pair = min(pairs, key=pairs.__getitem__)
                top = pairs.pop(pair)
                if any(self._makes_needless(third, pair, top, pairs) for third in self._members):
                    continue
                self._waiting.append(self._s_polynomial(pair, top))
            rest = self._reduced(self._waiting.pop(0))
            if not rest:
                continue
            lead = max(rest)
            for old in self._members:
                top = _lcm(old, lead)
                # Buchberger's first criterion: with coprime leading monomials, the S-polynomial reduces to 0.
                are_coprime = top[0] == old[0] + lead[0]
                if not are_coprime:
                    pairs[old, lead] = top
            self._members[lead] = {key: c / rest[lead] for key, c in rest.items()}
            yield self._element(self._members[lead])

    def polynomials(self) -> list[Element]:
        """The reduced basis: each minimal leading monomial, minus its normal form."""
        leads = [a for a in self._members if not any(b != a and _divides(b, a) for b in self._members)]
        monomials = [self._ring.monomial(_monomial(lead)) for lead in leads]
        return [monomial - self._element(self._reduced(_terms(monomial))) for monomial in monomials]

    def eliminant(self) -> Element | None:
        """If the variables that occur have finitely many values, the least polynomial in the last."""
        monomials = (_monomial(key) for terms in self._members.values() for key in terms)
        used = {variable for monomial in monomials for variable, exponent in enumerate(monomial) if exponent}
        if not used or not all(self._has_pure_power(variable) for variable in used):
            return None
        # The eliminant is the first linear relation among the normal forms of 1, v, v², ...
        last = max(used)
        powers = [self._ring.one]
        while not (relations := constant_dependencies([[power] for power in powers])):
            following = powers[-1] * self._ring.generators[last]
            powers.append(self._element(self._reduced(_terms(following))))
        return self._ring.polynomial([relations[0].get(k, ZERO) for k in range(len(powers))], last)

    def _has_pure_power(self, variable: int) -> bool:
        """Whether a power of the variable leads a member. A proper ideal has dimension 0 just if all have one."""
        return any(0 < _monomial(lead)[variable] == lead[0] for lead in self._members)

    def _s_polynomial(self, pair: tuple[_Key, _Key], top: _Key) -> _Terms:
        """(top/lm(f))·f - (top/lm(g))·g for the two monic members f and g."""
        first_multiple = self._cancelled({}, top, -1, pair[0])
        return self._cancelled(first_multiple, top, 1, pair[1])

    @staticmethod
    def _makes_needless(third: _Key, pair: tuple[_Key, _Key], top: _Key, pairs: dict[tuple[_Key, _Key], _Key]) -> bool:
        """Buchberger's chain criterion: `third` divides the lcm, and its pairs with both are already treated."""
        links = combinations((*pair, third), 2)
        return third not in pair and _divides(third, top) and not any(ab in pairs or ab[::-1] in pairs for ab in links)

    def _reduced(self, terms: _Terms) -> _Terms:
        remainder: _Terms = {}
        while terms:
            key = max(terms)
            lead = next((lead for lead in self._members if _divides(lead, key)), None)
            if lead is None:
                remainder[key] = terms.pop(key)
            else:
                self._cancelled(terms, key, terms[key], lead)
        return remainder

    def _cancelled(self, terms: _Terms, key: _Key, factor: Scalar | int, lead: _Key) -> _Terms:
        """Subtract, in place, the multiple of a member that has `factor` at `key`."""
        quotient = tuple(map(sub, key, lead))
        for own, c in self._members[lead].items():
            target = tuple(map(add, own, quotient))
            if difference := terms.pop(target, ZERO) - c * factor:
                terms[target] = difference
        return terms

    def _element(self, terms: _Terms) -> Element:
        return self._ring.from_terms({_monomial(key): c for key, c in terms.items()})


def _terms(polynomial: Element) -> _Terms:
    return {(sum(m), *(-e for e in reversed(m))): c for m, c in polynomial.terms().items()}


def _monomial(key: _Key) -> Monomial:
    return tuple(-e for e in key[:0:-1])


def _divides(left: _Key, right: _Key) -> bool:
    return left[0] <= right[0] and all(map(le, right[1:], left[1:]))


def _lcm(left: _Key, right: _Key) -> _Key:
    exponents = tuple(map(min, left[1:], right[1:]))
    return (-sum(exponents), *exponents)
