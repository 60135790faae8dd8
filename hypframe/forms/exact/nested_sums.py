"""Indefinite sums of terms times words, in a normal form.

Each summand is reduced, and what telescopes is summed by parts, which leaves shorter words. The remainders are
written in a basis of letters that are independent modulo what telescopes. Different words in such letters are
linearly independent, so no two sums in a result are the same up to a shift, a constant or a closed part.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from fractions import Fraction

import sympy as sp

from hypframe.algebra import Element, Rational, Ring, Scalar
from hypframe.algebra.difference.sequences import first_regular_index, point
from hypframe.algebra.linear.matrices import constant_dependencies
from hypframe.core.difference_ring import DifferenceRing
from hypframe.core.orbits import Ratio
from hypframe.forms.exact.alphabets import has_gamma_functions
from hypframe.forms.exact.terms import Term
from hypframe.forms.exact.words import Letter, Pole, Word, difference, word_value
from hypframe.solvers.telescoping.parametrised import telescoping_combinations
from hypframe.solvers.telescoping.positions import NORMAL_FORM, Positions, Reach
from hypframe.solvers.telescoping.reduction import Reducer, TooFar

_Reduction = tuple[Element, list[tuple[Letter, Scalar]]]


class NestedSums:
    """The sums over one ring. All identities hold from `anchor` on, and no sum starts before `first`."""

    def __init__(self, field: DifferenceRing, ring: Ring, first: int, anchor: int, reach: Reach) -> None:
        self._field = field
        self._ring = ring
        self._first = first
        self._anchor = anchor
        self._positions = Positions(field, ring, min(first, 0), anchor, reach)
        self._has_positions = has_gamma_functions(field, ring)
        self._kernels: dict[Element, Ratio | None] = {}
        self._shells: dict[Element, tuple[Element, Element]] = {}
        self._letters: dict[tuple[Element, bool], list[Letter]] = defaultdict(list)
        self._harmonic: dict[tuple[Element, Pole], Letter] = {}
        self._reductions: dict[object, tuple[Scalar, _Reduction]] = {}

    def antidifference(self, summands: Iterable[Term], outer: sp.Expr) -> list[Term]:
        """An F with F(n + 1) - F(n) = the sum of the summands at n, which all have this outer factor."""
        waiting: dict[tuple[Element, Word], Element] = defaultdict(lambda: self._ring.zero)
        result: dict[tuple[Element, Word], Element] = defaultdict(lambda: self._ring.zero)

        def enqueue(ratio: Element, rational: Element, word: Word) -> None:
            kernel, shell = self.normalised(self._ring(ratio))
            waiting[kernel, word] += rational * shell

        for summand in summands:
            enqueue(summand.ratio, summand.rational, summand.word)
        while waiting:
            # Summation by parts adds to shorter words only, so each word is reduced once, with all its parts.
            ratio, word = key = max(waiting, key=lambda key: len(key[1]))
            reduce = self._as_it_is if word and word[0].opaque is not None else self._reduced_once
            certificate, remainder = reduce(ratio, waiting.pop(key))
            result[key] += certificate
            for own_ratio, rational, rest in difference(word) if certificate else ():
                enqueue(ratio * own_ratio, -certificate.shift() * ratio * rational, rest)
            for letter, weight in remainder:
                result[self._ring.one, (letter, *word)] += weight
                if not letter.stops_early:  # the sum up to n has one term too many
                    result[self._ring(letter.ratio), word] -= letter.rational * weight
        return [Term(outer, ratio, word, rational) for (ratio, word), rational in result.items() if rational]

    def value(self, term: Term) -> Element:
        """At the anchor."""
        ring = self._ring
        return ring(term.rational.substitute(point(ring, self._anchor))) * word_value(term.word, self._anchor, ring)

    def carried(self, word: Word, embed: Callable[[Element], Element]) -> Word:
        """A word over another extension, in letters of this ring."""
        return tuple(self._carried_letter(letter, embed) for letter in word)

    def _carried_letter(self, letter: Letter, embed: Callable[[Element], Element]) -> Letter:
        if letter.opaque is not None:
            return letter
        ratio, rational = embed(letter.ratio), embed(letter.rational)
        if letter.pole is not None:
            return self._harmonic_letter(ratio, letter.pole, rational)
        known = self._letters[ratio, letter.stops_early]
        if not any(other.rational == rational for other in known):
            known.append(Letter(ratio, rational, letter.low, self._anchor, stops_early=letter.stops_early))
        return next(other for other in known if other.rational == rational)

    def normalised(self, ratio: Element) -> tuple[Element, Element]:
        """(kernel, shell) with hyp(ratio) = shell·hyp(kernel), and one kernel for all ratios of a type."""
        if ratio not in self._shells:
            self._shells[ratio] = self._new_shell(ratio) if self._has_positions else self._shell_by_solving(ratio)
        return self._shells[ratio]

    def _shell_by_solving(self, ratio: Element) -> tuple[Element, Element]:
        """The first ratio of a type is its kernel."""
        for known in dict.fromkeys((self._ring.one, *self._kernels)):
            shell = self._ring.one if ratio == known else self._field.eigenvector(ratio / known)
            if shell and first_regular_index([shell.numerator, shell.denominator], self._anchor) == self._anchor:
                self._kernels[known] = None
                return known, shell / shell.substitute(point(self._ring, self._anchor))
        self._kernels[ratio] = None
        return ratio, self._ring.one

    def _new_shell(self, ratio: Element) -> tuple[Element, Element]:
        ring, given = self._ring, self._positions.factored(ratio)
        homes = self._positions.factor_homes(given)
        quotient = given.quotient_of_terms(Ratio(ring, homes))
        terminates = first_regular_index([ratio.numerator], self._anchor) > self._anchor
        if terminates or sum(map(abs, quotient.values())) > NORMAL_FORM.farthest * (1 + len(given.factors)):
            self._kernels.setdefault(ratio, None)
            return ratio, ring.one
        shell = Ratio(ring, quotient).value
        kernel = ratio * shell / shell.shift()
        # Constants that differ by a power of a base give one type.
        for known in (ring.one, *self._kernels):
            if (kernel / known).is_constant() and (power := self._field.eigenvector(kernel / known)) is not None:
                kernel, shell = known, shell * power
                break
        self._kernels[kernel] = Ratio(ring, homes, (kernel / Ratio(ring, homes).value).unboxed())
        return kernel, shell / shell.substitute(point(ring, self._anchor))

    def _as_it_is(self, ratio: Element, function: Element) -> _Reduction:
        """Beside an opaque factor nothing telescopes."""
        letter = Letter(ratio, function, self._anchor, self._anchor, stops_early=True)
        return self._ring.zero, [(letter, Rational(1))] if function else []

    def _reduced_once(self, ratio: Element, function: Element) -> _Reduction:
        """Many words have the same summand up to a constant, and reduction is linear."""
        if not (function and self._ring.is_rational):  # other constants are costly to divide by
            return self._reduced(ratio, function)
        lead = function.numerator.leading_coefficient()
        key = function.numerator.degrees(), function.denominator.degrees(), ratio, function / lead
        if key not in self._reductions:
            self._reductions[key] = lead, self._reduced(ratio, function)
        first, (certificate, letters) = self._reductions[key]
        scale = lead / first
        return certificate * scale, [(letter, weight * scale) for letter, weight in letters]

    def _reduced(self, ratio: Element, function: Element) -> _Reduction:
        """(g, [(letter, c), ...]) with function·H = Δ(g·H) + Σ c·letter, for H = hyp(ratio)."""
        kernel = self._kernels[ratio]
        certificate, letters = self._ring.zero, list[tuple[Letter, Scalar]]()
        with suppress(TooFar):
            parts = self._in_one_variable(ratio, function) if kernel is not None and function else None
            for variable, monomial, part in parts or ():
                assert kernel is not None
                # The monomial in the other variables is a geometric term, and joins H.
                scaled, at_anchor = (
                    kernel.scaled((monomial.shift() / monomial).unboxed()),
                    monomial.substitute(point(self._ring, self._anchor)),
                )
                reducer = Reducer(self._positions, scaled, variable)
                telescoped, remainder = reducer.reduce(part)
                if (
                    scaled.value == 1
                    and variable != self._ring.shift_variable
                    and self._ring.shift_variable is not None
                ):
                    constant = _constant_term(remainder, variable)  # in a q-case, the sum of 1 is n
                    telescoped, remainder = (
                        telescoped + self._ring.generators[self._ring.shift_variable] * constant,
                        remainder - constant,
                    )
                certificate += telescoped * monomial
                letters += self._in_letters(reducer, scaled.value, remainder * at_anchor, variable)
            if parts is not None or not function:
                return certificate, letters
        if ratio == 1 and kernel is not None and self._ring.is_shift and self._positions.reach == NORMAL_FORM:
            # Poles that lie far apart give harmonic numbers that lie as far apart.
            letters = list(self._fractions(Reducer(self._positions, kernel, 0), ratio, function, 0))
            if letters:
                certificate, others = self._reduced(ratio, function - sum(own.rational * c for own, c in letters))
                return certificate, letters + others
        return self._without_reduction(ratio, function)

    def _in_one_variable(self, ratio: Element, function: Element) -> list[tuple[int, Element, Element]] | None:
        """The function as Σ monomial·part, where the parts and the ratio hold one variable; None if they cannot."""
        ring, shift = self._ring, self._ring.shift_variable
        used = {
            v
            for f in (ratio, function)
            for part in (f.numerator, f.denominator)
            for v, d in enumerate(part.degrees())
            if d > 0
        }
        if len(used) <= 1:
            return [(next(iter(used), shift or 0), ring.one, function)]
        lowest = ring.monomial(tuple(0 if v == shift else d for v, d in enumerate(function.denominator.degrees())))
        below = function.denominator / lowest
        others = (
            d
            for part in (ratio.numerator, ratio.denominator, below.numerator, below.denominator)
            for v, d in enumerate(part.degrees())
            if v != shift
        )
        if shift is None or any(others):
            return None
        parts: dict[tuple[int, ...], Element] = defaultdict(lambda: ring.zero)
        for exponents, c in function.numerator.terms().items():
            parts[(*exponents[:shift], 0, *exponents[shift + 1 :])] += ring.generators[shift] ** exponents[shift] * c
        return [(shift, ring.monomial(exponents) / lowest, part / below) for exponents, part in parts.items()]

    def _in_letters(
        self, reducer: Reducer, ratio: Element, remainder: Element, variable: int
    ) -> Iterator[tuple[Letter, Scalar]]:
        """Each rational pole of a geometric term is a letter. Of the rest, what is new stays whole, as one letter."""
        if remainder and ratio.is_constant() and variable == self._ring.shift_variable:
            for letter, weight in self._fractions(reducer, ratio, remainder, variable):
                remainder -= letter.rational * weight
                yield letter, weight
        if remainder:
            known = self._letters[ratio, False]
            relations = constant_dependencies([[letter.rational] for letter in known] + [[remainder]])
            if relations:
                yield from ((known[i], -c) for i, c in relations[0].items() if i < len(known))
            else:
                low = first_regular_index([ratio.numerator, ratio.denominator, remainder.denominator], self._first)
                known.append(Letter(ratio, remainder, low, self._anchor))
                yield known[-1], Rational(1)

    def _fractions(
        self, reducer: Reducer, ratio: Element, function: Element, variable: int
    ) -> Iterator[tuple[Letter, Scalar]]:
        """The partial fractions at rational poles."""
        for prime, order, weight in reducer.partial_fractions(function):
            offset = (prime.value.monic() - self._ring.generators[variable]).unboxed()
            if isinstance(offset, Rational):
                pole = Pole(Fraction(int(offset.p), int(offset.q)), order)
                yield self._harmonic_letter(ratio, pole, prime.value.monic() ** -order), weight

    def _harmonic_letter(self, ratio: Element, pole: Pole, rational: Element) -> Letter:
        if (ratio, pole) not in self._harmonic:
            low = first_regular_index([rational.denominator], min(self._first, 0) + 1)
            self._harmonic[ratio, pole] = Letter(ratio, rational, low, self._anchor, pole)
        return self._harmonic[ratio, pole]

    def _without_reduction(self, ratio: Element, function: Element) -> _Reduction:
        """The summand is a new letter, unless it telescopes together with the earlier ones of its kind."""
        known = self._letters[ratio, True]
        functions = [function, *(letter.rational for letter in known)]
        for certificate, own, *weights in telescoping_combinations(self._field, ratio, functions):
            is_near = (
                sum(certificate.denominator.degrees())
                <= sum(function.denominator.degrees()) + self._positions.reach.farthest
            )
            if own and is_near and first_regular_index([certificate.denominator], self._anchor) == self._anchor:
                return certificate / own, [(letter, -w / own) for letter, w in zip(known, weights, strict=True) if w]
        low = first_regular_index([ratio.numerator, ratio.denominator, function.denominator], self._first)
        known.append(Letter(ratio, function, min(low, self._anchor), self._anchor, stops_early=True))
        return self._ring.zero, [(known[-1], Rational(1))]


def _constant_term(function: Element, variable: int) -> Scalar:
    """The value at infinity of a function without a pole there."""
    if not function or function.degree(variable):
        return Rational(0)
    return function.numerator.leading_coefficient() / function.denominator.leading_coefficient()
