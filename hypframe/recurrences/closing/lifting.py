"""Variation of constants: the solution of a level from the solution of its quotient."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import sympy as sp

from hypframe.algebra import Element, Ring
from hypframe.algebra.linear.matrices import dot
from hypframe.algebra.number_fields.extensions import trace
from hypframe.forms.exact.form import Branch
from hypframe.forms.exact.nested_sums import NestedSums
from hypframe.forms.exact.terms import Term, collected, composita
from hypframe.recurrences.closing.free_constants import FreeShare
from hypframe.recurrences.closing.opaque_sides import OpaqueSide
from hypframe.recurrences.closing.reduction import Level, LevelBlock, Mode
from hypframe.recurrences.closing.special_shares import SpecialShare
from hypframe.solvers.telescoping.positions import Reach
from hypframe.special.terms import word_of


class Share(NamedTuple):
    """The multiple of a mode in the solution at the anchor, and its constants if they are free."""

    terms: list[Term]
    free: FreeShare | None


class Shares(NamedTuple):
    """Those of one level."""

    modes: list[Share]
    blocks: list[SpecialShare]


class Lifting:
    """The solution Y of the levels that have been lifted so far, from the lowest up.

    Y is the sum of amount·vector over the modes of its level, plus the quotient's solution in the free coordinates.
    One table of sums for each field serves all levels, so that equal sums are found to be equal.
    """

    def __init__(self, branch: Branch, lowest_limit: int, reach: Reach) -> None:
        self._branch, self._base = branch, branch.base
        self._levels: list[tuple[Level, list[list[Term]], list[SpecialShare]]] = []
        self._table = cache(lambda ring: NestedSums(branch.field, ring, lowest_limit, branch.anchor, reach))
        self._composita = cache(lambda left, right: list(composita(left, right, branch.base)))

    def lift(self, level: Level, shares: Shares, sides: Sequence[OpaqueSide]) -> None:
        pairs = zip(level.modes, shares.modes, strict=True)
        amounts = [collected([*share.terms, *self._driven(level, mode, share.free, sides)]) for mode, share in pairs]
        blocks = [self._driven_block(level, *pair, sides) for pair in zip(level.blocks, shares.blocks, strict=True)]
        self._levels.insert(0, (level, amounts, blocks))

    def entry(self, row: dict[int, Element]) -> Branch:
        """row·Y."""
        return self._branch.with_terms(map(self._normalised, self._times(row, self._base)))

    def _normalised(self, term: Term) -> Term:
        """With the one ratio that all terms of its type get. Over an extension, only sums make that worth its cost."""
        if term.is_single or not (term.ring is self._base or self._levels[1:]):
            return term
        kernel, shell = self._table(term.ring).normalised(term.ratio)
        return term._replace(ratio=kernel).times(shell)

    def _times(self, row: dict[int, Element], ring: Ring) -> Iterator[Term]:
        """row·Y for a row over an extension. The terms stand for their conjugates over that."""
        for level, amounts, blocks in self._levels:
            for block, share in zip(level.blocks, blocks, strict=True):
                yield from share.times([dot(row, vector, ring) for vector in block.vectors], self._branch)
            for mode, amount in zip(level.modes, amounts, strict=True):
                if ring != self._base:
                    yield from self._in_composita(row, ring, mode, amount)
                elif factor := dot(row, mode.vector, mode.ratio.ring):
                    yield from (term.times(factor) for term in amount)
            row = {position: row[f] for position, f in enumerate(level.free) if f in row}

    def _in_composita(self, row: dict[int, Element], ring: Ring, mode: Mode, amount: Sequence[Term]) -> Iterator[Term]:
        for own in dict.fromkeys(term.ring for term in amount):
            for whole, embed in self._composita(ring, own):
                factor = sum((entry * embed(own(mode.vector[i])) for i, entry in row.items()), whole.zero)
                for term in (term for term in amount if factor and term.ring == own):
                    word = term.word if embed is whole else self._table(whole).carried(term.word, embed)
                    yield Term(term.outer, embed(term.ratio), word, embed(term.rational) * factor)

    def _driven(self, level: Level, mode: Mode, free: FreeShare | None, sides: Sequence[OpaqueSide]) -> Iterator[Term]:
        """What the quotient's solution Z adds to a mode. Its free constants absorb the constant of summation.

        With h = hyp(ratio), the solution of τ(g) = ratio·g + coupling·Z that is 0 at the anchor is
        h·(F - F(anchor)), where F is an antidifference of coupling·Z/(ratio·h).
        """
        driving = list(self._times(mode.coupling, mode.ratio.ring)) if mode.coupling else []
        one = mode.ratio.ring.one
        driving += [Term(sp.S.One, one, word_of(side.expr, self._branch), level.driving(mode, side)) for side in sides]
        groups: dict[tuple[sp.Expr, Ring], list[Term]] = defaultdict(list)
        for term in collected(driving):
            groups[term.outer, term.ring].append(term._replace(ratio=term.ratio / mode.ratio).times(1 / mode.ratio))
        for (outer, ring), summands in groups.items():
            for term in self._table(ring).antidifference(summands, outer):
                yield term._replace(ratio=ring(term.ratio * mode.ratio))
                constant = -trace(self._table(ring).value(term), mode.ratio.ring)
                if constant and not (free and free.absorbs(outer, constant)):
                    yield Term(outer, mode.ratio, (), one).scaled(constant, self._base)

    def _driven_block(
        self, level: Level, block: LevelBlock, share: SpecialShare, sides: Sequence[OpaqueSide]
    ) -> SpecialShare:
        driving, one = [list(self._times(row, self._base)) for row in block.coupling], self._base.one
        for side in sides:
            for terms, factor in zip(driving, level.block_driving(block, side), strict=True):
                terms.append(Term(sp.S.One, one, word_of(side.expr, self._branch), factor))
        return share.driven(list(map(collected, driving)), block.matrix, self._branch, self._table)
