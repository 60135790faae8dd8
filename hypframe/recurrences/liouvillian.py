"""The closed form of one solution of a system: nested sums, and interlacings of them.

Reduction of order peels off hypergeometric solutions until the rest of the given solution is
zero. If it gets stuck, a Liouvillian solution would give a hypergeometric solution on one of the
`coverings` (for the shift: P. Hendriks and M. Singer, J. Symbolic Comput. 27, 1999).
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import count
from typing import Any

from hypframe.algebra import Element, Ring
from hypframe.algebra.difference.sequences import first_regular_index, value_at
from hypframe.algebra.linear.matrices import Matrix, Row, dot, row_times
from hypframe.algebra.number_fields.extensions import power_basis
from hypframe.core.field import DifferenceField
from hypframe.core.orbits import factored
from hypframe.core.problem import Problem
from hypframe.core.spaces import Term
from hypframe.recurrences.constants import Constants
from hypframe.recurrences.coverings import Covering, coverings
from hypframe.recurrences.free_constants import FreeShare
from hypframe.recurrences.interlacing import interlaced
from hypframe.recurrences.lifting import Lifting, Share
from hypframe.recurrences.pieces import Piece, scaled
from hypframe.recurrences.reduction import Mode, Reduction, entries, hypergeometric_terms
from hypframe.recurrences.sequence import Sequences
from hypframe.recurrences.spelling import Sample
from hypframe.recurrences.writing import Writer
from hypframe.symbolic.closed_forms import ClosedForm
from hypframe.symbolic.values import index_symbol


class NotLiouvillian(Exception):  # noqa: N818
    """The solution has a closed form only if all the linear forms in `obstruction` vanish."""

    def __init__(self, obstruction: Sequence[Row]) -> None:
        super().__init__()
        self.obstruction = obstruction


@dataclass
class Solver:
    """τ(Y) = matrix·Y holds from `start` on, and `state(n)` is Y(n). The answer is readout·Y.

    No sum in the answer starts before `first`.
    """

    field: DifferenceField
    ring: Ring
    matrix: Matrix
    readout: Matrix
    start: int
    state: Callable[[int], list[Row]]
    constants: Constants
    first: int
    exponential: bool
    samples: Sequence[Sample] = ()
    terms: Sequence[Term] | None = None  # the hypergeometric solutions, if they are known

    def closed_forms(self) -> tuple[list[Any], int]:
        """One expression for each row of the readout, and the index from which they hold."""
        levels, anchor, is_closed = self.reductions()
        if is_closed:
            return self.assembled(levels, anchor), anchor
        stuck = levels[-1].quotient if levels else self.matrix
        solutions = cache(lambda covering: self._solutions_on(covering, stuck))
        for *plainer, fullest in coverings(stuck, self.ring):
            if solutions(fullest):
                covering = next((c for c in plainer if solutions(c)), fullest)
                return self._interlaced(covering, anchor, None if levels else solutions(covering))
        raise NotLiouvillian(self._states(levels, anchor)[-1])

    def _solutions_on(self, covering: Covering, matrix: Matrix) -> list[Term]:
        """The hypergeometric solutions of a system on the residue 0 of the covering."""
        cover = covering.ring(self.ring)
        lifted = covering.lifted(covering.step(matrix), self.ring, cover, 0)
        return hypergeometric_terms(Problem.from_matrix(self.field, cover, lifted))

    def reductions(self) -> tuple[list[Reduction], int, bool]:
        """As many as the solution needs, an index at which they apply, and whether they suffice."""
        levels: list[Reduction] = []
        matrix = self.matrix
        safe = first_regular_index((entry.denominator for entry in entries([*matrix, *self.readout])), self.start)
        while True:
            # The anchor is the first safe index at which the state can be split into its shares.
            needed = levels[-1].coordinate_entries() if levels else []
            anchor = next(n for n in count(safe) if all(value_at(entry, n) is not None for entry in needed))
            if self._is_exhausted(levels, anchor):
                return levels, anchor, True
            if levels:  # sums follow, whose poles are moved to the first index
                safe = first_regular_index(levels[-1].summation_singularities(), max(safe, min(self.first, 0) + 1))
            level = Reduction(self.field, self.ring, matrix, None if levels else self.terms)
            if not level.modes:
                # The rest may still die out at a zero of the determinant.
                safe = first_regular_index((entry.denominator for entry in entries(level.problem.inverse)), safe)
                return levels, safe, self._is_exhausted(levels, safe)
            levels.append(level)
            matrix = level.quotient
            safe = first_regular_index((mode.ratio.denominator for mode in level.modes), safe)

    def assembled(self, levels: Sequence[Reduction], anchor: int) -> list[Any]:
        """The part of the solution that the modes of these levels make up."""
        shares = [
            [self._share(mode, state, anchor, is_top=depth == 0) for mode in level.modes]
            for depth, (level, state) in enumerate(zip(levels, self._states(levels, anchor), strict=False))
        ]
        lifting, pieces = Lifting(self.field, self.ring, self.first, anchor), list[Piece]()
        for level, own in zip(reversed(levels), reversed(shares), strict=True):
            pieces = lifting.lifted(level, own, pieces)
        writer = Writer(self.field, self.ring, anchor, self.samples, self.exponential)
        return [
            writer.written(piece._replace(vector=[dot(row, piece.vector, piece.ratio.ring)]) for piece in pieces)
            for row in self.readout
        ]

    def _states(self, levels: Sequence[Reduction], n: int) -> list[list[Row]]:
        """The state at n, and its image in each quotient."""
        states = [self.state(n)]
        for level in levels:
            states.append([row_times(self._values(row, n), states[-1]) for row in level.projection])
        return states

    def _values(self, row: dict[int, Element], n: int) -> Row:
        """A row at the index n. Its constants go to the ring of the terms, from which only τ differs."""
        home = self.constants.ring
        return {j: home.adopt(value).unboxed() for j, entry in row.items() if (value := value_at(entry, n))}

    def _is_exhausted(self, levels: Sequence[Reduction], n: int) -> bool:
        """An undecided value counts as not zero here, which at worst costs a needless level."""
        return all(map(self.constants.decide_zero, self._states(levels, n)[-1]))

    def _share(self, mode: Mode, state: list[Row], anchor: int, is_top: bool) -> Share:
        """The multiples of a mode's conjugates in the state.

        At the anchor the share is the trace of g·vector, with g = Σ_b duals[b]·coordinates[b]. The coordinates
        are weights·Y(anchor), which are linear forms in the constants of the solution.
        """
        coordinates = [row_times(self._values(row, anchor), state) for row in mode.weights]
        if not self.constants.are_free(coordinates):
            amounts = self._determined_amounts(mode, coordinates).items()
            return Share([scaled(Piece(atom, mode.ratio, (), mode.vector), g, self.ring) for atom, g in amounts], None)
        scale = self._tidy_scale(mode, anchor, self.readout if is_top else [])
        free = FreeShare(self.constants, self.ring, mode.ratio, scale, is_top, self.exponential)
        # The duals are dual to the power basis under the trace, so coordinates[b] is the trace of basis[b]·g.
        for coordinate, element in zip(coordinates, power_basis(mode.ratio.ring, self.ring), strict=True):
            self.constants.assign(coordinate, free.trace_with(element))
        return Share(free.pieces(mode.vector), free)

    def _tidy_scale(self, mode: Mode, anchor: int, readout: Matrix) -> Element:
        """The multiple of the mode whose first non-zero entry, in the answer if possible, shows no stray constant."""
        ring = mode.ratio.ring
        in_answer = [dot(row, mode.vector, ring) for row in readout]
        shown = next(entry for entry in (*in_answer, *mode.vector) if entry)
        form = ClosedForm(factored(self.field, mode.ratio), ring, anchor, shown)
        return form.tidy_scale(shown) * form.at_start

    def _determined_amounts(self, mode: Mode, coordinates: list[Row]) -> dict[Any, Element]:
        """g = Σ_b duals[b]·coordinates[b], collected by the SymPy atoms that the coordinates are made of."""
        for coordinate in coordinates:
            self.constants.settle(coordinate)
        by_atom: dict[Any, Element] = defaultdict(lambda: mode.ratio.ring.zero)
        for dual, coordinate in zip(mode.duals, coordinates, strict=True):
            for atom, coefficient in self.constants.parts(coordinate).items():
                by_atom[atom] += dual * self.ring.adopt(coefficient)
        return by_atom

    def _interlaced(self, covering: Covering, start: int, terms: list[Term] | None) -> tuple[list[Any], int]:
        """The terms at period·m + residue are a solution in m, for each residue."""
        n, period = index_symbol(self.ring), covering.period
        cover, step = covering.ring(self.ring), covering.step(self.matrix)
        branches, anchors = [], []
        for residue in range(period):
            matrix, readout = (covering.lifted(m, self.ring, cover, residue) for m in (step, self.readout))

            def state(m: int, residue: int = residue) -> list[Row]:
                return self.state(period * m + residue)

            first = -((residue - start) // period)  # the least m with period·m + residue ≥ start
            own = Solver(
                self.field, cover, matrix, readout, first, state, self.constants, min(first, 0), self.exponential
            )
            own.terms = terms = self._solutions_on(covering, self.matrix) if terms is None else terms
            forms, anchor = own.closed_forms()
            # One step of the system takes the solutions on this residue to those on the next.
            one_step = covering.lifted(self.matrix, self.ring, cover, residue)
            terms = [Term(ratio, [dot(row, vector, ratio.ring) for row in one_step]) for ratio, vector in terms]
            branches.append(forms)
            # This residue's last index that is not covered is period·(anchor - 1) + residue.
            anchors.append(period * (anchor - 1) + residue + 1)
        return [interlaced(forms, n) for forms in zip(*branches, strict=True)], max(anchors)


def solver_of(sequences: Sequences, exponential: bool = False) -> Solver:
    """The solver for the first-order system of a recurrence, which reads out its unknowns."""
    recurrence, system = sequences.recurrence, sequences.system
    readout, samples = system.readout[: len(recurrence.unknowns)], list(sequences.samples())
    return Solver(
        recurrence.field,
        recurrence.ring,
        system.matrix,
        readout,
        sequences.regular,
        sequences.state,
        sequences.constants,
        sequences.first if samples else min(sequences.first, 0),
        exponential,
        samples,
    )
