"""The least operator for the boundary terms of a sum, where they differ between the residue classes of n.

The terms on different classes are often rational multiples of one another. An operator for each class would miss
that, and their common multiple would have up to `period` times the order.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import prod

from hypframe.algebra import Element
from hypframe.algebra.difference.annihilators import Annihilator
from hypframe.algebra.difference.sequences import point
from hypframe.algebra.linear.matrices import ONE, ZERO, Echelon, SparseRow
from hypframe.algebra.polynomials.fractions import without_content
from hypframe.sums.summands.plane import Axis
from hypframe.sums.telescoping.boundary import Residue, rational_quotient


def interlaced_annihilator(residues: Sequence[Residue], axis: Axis) -> Annihilator:
    """For the shift: the first linear relation among h(n), h(n + 1), ... that holds on every class.

    Write h(period·m + s) = Σ_t sides[s][t]·u_t(m), with terms u_t of which no two have a rational quotient.
    Those are linearly independent, so each class and each t gives one equation.
    """
    ring, period, start = axis.ring, len(residues), max(residue.start for residue in residues)
    ratios: list[Element] = []
    sides = [_coordinates(residue, ratios, axis, start) for residue in residues]
    m_on_class = [(ring.generators[0] - residue) / period for residue in range(period)]
    width = period * len(ratios)
    span = Echelon(width)
    while True:
        steps = len(span)
        shifted = {
            residue * len(ratios) + t: c.substitute([m])
            for residue, m in enumerate(m_on_class)
            for t, c in sides[residue + steps].items()
        }
        if (relation := span.add({**shifted, width + steps: ONE})) is not None:
            coefficients = [ring(relation.get(width + i, ZERO)) for i in range(steps + 1)]
            return Annihilator(without_content(coefficients, ring), period * start)
        sides.append({t: c.shift() * ratios[t] for t, c in sides[steps].items()})


def _coordinates(residue: Residue, ratios: list[Element], axis: Axis, start: int) -> SparseRow:
    """The parts as multiples of the u_t, which are 1 at `start`. The ratio of a new u_t joins the list."""
    row = {}
    for coefficient, ratio in residue.parts:
        at_start = prod(ratio.substitute(point(axis.ring, m)) for m in range(residue.start, start))
        quotients = ((t, rational_quotient(axis, ratio, known, start)) for t, known in enumerate(ratios))
        t, quotient = next(((t, q) for t, q in quotients if q is not None), (len(ratios), axis.ring.one))
        if t == len(ratios):
            ratios.append(ratio)
        row[t] = coefficient * quotient * at_start
    return row
