"""The closed form of one solution of a system: nested sums, and interlacings of them.

Reduction of order peels off hypergeometric solutions until the rest of the given solution is
zero. If it gets stuck, a Liouvillian solution would give a hypergeometric solution of a power of
τ up to the dimension (P. Hendriks and M. Singer, J. Symbolic Comput. 27, 1999).
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import count
from typing import Any, NamedTuple

import sympy as sp

from hypframe import closure
from hypframe.algebra import Element, Ring
from hypframe.algebra.combinatorics import Edge
from hypframe.algebra.extensions import conjugate_rings, power_basis
from hypframe.algebra.factoring import monic_gcd
from hypframe.algebra.linear import Matrix, Row, dot, multiply, row_times, shift_matrix
from hypframe.algebra.pencils import cyclic_operator
from hypframe.algebra.sequences import affine_maps, first_regular_index, value_at
from hypframe.fields.newton import leading_edges
from hypframe.fields.places import Place
from hypframe.orbits import factored
from hypframe.parts import engine_for
from hypframe.problem import Problem
from hypframe.protocols import DifferenceField
from hypframe.recurrences.constants import Constants
from hypframe.recurrences.reduction import Mode, Reduction, entries
from hypframe.recurrences.spelling import Sample, Summand, spelled
from hypframe.recurrences.summation import summed
from hypframe.symbolic.closed_forms import ClosedForm, sequence_expr
from hypframe.symbolic.numbers import embedding
from hypframe.symbolic.values import index_symbol, to_expr


class NotLiouvillian(Exception):  # noqa: N818
    """The solution has no closed form."""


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
        for period in _possible_periods(stuck, self.ring):
            ring, (matrix,) = _sections(self.ring, [_power(stuck, period)], period, 0)
            if closure.solve(engine_for(self.field), Problem.from_matrix(self.field, ring, matrix), closure=True):
                return self._interlaced(period, anchor)
        raise NotLiouvillian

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
        return all(map(self.constants.is_zero, self._states(levels, n)[-1]))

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

    def _interlaced(self, period: int, start: int) -> tuple[list[Any], int]:
        """The terms at period·m + residue are a solution in m, for each residue."""
        n, power = index_symbol(self.ring), _power(self.matrix, period)
        branches, anchors = [], []
        for residue in range(period):
            ring, (matrix, readout) = _sections(self.ring, [power, self.readout], period, residue)

            def state(m: int, residue: int = residue) -> list[Row]:
                return self.state(period * m + residue)

            first = -((residue - start) // period)
            section = Solver(self.field, ring, matrix, readout, first, state, self.constants)
            forms, anchor = section.closed_forms()
            branches.append([form.subs(n, (n - residue) / period) for form in forms])
            anchors.append(period * (anchor - 1) + residue + 1)
        conditions = [*(sp.Eq(sp.Mod(n, period), residue) for residue in range(period - 1)), True]
        return [sp.Piecewise(*zip(forms, conditions, strict=True)) for forms in zip(*branches, strict=True)], max(
            anchors
        )


def _possible_periods(matrix: Matrix, ring: Ring) -> list[int]:
    """For the shift, a factor like τ^k - f puts all k-th roots of one number on an edge of the Newton polygon."""
    periods = list(range(2, len(matrix) + 1))
    operator = cyclic_operator(matrix, ring) if ring.is_shift else None
    if operator is None:
        return periods
    edges, leads = leading_edges(operator, [Place(0)])

    def has_full_turn(edge: Edge, period: int) -> bool:
        dense = [leads[k] if k in edge.powers else 0 for k in range(edge.start, edge.end + 1)]
        return reduce(monic_gcd, (ring.polynomial(dense[j::period]) for j in range(period))).degree() > 0

    return [period for period in periods if any(has_full_turn(edge, period) for edge in edges)]


def _power(matrix: Matrix, period: int) -> Matrix:
    power = matrix
    for steps in range(1, period):
        power = multiply(shift_matrix(matrix, steps), power)
    return power


def _sections(ring: Ring, matrices: Sequence[Matrix], period: int, residue: int) -> tuple[Ring, list[Matrix]]:
    """The matrices at n = period·m + residue, in the ring whose τ is m -> m + 1."""
    pairs = list(zip(ring.generators, affine_maps(ring), strict=True))
    section = ring.with_shift([v + b if a == 1 else v * a**period for v, (a, b) in pairs])
    images = [v * period + b * residue if a == 1 else v * a**residue for v, (a, b) in pairs]
    return section, [[{j: section.adopt(e.substitute(images)) for j, e in row.items()} for row in m] for m in matrices]
