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


class _Amount(NamedTuple):
    """How much of one conjugate of a mode a solution holds: outer·constant, read in `ring`."""

    ring: Ring
    outer: Any
    constant: Element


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
        """Whether the system has a hypergeometric solution on the covering."""
        cover = covering.ring(self.ring)
        lifted = covering.lifted(covering.step(matrix), self.ring, cover, 0)
        return bool(closure.solve(engine_for(self.field), Problem.from_matrix(self.field, cover, lifted), closure=True))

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
            safe = first_regular_index(levels[-1].summation_singularities() if levels else (), safe)
            level = Reduction(self.field, self.ring, matrix)
            if not level.modes:
                # The rest may still die out at a zero of the determinant.
                safe = first_regular_index((entry.denominator for entry in entries(level.problem.inverse)), safe)
                return levels, safe, self._is_exhausted(levels, safe)
            levels.append(level)
            matrix = level.quotient
            safe = first_regular_index((mode.ratio.denominator for mode in level.modes), safe)

    def assembled(self, levels: Sequence[Reduction], anchor: int) -> list[Any]:
        """The part of the solution that the modes of these levels make up."""
        shares = []
        for depth, (level, state) in enumerate(zip(levels, self._states(levels, anchor), strict=False)):
            readout = self.readout if depth == 0 else []  # it applies to the coordinates of the first level only
            shares.append([self._share(mode, state, anchor, readout) for mode in level.modes])
        pieces: list[Piece] = []
        for level, own in zip(reversed(levels), reversed(shares), strict=True):
            pieces = self._lifted(level, own, pieces, anchor)
        return [self._written(pieces, row, anchor) for row in self.readout]

    def _lifted(
        self, level: Reduction, shares: Sequence[tuple[list[Piece], bool]], quotient: Sequence[Piece], anchor: int
    ) -> list[Piece]:
        """A level's solution Y from its quotient's solution Z, by variation of constants.

        Y is made of the modes' shares at the anchor, of Z in the free coordinates, and of the sums
        that Z drives in each mode.
        """
        lifted = [piece for share, _ in shares for piece in share]
        for piece in quotient:
            on_free, zero = dict(zip(level.free, piece.vector, strict=True)), piece.ratio.ring.zero
            lifted.append(piece._replace(vector=[on_free.get(i, zero) for i in range(level.problem.size)]))
            for mode, (share, is_free) in zip(level.modes, shares, strict=True):
                lifted += self._sums(mode, piece, anchor, share if is_free else [])
        return lifted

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
        """The multiples of a mode's conjugates in the state, and whether they are free constants.

        At the anchor the share is Σ_σ σ(g·vector), over the conjugations σ, with g = Σ_b duals[b]·coordinates[b].
        The coordinates are weights·Y(anchor), which are linear forms in the constants of the solution.
        """
        rings = conjugate_rings(mode.ratio.ring, self.ring)
        coordinates = [row_times(self._values(row, anchor), state) for row in mode.weights]
        is_free = self.constants.are_free(coordinates)
        if is_free:
            amounts = self._free_amounts(mode, rings, coordinates, self._tidy_scale(mode, anchor, readout))
        else:
            amounts = self._determined_amounts(mode, rings, coordinates)
        pieces = [
            Piece(outer, ring.adopt(mode.ratio), [ring.adopt(entry * constant) for entry in mode.vector])
            for ring, outer, constant in amounts
        ]
        return pieces, is_free

    def _tidy_scale(self, mode: Mode, anchor: int, readout: Matrix) -> Element:
        """The multiple of the mode whose first non-zero entry, in the answer if possible, shows no stray constant."""
        ring = mode.ratio.ring
        in_answer = [dot(row, mode.vector, ring) for row in readout]
        shown = next(entry for entry in (*in_answer, *mode.vector) if entry)
        form = ClosedForm(factored(self.field, mode.ratio), ring, anchor, shown)
        return form.tidy_scale(shown) * form.at_start

    def _free_amounts(self, mode: Mode, rings: Sequence[Ring], coordinates: list[Row], scale: Element) -> list[_Amount]:
        """Give the conjugate σ the amount C_σ·σ(scale) for a new symbol C_σ, and set the coordinates to match.

        The duals are dual to the power basis under the trace, so coordinates[b] = Σ_σ C_σ·σ(basis[b]·scale).
        """
        symbols = [self.constants.new_symbol() for _ in rings]
        for coordinate, element in zip(coordinates, power_basis(mode.ratio.ring, self.ring), strict=True):
            terms = (symbol * to_expr(ring.adopt(element * scale)) for symbol, ring in zip(symbols, rings, strict=True))
            self.constants.assign(coordinate, sp.Add(*terms))
        return [_Amount(ring, symbol, scale) for ring, symbol in zip(rings, symbols, strict=True)]

    def _determined_amounts(self, mode: Mode, rings: Sequence[Ring], coordinates: list[Row]) -> list[_Amount]:
        """g = Σ_b duals[b]·coordinates[b], collected by the SymPy atoms that the coordinates are made of."""
        for coordinate in coordinates:
            self.constants.settle(coordinate)
        by_atom: dict[Any, Element] = defaultdict(lambda: mode.ratio.ring.zero)
        for dual, coordinate in zip(mode.duals, coordinates, strict=True):
            for atom, coefficient in self.constants.parts(coordinate).items():
                by_atom[atom] += dual * self.ring.adopt(coefficient)
        return [_Amount(ring, atom, constant) for ring in rings for atom, constant in by_atom.items()]

    def _sums(self, mode: Mode, piece: Piece, anchor: int, free: Sequence[Piece]) -> Iterator[Piece]:
        """What a piece Z of the quotient's solution adds to a mode; the `free` constants absorb plain multiples.

        With h = hyp(ratio), the solution of τ(g) = ratio·g + coupling·Z that is 0 at the anchor is
        g(n) = h(n)·Σ (coupling·Z)(k)/(ratio(k)·h(k)), over anchor ≤ k < n.
        """
        if not mode.coupling:
            return
        n = index_symbol(self.ring)
        for index, ring in enumerate(conjugate_rings(mode.ratio.ring, self.ring)):
            # The piece and this conjugate of the mode are brought into one ring, `wide`.
            from_piece = embedding(piece.ratio.ring, ring)
            driving = [from_piece(entry) for entry in piece.vector]
            wide = driving[0].ring
            ratio = wide(ring.adopt(mode.ratio))
            vector = [wide(ring.adopt(entry)) for entry in mode.vector]
            driven = dot({j: ring.adopt(c) for j, c in mode.coupling.items()}, driving, wide)
            if not driven:
                continue
            term = Summand(piece.outer, from_piece(piece.ratio) / ratio, driven / ratio)
            for outer, inner, rational in summed(self.field, self.samples, term, anchor):
                added = Piece(outer, inner * ratio, [entry * rational for entry in vector])
                is_plain = inner == 1 and rational.is_constant() and not outer.has(n)
                if not (free and is_plain and self._absorbs(free[index], added)):
                    yield added

    def _absorbs(self, free: Piece, added: Piece) -> bool:
        """Whether the constant of `free` takes in `added`, a constant multiple of the same solution."""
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

            first = -((residue - start) // period)  # the least m with period·m + residue ≥ start
            forms, anchor = Solver(self.field, cover, matrix, readout, first, state, self.constants).closed_forms()
            branches.append([form.subs(n, (n - residue) / period) for form in forms])
            # This residue's last index that is not covered is period·(anchor - 1) + residue.
            anchors.append(period * (anchor - 1) + residue + 1)
        conditions = [*(sp.Eq(sp.Mod(n, period), residue) for residue in range(period - 1)), True]
        interlaced = [sp.Piecewise(*zip(forms, conditions, strict=True)) for forms in zip(*branches, strict=True)]
        return interlaced, max(anchors)


def solver_of(sequences: Sequences) -> Solver:
    """The solver for the first-order system of a recurrence, which reads out its unknowns."""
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
