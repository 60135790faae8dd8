"""The terms at either end of a sum go inside it or come out, whichever leaves less beside it."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence

import sympy as sp

from hypframe.algebra import Element, Ring
from hypframe.algebra.difference.sequences import value_at
from hypframe.algebra.number_fields.extensions import trace
from hypframe.algebra.polynomials.fractions import product
from hypframe.forms.exact.outer_factors import in_ring
from hypframe.forms.exact.terms import Term
from hypframe.forms.exact.words import Letter
from hypframe.forms.writing.sums import harmonic_word
from hypframe.symbolic.finite_values import finite_value
from hypframe.symbolic.values import index_symbol

_MOST_SKIPPED = 7


def with_tidy_ends(terms: Sequence[Term]) -> list[Term]:
    """Harmonic sums keep their normal form, from 1 to n."""
    tidied = list(terms)
    for position in sorted(range(len(terms)), key=lambda position: -len(terms[position].word)):
        term = tidied[position]
        is_a_sum = term.word and term.word[0].opaque is None
        if is_a_sum and term.rational and not harmonic_word(term.word):
            _give_up_last_term(tidied, position)
            _move_lower_limit(tidied, position)
    return [term for term in tidied if term.rational]


def without_cancelling_ends(terms: Sequence[Term], base: Ring) -> list[Term]:
    """Green's function vanishes near its diagonal, so the last terms of the sums over an opaque factor cancel."""
    tidied = list(terms)
    for opaque in dict.fromkeys(term.word[-1] for term in terms if term.word and term.word[-1].opaque is not None):
        own = [position for position, term in enumerate(terms) if term.word[-1:] == (opaque,)]
        if any(len(terms[k].word) != 2 or terms[k].ratio * terms[k].word[0].ratio != 1 for k in own):
            continue
        skips, sums = 0, [terms[k] for k in own]
        while skips < _MOST_SKIPPED and _cancel(sums, skips + 1, base):
            skips += 1
        for k in own:
            tidied[k] = _with_letter(terms[k], dataclasses.replace(terms[k].word[0], skips=skips))
    return tidied


def _cancel(sums: Sequence[Term], back: int, base: Ring) -> bool:
    """Whether the terms at k = n - back add up to zero, and have values at the anchor."""
    total, (_, opaque) = base.zero, sums[0].word
    for _, ratio, (letter, _), rational, _ in sums:
        between = product((letter.ratio.shift(-steps) for steps in range(1, back + 1)), ratio.ring)
        summand = letter.rational.shift(-back) / between
        if value_at(summand, letter.anchor) is None:
            return False
        total += trace(ratio.ring(rational * summand), base)
    assert opaque.opaque is not None
    return not total and finite_value(opaque.opaque, index_symbol(base), opaque.anchor - back) is not None


def _give_up_last_term(terms: list[Term], position: int) -> None:
    term = terms[position]
    letter, inner = term.word[0], term.word[1:]
    beside = None if letter.stops_early else _find(terms, term._replace(ratio=term.ratio * letter.ratio, word=inner))
    if beside is not None:
        rest = terms[beside].rational + term.rational * letter.rational
        if not rest or rest.size() < terms[beside].rational.size():
            terms[beside] = terms[beside]._replace(rational=rest)
            terms[position] = _with_letter(term, dataclasses.replace(letter, stops_early=True))


def _move_lower_limit(terms: list[Term], position: int) -> None:
    """Only where the terms that are taken in or given up cancel all that stands beside the sum."""
    term = terms[position]
    letter, *inner = term.word
    opaque = inner[0].opaque if len(inner) == 1 else None
    beside = _find(terms, term._replace(word=())) if not inner or opaque is not None else None
    if beside is None:
        return

    def summand(index: int) -> Element | None:
        value = sp.S.One if opaque is None else finite_value(opaque, index_symbol(term.ring), index)
        factor = None if value is None else term.ring.one if value == 1 else in_ring(value, term.ring)
        return None if factor is None else term.rational * letter.value(index) * factor

    rests = {letter.low: terms[beside].rational}  # for each lower limit
    for index in range(letter.low, min(letter.anchor, letter.low + 2) + 1):
        if (value := summand(index)) is None:
            break
        rests[index + 1] = rests[index] + value
    for index in (letter.low - 1, letter.low - 2) if letter.stops_early else ():
        is_finite = value_at(letter.ratio, index) and value_at(letter.rational, index) is not None
        if not is_finite or (value := summand(index)) is None:
            break
        rests[index] = rests[index + 1] - value
    if (low := next((low for low, rest in rests.items() if not rest), None)) is not None:
        terms[beside] = terms[beside]._replace(rational=rests[low])
        terms[position] = term._replace(word=tuple(dataclasses.replace(own, low=low) for own in term.word))


def _find(terms: Sequence[Term], like: Term) -> int | None:
    """The position of the term that differs from this one in its rational factor alone."""
    return next((i for i, term in enumerate(terms) if (term.outer, term.kernel) == (like.outer, like.kernel)), None)


def _with_letter(term: Term, letter: Letter) -> Term:
    return term._replace(word=(letter, *term.word[1:]))
