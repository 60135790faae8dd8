"""The closed form of one solution of a system: nested sums, and interlacings of them.

Reduction of order peels off hypergeometric solutions until the rest of the given solution is
zero. If it gets stuck, a Liouvillian solution would give a hypergeometric solution on one of the
`coverings` (for the shift: P. Hendriks and M. Singer, J. Symbolic Comput. 27, 1999).
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any, NamedTuple

import sympy as sp

from hypframe.algebra import Element, Ring
from hypframe.algebra.difference.sequences import first_regular_index, value_at
from hypframe.algebra.linear.matrices import Matrix, Row, dot, row_times
from hypframe.algebra.number_fields.extensions import conjugate_rings, power_basis
from hypframe.core.field import DifferenceField
from hypframe.core.orbits import factored
from hypframe.core.problem import Problem
from hypframe.recurrences.constants import Constants
from hypframe.recurrences.coverings import Covering, coverings
from hypframe.recurrences.reduction import Mode, Reduction, entries
from hypframe.recurrences.sequence import Sequences
from hypframe.recurrences.spelling import Sample, Summand, spelled
from hypframe.recurrences.summation import summed
from hypframe.solvers import closure
from hypframe.solvers.parts import engine_for
from hypframe.symbolic.closed_forms import ClosedForm, sequence_expr
from hypframe.symbolic.numbers import embedding
from hypframe.symbolic.values import index_symbol, to_expr


class NotLiouvillian(Exception):  # noqa: N818
    """The solution has a closed form only if all the linear forms in `obstruction` vanish."""

    def __init__(self, obstruction: Sequence[Row]) -> None:
        super().__init__()
        self.obstruction = obstruction


class Piece(NamedTuple):
    """outer·hyp(ratio)·vector, where hyp is 1 at the anchor and `outer` is in SymPy."""

    outer: Any
    ratio: Element
    vector: list[Element]


@dataclass
class Solver:
    """τ(Y) = matrix·Y holds from `start` on, and `state(n)` is Y(n). The answer is readout·Y."""

    field: DifferenceField
    ring: Ring
    matrix: Matrix
    readout: Matrix
    start: int
    state: Callable[[int], list[Row]]
    constants: Constants
    samples: Sequence[Sample] = ()

    def closed_forms(self) -> tuple[list[Any], int]:
        """One expression for each row of the readout, and the index from which they hold."""
        levels, anchor, is_closed = self.reductions()
        if is_closed:
            return self.assembled(levels, anchor), anchor
        stuck = levels[-1].quotient if levels else self.matrix
        for *plainer, fullest in coverings(stuck, self.ring):
            if self._has_solution(stuck, fullest):
                covering = next((c for c in plainer if self._has_solution(stuck, c)), fullest)
                return self._interlaced(covering, anchor)
        raise NotLiouvillian(self._states(levels, anchor)[-1])

    def _has_solution(self, matrix: Matrix, covering: Covering) -> bool:
        cover = covering.ring(self.ring)
        lifted = covering.lifted(covering.step(matrix), self.ring, cover, 0)
        return bool(closure.solve(engine_for(self.field), Problem.from_matrix(self.field, cover, lifted), closure=True))

    def reductions(self) -> tuple[list[Reduction], int, bool]:
        """As many as the solution needs, an index at which they apply, and whether they suffice."""
        levels: list[Reduction] = []
        matrix = self.matrix
        safe = first_regular_index((entry.denominator for entry in entries([*matrix, *self.readout])), self.start)
        while True:
            needed = levels[-1].coordinate_entries() if levels else []
            anchor = next(n for n in count(safe) if all(value_at(entry, n) is not None for entry in needed))
            if self._is_exhausted(levels, anchor):
                return levels, anchor, True
            safe = first_regular_index(levels[-1].summation_singularities() if levels else (), safe)
            level = Reduction(self.field, self.ring, matrix)
            if not level.modes:
                # The rest may still die out at a zero of the determinant.
                safe = first_regular_index((entry.denominator for entry in entries(level.problem.inverse)), safe)
                return levels, safe, self._is_exhausted(levels, safe)
            levels.append(level)
            matrix, safe = level.quotient, first_regular_index((m.ratio.denominator for m in level.modes), safe)

    def assembled(self, levels: Sequence[Reduction], anchor: int) -> list[Any]:
        """The part of the solution that the modes of these levels make up."""
        shares = [
            [self._share(mode, state, anchor, [] if depth else self.readout) for mode in level.modes]
            for depth, (level, state) in enumerate(zip(levels, self._states(levels, anchor), strict=False))
        ]
        pieces: list[Piece] = []
        for level, own in zip(reversed(levels), reversed(shares), strict=True):
            lifted = [piece for share, _ in own for piece in share]
            for piece in pieces:
                vector = dict(zip(level.free, piece.vector, strict=True))
                lifted.append(
                    piece._replace(vector=[vector.get(i, piece.ratio.ring.zero) for i in range(level.problem.size)])
                )
                for mode, (share, is_free) in zip(level.modes, own, strict=True):
                    lifted += self._sums(mode, piece, anchor, share if is_free else [])
            pieces = lifted
        return [self._written(pieces, row, anchor) for row in self.readout]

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

    def _share(self, mode: Mode, state: list[Row], anchor: int, readout: Matrix) -> tuple[list[Piece], bool]:
        """The multiples of a mode's conjugates in the state, and whether they are free constants."""
        own, constants = mode.ratio.ring, self.constants
        rings = conjugate_rings(own, self.ring)
        forms = [row_times(self._values(row, anchor), state) for row in mode.weights]
        if is_free := constants.are_free(forms):
            shown = next(filter(None, [*(dot(row, mode.vector, own) for row in readout), *mode.vector]))
            form = ClosedForm(factored(self.field, mode.ratio), own, anchor, shown)
            scale, symbols = form.tidy_scale(shown) * form.at_start, [constants.new_symbol() for _ in rings]
            for coordinate, element in zip(forms, power_basis(own, self.ring), strict=True):
                conjugates = (c * to_expr(ring.adopt(element * scale)) for c, ring in zip(symbols, rings, strict=True))
                constants.assign(coordinate, sp.Add(*conjugates))
            amounts = [(ring, symbol, scale) for ring, symbol in zip(rings, symbols, strict=True)]
        else:
            for coordinate in forms:
                constants.settle(coordinate)
            totals: dict[Any, Element] = defaultdict(lambda: own.zero)
            for dual, coordinate in zip(mode.duals, forms, strict=True):
                for atom, amount in constants.parts(coordinate).items():
                    totals[atom] += dual * self.ring.adopt(amount)
            amounts = [(ring, atom, amount) for ring in rings for atom, amount in totals.items()]
        pieces = [
            Piece(atom, ring.adopt(mode.ratio), [ring.adopt(e * c) for e in mode.vector]) for ring, atom, c in amounts
        ]
        return pieces, is_free

    def _sums(self, mode: Mode, piece: Piece, anchor: int, free: Sequence[Piece]) -> Iterator[Piece]:
        """What a piece of the quotient's solution adds to a mode; the `free` constants absorb plain multiples."""
        n = index_symbol(self.ring)
        for index, ring in enumerate(conjugate_rings(mode.ratio.ring, self.ring) if mode.coupling else ()):
            from_piece = embedding(piece.ratio.ring, ring)
            driving = [from_piece(entry) for entry in piece.vector]
            wide = driving[0].ring
            ratio, vector = wide(ring.adopt(mode.ratio)), [wide(ring.adopt(entry)) for entry in mode.vector]
            if driven := dot({j: ring.adopt(c) for j, c in mode.coupling.items()}, driving, wide):
                term = Summand(piece.outer, from_piece(piece.ratio) / ratio, driven / ratio)
                for outer, inner, rational in summed(self.field, self.samples, term, anchor):
                    added = Piece(outer, inner * ratio, [entry * rational for entry in vector])
                    is_plain = inner == 1 and rational.is_constant() and not outer.has(n)
                    if not (free and is_plain and self._absorbs(free[index], added)):
                        yield added

    def _absorbs(self, free: Piece, added: Piece) -> bool:
        multiple = next(a / f for a, f in zip(added.vector, free.vector, strict=True) if f)
        return self.constants.absorb(free.outer, added.outer * to_expr(multiple))

    def _written(self, pieces: Sequence[Piece], row: dict[int, Element], anchor: int) -> Any:
        """Pieces with the same transcendental part share one rational factor."""
        n, totals = index_symbol(self.ring), defaultdict(list)
        for outer, ratio, vector in pieces:
            totals[outer, ratio.ring, ratio].append(dot(row, vector, ratio.ring))
        shown = defaultdict(list)
        for (outer, ring, ratio), parts in totals.items():
            if entry := sum(parts, ring.zero):
                factor, form, rational = spelled(self.field, self.samples, Summand(outer, ratio, entry), anchor)
                shown[factor * form.special, ring].append(rational * form.rational)
        return sp.Add(
            *(sequence_expr(sum(parts, ring.zero), ring, n, special) for (special, ring), parts in shown.items())
        )

    def _interlaced(self, covering: Covering, start: int) -> tuple[list[Any], int]:
        """The terms at period·m + residue are a solution in m, for each residue."""
        n, period = index_symbol(self.ring), covering.period
        cover, step = covering.ring(self.ring), covering.step(self.matrix)
        branches, anchors = [], []
        for residue in range(period):
            matrix, readout = (covering.lifted(m, self.ring, cover, residue) for m in (step, self.readout))

            def state(m: int, residue: int = residue) -> list[Row]:
                return self.state(period * m + residue)

            first = -((residue - start) // period)
            forms, anchor = Solver(self.field, cover, matrix, readout, first, state, self.constants).closed_forms()
            branches.append([form.subs(n, (n - residue) / period) for form in forms])
            anchors.append(period * (anchor - 1) + residue + 1)
        conditions = [*(sp.Eq(sp.Mod(n, period), residue) for residue in range(period - 1)), True]
        interlaced = [sp.Piecewise(*zip(forms, conditions, strict=True)) for forms in zip(*branches, strict=True)]
        return interlaced, max(anchors)


def solver_of(sequences: Sequences) -> Solver:
    recurrence, system = sequences.recurrence, sequences.system
    readout = system.readout[: len(recurrence.unknowns)]
    return Solver(
        recurrence.field,
        recurrence.ring,
        system.matrix,
        readout,
        sequences.regular,
        sequences.state,
        sequences.constants,
        list(sequences.samples()),
    )
