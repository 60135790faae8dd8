"""Variation of constants: the solution of a level from the solution of its quotient."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from hypframe.algebra import Ring
from hypframe.algebra.linear.matrices import dot
from hypframe.algebra.number_fields.extensions import trace
from hypframe.core.difference_ring import DifferenceRing
from hypframe.recurrences.free_constants import FreeShare
from hypframe.recurrences.nested_sums import NestedSums, Term
from hypframe.recurrences.pieces import Piece, composita, scaled
from hypframe.recurrences.reduction import Mode, Reduction


class Share(NamedTuple):
    """The multiple of a mode in the solution at the anchor, and its constants if they are free."""

    pieces: list[Piece]
    free: FreeShare | None


class Lifting:
    """One table of sums for each field serves all levels, so that equal sums are found to be equal."""

    def __init__(self, field: DifferenceRing, base: Ring, first: int, anchor: int) -> None:
        self._field, self._base, self._first, self._anchor = field, base, first, anchor
        self._tables: dict[Ring, NestedSums] = {}

    def lifted(self, level: Reduction, shares: Sequence[Share], quotient: Sequence[Piece]) -> list[Piece]:
        """Y consists of the modes' shares, the quotient's Z in the free coordinates, and the sums that Z drives."""
        pieces = [piece for share in shares for piece in share.pieces]
        for piece in quotient:
            on_free, zero = dict(zip(level.free, piece.vector, strict=True)), piece.ratio.ring.zero
            pieces.append(piece._replace(vector=[on_free.get(i, zero) for i in range(level.problem.size)]))
        for mode, share in zip(level.modes, shares, strict=True):
            pieces += self._driven(mode, share.free, quotient) if mode.coupling else []
        return _gathered([self._normalised(piece) for piece in pieces] if quotient else pieces)

    def _normalised(self, piece: Piece) -> Piece:
        """With the one ratio that all pieces of its type get, so that they add up."""
        if piece.is_single:
            return piece
        kernel, shell = self._table(piece.ratio.ring).normalised(piece.ratio)
        return piece._replace(ratio=kernel, vector=[entry * shell for entry in piece.vector])

    def _driven(self, mode: Mode, free: FreeShare | None, quotient: Sequence[Piece]) -> Iterator[Piece]:
        """What Z adds to a mode. Its free constants absorb the constant of summation.

        With h = hyp(ratio), the solution of τ(g) = ratio·g + coupling·Z that is 0 at the anchor is
        h·(F - F(anchor)), where F is an antidifference of coupling·Z/(ratio·h).
        """
        for (outer, ring), summands in self._summands(mode, quotient).items():
            for ratio, rational, word in self._table(ring).antidifference(summands):
                yield Piece(outer, ring(ratio * mode.ratio), word, [ring(entry * rational) for entry in mode.vector])
                constant = -trace(self._table(ring).value(Term(ratio, rational, word)), mode.ratio.ring)
                if constant and not (free and free.absorbs(outer, constant)):
                    yield scaled(Piece(outer, mode.ratio, (), mode.vector), constant, self._base)

    def _summands(self, mode: Mode, quotient: Sequence[Piece]) -> dict[tuple[Any, Ring], list[Term]]:
        """coupling·Z/(ratio·h), by the constant in front and by the field whose trace is taken."""
        summands = defaultdict(list)
        for piece in quotient:
            for ring, embed in composita(mode.ratio.ring, piece.ratio.ring, self._base):
                if driving := dot(mode.coupling, list(map(embed, piece.vector)), ring):
                    is_contained = embed is ring
                    word = piece.word if is_contained else self._table(ring).carried(piece.word, embed)
                    summands[piece.outer, ring].append(
                        Term(embed(piece.ratio) / mode.ratio, driving / mode.ratio, word)
                    )
        return summands

    def _table(self, ring: Ring) -> NestedSums:
        if ring not in self._tables:
            self._tables[ring] = NestedSums(self._field, ring, self._first, self._anchor)
        return self._tables[ring]


def _gathered(pieces: Sequence[Piece]) -> list[Piece]:
    """Pieces that differ in their vectors alone, added up."""
    totals: dict[Any, Piece] = {}
    for piece in pieces:
        key = piece.outer, piece.ratio.ring, piece.ratio, piece.word, piece.is_single
        vector = (
            [a + b for a, b in zip(totals[key].vector, piece.vector, strict=True)] if key in totals else piece.vector
        )
        totals[key] = piece._replace(vector=vector)
    return [piece for piece in totals.values() if any(piece.vector)]
