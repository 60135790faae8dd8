"""Words in SymPy: harmonic sums where the letters allow it, and else nested `Sum`s."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from itertools import islice

import sympy as sp

from hypframe.algebra import Element
from hypframe.forms.exact.products import normal_product
from hypframe.forms.exact.words import Letter, Word, lower_limit
from hypframe.forms.writing.arrangement import leading_constant
from hypframe.forms.writing.hypergeometric import spelled
from hypframe.forms.writing.notation import Notation
from hypframe.symbolic.functions import Sum
from hypframe.symbolic.harmonic import harmonic_sum
from hypframe.symbolic.printing import plain
from hypframe.symbolic.quasi_shuffle import HarmonicLetter, HarmonicWord
from hypframe.symbolic.values import index_symbol, to_expr

_FARTHEST_REINDEXING = 8
_LONGEST_ADDED = 50  # terms of a harmonic number that is written out as a fraction


def index_at_depth(depth: int) -> sp.Symbol:
    """In an opaque letter, this stands for n at the depth 0, for the index of the outermost sum at 1, and so on."""
    return sp.Symbol(f"<index {depth}>")


def harmonic_word(word: Word) -> tuple[HarmonicWord, Element] | None:
    """The letters of the harmonic sum that the word is, and the factor between the two; None if it is none."""
    letters, scale = [], word[0].ratio.ring.one
    for letter in word:
        if (harmonic := _harmonic_letter(letter)) is None:
            return None
        letters.append(harmonic[0])
        scale *= harmonic[1]
    return tuple(letters), scale


@lru_cache(maxsize=256)
def _harmonic_letter(letter: Letter) -> tuple[HarmonicLetter, Element] | None:
    if letter.pole is None or letter.low != 1 or letter.stops_early or letter.skips:
        return None
    offset, order = letter.pole
    if not 0 <= offset < 1:
        return None
    # The letter is ratio^(k - anchor)/(k + p/q)^m, and the sum's is ratio^k/(q·k + p)^m.
    scale = letter.ratio**-letter.anchor * offset.denominator**order
    return HarmonicLetter(offset, order, to_expr(letter.ratio)), scale


def spelled_word(outer: sp.Expr, word: Word, notation: Notation) -> tuple[sp.Expr, Element]:
    """(expr, c) with outer·word = expr·c. A Gamma function in the outer factor may move into the sums."""
    depth = next((i for i in range(len(word)) if _is_closed(word[i:])), len(word))
    beside = [letter.opaque for letter in word if letter.opaque is not None]
    symbols = list(islice(notation.bound_symbols(outer, *beside), depth))
    outer, sums, scale = _nested(outer, word, notation, symbols, [])
    return outer * sums, scale


def _is_closed(word: Word) -> bool:
    """Whether it has a name of its own, and needs no `Sum`."""
    letter, pole = word[0], word[0].pole
    is_harmonic_number = len(word) == 1 and pole is not None and letter.ratio == 1 and pole.offset.denominator == 1
    return is_harmonic_number or letter.opaque is not None or harmonic_word(word) is not None


def _closed(word: Word, indices: Sequence[sp.Expr]) -> tuple[sp.Expr, Element]:
    letter, one = word[0], word[0].ratio.ring.one
    if letter.opaque is not None:
        meanings = {index_at_depth(depth): index for depth, index in enumerate(indices)}
        return letter.opaque.subs(index_symbol(one.ring), indices[-1]).xreplace(meanings), one
    if harmonic := harmonic_word(word):
        return harmonic_sum(harmonic[0], indices[-1]), harmonic[1]
    assert letter.pole is not None
    offset, order = int(letter.pole.offset), letter.pole.order
    before = letter.low - 1 + offset
    whole = sp.harmonic(indices[-1] + offset - int(letter.stops_early), order)
    return whole - sp.harmonic(before, order, evaluate=before <= _LONGEST_ADDED), one


def _nested(
    outer: sp.Expr, word: Word, notation: Notation, symbols: Sequence[sp.Symbol], outside: Sequence[sp.Expr]
) -> tuple[sp.Expr, sp.Expr, Element]:
    """(outer', sums, c). The sums take the last of the symbols first, and `outside` are the indices around them."""
    if not symbols:
        return (outer, *_closed(word, [*outside, notation.index])) if word else (outer, sp.S.One, notation.base.one)
    if word[1:] or not word[0].stops_early:
        return _outermost(outer, word, notation, symbols, outside)
    # The innermost sum ends at n - 1 or at n, whichever has the plainer summand. It starts at 0 rather than at -1.
    words = [word] * (word[0].low != -1) + [(word[0].delayed(),)]
    spellings = (_outermost(outer, own, notation, symbols, outside) for own in words)
    return min(spellings, key=lambda spelling: len(plain(spelling[1].args[0])))


def _outermost(
    outer: sp.Expr, word: Word, notation: Notation, symbols: Sequence[sp.Symbol], outside: Sequence[sp.Expr]
) -> tuple[sp.Expr, sp.Expr, Element]:
    letter, k, low = word[0], symbols[-1], lower_limit(word)
    inside = notation.inside(k, low)
    outer, inner, scale = _nested(outer, word[1:], inside, symbols[:-1], [*outside, notation.index])
    summand = normal_product(notation.branch.field, letter.ratio, low).times(letter.rational * letter.term(low))
    outer, special, rational = spelled(outer, summand, inside)
    constant, moving = special.as_independent(k, as_Add=False)
    stray = leading_constant(rational)
    total = Sum(inside.value(rational / stray, moving * inner), (k, low, _upper_limit(letter, notation)))
    if len(word) == 2 and (opaque := word[1].opaque) is not None:
        return outer * constant, _reindexed(total, opaque.subs(index_symbol(notation.base), k)), scale * stray
    return outer * constant, total, scale * stray


def _upper_limit(letter: Letter, notation: Notation) -> sp.Expr:
    return notation.index - int(letter.stops_early) - letter.skips


def _reindexed(total: Sum, opaque: sp.Expr) -> sp.Expr:
    """The sum with its index moved so that the opaque factor is shortest, and with its constant factors in front."""
    ((k, low, high),) = total.limits
    steps = min(range(_FARTHEST_REINDEXING), key=lambda steps: len(plain(opaque.subs(k, k - steps))))
    constant, body = sp.expand_power_exp(total.function.subs(k, k - steps)).as_independent(k, as_Add=False)
    return constant * Sum(body, (k, low + steps, high + steps))
