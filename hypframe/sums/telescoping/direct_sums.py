"""A sum at one n, added up term by term."""

from __future__ import annotations

from hypframe.algebra import Element
from hypframe.base.limits import require_within
from hypframe.sums.summands.ranges import Bounds
from hypframe.sums.summands.summand import Summand

INFINITE = "infinitely many terms are not zero, so this is an infinite series"


class DirectSum:
    """The values leave out the term's constant. An empty range gives 0."""

    def __init__(self, term: Summand, limits: Bounds) -> None:
        self.term, self.limits = term, limits
        self._values: dict[int, Element | None] = {}

    def __call__(self, n: int) -> Element | None:
        """None if a term has no value, or if infinitely many are not zero."""
        if n not in self._values:
            indices = self.indices(n)
            terms = [None] if indices is None else [self.term.at(n, k) for k in indices]
            known = [term for term in terms if term is not None]
            self._values[n] = sum(known, self.term.plane.ring.zero) if len(known) == len(terms) else None
        return self._values[n]

    def indices(self, n: int) -> range | None:
        """The range, cut to where the kernel can be non-zero. Beyond all of its edges it is zero for good, or never."""
        low, high = self.limits.ends(n)
        crossings = [-edge.at(n, 0) // edge.k for edge in self.term.edges() if edge.k]
        crossings += [end for end in (low, high) if end is not None] or [0]
        first, last = min(crossings) - 1 if low is None else low, max(crossings) + 1 if high is None else high
        if any(end is None and self.term.kernel_at(n, k) != 0 for end, k in ((low, first), (high, last))):
            return None
        require_within("dispersion", last - first, "the number of terms that must be added up one by one")
        return range(first, last + 1)
