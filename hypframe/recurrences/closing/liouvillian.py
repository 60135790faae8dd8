"""The closed form of one solution of a system: nested sums, and interlacings of them.

Reduction of order peels off hypergeometric solutions until the rest of the given solution is
zero. If it gets stuck, a Liouvillian solution would give a hypergeometric solution on one of the
`coverings` (for the shift: P. Hendriks and M. Singer, J. Symbolic Comput. 27, 1999).
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import accumulate, count
from typing import Any

from hypframe.algebra import Element, Ring
from hypframe.algebra.difference.sequences import first_regular_index, value_at
from hypframe.algebra.linear.matrices import Matrix, Row, dot, row_times
from hypframe.algebra.number_fields.extensions import power_basis
from hypframe.core.field import DifferenceField
from hypframe.core.orbits import factored
from hypframe.core.problem import Problem
from hypframe.core.spaces import ExactSolution
from hypframe.forms.exact.terms import Piece, scaled
from hypframe.forms.writing.conjugates import Writer
from hypframe.forms.writing.interlacing import interlaced
from hypframe.forms.writing.spelling import Sample
from hypframe.recurrences.closing.coverings import Covering, coverings
from hypframe.recurrences.closing.free_constants import FreeShare
from hypframe.recurrences.closing.lifting import Lifting, Share
from hypframe.recurrences.closing.opaque_sides import OpaqueSide, without_opaque
from hypframe.recurrences.closing.reduction import Level, Mode, entries, hypergeometric_terms
from hypframe.recurrences.unrolling.constants import Constants
from hypframe.recurrences.unrolling.sequences import Sequences
from hypframe.solvers.telescoping.positions import IN_PLACE, NORMAL_FORM, Reach
from hypframe.symbolic.closed_forms import ClosedForm
from hypframe.symbolic.printing import plain
from hypframe.symbolic.values import index_symbol

_LARGEST_TRIED_TWICE, _MOST_PARAMETERS = 8, 2
_SHORT = 40  # characters
_CLEARLY_SHORTER = 0.85
_LATEST_MOVED_START = 2  # sums start at 0 or 1, unless the sequence starts after this index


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
    sides: Sequence[OpaqueSide] = ()
    terms: Sequence[ExactSolution] | None = None  # the hypergeometric solutions, if they are known

    def closed_forms(self) -> tuple[list[Any], int]:
        """One expression for each row of the readout, and the index from which they hold."""
        levels, anchor, is_closed = self.reductions()
        if is_closed:
            return self.assembled(levels, anchor), anchor
        stuck = levels[-1].quotient if levels else self.matrix
        # No shorter period has a solution, so τ takes one to `period` independent ones, whose ratios are translates.
        solutions = cache(lambda covering: self._solutions_on(covering, stuck, alike=covering.period))
        for *plainer, fullest in coverings(stuck, self.ring):
            if solutions(fullest):
                covering = next((c for c in plainer if solutions(c)), fullest)
                return self._interlaced(covering, anchor, None if levels else solutions(covering))
        raise NotLiouvillian(self._states(levels, anchor)[-1])

    def _solutions_on(self, covering: Covering, matrix: Matrix, alike: int = 1) -> list[ExactSolution]:
        """The hypergeometric solutions of a system on the residue 0 of the covering."""
        cover = covering.ring(self.ring)
        lifted = covering.lifted(covering.step(matrix), self.ring, cover, 0)
        return hypergeometric_terms(Problem.from_matrix(self.field, cover, lifted), alike)

    def reductions(self) -> tuple[list[Level], int, bool]:
        """As many as the solution needs, an index at which they apply, and whether they suffice."""
        levels: list[Level] = []
        matrix = self.matrix
        sides = [side for side in self.sides if any(side.column)]
        given = (*entries([*matrix, *self.readout]), *(entry for side in sides for entry in side.column))
        safe = first_regular_index((entry.denominator for entry in given), self.start)
        while True:
            # The anchor is the first safe index at which the state can be split into its shares.
            needed = levels[-1].coordinate_entries() if levels else []
            anchor = next(n for n in count(safe) if all(value_at(entry, n) is not None for entry in needed))
            if self._is_exhausted(levels, anchor) and not sides:
                return levels, anchor, True
            if levels:  # sums follow, whose poles are moved to the first index
                safe = first_regular_index(levels[-1].summation_singularities(), max(safe, min(self.first, 0) + 1))
            level = Level(self.field, self.ring, matrix, None if levels else self.terms)
            if not level.modes:
                # The rest may still die out at a zero of the determinant.
                safe = first_regular_index((entry.denominator for entry in entries(level.problem.inverse)), safe)
                return levels, safe, not sides and self._is_exhausted(levels, safe)
            levels.append(level)
            matrix = level.quotient
            safe = first_regular_index((mode.ratio.denominator for mode in level.modes), safe)
            if sides:
                safe = first_regular_index(
                    (*level.summation_singularities(), *(mode.ratio.numerator for mode in level.modes)), safe
                )
                sides = level.passed_on(sides)

    def assembled(self, levels: Sequence[Level], anchor: int) -> list[Any]:
        """The part of the solution that the modes of these levels make up."""
        shares = [
            [self._share(mode, state, anchor, is_top=depth == 0) for mode in level.modes]
            for depth, (level, state) in enumerate(zip(levels, self._states(levels, anchor), strict=False))
        ]
        before = list(self.constants.values)
        forms = self._written(levels, shares, anchor, NORMAL_FORM)
        is_small = len(self.matrix) <= _LARGEST_TRIED_TWICE and len(self.ring.parameters) <= _MOST_PARAMETERS
        if len(levels) < 2 or not is_small or (length := _length(forms)) <= _SHORT:
            return forms
        # Where the poles lie far from their usual places, the normal form is long. Constants absorb other amounts then.
        absorbed, self.constants.values = self.constants.values, before
        in_place = self._written(levels, shares, anchor, IN_PLACE)
        if _length(in_place) < _CLEARLY_SHORTER * length:
            return in_place
        self.constants.values = absorbed
        return forms

    def _written(
        self, levels: Sequence[Level], shares: Sequence[Sequence[Share]], anchor: int, reach: Reach
    ) -> list[Any]:
        lifting, pieces = Lifting(self.field, self.ring, self.first, anchor, reach), list[Piece]()
        sides = accumulate(levels, lambda earlier, level: level.passed_on(earlier), initial=list(self.sides))
        for level, own, outside in reversed(list(zip(levels, shares, sides, strict=False))):
            pieces = lifting.lifted(level, own, pieces, outside)
        if len(levels) > 1:
            pieces = [lifting.without_stray_multiples(p, levels[0], shares[0], self.readout[0]) for p in pieces]
        writer = Writer(self.field, self.ring, anchor, self.samples, self.exponential)
        return [
            writer.written(piece._replace(vector=[dot(row, piece.vector, piece.ratio.ring)]) for piece in pieces)
            for row in self.readout
        ]

    def _states(self, levels: Sequence[Level], n: int) -> list[list[Row]]:
        """The state at n, and its image in each quotient."""
        states = [self.state(n)]
        for level in levels:
            states.append([row_times(self._values(row, n), states[-1]) for row in level.projection])
        return states

    def _values(self, row: dict[int, Element], n: int) -> Row:
        """A row at the index n. Its constants go to the ring of the terms, from which only τ differs."""
        home = self.constants.ring
        return {j: home.adopt(value).unboxed() for j, entry in row.items() if (value := value_at(entry, n))}

    def _is_exhausted(self, levels: Sequence[Level], n: int) -> bool:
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

    def _interlaced(self, covering: Covering, start: int, terms: list[ExactSolution] | None) -> tuple[list[Any], int]:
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
            own.sides = self._drivers_on(covering, residue)
            own.terms = terms = self._solutions_on(covering, self.matrix) if terms is None else terms
            forms, anchor = own.closed_forms()
            # One step of the system takes the solutions on this residue to those on the next.
            one_step = covering.lifted(self.matrix, self.ring, cover, residue)
            terms = [
                ExactSolution(ratio, [dot(row, vector, ratio.ring) for row in one_step]) for ratio, vector in terms
            ]
            branches.append(forms)
            # This residue's last index that is not covered is period·(anchor - 1) + residue.
            anchors.append(period * (anchor - 1) + residue + 1)
        return [interlaced(forms, n) for forms in zip(*branches, strict=True)], max(anchors)

    def _drivers_on(self, covering: Covering, residue: int) -> list[OpaqueSide]:
        """What each step of a period adds, carried to its end."""
        n, cover = index_symbol(self.ring), covering.ring(self.ring)
        sides: list[OpaqueSide] = []
        for index in range(residue, residue + covering.period):
            sides = [side.times(covering.lifted(self.matrix, self.ring, cover, index)) for side in sides]
            for expr, column in self.sides:
                (lifted,) = covering.lifted([dict(enumerate(column))], self.ring, cover, index)
                sides.append(OpaqueSide(expr.subs(n, covering.period * n + index), list(lifted.values())))
        return sides


def _length(forms: Sequence[Any]) -> int:
    """In characters, where a harmonic sum of any kind is an S."""
    return sum(len(re.sub(r"\w*HarmonicSum", "S", plain(form))) for form in forms)


def solver_of(sequences: Sequences, exponential: bool = False) -> Solver:
    """The solver for the first-order system of a recurrence, which reads out its unknowns."""
    recurrence, (system, sides) = sequences.recurrence, without_opaque(sequences)
    readout, samples = system.readout[: sequences.count], list(sequences.samples())
    return Solver(
        recurrence.field,
        recurrence.ring,
        system.matrix,
        readout,
        sequences.regular,
        lambda n: [sequences.term(j, n + steps) for j, steps in system.state],
        sequences.constants,
        sequences.first if samples or sequences.first > _LATEST_MOVED_START else min(sequences.first, 0),
        exponential,
        samples,
        sides,
    )
