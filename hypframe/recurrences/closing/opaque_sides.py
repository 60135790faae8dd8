"""Right-hand sides that follow no recurrence. They are no part of the system, and drive it from outside."""

from __future__ import annotations

from typing import NamedTuple

import sympy as sp

from hypframe.algebra import Element
from hypframe.algebra.difference.first_order import FirstOrder
from hypframe.algebra.linear.matrices import Matrix, dot
from hypframe.base.errors import UndecidedError
from hypframe.recurrences.unrolling.sequences import Sequences


class OpaqueSide(NamedTuple):
    """τ(Y) = matrix·Y + column·expr, where `expr` is in SymPy."""

    expr: sp.Expr
    column: list[Element]

    def times(self, matrix: Matrix) -> OpaqueSide:
        return self._replace(column=[dot(row, self.column, self.column[0].ring) for row in matrix])


def without_opaque(sequences: Sequences) -> tuple[FirstOrder, list[OpaqueSide]]:
    """The system on the other coordinates. It must not depend on the equations that stand in for the opaque terms."""
    forcing, ring = sequences.forcing, sequences.recurrence.ring
    if not forcing.opaque:
        return sequences.system, []
    results = []
    for system in (sequences.system, sequences.system_with(opaque_ratio=2)):
        kept = [i for i, (j, _) in enumerate(system.state) if j not in forcing.opaque]
        columns = {j: i for i, (j, _) in enumerate(system.state) if j in forcing.opaque}
        rows, readout = [system.matrix[i] for i in kept], system.readout[: sequences.count]
        is_apart = len(columns) == len(forcing.opaque) and all(row.keys() <= {*kept} for row in readout)
        sides = [OpaqueSide(forcing.terms[j].expr, [row.get(i, ring.zero) for row in rows]) for j, i in columns.items()]
        matrix, readout = ([{k: row[i] for k, i in enumerate(kept) if i in row} for row in m] for m in (rows, readout))
        results.append(is_apart and (FirstOrder(matrix, [system.state[i] for i in kept], readout, [], 0), sides))
    if not results[0] or results[0] != results[1]:
        expr = forcing.terms[forcing.opaque[0]].expr
        raise UndecidedError(
            f"a right-hand side such as {expr} needs a system that can be solved both for its last terms and for its "
            "first ones; eliminate an unknown by hand"
        )
    return results[0]
