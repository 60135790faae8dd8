"""The term, of which all closed forms are sums."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import sympy as sp

from hypframe.algebra import Element, Ring, adjoin_root, factor
from hypframe.algebra.number_fields.extensions import coordinates, minimal_polynomial
from hypframe.forms.exact.words import Word
from hypframe.symbolic.values import to_expr

_LONGEST_INSIDE = 100  # terms

Embedding = Callable[[Element], Element]


class Term(NamedTuple):
    """outer·hyp(ratio)·word·rational, summed over its conjugates. Here hyp is 1 at the anchor of the form.

    Attributes:
        outer: What the ring does not hold, such as a free constant or an initial value.
        is_single: Whether it is one conjugate alone. The ring of the ratio then says which.
    """

    outer: sp.Expr
    ratio: Element
    word: Word
    rational: Element
    is_single: bool = False

    @property
    def ring(self) -> Ring:
        return self.ratio.ring

    @property
    def kernel(self) -> Kernel:
        return self.ring, self.ratio, self.word, self.is_single

    def times(self, function: Element) -> Term:
        return self._replace(rational=self.rational * (self.ring.adopt(function) if self.is_single else function))

    def scaled(self, constant: Element, base: Ring) -> Term:
        """A long constant with parameters stays outside, where it keeps its factors and swells nothing."""
        lower = in_base(constant, base) if base.parameters and constant.size() > _LONGEST_INSIDE else None
        return self.times(constant) if lower is None else self._replace(outer=to_expr(lower, times=self.outer))

    def mapped(self, embed: Embedding) -> Term:
        """The term in another ring. The embedding takes values of this term's ring."""

        def image(value: Element) -> Element:
            return embed(self.ring(value))

        word = tuple(letter.mapped(image) for letter in self.word)
        return self._replace(ratio=image(self.ratio), word=word, rational=image(self.rational))


# What terms must share to be rational multiples of one another.
Kernel = tuple[Ring, Element, Word, bool]


def collected(terms: Iterable[Term]) -> list[Term]:
    """Terms that differ in their rational factors alone, added up. None of the results is zero."""
    parts: dict[tuple[sp.Expr, Kernel], list[Term]] = defaultdict(list)
    for term in terms:
        parts[term.outer, term.kernel].append(term)
    totals = (like[0]._replace(rational=sum((t.rational for t in like), like[0].ring.zero)) for like in parts.values())
    return [term for term in totals if term.rational]


def in_base(value: Element, base: Ring) -> Element | None:
    """The value as an element of the subfield, if it is one."""
    first, *others = coordinates(value, base)
    return None if any(others) else first


def split_constant(ratio: Element, base: Ring) -> tuple[Element, Element] | None:
    """(α, rest) with ratio = α·rest, a constant α and `rest` over the base, if there are such."""
    constant = ratio.ring(ratio.numerator.leading_coefficient() / ratio.denominator.leading_coefficient())
    rest = in_base(ratio / constant, base)
    return None if rest is None else (constant, rest)


def composita(left: Ring, right: Ring, base: Ring) -> Iterator[tuple[Ring, Embedding]]:
    """Extensions of `left`, each with an embedding of `right`, whose product is left ⊗ right over the base.

    So a product of two traces is the sum of the traces from these fields.
    """
    if right == base or left == base:
        yield (left, left) if right == base else (right, right)
        return
    for prime, _ in factor(left.polynomial([left(c) for c in minimal_polynomial(right.leading_generators[0], base)])):
        root = adjoin_root(prime)
        yield root.ring, embedding(right, root)


def embedding(source: Ring, root: Element) -> Embedding:
    """The one that sends the algebraic number of the ring to this root of its minimal polynomial."""
    images = [root, *root.ring.generators, *root.ring.parameter_elements]
    return lambda value: root.ring.evaluate(source(value), images)
