"""A long combination of harmonic sums, gathered under the summation signs that they share.

Σ c·S(a, w) is one sum over k of Σ c·a(k)·S(w)(k). The solution of a triangular system has exponentially many words, but
the inner combinations span a space no larger than the system. So a basis of that space is written, at each depth.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

import sympy as sp

from hypframe.algebra import Element, Scalar
from hypframe.algebra.linear.matrices import ONE, Row, constant_dependencies, dependencies
from hypframe.forms.exact.terms import Term
from hypframe.forms.writing.notation import Notation
from hypframe.forms.writing.sums import harmonic_word
from hypframe.symbolic.functions import Sum
from hypframe.symbolic.harmonic import harmonic_sum
from hypframe.symbolic.quasi_shuffle import HarmonicLetter, HarmonicWord
from hypframe.symbolic.values import to_expr

_MOST_LISTED = 60  # different sums; so many stand as they are
_CLEARLY_SHORTER = 0.8
_WORD, _INDEX, _LETTER, _SIGN, _FACTOR = 24, 3, 12, 20, 20  # about how many characters each takes

_Indices = tuple[int, ...]  # a word, by the numbers of its letters
_Combination = dict[_Indices, Scalar]


class Gathered(NamedTuple):
    """The sum of `factor`, which holds no word, times `sums`."""

    factor: list[Term]
    sums: sp.Expr


def gathered(terms: Sequence[Term], notation: Notation) -> tuple[list[Gathered], list[Term]]:
    """The harmonic sums among the terms, if they are many and that is clearly shorter; and the other terms."""
    letters: dict[HarmonicLetter, int] = {}
    factors: dict[_Indices, dict[tuple[sp.Expr, Element], Element]] = defaultdict(dict)
    others, zero = [], notation.base.zero
    for term in terms if len(terms) > _MOST_LISTED else ():
        if term.word and term.ring is notation.base and (harmonic := harmonic_word(term.word)):
            own = factors[tuple(letters.setdefault(letter, len(letters)) for letter in harmonic[0])]
            own[term.outer, term.ratio] = own.get((term.outer, term.ratio), zero) + term.rational * harmonic[1]
        else:
            others.append(term)
    if len(factors) <= _MOST_LISTED:
        return [], list(terms)
    words, kinds = _longest_first(factors), list(dict.fromkeys(kind for own in factors.values() for kind in own))
    relations = constant_dependencies([[factors[word].get(kind, zero) for kind in kinds] for word in words])
    parts = _by_leading_words(words, relations)
    tree = _Tree(list(letters), list(islice(notation.bound_symbols(*(term.outer for term in terms)), len(words[0]))))
    listed = sum((_listed_length(word) + _FACTOR) * len(own) for word, own in factors.items())
    summed = sum(tree.length(part) + _FACTOR * len(factors[word]) for word, part in parts.items())
    if summed > _CLEARLY_SHORTER * listed:
        return [], list(terms)
    return [
        Gathered(
            [Term(outer, ratio, (), rational, is_single=True) for (outer, ratio), rational in factors[word].items()],
            tree.written(part, notation.index),
        )
        for word, part in parts.items()
    ], others


def _longest_first(words: Mapping[_Indices, object]) -> list[_Indices]:
    return sorted(words, key=lambda word: (-len(word), word))


def _by_leading_words(words: Sequence[_Indices], relations: Sequence[Row]) -> dict[_Indices, _Combination]:
    """Σ factor(w)·w is Σ factor(leading)·combination, given the relations among the factors.

    A word leads if its factor is independent of those before it. So few of the combinations hold the longest words.
    """
    dependent = {max(relation): relation for relation in relations}
    parts: dict[_Indices, _Combination] = {word: {word: ONE} for i, word in enumerate(words) if i not in dependent}
    for own, relation in dependent.items():
        for i, c in relation.items():
            if i != own:
                parts[words[i]][words[own]] = -c
    return parts


def _listed_length(word: _Indices) -> int:
    return _WORD + _INDEX * len(word) if word else _INDEX


class _Tree:
    """Each combination is listed or is a `Sum`, whichever is shorter. A sum of depth d runs over the d-th symbol."""

    def __init__(self, letters: Sequence[HarmonicLetter], symbols: Sequence[sp.Symbol]) -> None:
        self._letters, self._symbols = letters, symbols
        self._choices: dict[frozenset[tuple[_Indices, Scalar]], tuple[int, list[tuple[Row, _Combination]]]] = {}

    def length(self, combination: _Combination) -> int:
        return self._choice(combination)[0]

    def written(self, combination: _Combination, upper: sp.Expr) -> sp.Expr:
        if not (summands := self._choice(combination)[1]):
            words = ((tuple(self._letters[i] for i in word), c) for word, c in combination.items())
            return sp.Add(*(to_expr(c, times=_named(word, upper)) for word, c in words))
        k = self._symbols[max(map(len, combination)) - 1]
        body = sp.Add(*(self._summand(row, k) * self.written(inner, k) for row, inner in summands))
        return to_expr(combination.get((), ONE * 0)) + Sum(body, (k, 1, upper))

    def _choice(self, combination: _Combination) -> tuple[int, list[tuple[Row, _Combination]]]:
        """The length, and the summands if it is to be a sum."""
        key = frozenset(combination.items())
        if key not in self._choices:
            listed = sum(map(_listed_length, combination))
            summands = (
                list(self._summands(combination)) if len(combination) > 1 and max(map(len, combination)) > 1 else []
            )
            summed = _SIGN + sum(_LETTER * len(row) + self.length(inner) for row, inner in summands)
            self._choices[key] = (summed, summands) if summands and summed < listed else (listed, [])
        return self._choices[key]

    def _summands(self, combination: _Combination) -> Iterator[tuple[Row, _Combination]]:
        """Combinations of outer letters, each with the combination of words inside it."""
        outer: dict[_Indices, Row] = defaultdict(dict)
        for word, c in combination.items():
            if word:
                outer[word[1:]][word[0]] = c
        words = _longest_first(outer)
        relations = dependencies([outer[word] for word in words], len(self._letters))
        return ((outer[word], inner) for word, inner in _by_leading_words(words, relations).items())

    def _summand(self, row: Row, k: sp.Symbol) -> sp.Expr:
        by_weight = defaultdict(list)
        for i, c in row.items():
            offset, order, weight = self._letters[i]
            by_weight[weight].append(to_expr(c) / (offset.denominator * k + offset.numerator) ** order)
        return sp.Add(*(weight**k * sp.Add(*fractions) for weight, fractions in by_weight.items()))


def _named(word: HarmonicWord, upper: sp.Expr) -> sp.Expr:
    return harmonic_sum(word, upper) if word else sp.S.One
