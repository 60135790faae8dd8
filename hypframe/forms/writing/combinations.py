"""A sum of exact terms in SymPy, where the ring of each term says which conjugate is meant."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import sympy as sp

from hypframe.algebra import Element, Ring
from hypframe.algebra.number_fields.extensions import last_step, top_root
from hypframe.algebra.polynomials.fractions import integer_scale
from hypframe.algebra.polynomials.nesting import SHORT
from hypframe.core.difference_ring import DifferenceRing
from hypframe.core.orbits import factored
from hypframe.forms.exact.words import Word
from hypframe.forms.writing.spelling import Sample, Summand, spelled
from hypframe.forms.writing.sums import harmonic_word, spelled_word
from hypframe.symbolic.closed_forms import ClosedForm, sequence_expr
from hypframe.symbolic.harmonic import harmonic_sum
from hypframe.symbolic.printing import plain
from hypframe.symbolic.quasi_shuffle import in_lyndon_words
from hypframe.symbolic.values import index_symbol, to_expr

_NODE_STEPS = range(-5, 6)
_LONGEST_REPEATED = 60  # nodes of the expression tree; a longer factor is written once, in front of a bracket


class OuterTerm(NamedTuple):
    """outer·hyp(ratio)·word·rational. Here `outer` is in SymPy, and may depend on n."""

    outer: Any
    ratio: Element
    word: Word
    rational: Element


@dataclass
class TermWriter:
    """All hypergeometric terms are 1 at the anchor."""

    field: DifferenceRing
    base: Ring
    anchor: int
    samples: Sequence[Sample]

    def __post_init__(self) -> None:
        self._forms: dict[tuple[Ring, Element], tuple[ClosedForm, Element]] = {}

    def sum(self, terms: Sequence[OuterTerm], over_roots: bool = False) -> Any:
        """Harmonic sums stand as they are, or as polynomials in an algebraic basis, whichever is shorter."""
        linear = self._spelled(terms, over_roots, is_algebraic=False)
        if not any(len(term.word) > 1 and harmonic_word(term.word, term.ratio.ring) for term in terms):
            return linear
        return shorter(linear, self._spelled(terms, over_roots, is_algebraic=True))

    def _spelled(self, terms: Sequence[OuterTerm], over_roots: bool, is_algebraic: bool) -> Any:
        n, functions = index_symbol(self.base), self._rational_factors(terms, is_algebraic)
        if not over_roots:
            nodes = self._nodes(terms)
            functions, numbers = _without_numbers(functions)
            return _with_long_factors_outside(
                [sequence_expr(f, ring, n, outer * special, nodes) for (outer, special, ring), f in functions.items()]
                + numbers
            )
        bodies: dict[Any, list[Any]] = defaultdict(list)
        for (outer, special, ring), function in functions.items():
            bodies[special].append(outer * _coefficient_of_root(function, ring, n))
        return sp.Add(*(special * sp.Add(*parts) for special, parts in bodies.items()))

    def _rational_factors(self, terms: Sequence[OuterTerm], is_algebraic: bool) -> dict[tuple[Any, Any, Ring], Element]:
        """Terms with the same constant in front and the same transcendental part share one."""
        totals: dict[tuple[Any, Any, Ring, Element], list[Element]] = defaultdict(list)
        for term in terms:
            for outer, sums, scale in self._word_parts(term, is_algebraic):
                totals[outer, sums, term.ratio.ring, term.ratio].append(term.rational * scale)
        shared: dict[tuple[Any, Any, Ring], list[Element]] = defaultdict(list)
        for (outer, sums, ring, ratio), parts in totals.items():
            if total := sum(parts, ring.zero):
                factor, form, rational = self._summand(Summand(outer, ratio, total))
                shared[factor, form.special * sums, ring].append(rational * form.rational)
        return {key: sum(parts, key[2].zero) for key, parts in shared.items()}

    def _summand(self, summand: Summand) -> tuple[Any, ClosedForm, Element]:
        """A general solution of high order has one ratio with many constants, which share its form."""
        outer, ratio, rational = summand
        if self.samples or not rational.is_constant():
            return spelled(self.field, self.samples, summand, self.anchor)
        if (ratio.ring, ratio) not in self._forms:
            self._forms[ratio.ring, ratio] = spelled(
                self.field, (), Summand(outer, ratio, ratio.ring.one), self.anchor
            )[1:]
        form, scale = self._forms[ratio.ring, ratio]
        return outer, form, rational * scale

    def _nodes(self, terms: Sequence[OuterTerm]) -> list[Element]:
        """The primes near those of the ratios. On them, a long polynomial with parameters tends to split."""
        if not self.base.parameters or all(term.rational.size() <= SHORT for term in terms):
            return []
        ratios = {term.ratio for term in terms if term.ratio.ring is self.base}
        primes = {prime.value for ratio in ratios for prime in factored(self.field, ratio).factors}
        return list(dict.fromkeys(prime.shift(steps) for prime in sorted(primes, key=repr) for steps in _NODE_STEPS))

    def _word_parts(self, term: OuterTerm, is_algebraic: bool) -> Iterator[tuple[Any, Any, Element]]:
        """outer·word as Σ outer'·(product of sums)·constant. Equal letters always become powers of depth one."""
        ring, n = term.ratio.ring, index_symbol(self.base)
        harmonic = harmonic_word(term.word, ring)
        if harmonic is None or not (is_algebraic or len(set(harmonic[0])) == 1):
            yield spelled_word(self.field, self.samples, term.outer, term.word, ring)
            return
        for words, weight in in_lyndon_words(harmonic[0]).items():
            sums = sp.Mul(*(harmonic_sum(word, n) for word in words))
            yield term.outer, sums, harmonic[1] * weight.numerator / weight.denominator


