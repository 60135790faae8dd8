"""The right-hand sides of a recurrence as sequences: their equations, where those break, and their values there."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from hypframe.algebra.difference.first_order import Equation
from hypframe.algebra.difference.sequences import first_regular_index, value_at
from hypframe.algebra.difference.unrolling import Known
from hypframe.base.errors import InitialValueError
from hypframe.base.limits import require_within
from hypframe.forms.constants.zero_test import decide_zero
from hypframe.reading.atoms import gamma_factors
from hypframe.reading.equations import ForcingTerm, Recurrence
from hypframe.symbolic.finite_values import finite_value, gaps_of
from hypframe.symbolic.values import index_symbol, to_expr


class Forcing:
    """The forcing terms from the index `first` on, numbered after the unknowns.

    Attributes:
        settled: From this index on each has a value, and follows its equation unless it is opaque.
    """

    def __init__(self, recurrence: Recurrence, first: int) -> None:
        self._ring, self._first, self._offset = recurrence.ring, first, len(recurrence.unknowns)
        self._n = index_symbol(recurrence.ring)
        self.terms = dict(enumerate(recurrence.forcing, self._offset))
        self.opaque = [j for j, term in self.terms.items() if term.is_opaque]
        self._values: dict[tuple[int, int], sp.Expr | None] = {}
        self._breaks = {
            j: [n for n in sorted(self._suspects(j)) if not self.follows(j, n)]
            for j in self.terms
            if j not in self.opaque
        }
        self._undefined = {(j, n) for j in self.opaque for n in gaps_of(self.terms[j].expr, self._n, first)}
        changes = (*(n for breaks in self._breaks.values() for n in breaks), *(n for _, n in self._undefined))
        self.settled = max((n + 1 for n in changes), default=first)

    def equations(self, opaque_ratio: int = 1) -> list[Equation]:
        """An opaque term has none, and gets one that only keeps its place in the system."""
        equations = []
        for j, term in self.terms.items():
            image = {j: self._ring(opaque_ratio) if term.is_opaque else term.ratio}
            image |= {self._offset + i: c for i, c in term.others}
            equations.append({(j, 1): self._ring.one} | {(i, 0): -c for i, c in image.items() if c})
        return equations

    def value(self, sequence: int, n: int) -> sp.Expr | None:
        """None where it has none."""
        if (sequence, n) not in self._values:
            self._values[sequence, n] = finite_value(self.terms[sequence].expr, self._n, n)
        return self._values[sequence, n]

    def holds(self, sequence: int, n: int) -> bool:
        return sequence in self._breaks and n not in self._breaks[sequence]

    def is_defined(self, sequence: int, n: int) -> bool:
        return self.value(sequence, n) is not None if sequence in self.opaque else (sequence, n) not in self._undefined

    def follows(self, sequence: int, n: int) -> bool:
        """Whether its equation is true at n."""
        term = self.terms[sequence]
        image = [(sequence, term.ratio), *((self._offset + i, c) for i, c in term.others)]
        factors = [(self.value(j, n), value_at(c, n)) for j, c in image if c]
        defined = [(now, c) for now, c in factors if now is not None and c is not None]
        if (following := self.value(sequence, n + 1)) is None or len(defined) < len(factors):
            return False
        return bool(decide_zero(following - sp.Add(*(to_expr(c) * now for now, c in defined if c))))

    def starts(self, first: int) -> Iterator[Known]:
        """The value of each term at this index, and after each later break."""
        for j, breaks in self._breaks.items():
            starts = [first, *(n + 1 for n in breaks if n >= first)]
            for start, end in zip(starts, [*starts[1:], None], strict=True):
                if (value := self.value(j, start)) is not None:
                    yield Known(j, start, value)
                elif end is None:
                    expr = self.terms[j].expr
                    raise InitialValueError(f"the right-hand side {expr} has no value from the index {start} on")
                else:
                    self._undefined |= {(j, n) for n in range(start, end)}

    def _suspects(self, sequence: int) -> set[int]:
        """Where its equation may fail. That takes a step, or a pole of a coefficient or of a Gamma function."""
        term, first = self.terms[sequence], self._first
        coupled = [t for t in self.terms.values() if not t.is_opaque] if term.others else [term]
        singular = [c.denominator for other in coupled for c in (other.ratio, *(c for _, c in other.others))]
        # A term without a value can gain one at a zero of its ratio, as (q; q)_(n-1) does.
        singular += [term.ratio.numerator] if term.ratio and self.value(sequence, first) is None else []
        last = max(
            first_regular_index(singular, first) + bool(term.others), first if term.settled is None else term.settled
        )
        return {*range(first, last), *(n for other in coupled for n in self._gamma_poles(other))}

    def _gamma_poles(self, term: ForcingTerm) -> Iterator[int]:
        n = self._n
        for atom in term.expr.atoms(sp.Function):
            for argument, _ in gamma_factors(atom):
                if argument.has(n) and argument.is_polynomial(n) and argument.subs(n, 0).is_Integer:
                    crossing = int(sp.floor(-argument.subs(n, 0) / argument.diff(n)))
                    require_within("dispersion", crossing - self._first, f"the index at which {atom} changes its form")
                    yield from (k for k in range(crossing - 1, crossing + 2) if k >= self._first)
