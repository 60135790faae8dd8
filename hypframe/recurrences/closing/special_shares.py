"""The share of a solution in an irreducible subsystem, written in special functions."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import sympy as sp

from hypframe.algebra import Element, Ring
from hypframe.algebra.linear.matrices import Matrix
from hypframe.forms.exact.form import Branch
from hypframe.forms.exact.nested_sums import NestedSums
from hypframe.forms.exact.terms import Kernel, Term, collected, in_base
from hypframe.forms.exact.words import Word
from hypframe.special.pairs import SolutionPair
from hypframe.special.series import determinant
from hypframe.special.solutions import SpecialPart
from hypframe.special.terms import as_function, terms_of, word_of


class NoSpecialForm(Exception):  # noqa: N818
    """The search has ended without a form. That proves nothing."""


class SpecialShare(NamedTuple):
    """The coordinates g of a block. Where the quotient drives it, the `pair` spans its solutions."""

    parts: list[SpecialPart]
    pair: SolutionPair | None = None

    def times(self, row: Sequence[Element], branch: Branch) -> Iterator[Term]:
        """row·g. For a row over an extension, the terms stand for their conjugates."""
        base, ring = branch.base, row[0].ring
        if ring == base:
            yield from terms_of(self.parts, row, branch)
            return
        for position, weight in enumerate(row):
            unit = [base(int(j == position)) for j in range(len(row))]
            terms = terms_of(self.parts, unit, branch) if weight else []
            yield from (term._replace(ratio=ring(term.ratio), rational=term.rational * weight) for term in terms)

    def driven(
        self, driving: Sequence[Sequence[Term]], matrix: Matrix, branch: Branch, table: Callable[[Ring], NestedSums]
    ) -> SpecialShare:
        """With what the terms add to τ(g), by variation of constants."""
        if not any(driving):
            return self
        assert self.pair is not None
        parts = list(self.parts)
        step = determinant(*([row.get(j, branch.base.zero) for j in range(2)] for row in matrix))
        for solution, row in zip(self.pair[:2], self.pair.inverse_rows(step, branch.anchor), strict=True):
            groups: dict[tuple[sp.Expr, Ring], list[Term]] = defaultdict(list)
            for term in collected(_products(row, driving, branch)):
                groups[term.outer, term.ring].append(term)
            sums = [term for (outer, ring), own in groups.items() for term in table(ring).antidifference(own, outer)]
            total = as_function(sums, branch)
            parts += [part._replace(function=part.function * total) for part in solution.parts(sp.S.One)]
        return self._replace(parts=parts)


def _products(parts: list[SpecialPart], driving: Sequence[Sequence[Term]], branch: Branch) -> Iterator[Term]:
    """A row of special functions times a column of terms."""
    columns: dict[tuple[sp.Expr, Kernel], list[Element]] = {}
    for position, terms in enumerate(driving):
        for term in terms:
            columns.setdefault((term.outer, term.kernel), [term.ring.zero] * 2)[position] = term.ring(term.rational)
    for (outer, (_, ratio, word, _)), column in columns.items():
        for own in SpecialShare(parts).times(column, branch):
            function = _word_as_function(own.word, branch) * _word_as_function(word, branch)
            yield Term(outer * own.outer, ratio * own.ratio, word_of(function, branch), own.rational)


def _word_as_function(word: Word, branch: Branch) -> sp.Expr:
    """A sum with algebraic numbers in it is no factor of the trace that the term stands for."""
    if any(in_base(value, branch.base) is None for letter in word for value in (letter.ratio, letter.rational)):
        raise NoSpecialForm
    return as_function([Term(sp.S.One, branch.base.one, word, branch.base.one)], branch)