def shorter(preferred: Any, other: Any, allowance: float = 1) -> Any:
    return preferred if preferred == other or len(plain(preferred)) <= allowance * len(plain(other)) else other


def _coefficient_of_root(function: Element, ring: Ring, n: Any) -> Any:
    """A residue has the derivative of the root's polynomial below it, and is often far shorter in that form."""
    direct = sequence_expr(function, ring, n)
    if direct.is_Rational or function.size() <= 2:
        return direct
    polynomial = ring.polynomial([ring(c) * k for k, c in enumerate(last_step(ring).polynomial)][1:])
    derivative = polynomial.substitute([top_root(ring)] * len(ring.variables))
    derivative *= integer_scale([derivative])
    return shorter(direct, sequence_expr(function * derivative, ring, n) / to_expr(derivative))


def _without_numbers(
    functions: dict[tuple[Any, Any, Ring], Element],
) -> tuple[dict[tuple[Any, Any, Ring], Element], list[Any]]:
    """Where a radical stands outside the ring, the constant coefficients of one term are added up in SymPy."""
    with_radicals = {
        special for outer, special, _ in functions if outer != 1 and outer.is_number and outer.is_algebraic
    }
    totals: dict[Any, Any] = defaultdict(lambda: sp.S.Zero)
    others = {}
    for (outer, special, ring), function in functions.items():
        if special in with_radicals and outer.is_number and function.is_constant() and not ring.parameters:
            totals[special] += sp.expand_mul(outer * to_expr(ring.adopt(function)))
        else:
            others[outer, special, ring] = function
    return others, [total * special for special, total in totals.items()]


def _with_long_factors_outside(terms: Sequence[Any]) -> Any:
    """The sum of the terms."""
    counts = Counter(factor for term in terms for factor in sp.Mul.make_args(term) if factor.is_Add)
    lengths = {factor: sum(1 for _ in sp.preorder_traversal(factor)) for factor, count in counts.items() if count > 1}
    saved = {factor: length * (counts[factor] - 1) for factor, length in lengths.items() if length > _LONGEST_REPEATED}
    if not saved:
        return sp.Add(*terms)
    longest = max(saved, key=saved.__getitem__)
    sharing = [term for term in terms if longest in sp.Mul.make_args(term)]
    common = sp.Mul(*set.intersection(*(set(term.args) for term in sharing)))
    bracket = common * _with_long_factors_outside([term / common for term in sharing])
    return bracket + _with_long_factors_outside([term for term in terms if term not in sharing])
