"""Sums of reciprocals as the harmonic numbers of textbooks: H(2n + 1) - H(n)/2, or H(n + 12) - H(n).

Where sums are nested, they all keep their normal form, from 1 to n.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import floor, gcd

import sympy as sp

from hypframe.algebra import Element, Rational
from hypframe.algebra.difference.sequences import point
from hypframe.algebra.polynomials.factoring import rational_factors
from hypframe.forms.exact.terms import Kernel, Term, collected
from hypframe.forms.writing.notation import Notation

_NEAR = 12  # steps by which a sum is moved; each adds a fraction beside it
_SHORTEST_RUN = 4  # of fractions 1/(n + j) that are written as a difference of harmonic numbers


def with_harmonic_numbers(terms: Sequence[Term], notation: Notation) -> list[Term]:
    if not notation.base.is_shift or any(len(term.word) > 1 for term in terms):
        return list(terms)
    groups: dict[tuple[sp.Expr, Kernel], list[Term]] = defaultdict(list)
    others: list[Term] = []
    for term in terms:
        is_candidate = not term.word or _is_sum_of_reciprocals(term)
        (groups[term.outer, term._replace(word=()).kernel] if is_candidate else others).append(term)
    return others + collected(own for group in groups.values() for own in _Reciprocals(group, notation).terms())


def _is_sum_of_reciprocals(term: Term) -> bool:
    (letter,) = term.word
    return letter.pole is not None and letter.ratio == 1 and abs(letter.pole.offset) + abs(letter.low) <= _NEAR


class _Reciprocals:
    """One hypergeometric factor times rest + Σ c·H(step·n + shift, order), and the sums that are no such numbers."""

    def __init__(self, group: Sequence[Term], notation: Notation) -> None:
        self._like, self._notation = group[0]._replace(word=()), notation
        self._ring = ring = self._like.ring
        self._n = ring.generators[0]
        self._low = min(notation.branch.anchor, 0)
        self._rest = sum((term.rational for term in group if not term.word), ring.zero)
        self._numbers: dict[tuple[int, int], Element] = defaultdict(lambda: ring.zero)  # at step·(n - low)
        self._others: list[Term] = []
        by_denominator: dict[tuple[int, int], list[Term]] = defaultdict(list)
        for term in group:
            if term.word and (pole := term.word[0].pole):
                by_denominator[pole.offset.denominator, pole.order].append(term)
        for (step, order), sums in by_denominator.items():
            self._add(step, order, sums)

    def terms(self) -> Iterator[Term]:
        yield from self._others
        for (step, order), weight in sorted(self._numbers.items(), key=lambda item: item[0], reverse=True):
            if weight:
                shift = self._best_shift(step, order, weight)
                self._rest -= weight * self._between(step, order, -step * self._low, shift)
                yield self._number(step * self._notation.index + shift, order, weight)
        yield from self._runs()
        if self._rest:
            yield self._like._replace(rational=self._rest)

    def _number(self, argument: sp.Expr, order: int, weight: Element) -> Term:
        return self._like._replace(outer=self._like.outer * sp.harmonic(argument, order), rational=weight)

    def _between(self, step: int, order: int, low: int, high: int) -> Element:
        """H(step·n + high) - H(step·n + low)."""
        fractions = ((step * self._n + j + 1) ** -order for j in range(min(low, high), max(low, high)))
        return sum(fractions, self._ring.zero) * (1 if high >= low else -1)

    def _add(self, step: int, order: int, sums: Sequence[Term]) -> None:
        """The sums over 1/(k + r/step) for all r that are prime to the step are harmonic numbers together.

        That is Möbius's inversion of: those over all r up to d add up to d^order·H(d·n + d).
        """
        weights: dict[Fraction, Element] = defaultdict(lambda: self._ring.zero)
        rest = self._rest
        for term in sums:
            (letter,), weight = term.word, term.rational
            assert letter.pole is not None
            # Each is brought to the sum over low ≤ k < n of 1/(k - low + fraction), with a fraction in (0, 1].
            whole = -floor(-letter.pole.offset) - 1
            fraction = letter.pole.offset - whole
            summand = (self._n - self._low + Rational(fraction.numerator, fraction.denominator)) ** -order
            first, last = letter.low + whole + self._low, whole + self._low + 1 - int(letter.stops_early)
            before = (summand.substitute(point(self._ring, k)) for k in range(*sorted((self._low, first))))
            after = (summand.shift(k) for k in range(*sorted((0, last))))
            rest += weight * sum(after, self._ring.zero) * (1 if last >= 0 else -1)
            rest -= weight * sum(before, self._ring.zero) * (1 if first >= self._low else -1)
            weights[fraction] += weight
        weight, *further = (weights[Fraction(r, step)] for r in range(1, step + 1) if gcd(r, step) == 1)
        if any(other != weight for other in further):
            self._others += sums
            return
        self._rest = rest
        for divisor in sp.divisors(step):
            self._numbers[divisor, order] += weight * int(sp.mobius(step // divisor)) * divisor**order

    def _best_shift(self, step: int, order: int, weight: Element) -> int:
        """The one that leaves the fewest poles beside the number."""
        home, lowest = -step * self._low, -step * self._notation.branch.anchor
        best, least = home, self._rest.denominator.degree()
        for direction in (1, -1):
            rest, shift = self._rest, home
            while rest.denominator.degree() <= least + order and shift + direction >= lowest:
                rest -= weight * self._between(step, order, shift, shift + direction)
                shift += direction
                if (degree := rest.denominator.degree()) < least:
                    best, least = shift, degree
        return best

    def _runs(self) -> Iterator[Term]:
        """Consecutive poles with equal leading coefficients."""
        if self._rest.denominator.degree() < _SHORTEST_RUN or self._rest.is_algebraic():
            return
        leads = {}
        for prime, order in rational_factors(self._rest.denominator):
            if prime.degree() == 1:
                offset = prime.monic() - self._n
                leads[offset] = order, (self._rest * prime.monic() ** order).substitute([-offset])
        for offset, (order, weight) in leads.items():
            length = next(k for k in range(len(leads) + 1) if leads.get(offset + k) != (order, weight))
            if length >= _SHORTEST_RUN and leads.get(offset - 1) != (order, weight):
                yield from self._run(offset, length, order, weight)

    def _run(self, offset: Element, length: int, order: int, weight: Element) -> Iterator[Term]:
        """Harmonic numbers have exact values only at integers from 0 on. Odd denominators are all less the even."""
        if (twice := (2 * offset).integer()) is None:
            return
        lowest = 2 * self._notation.branch.anchor
        if twice % 2 == 0:
            befores = [(1, twice // 2 - 1, 1)]
        elif (before := max(twice - 2, min(twice - 1, -lowest))) >= -lowest:
            befores = [(2, before, 2**order), (1, before // 2, -1)]
        else:
            return
        self._rest -= weight * sum(((self._n + offset + k) ** -order for k in range(length)), self._ring.zero)
        for step, before, factor in befores:
            yield self._number(step * (self._notation.index + length) + before, order, weight * factor)
            yield self._number(step * self._notation.index + before, order, -weight * factor)
