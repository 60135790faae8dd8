"""Words in SymPy: harmonic sums where the letters allow it, and else nested `Sum`s."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import sympy as sp

from hypframe.algebra import Element, Ring
from hypframe.core.difference_ring import DifferenceRing
from hypframe.forms.exact.words import Letter, Word, lower_limit
from hypframe.forms.writing.spelling import Sample, Summand, spelled
from hypframe.symbolic.closed_forms import sequence_expr, summation_index
from hypframe.symbolic.functions import Sum
from hypframe.symbolic.harmonic import harmonic_sum
from hypframe.symbolic.printing import plain
from hypframe.symbolic.quasi_shuffle import HarmonicLetter
from hypframe.symbolic.values import index_symbol, to_expr

_FARTHEST_REINDEXING = 8
_LONGEST_ADDED = 50  # terms of a harmonic number that is written out as a fraction


def harmonic_word(word: Word, ring: Ring) -> tuple[tuple[HarmonicLetter, ...], Element] | None:
    """The letters of the harmonic sum that the word is, and the factor between the two; None if it is none."""
    letters, scale = [], ring.one
    for letter in word:
        if letter.pole is None or letter.low != 1 or letter.stops_early or letter.skips:
            return None
        offset = to_expr(letter.pole.offset)
        if not 0 <= offset < 1:
            return None
        letters.append(
            HarmonicLetter(Fraction(offset.p, offset.q), letter.pole.order, to_expr(shown(letter.ratio, ring)))
        )
        # The letter is ratio^(k - anchor)/(k + p/q)^m, and the sum's is ratio^k/(q·k + p)^m.
        scale *= shown(letter.ratio, ring) ** -letter.anchor * offset.q**letter.pole.order
    return tuple(letters), scale


def shown(value: Element, ring: Ring) -> Element:
    """A value of a subfield in the conjugate `ring`."""
    if ring.degree > value.ring.degree and ring.adjunction is not None:
        return ring(shown(value, ring.adjunction.parent))
    return ring.adopt(value)


def spelled_word(
    field: DifferenceRing, samples: Sequence[Sample], outer: Any, word: Word, ring: Ring
) -> tuple[Any, Any, Element]:
    """(outer', sum, c) with outer·word = outer'·sum·c. A right-hand side's value moves from `outer` into the sum."""
    n = index_symbol(ring)
    if harmonic := harmonic_word(word, ring):
        return outer, harmonic_sum(harmonic[0], n), harmonic[1]
    letter = word[0]
    if letter.opaque is not None:
        return outer, letter.opaque, ring.one
    if len(word) == 1 and letter.pole is not None and letter.ratio == 1 and letter.pole.offset.integer() is not None:
        return outer, _shifted_harmonic_number(letter, n), ring.one
    outer, inner, scale = spelled_word(field, samples, outer, word[1:], ring)
    low = lower_limit(word)
    summand = Summand(outer, shown(letter.ratio, ring), shown(letter.rational * letter.term(low), ring))
    outer, form, rational = spelled(field, samples, summand, low)
    outer, given = outer.as_independent(n, as_Add=False)
    tidy = form.tidy_scale(rational)
    varying = given * inner * form.special
    k = summation_index(ring, varying)
    body = varying.subs(n, k) * sequence_expr(form.rational * rational * tidy, ring, k)
    total = Sum(body, (k, low, n - int(letter.stops_early) - letter.skips))
    return (
        outer,
        _reindexed(total, word[-1].opaque.subs(n, k)) if len(word) == 2 and word[-1].opaque is not None else total,
        scale / tidy,
    )


def _reindexed(total: Any, opaque: Any) -> Any:
    """The sum with its index moved so that the opaque factor is shortest, and with its constant factors in front."""
    ((k, low, high),) = total.limits
    spellings = []
    for steps in range(_FARTHEST_REINDEXING):
        constant, body = sp.expand_power_exp(total.function.subs(k, k - steps)).as_independent(k, as_Add=False)
        spellings.append(
            (len(plain(opaque.subs(k, k - steps))), steps, constant * Sum(body, (k, low + steps, high + steps)))
        )
    return min(spellings, key=lambda spelling: spelling[:2])[2]


def _shifted_harmonic_number(letter: Letter, n: Any) -> Any:
    assert letter.pole is not None
    offset, order = to_expr(letter.pole.offset), letter.pole.order
    before = letter.low - 1 + offset
    return sp.harmonic(n + offset - int(letter.stops_early), order) - sp.harmonic(
        before, order, evaluate=bool(before <= _LONGEST_ADDED)
    )
