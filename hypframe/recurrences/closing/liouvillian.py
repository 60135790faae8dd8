"""The closed form of one solution of a system: nested sums, and interlacings of them.

Reduction of order peels off hypergeometric solutions until the rest of the given solution is
zero. If it gets stuck, a Liouvillian solution would give a hypergeometric solution on one of the
`coverings` (for the shift: P. Hendriks and M. Singer, J. Symbolic Comput. 27, 1999).
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import accumulate, count

import sympy as sp

from hypframe.algebra import Element, Ring
from hypframe.algebra.difference.sequences import first_regular_index, value_at
from hypframe.algebra.linear.matrices import Matrix, Row, dot, row_times
from hypframe.algebra.number_fields.extensions import power_basis
from hypframe.core.field import DifferenceField
from hypframe.forms.exact.form import Branch, Form
from hypframe.forms.exact.terms import Term
from hypframe.forms.writing.end_terms import with_tidy_ends
from hypframe.forms.writing.sums import harmonic_word
from hypframe.forms.writing.writer import stray_constant_of
from hypframe.recurrences.closing.basis import in_plain_basis, length
from hypframe.recurrences.closing.coverings import Covering, coverings
from hypframe.recurrences.closing.free_constants import FreeShare
from hypframe.recurrences.closing.lifting import Lifting, Share, Shares
from hypframe.recurrences.closing.opaque_sides import OpaqueSide, without_opaque
from hypframe.recurrences.closing.reduction import Level, LevelBlock, Mode, Subsystem, entries
from hypframe.recurrences.closing.search import HypergeometricVector, solutions_of_matrix
from hypframe.recurrences.closing.special_shares import SpecialShare
from hypframe.recurrences.unrolling.constants import Constants
from hypframe.recurrences.unrolling.sequences import Sequences
from hypframe.solvers.telescoping.positions import IN_PLACE, NORMAL_FORM, Reach
from hypframe.symbolic.values import index_symbol

_LARGEST_TRIED_TWICE, _MOST_PARAMETERS = 8, 2
_SHORT = 12  # in the measure of `length`
_CLEARLY_SHORTER = 0.85
_WORTH_THE_NAMES = 0.5  # how much shorter a form must be to give up harmonic sums for summation signs
_LATEST_MOVED_START = 2  # sums start at 0 or 1, unless the sequence starts after this index


class NotLiouvillian(Exception):  # noqa: N818
    """The solution has a closed form only if all the linear forms in `obstruction` vanish."""

    def __init__(self, obstruction: Sequence[Row]) -> None:
        super().__init__()
        self.obstruction = obstruction


@dataclass
class Solver:
    """τ(Y) = matrix·Y holds from `start` on, and `state(n)` is Y(n). The answer is readout·Y.

    The sequence begins at `first`, and no sum in the answer starts before `lowest_limit`.
    """

    field: DifferenceField
    ring: Ring
    matrix: Matrix
    readout: Matrix
    start: int
    state: Callable[[int], list[Row]]
    constants: Constants
    first: int
    lowest_limit: int
    exponential: bool
    sides: Sequence[OpaqueSide] = ()
    terms: Sequence[HypergeometricVector] | None = None  # the hypergeometric solutions, if they are known
    # It need not find all hypergeometric solutions of a matrix, but some if there are any.
    search: Callable[[DifferenceField, Ring, Matrix, int], list[HypergeometricVector]] = solutions_of_matrix

    def closed_forms(self) -> list[Form]:
        """One for each row of the readout."""
        levels, anchor, is_closed = self.reductions()
        if is_closed:
            return self.assembled(levels, anchor)
        if (forms := self._on_a_covering(levels, anchor)) is None:
            raise NotLiouvillian(self._states(levels, anchor)[-1])
        return forms

    def _on_a_covering(self, levels: Sequence[Level], anchor: int) -> list[Form] | None:
        stuck = levels[-1].quotient if levels else self.matrix
        # No shorter period has a solution, so τ takes one to `period` independent ones, whose ratios are translates.
        solutions = cache(lambda covering: self._solutions_on(covering, stuck, alike=covering.period))
        for *plainer, fullest in coverings(self.field, stuck, self.ring):
            if solutions(fullest):
                covering = next((c for c in plainer if solutions(c)), fullest)
                return self._interlaced(covering, anchor, None if levels else solutions(covering))
        return None

    def _solutions_on(self, covering: Covering, matrix: Matrix, alike: int = 1) -> list[HypergeometricVector]:
        """The hypergeometric solutions of a system on the residue 0 of the covering."""
        cover = covering.ring(self.ring)
        lifted = covering.lifted(covering.step(matrix), self.ring, cover, 0)
        return self.search(self.field, cover, lifted, alike)

    def reductions(self) -> tuple[list[Level], int, bool]:
        """As many as the solution needs, an index at which they apply, and whether they suffice."""
        levels: list[Level] = []
        matrix = self.matrix
        sides = [side for side in self.sides if any(side.column)]
        given = (*entries([*matrix, *self.readout]), *(entry for side in sides for entry in side.column))
        safe = first_regular_index((entry.denominator for entry in given), self.start)
        while True:
            # The anchor is the first safe index at which the state can be split into its shares.
            anchor = next(n for n in count(safe) if not levels or levels[-1].weights_at(n) is not None)
            if self._is_exhausted(levels, anchor) and not sides:
                return levels, anchor, True
            if levels:  # sums follow, whose poles are moved to the first index
                safe = max(safe, min(self.lowest_limit, 0) + 1)
                safe = first_regular_index(levels[-1].summation_singularities(), safe)
            terms = self.search(self.field, self.ring, matrix, 1) if levels or self.terms is None else self.terms
            level = Level(self.field, self.ring, matrix, terms, self._subsystems(matrix))
            if not (level.modes or level.blocks):
                # The rest may still die out at a zero of the determinant.
                safe = first_regular_index((entry.denominator for entry in entries(level.problem.inverse)), safe)
                return levels, safe, not sides and self._is_exhausted(levels, safe)
            levels.append(level)
            matrix = level.quotient
            poles = (*(mode.ratio.denominator for mode in level.modes), *level.block_singularities())
            safe = first_regular_index(poles, safe)
            if sides:
                safe = first_regular_index(
                    (*level.summation_singularities(), *(mode.ratio.numerator for mode in level.modes)), safe
                )
                sides = level.passed_on(sides)

    def _subsystems(self, matrix: Matrix) -> list[Subsystem]:
        """Those beside the hypergeometric solutions whose shares can be written."""
        return []

    def _special_share(self, block: LevelBlock, coordinates: list[Row], anchor: int) -> SpecialShare:
        raise NotImplementedError

    def assembled(self, levels: Sequence[Level], anchor: int) -> list[Form]:
        """The part of the solution that the modes of these levels make up."""
        shares: list[Shares] = []
        for level, state in zip(levels, self._states(levels, anchor), strict=False):
            coordinates = [row_times(self._values(row, anchor), state) for row in level.weights_at(anchor) or ()]
            own = [self._share(mode, coordinates[mode.own], anchor, not shares) for mode in level.modes]
            shares.append(Shares(own, [self._special_share(b, coordinates[b.own], anchor) for b in level.blocks]))
        before = list(self.constants.values)
        entries = self._lifted(levels, shares, anchor, NORMAL_FORM)
        is_small = len(self.matrix) <= _LARGEST_TRIED_TWICE and len(self.ring.parameters) <= _MOST_PARAMETERS
        # Sums that stay in place are told apart by a search, which is slow where parameters meet algebraic numbers.
        is_small &= not self.ring.parameters or all(len(mode.duals) == 1 for level in levels for mode in level.modes)
        if levels[1:] and is_small and (normal := _length(entries)) > _SHORT:
            # Where the poles lie far from their usual places, the normal form is long. Constants absorb other amounts.
            absorbed, self.constants.values = self.constants.values, before
            in_place = self._lifted(levels, shares, anchor, IN_PLACE)
            loses_names = _has_named_sums(entries) and not _has_named_sums(in_place)
            if _length(in_place) < (_WORTH_THE_NAMES if loses_names else _CLEARLY_SHORTER) * normal:
                entries = in_place
            else:
                self.constants.values = absorbed
        free = [symbol for own in shares for share in own.modes if share.free for symbol in share.free.symbols]
        return [Form((entry,)) for entry in (in_plain_basis(entries, free, self.constants) if free else entries)]

    def _branch(self, anchor: int) -> Branch:
        return Branch(self.field, self.ring, self.first, anchor)

    def _lifted(self, levels: Sequence[Level], shares: Sequence[Shares], anchor: int, reach: Reach) -> list[Branch]:
        lifting = Lifting(self._branch(anchor), self.lowest_limit, reach)
        sides = accumulate(levels, lambda earlier, level: level.passed_on(earlier), initial=list(self.sides))
        for level, own, outside in reversed(list(zip(levels, shares, sides, strict=False))):
            lifting.lift(level, own, outside)
        return [lifting.entry(row) for row in self.readout]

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

    def _share(self, mode: Mode, coordinates: list[Row], anchor: int, is_top: bool) -> Share:
        """The multiples of a mode's conjugates in the state.

        At the anchor the share is the trace of g·vector, with g = Σ_b duals[b]·coordinates[b]. The coordinates
        are linear forms in the constants of the solution.
        """
        if not self.constants.are_free(coordinates):
            amounts, ring = self._determined_amounts(mode, coordinates).items(), mode.ratio.ring
            return Share([Term(atom, mode.ratio, (), ring.one).scaled(g, self.ring) for atom, g in amounts], None)
        scale = self._tidy_scale(mode, anchor, self.readout if is_top else [])
        free = FreeShare(self.constants, self.ring, mode.ratio, scale, is_top, self.exponential)
        # The duals are dual to the power basis under the trace, so coordinates[b] is the trace of basis[b]·g.
        for coordinate, element in zip(coordinates, power_basis(mode.ratio.ring, self.ring), strict=True):
            self.constants.assign(coordinate, free.trace_with(element))
        return Share(free.terms(), free)

    def _tidy_scale(self, mode: Mode, anchor: int, readout: Matrix) -> Element:
        """The multiple of the mode whose first non-zero entry, in the answer if possible, shows no stray constant."""
        ring = mode.ratio.ring
        in_answer = [dot(row, mode.vector, ring) for row in readout]
        shown = next(entry for entry in (*in_answer, *mode.vector) if entry)
        return 1 / stray_constant_of(Term(sp.S.One, mode.ratio, (), shown), self._branch(anchor))

    def _determined_amounts(self, mode: Mode, coordinates: list[Row]) -> dict[sp.Expr, Element]:
        """g = Σ_b duals[b]·coordinates[b], collected by the SymPy atoms that the coordinates are made of."""
        for coordinate in coordinates:
            self.constants.settle(coordinate)
        by_atom: dict[sp.Expr, Element] = defaultdict(lambda: mode.ratio.ring.zero)
        for dual, coordinate in zip(mode.duals, coordinates, strict=True):
            for atom, coefficient in self.constants.parts(coordinate).items():
                by_atom[atom] += dual * self.ring.adopt(coefficient)
        return by_atom

    def _interlaced(self, covering: Covering, start: int, terms: list[HypergeometricVector] | None) -> list[Form]:
        """The terms at period·m + residue are a solution in m, for each residue."""
        period, cover, step = covering.period, covering.ring(self.ring), covering.step(self.matrix)
        terms = self._solutions_on(covering, self.matrix) if terms is None else terms
        sections = []
        for residue in range(period):
            matrix, readout = (covering.lifted(m, self.ring, cover, residue) for m in (step, self.readout))

            def state(m: int, residue: int = residue) -> list[Row]:
                return self.state(period * m + residue)

            # The least m for which period·m + residue is at least the start, or the first index.
            begin, first = (-((residue - index) // period) for index in (start, self.first))
            own = replace(self, ring=cover, matrix=matrix, readout=readout, state=state, terms=terms)
            own.start, own.first, own.lowest_limit = begin, first, min(begin, 0)
            own.sides = self._sides_on(covering, residue)
            sections.append(own.closed_forms())
            # One step of the system takes the solutions on this residue to those on the next.
            one_step = covering.lifted(self.matrix, self.ring, cover, residue)
            terms = [HypergeometricVector(r, [dot(row, vector, r.ring) for row in one_step]) for r, vector in terms]
        return [Form.interlacing(forms) for forms in zip(*sections, strict=True)]

    def _sides_on(self, covering: Covering, residue: int) -> list[OpaqueSide]:
        """What each step of a period adds, carried to its end."""
        n, cover = index_symbol(self.ring), covering.ring(self.ring)
        sides: list[OpaqueSide] = []
        for index in range(residue, residue + covering.period):
            sides = [side.times(covering.lifted(self.matrix, self.ring, cover, index)) for side in sides]
            for expr, column in self.sides:
                (lifted,) = covering.lifted([dict(enumerate(column))], self.ring, cover, index)
                sides.append(OpaqueSide(expr.subs(n, covering.period * n + index), list(lifted.values())))
        return sides


def _length(entries: Sequence[Branch]) -> int:
    return length(term for entry in entries for term in with_tidy_ends(entry.terms))


def _has_named_sums(entries: Sequence[Branch]) -> bool:
    """Whether all are harmonic sums."""
    return all(harmonic_word(term.word) for entry in entries for term in entry.terms if term.word)


def lowest_limit_of(sequences: Sequences) -> int:
    may_start_earlier = sequences.first <= _LATEST_MOVED_START and not sequences.has_symbolic_forcing
    return min(sequences.first, 0) if may_start_earlier else sequences.first


def solver_of(sequences: Sequences, exponential: bool = False) -> Solver:
    """The solver for the first-order system of a recurrence, which reads out its unknowns."""
    recurrence, (system, sides) = sequences.recurrence, without_opaque(sequences)
    return Solver(
        recurrence.field,
        recurrence.ring,
        system.matrix,
        system.readout[: sequences.count],
        sequences.regular,
        lambda n: [sequences.term(j, n + steps) for j, steps in system.state],
        sequences.constants,
        sequences.floor,
        lowest_limit_of(sequences),
        exponential,
        sides,
    )
