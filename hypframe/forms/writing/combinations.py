"""A sum of terms in SymPy, where the ring of each term says which conjugate is meant."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, reduce

import sympy as sp

from hypframe.algebra import Element, Ring
from hypframe.algebra.number_fields.extensions import last_step, top_root
from hypframe.algebra.polynomials.fractions import derivative, height_in_bits, integer_scale
from hypframe.algebra.polynomials.nesting import SHORT
from hypframe.core.orbits import factored
from hypframe.forms.exact.outer_factors import joined
from hypframe.forms.exact.products import GammaProduct, normal_product
from hypframe.forms.exact.terms import Term, collected
from hypframe.forms.writing.brackets import bracketed
from hypframe.forms.writing.hypergeometric import spelled
from hypframe.forms.writing.notation import Notation
from hypframe.forms.writing.sums import harmonic_word, spelled_word
from hypframe.symbolic.harmonic import harmonic_sum
from hypframe.symbolic.printing import plain
from hypframe.symbolic.quasi_shuffle import in_lyndon_words
from hypframe.symbolic.values import to_expr

_LONGEST_COMPARED = 40  # terms; two longer values are compared by their sizes, without being written
_DEEP, _MOST_DEEP_SUMS = 5, 60
_BITS_OF_A_TERM = 16
_NODE_STEPS = range(-5, 6)


class TermWriter:
    """Writes sums of the terms of one branch."""

    def __init__(self, notation: Notation) -> None:
        self._notation = notation
        self._product = cache(self._normal_product)  # one ratio comes with many constants and words

    def sum(self, terms: Sequence[Term], over_roots: bool = False) -> sp.Expr:
        """Harmonic sums stand as they are, or as polynomials in an algebraic basis, whichever is shorter."""
        linear = self._sum(terms, over_roots, is_algebraic=False)
        if not any(len(term.word) > 1 and harmonic_word(term.word) for term in terms):
            return linear
        if len(terms) > _MOST_DEEP_SUMS and any(len(term.word) > _DEEP for term in terms):
            return linear  # the number of products in the algebraic basis grows exponentially with the depth
        return shorter(linear, self._sum(terms, over_roots, is_algebraic=True))

    def _normal_product(self, _ring: Ring, ratio: Element) -> GammaProduct:
        return normal_product(self._notation.branch.field, ratio, self._notation.branch.anchor)

    def _sum(self, terms: Sequence[Term], over_roots: bool, is_algebraic: bool) -> sp.Expr:
        """Each hypergeometric factor stands once, and inside its bracket each sum does."""
        n, nodes = self._notation.n, self._nodes(terms)
        totals: dict[tuple[sp.Expr, sp.Expr, Ring], list[Element]] = defaultdict(list)
        for term in collected(part for own in terms for part in self._without_word(own, is_algebraic)):
            product = self._product(term.ring, term.ratio).times(term.rational)
            outer, special, rational = spelled(term.outer, product, self._notation, over_roots)
            totals[outer, special, term.ring].append(rational)
        table: dict[sp.Expr, dict[sp.Expr, list[sp.Expr]]] = defaultdict(lambda: defaultdict(list))
        for (outer, special, ring), parts in totals.items():
            moving = [factor for factor in sp.Mul.make_args(outer) if factor.has(n)]
            powers, sums = sp.sift(moving, lambda factor: factor.as_base_exp()[1].has(n), binary=True)
            function, times = sum(parts, ring.zero), outer * special
            whole = self._over_roots(function, times) if over_roots else self._notation.value(function, times, nodes)
            table[special * sp.Mul(*powers)][sp.Mul(*sums)].append(whole)
        groups = ([term for parts in row.values() for term in bracketed(parts, n)] for row in table.values())
        return sp.Add(*bracketed([term for group in groups for term in bracketed(group, n)], n))

    def _without_word(self, term: Term, is_algebraic: bool) -> Iterator[Term]:
        """With the sums in the outer factor. Equal letters always become powers of a sum of depth one."""
        harmonic = harmonic_word(term.word) if term.word else None
        if not term.word:
            yield term
        elif harmonic is None or not (is_algebraic or len(set(harmonic[0])) == 1):
            outer, scale = self._with_sums(term)
            yield term._replace(outer=outer, word=(), rational=term.rational * scale)
        else:
            for words, weight in in_lyndon_words(harmonic[0]).items():
                sums = sp.Mul(*(harmonic_sum(word, self._notation.index) for word in words))
                rational = term.rational * harmonic[1] * weight.numerator / weight.denominator
                yield term._replace(outer=term.outer * sums, word=(), rational=rational)

    def _with_sums(self, term: Term) -> tuple[sp.Expr, Element]:
        """Gamma functions of the outer factor go before the sums, unless a denominator inside those needs them."""
        product = self._product(term.ring, term.ratio)
        if product.gammas and joined(term.outer, product):
            sums, scale = spelled_word(sp.S.One, term.word, self._notation)
            below = (power.base for power in sums.atoms(sp.Pow) if power.exp.is_negative and power.base.is_Function)
            if not any(function.has(*term.outer.free_symbols) for function in below):
                return term.outer * sums, scale
        return spelled_word(term.outer, term.word, self._notation)

    def _nodes(self, terms: Sequence[Term]) -> list[Element]:
        """The primes near those of the ratios. On them, a long polynomial with parameters tends to split."""
        field, base = self._notation.branch.field, self._notation.base
        if not base.parameters or all(term.rational.size() <= SHORT for term in terms):
            return []
        ratios = {term.ratio for term in terms if term.ring is base}
        primes = {prime.value for ratio in ratios for prime in factored(field, ratio).factors}
        return list(dict.fromkeys(prime.shift(steps) for prime in sorted(primes, key=repr) for steps in _NODE_STEPS))

    def _over_roots(self, function: Element, times: sp.Expr) -> sp.Expr:
        """A residue has the derivative of the root's polynomial below it, and is often far shorter in that form."""
        ring = function.ring
        if function.size() <= 2:
            return self._notation.value(function, times)
        slope = derivative(ring.polynomial([ring(c) for c in last_step(ring).polynomial]))
        slope = slope.substitute([top_root(ring)] * len(ring.variables))
        slope *= integer_scale([slope])
        residue = function * slope
        options = [(function, times), (residue, times / to_expr(slope))]
        if function.size() > _LONGEST_COMPARED:
            options = [options[_digits(residue) + _digits(slope) < _digits(function)]]
        return reduce(shorter, (self._notation.value(*option) for option in options))


def _digits(value: Element) -> int:
    return value.size() * (_BITS_OF_A_TERM + height_in_bits(value))


def shorter(preferred: sp.Expr, other: sp.Expr, allowance: float = 1) -> sp.Expr:
    return preferred if preferred == other or len(plain(preferred)) <= allowance * len(plain(other)) else other
