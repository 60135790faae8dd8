"""The sum of a hypergeometric term times a harmonic number, such as Σ H(k)·x^k/k!.

The term is a combination of known series plus a difference G(k + 1) - G(k). Summation by parts takes the harmonic
number off that difference. What is left are known series with harmonic weights, and a plain hypergeometric series.
"""

from __future__ import annotations

import sympy as sp

from hypframe.algebra import Element
from hypframe.algebra.difference.sequences import first_regular_index, point
from hypframe.forms.exact.words import Letter, Word, lower_limit, word_value
from hypframe.sums.infinite.constants.hypergeometric import (
    ReducedTerm,
    contiguity,
    home_of,
    hypergeometric_constant,
    relatives_of,
    whole_power,
)
from hypframe.sums.infinite.kernels import order_at_infinity
from hypframe.symbolic.values import to_expr


def weighted_constant(word: Word) -> sp.Expr | None:
    """None for another word, or if a series that it needs is not known."""
    letter, inner, *deeper = word
    if deeper or inner.ratio != 1 or order_at_infinity(inner.rational) != -1 or inner.rational.denominator.degree() > 1:
        return None
    if whole_power(letter.ratio) is not None:  # then the boundary term at infinity may have a constant term
        return None
    ring = letter.ratio.ring
    (n,) = ring.generators
    home = home_of(offset := inner.rational.denominator.monic() - n)
    known = [own for group in relatives_of(letter) for own in group if own.weighted(to_expr(home)) is not None]
    if (relation := contiguity(letter, known)) is None:
        return None

    # From `late` on, the inner sum is c·S(k) + rest(k), where S(k) adds 1/(j + home) over 0 ≤ j < k.
    c, steps = inner.rational * (n + offset), ((offset - home).integer() or 0) + int(not inner.stops_early)
    between = sum((1 / (n + home + j) for j in range(min(steps, 0), max(steps, 0))), ring.zero)
    rest = c * between if steps > 0 else -c * between
    late = first_regular_index([rest.denominator], max(relation.regular_from(letter), lower_limit(word)))
    rest += word_value(word[1:], late, ring) - c * _harmonic(home, late) - _at(rest, late)

    following = relation.certificate.shift() * letter.ratio
    plain = letter.rational * rest - c * following / (n + home)
    series = hypergeometric_constant(Letter(letter.ratio, plain, late, letter.anchor)) if plain else sp.S.Zero
    if series is None:
        return None
    head = word_value(word, late - 1 + int(letter.stops_early), ring)
    boundary = _at(relation.certificate, late) * letter.term(late) * _harmonic(home, late)
    return to_expr(head - c * boundary) + series - to_expr(c) * _known_tails(letter, relation, home, late)


def _known_tails(letter: Letter, relation: ReducedTerm, home: Element, late: int) -> sp.Expr:
    """The sum of the weighted relatives times S(k), from `late` on."""
    tails = []
    for own, weight in relation.weights:
        head = sum((own.letter.term(k) * _harmonic(home, k) for k in range(late)), home.ring.zero)
        whole = own.weighted(to_expr(home))
        assert whole is not None
        tails.append(to_expr(weight * own.scale(letter, late)) * (whole - to_expr(head)))
    return sp.Add(*tails)


def _harmonic(home: Element, k: int) -> Element:
    return sum((1 / (home + j) for j in range(k)), home.ring.zero)


def _at(function: Element, index: int) -> Element:
    return function.substitute(point(function.ring, index))
