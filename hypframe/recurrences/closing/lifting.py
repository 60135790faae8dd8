"""Variation of constants: the solution of a level from the solution of its quotient."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import sympy as sp

from hypframe.algebra import Element, Ring
from hypframe.algebra.linear.matrices import dot
from hypframe.algebra.number_fields.extensions import trace
from hypframe.core.difference_ring import DifferenceRing
from hypframe.forms.exact.nested_sums import NestedSums, Term
from hypframe.forms.exact.terms import Piece, composita, scaled
from hypframe.forms.exact.words import Letter, Word
from hypframe.recurrences.closing.free_constants import FreeShare
from hypframe.recurrences.closing.opaque_sides import OpaqueSide
from hypframe.recurrences.closing.reduction import Level, Mode
from hypframe.solvers.telescoping.positions import Reach


class Share(NamedTuple):
    """The multiple of a mode in the solution at the anchor, and its constants if they are free."""

    pieces: list[Piece]
    free: FreeShare | None


class Lifting:
    """One table of sums for each field serves all levels, so that equal sums are found to be equal."""

    def __init__(self, field: DifferenceRing, base: Ring, first: int, anchor: int, reach: Reach) -> None:
        self._reach = reach
        self._field, self._base, self._first, self._anchor = field, base, first, anchor
        self._opaque: dict[Any, Letter] = {}
        self._tables: dict[Ring, NestedSums] = {}

    def lifted(
        self, level: Level, shares: Sequence[Share], quotient: Sequence[Piece], sides: Sequence[OpaqueSide]
    ) -> list[Piece]:
        """Y consists of the modes' shares, the quotient's Z in the free coordinates, and the sums that Z drives."""
        pieces = [piece for share in shares for piece in share.pieces]
        for piece in quotient:
            on_free, zero = dict(zip(level.free, piece.vector, strict=True)), piece.ratio.ring.zero
            pieces.append(piece._replace(vector=[on_free.get(i, zero) for i in range(level.problem.size)]))
        for mode, share in zip(level.modes, shares, strict=True):
            pieces += self._driven(mode, share.free, quotient if mode.coupling else [], sides)
        return _gathered([self._normalised(piece) for piece in pieces] if quotient else pieces)

    def without_stray_multiples(
        self, piece: Piece, level: Level, shares: Sequence[Share], row: dict[int, Element]
    ) -> Piece:
        """A multiple of a solution with a free constant joins that constant, if that shortens row·vector."""
        ring, variable = self._base, self._base.shift_variable
        if piece.word or piece.is_single or piece.ratio.ring is not ring or variable is None or len(ring.variables) > 1:
            return piece
        free = [
            (mode, share.free)
            for mode, share in zip(level.modes, shares, strict=True)
            if share.free and mode.ratio.ring is ring
        ]
        for mode, constants in sorted(free, key=lambda pair: -dot(row, pair[0].vector, ring).size()) * 2:
            kernel, shell = self._table(ring).normalised(mode.ratio)
            own, shown = dot(row, piece.vector, ring), dot(row, mode.vector, ring) * shell
            if kernel != piece.ratio or not (own and shown) or piece.outer.has(*constants.symbols):
                continue
            multiple = _constant_at_infinity(own / shown)
            if multiple and (own - multiple * shown).size() < own.size() and constants.absorbs(piece.outer, multiple):
                piece = piece._replace(
                    vector=[a - multiple * shell * b for a, b in zip(piece.vector, mode.vector, strict=True)]
                )
        return piece

    def _normalised(self, piece: Piece) -> Piece:
        """With the one ratio that all pieces of its type get, so that they add up."""
        if piece.is_single:
            return piece
        kernel, shell = self._table(piece.ratio.ring).normalised(piece.ratio)
        return piece._replace(ratio=kernel, vector=[entry * shell for entry in piece.vector])

    def _driven(
        self, mode: Mode, free: FreeShare | None, quotient: Sequence[Piece], sides: Sequence[OpaqueSide]
    ) -> Iterator[Piece]:
        """What Z adds to a mode. Its free constants absorb the constant of summation.

        With h = hyp(ratio), the solution of τ(g) = ratio·g + coupling·Z that is 0 at the anchor is
        h·(F - F(anchor)), where F is an antidifference of coupling·Z/(ratio·h).
        """
        groups = self._summands(mode, quotient)
        for side in sides:
            if factor := mode.driven_by(side):
                groups[sp.S.One, mode.ratio.ring].append(Term(1 / mode.ratio, factor / mode.ratio, self._word_of(side)))
        for (outer, ring), summands in groups.items():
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

    def _word_of(self, side: OpaqueSide) -> Word:
        one = self._base.one
        return (self._opaque.setdefault(side.expr, Letter(one, one, self._anchor, self._anchor, opaque=side.expr)),)

    def _table(self, ring: Ring) -> NestedSums:
        if ring not in self._tables:
            self._tables[ring] = NestedSums(self._field, ring, self._first, self._anchor, self._reach)
        return self._tables[ring]


def _constant_at_infinity(function: Element) -> Element:
    """The constant term of its polynomial part."""
    ring, below = function.ring, function.denominator
    rest, lead = function.numerator, below.leading_coefficient()
    while rest and rest.degree() > below.degree():
        rest -= below * ring.generators[0] ** (rest.degree() - below.degree()) * rest.leading_coefficient() / lead
    return ring(rest.leading_coefficient() / lead) if rest and rest.degree() == below.degree() else ring.zero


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
