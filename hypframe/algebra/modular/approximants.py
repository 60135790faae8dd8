"""Polynomial relations among power series modulo p, by an order basis.

Reference: B. Beckermann and G. Labahn, A uniform approach for the fast computation of matrix-type Padé
approximants, SIAM J. Matrix Anal. Appl. 15 (1994).
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import nmod_poly

from hypframe.algebra.modular.reductions import Image

_QUIET = 12  # orders without a residual, after which a row is taken for a relation; callers verify it
_CHUNK = 128  # orders after which the residuals drop their leading zeros


class OrderBasis:
    """A reduced basis of the polynomial vectors b with Σ b_k·series[k] = 0 modulo t^order.

    Attributes:
        degrees: The degree of each row. No non-zero such vector has a degree below the least.
        relations: The rows whose residual has been zero for a while, so that they seem to hold exactly.
    """

    def __init__(self, series: Sequence[Image], order: int, keeps_rows: bool = False) -> None:
        self._size = size = len(series)
        one = nmod_poly([1], series[0].modulus())
        # A row is one polynomial, with the coefficient of t^i in b_k at i·size + k.
        self._rows = [one.left_shift(k) for k in range(size)] if keeps_rows else []
        self.degrees = [0] * size
        residuals, last_active, dropped = [s.truncate(order) for s in series], [0] * size, 0
        for step in range(order):
            if step - dropped == _CHUNK:
                residuals, dropped = [r.right_shift(_CHUNK).truncate(order - step) for r in residuals], step
            values = [residual[step - dropped] for residual in residuals]
            active = [k for k, value in enumerate(values) if value]
            if not active:
                continue
            # The row of least degree cancels this order in the others, and is then multiplied by t.
            pivot = min(active, key=self.degrees.__getitem__)
            scale = -1 / values[pivot]
            for k in active:
                last_active[k] = step
                if k != pivot:
                    residuals[k] += residuals[pivot] * (values[k] * scale)
                    if keeps_rows:
                        self._rows[k] += self._rows[pivot] * (values[k] * scale)
            residuals[pivot] = residuals[pivot].left_shift(1)
            self.degrees[pivot] += 1
            if keeps_rows:
                self._rows[pivot] = self._rows[pivot].left_shift(size)
        self.relations = [k for k in range(size) if last_active[k] < order - _QUIET]

    def row(self, index: int) -> list[list[int]]:
        """The coefficients of each b_k, from t^0 up to the degree of the row."""
        packed, size = self._rows[index], self._size
        return [[int(packed[i * size + k]) for i in range(self.degrees[index] + 1)] for k in range(size)]
