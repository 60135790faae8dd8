"""Coordinates in which a system has no pole at ε = 0.

Let O be the functions without a pole there. A linear form r·Y becomes τ(r)·M·Y in one step. If the O-span of some
forms is closed under that step, then a basis T of it gives coordinates T·Y whose matrix lies over O.

Suppose that any such lattice exists in the dimension d. Then the steps of each form satisfy a monic relation over O of
an order up to d. So the least lattice that holds some given forms is reached within d - 1 steps.
"""

from __future__ import annotations

from hypframe.algebra.linear.matrices import Matrix, SparseRow, add_multiple, identity, multiply, shift_matrix
from hypframe.recurrences.series.coefficients import Expander


def invariant_lattice(matrix: Matrix, forms: Matrix, expander: Expander) -> Matrix | None:
    """A basis of the least one that holds the coordinates and these forms; None if there is none."""
    lattice = _Lattice(len(matrix), expander)
    lattice.extend(forms)
    for _ in range(len(matrix) + 1):
        if not lattice.extend(multiply(shift_matrix(lattice.basis), matrix)):
            return lattice.basis
    return None


class _Lattice:
    """In Hermite's normal form: row j of the basis starts in the column j, with a power of 1/ε."""

    def __init__(self, size: int, expander: Expander) -> None:
        self._expander = expander
        self.basis = identity(size, expander.ring)

    def extend(self, forms: Matrix) -> bool:
        """Whether the lattice has grown."""
        has_grown = False
        waiting = list(forms)
        for form in waiting:
            if rest := self._reduced(form):
                waiting.append(self._exchanged(rest))
                has_grown = True
        if has_grown:
            for j, row in enumerate(self.basis):
                self.basis[j] = {j: row[j]} | self._reduced({k: c for k, c in row.items() if k > j})
        return has_grown

    def _reduced(self, form: SparseRow) -> SparseRow:
        """Modulo the lattice. Each entry keeps only the powers of ε below the pivot of its column."""
        polar_part = self._expander.polar_part
        rest = {j: pole for j, entry in form.items() if (pole := polar_part(entry))}
        for j, row in enumerate(self.basis):
            if j in rest and (multiple := rest[j] / row[j] - polar_part(rest[j] / row[j])):
                add_multiple(rest, -multiple, row)
        return rest

    def _exchanged(self, form: SparseRow) -> SparseRow:
        """A reduced form takes the place of a row of the basis. Returns what is left of that row."""
        j = min(form)
        unit = self._expander.power(self._expander.valuation(form[j])) / form[j]
        old, self.basis[j] = self.basis[j], {k: c * unit for k, c in form.items()}
        rest = dict(old)
        add_multiple(rest, -old[j] / self.basis[j][j], self.basis[j])
        return rest
