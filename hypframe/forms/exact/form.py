"""The closed form of a sequence: a sum of terms on each residue class of the index."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from hypframe.algebra import Ring
from hypframe.algebra.number_fields.extensions import trace
from hypframe.core.difference_ring import DifferenceRing
from hypframe.forms.exact.terms import Term, collected, in_base


class Branch(NamedTuple):
    """At the indices period·m + residue with m ≥ anchor, the sequence is the sum of these terms in m.

    Conjugates are taken over `base`. The sequence itself begins at m = first.
    """

    field: DifferenceRing
    base: Ring
    first: int
    anchor: int
    terms: tuple[Term, ...] = ()
    period: int = 1
    residue: int = 0

    def with_terms(self, terms: Iterable[Term]) -> Branch:
        """In the normal form: like terms are added up, and a trace is taken where it leaves a term over the base."""
        return self._replace(terms=tuple(collected(map(self._lowered, collected(terms)))))

    def _lowered(self, term: Term) -> Term:
        ratio = in_base(term.ratio, self.base) if not term.is_single and self.holds_word_of(term) else None
        if ratio is None:
            return term
        return Term(term.outer, ratio, term.word, trace(term.ring(term.rational), self.base), is_single=True)

    def holds_word_of(self, term: Term) -> bool:
        return all(letter.ratio.ring.degree == self.base.degree for letter in term.word)


class Form(NamedTuple):
    """Each index lies in the class of exactly one branch."""

    branches: tuple[Branch, ...]

    @staticmethod
    def interlacing(sections: Sequence[Form]) -> Form:
        """The sequence whose term at period·m + r is that of sections[r] at m."""
        period = len(sections)
        return Form(
            tuple(
                branch._replace(period=period * branch.period, residue=period * branch.residue + residue)
                for residue, section in enumerate(sections)
                for branch in section.branches
            )
        )

    @property
    def start(self) -> int:
        """The index from which it holds. The last one that a branch leaves out lies one period before its anchor."""
        return max(branch.period * (branch.anchor - 1) + branch.residue + 1 for branch in self.branches)

    def terms(self) -> Iterator[Term]:
        return (term for branch in self.branches for term in branch.terms)

    def mapped(self, change: Callable[[Term], Term]) -> Form:
        return Form(tuple(branch.with_terms(map(change, branch.terms)) for branch in self.branches))
