"""From exact pieces to one SymPy expression, in the shortest of the spellings that a person would use."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from math import lcm
from typing import Any

import sympy as sp

from hypframe.algebra import Element, Ring
from hypframe.algebra.number_fields.extensions import (
    conjugate_rings,
    coordinates,
    last_step,
    relative_norm,
    trace,
    with_root_values,
)
from hypframe.algebra.polynomials.fractions import common_denominator
from hypframe.core.difference_ring import DifferenceRing
from hypframe.forms.exact.terms import Piece
from hypframe.forms.exact.words import Word
from hypframe.forms.writing.combinations import OuterTerm, TermWriter, shorter
from hypframe.forms.writing.end_terms import with_tidy_ends, without_cancelling_ends
from hypframe.forms.writing.real_forms import in_base, order_of_unity, rotation_of, split_constant
from hypframe.forms.writing.spelling import Sample
from hypframe.symbolic.periodic import periodic
from hypframe.symbolic.root_sums import RootSum, root_symbols
from hypframe.symbolic.values import index_symbol, to_expr

_LONGEST_PERIOD = 400
_FAMILIAR = 1.5  # radicals, sines and cosines may be this much longer than a sum over roots or a list of values


class Writer:
    """Writes the pieces of one solution over `base`. With `exponential`, each conjugate is a term of its own."""

    def __init__(
        self, field: DifferenceRing, base: Ring, anchor: int, samples: Sequence[Sample], exponential: bool
    ) -> None:
        self._base, self._anchor, self._exponential = base, anchor, exponential
        self._sum = TermWriter(field, base, anchor, samples).sum

    def written(self, pieces: Iterable[Piece]) -> Any:
        """The sum of pieces whose vectors have one entry."""
        single, traced = list[OuterTerm](), list[OuterTerm]()
        for term, is_single in self._collected(pieces):
            (single if is_single else traced).append(term)
        terms = without_cancelling_ends([*single, *traced], self._base)
        single, traced = with_tidy_ends(terms[: len(single)]), with_tidy_ends(terms[len(single) :])
        if self._exponential:
            return self._sum([*single, *(conjugate for term in traced for conjugate in self._conjugates(term))])
        separate = self._with_traces(single, traced)
        merged = self._with_periods(single, traced)
        is_familiar = all(term.ratio.ring.degree <= 2 * self._base.degree for term in traced)
        return separate if merged is None else shorter(separate, merged, _FAMILIAR if is_familiar else 1)

    def _collected(self, pieces: Iterable[Piece]) -> Iterator[tuple[OuterTerm, bool]]:
        """Like pieces added up, and each trace taken at once if only the rational factor has conjugates."""
        totals: dict[tuple[Any, Ring, Element, Word, bool], list[Element]] = defaultdict(list)
        for outer, ratio, word, (entry,), is_single in pieces:
            lower = in_base(ratio, self._base) if not is_single and self._is_over_base(word) else None
            if lower is None:
                totals[outer, ratio.ring, ratio, word, is_single].append(entry)
            else:
                totals[outer, self._base, lower, word, True].append(trace(ratio.ring(entry), self._base))
        for (outer, ring, ratio, word, is_single), parts in totals.items():
            if total := sum(parts, ring.zero):
                yield OuterTerm(outer, ratio, word, total), is_single

    def _is_over_base(self, word: Word) -> bool:
        return all(letter.ratio.ring.degree == self._base.degree for letter in word)

    def _conjugates(self, term: OuterTerm) -> list[OuterTerm]:
        return [self._read_in(term, ring) for ring in conjugate_rings(term.ratio.ring, self._base)]

    def _read_in(self, term: OuterTerm, ring: Ring) -> OuterTerm:
        return term._replace(ratio=ring.adopt(term.ratio), rational=ring.adopt(term.rational))

    def _with_traces(self, single: Sequence[OuterTerm], traced: Sequence[OuterTerm]) -> Any:
        by_field: dict[tuple[Ring, bool], list[OuterTerm]] = defaultdict(list)
        for term in traced:
            by_field[term.ratio.ring, self._rotated(term) is None].append(term)
        return sp.Add(self._sum(single), *map(self._trace, by_field.values()))

    def _trace(self, terms: Sequence[OuterTerm]) -> Any:
        """Terms of one field: a real pair in radicals, a complex one as a rotation, and more as a sum over roots."""
        over_roots = self._root_sum(terms)
        ring = terms[0].ratio.ring
        if ring.degree > 2 * self._base.degree:
            return over_roots
        rotated = [self._rotated(term) for term in terms]
        if None not in rotated:
            return shorter(self._sum([part for pair in rotated for part in pair or ()]), over_roots, _FAMILIAR)
        radicals = self._sum([conjugate for term in terms for conjugate in self._conjugates(term)])
        is_needlessly_complex = radicals.has(sp.I) and not over_roots.has(sp.I)
        return over_roots if is_needlessly_complex else shorter(radicals, over_roots, _FAMILIAR)

    def _rotated(self, term: OuterTerm) -> list[OuterTerm] | None:
        """Tr(c·α^n) = radius^n·(Tr(c)·cos(n·angle) + Tr(c·(α - Re α))/Im α·sin(n·angle))."""
        rotation = rotation_of(term.ratio, self._base) if self._is_over_base(term.word) else None
        if rotation is None:
            return None
        n, alpha = index_symbol(self._base), rotation.constant
        weight = term.rational * alpha**-self._anchor
        along_cosine = trace(weight, self._base)
        along_sine = trace(weight * (alpha - trace(alpha, self._base) / 2), self._base)
        outer = term.outer * rotation.radius**n
        return [
            OuterTerm(outer * sp.cos(n * rotation.angle), rotation.rest, term.word, along_cosine),
            OuterTerm(outer * sp.sin(n * rotation.angle) / rotation.imaginary, rotation.rest, term.word, along_sine),
        ]

    def _root_sum(self, terms: Sequence[OuterTerm]) -> Any:
        """One sum for each step from the base to the terms' field, with a symbol for its root."""
        ring = terms[0].ratio.ring
        symbols = root_symbols(ring, sp.Tuple(*(term.outer for term in terms)))
        if (over_pair := self._root_sum_over_pair(terms, symbols)) is not None:
            return over_pair
        named = with_root_values(ring, self._base, symbols)
        body = self._sum([self._read_in(term, named) for term in terms], over_roots=True)
        while named.degree > self._base.degree:
            step = last_step(named)
            polynomial = sp.Add(*(to_expr(c, factored=False) * step.choice**k for k, c in enumerate(step.polynomial)))
            body, named = (
                RootSum(sp.expand(polynomial.as_numer_denom()[0]), sp.Lambda(step.choice, body), step.choice),
                step.parent,
            )
        return body

    def _root_sum_over_pair(self, terms: Sequence[OuterTerm], symbols: Iterator[Any]) -> Any:
        """A quadratic field is generated by a square root, but its sum reads better over the ratio's own constant."""
        ring, base = terms[0].ratio.ring, self._base
        parts = split_constant(terms[0].ratio, base) if ring.degree == 2 * base.degree else None
        shift, scale = coordinates(parts[0], base) if parts else (base.zero, base.zero)
        if parts is None or not (scale and scale.is_rational()):
            return None
        z = next(symbols)
        named = with_root_values(ring, base, iter([(z - to_expr(shift)) / to_expr(scale)]))
        body = self._sum([self._read_in(term, named) for term in terms], over_roots=True)
        polynomial = z**2 - to_expr(trace(parts[0], base)) * z + to_expr(relative_norm(parts[0], base))
        return RootSum(sp.expand(polynomial.as_numer_denom()[0]), sp.Lambda(z, body), z)

    def _with_periods(self, single: Sequence[OuterTerm], traced: Sequence[OuterTerm]) -> Any:
        """The same with all roots of unity in lists of values; None if there are none but ±1."""
        groups: dict[tuple[Element, Word], list[tuple[OuterTerm, Element, int]]] = defaultdict(list)
        others: tuple[list[OuterTerm], list[OuterTerm]] = [], []
        for terms, rest in zip((single, traced), others, strict=True):
            for term in terms:
                is_plain = self._is_over_base(term.word) and (terms is traced or term.ratio.ring is self._base)
                parts = split_constant(term.ratio, self._base) if is_plain else None
                if parts and (order := order_of_unity(parts[0], self._base)):
                    groups[parts[1], term.word].append((term, parts[0], order))
                else:
                    rest.append(term)
        periods = {key: lcm(*(order for *_, order in members)) for key, members in groups.items()}
        if not any(2 < period <= _LONGEST_PERIOD for period in periods.values()):
            return None
        for (ratio, word), members in groups.items():
            if 2 < periods[ratio, word] <= _LONGEST_PERIOD:
                others[0].extend(self._periodic_terms(ratio, word, members, periods[ratio, word]))
            else:
                for term, _, order in members:
                    others[order > 2].append(term)
        return self._with_traces(*others)

    def _periodic_terms(
        self, ratio: Element, word: Word, members: Sequence[tuple[OuterTerm, Element, int]], period: int
    ) -> Iterator[OuterTerm]:
        """Each monomial of the rational factor gets the list of its coefficients on the residues."""
        base = self._base
        residues: dict[Any, list[Element]] = defaultdict(lambda: [base.zero] * period)
        for term, root, order in members:
            value = term.rational * root ** (-self._anchor % order)
            for residue in range(order):
                own = trace(value, base)
                for j in range(residue, period, order):
                    residues[term.outer][j] += own
                value *= root
        below = common_denominator((value for values in residues.values() for value in values), base)
        lists: dict[tuple[int, ...], list[Any]] = defaultdict(lambda: [sp.S.Zero] * period)
        for outer, values in residues.items():
            for j, value in enumerate(values):
                for monomial, c in (value * below).terms().items():
                    lists[monomial][j] += outer * to_expr(c)
        for monomial, entries in lists.items():
            yield OuterTerm(periodic(entries, index_symbol(base)), ratio, word, base.monomial(monomial) / below)
