"""The constant of a word: its limit, or the constant term of its expansion if it has none."""

from __future__ import annotations

from functools import lru_cache

import sympy as sp

from hypframe.forms.exact.words import Word, lower_limit, word_value
from hypframe.sums.infinite.constants.harmonic_weights import weighted_constant
from hypframe.sums.infinite.constants.harmonic_words import harmonic_constant
from hypframe.sums.infinite.constants.hypergeometric import hypergeometric_constant
from hypframe.sums.infinite.constants.rational import rational_constant
from hypframe.sums.infinite.constants.unnamed import Unnamed
from hypframe.sums.infinite.kernels import end_of
from hypframe.symbolic.values import to_expr


@lru_cache(maxsize=256)  # so that forms which share a word share its unnamed constant too
def constant_of(word: Word) -> sp.Expr:
    letter, ring = word[0], word[0].ratio.ring

    def at(own: Word, index: int) -> sp.Expr:
        return to_expr(word_value(own, index, ring))

    ends = [end_of(own.ratio, own.anchor) for own in word[:2]]
    if ends[0] is not None:
        return at(word, ends[0])
    if word[1:] and ends[1] is not None:  # the inner sum is a constant from there on
        late = max(ends[1], lower_limit(word)) + 1
        return at(word, late) + at(word[1:], late) * (constant_of(word[:1]) - at(word[:1], late))
    if word[1:]:
        found = harmonic_constant(word) if letter.ratio.is_constant() else weighted_constant(word)
    else:
        found = rational_constant(letter) if letter.ratio.is_constant() else hypergeometric_constant(letter)
    return Unnamed() if found is None else found
