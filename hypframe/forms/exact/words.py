"""Nested sums as exact values: a word lists the summands from the outermost in.

All hypergeometric terms here are 1 at one index, the anchor.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import NamedTuple

import sympy as sp

from hypframe.algebra import Element, Ring
from hypframe.algebra.difference.sequences import point


class Pole(NamedTuple):
    """The rational function 1/(n + offset)^order, for a rational offset."""

    offset: Fraction
    order: int


@dataclass(eq=False)
class Letter:
    """The summand rational·hyp(ratio), which is finite from the index `low` on.

    Attributes:
        pole: If the ratio is a constant and the summand is one of a harmonic sum, its pole.
        stops_early: Whether a sum of it ends at n - 1, and not at n.
        opaque: A SymPy expression in n that follows no recurrence. It is no sum: it ends a word, as a factor.
        skips: How many more of its last terms are left out when it is written.
    """

    ratio: Element
    rational: Element
    low: int
    anchor: int
    pole: Pole | None = None
    stops_early: bool = False
    opaque: sp.Expr | None = None
    skips: int = 0
    _terms: dict[int, Element] = field(default_factory=dict)

    def term(self, index: int) -> Element:
        """hyp(ratio) at an index."""
        ring, terms = self.ratio.ring, self._terms
        terms.setdefault(self.anchor, ring.one)
        for k in range(max(terms), index):
            terms[k + 1] = terms[k] * self.ratio.substitute(point(ring, k))
        for k in range(min(terms), index, -1):
            terms[k - 1] = terms[k] / self.ratio.substitute(point(ring, k - 1))
        return terms[index]

    def mapped(self, embed: Callable[[Element], Element]) -> Letter:
        return replace(self, ratio=embed(self.ratio), rational=embed(self.rational), _terms={})

    def delayed(self) -> Letter:
        """For one that stops early: the same terms, each at the next index, so that their sum ends at n."""
        return Letter(self.ratio.shift(-1), self.rational.shift(-1), self.low + 1, self.anchor + 1, skips=self.skips)

    def value(self, index: int) -> Element:
        return self.term(index) * self.rational.substitute(point(self.ratio.ring, index))


# (a, b, ...) is Σ a(k)·(b, ...)(k), from the word's lower limit to n; () is 1.
Word = tuple[Letter, ...]


def lower_limit(word: Word) -> int:
    return max(letter.low for letter in word)


def word_value(word: Word, index: int, ring: Ring) -> Element:
    """The value at an index, in time linear in it."""
    if not word:
        return ring.one
    indices = range(min(letter.low for letter in word), index + 1)
    inner = [ring.one] * len(indices)
    for depth in reversed(range(len(word))):
        letter, low, total, sums = word[depth], lower_limit(word[depth:]), ring.zero, []
        for k, factor in zip(indices, inner, strict=True):
            added = factor * letter.value(k) if k >= low else ring.zero
            sums.append(total if letter.stops_early else total + added)
            total += added
        inner = sums
    return inner[-1] if inner else ring.zero


def difference(word: Word) -> Iterator[tuple[Element, Element, Word]]:
    """word(n + 1) - word(n), as terms (ratio, rational, shorter word)."""
    if not word:
        return
    letter, inner = word[0], word[1:]
    if letter.stops_early:
        yield letter.ratio, letter.rational, inner
        return
    # The new summand is letter(n + 1)·inner(n + 1), and inner(n + 1) is inner(n) plus its own difference.
    following = letter.rational.shift() * letter.ratio
    yield letter.ratio, following, inner
    for ratio, rational, rest in difference(inner):
        yield letter.ratio * ratio, following * rational, rest
