"""A homogeneous recurrence for the sum of one term, and the steps that prove it."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from functools import cached_property, reduce

from hypframe.algebra.difference import ore
from hypframe.algebra.difference.annihilators import Annihilator, of_terms, spread
from hypframe.algebra.difference.sequences import value_at
from hypframe.base.errors import NoTelescoperError, UndecidedError
from hypframe.forms.regions.region import Region
from hypframe.sums.summands.plane import N
from hypframe.sums.summands.ranges import Bounds
from hypframe.sums.summands.shapes import NeedsSections
from hypframe.sums.summands.summand import Summand, joined
from hypframe.sums.telescoping.boundary import Part, Residue, right_sides
from hypframe.sums.telescoping.creative import least_relation
from hypframe.sums.telescoping.direct_sums import DirectSum
from hypframe.sums.telescoping.interlaced_sides import interlaced_annihilator


def derivations_of(terms: list[Summand], limits: Bounds) -> list[Derivation]:
    """One for each term. Abramov's criterion is about a sum of similar terms, so where it fails, those are joined."""
    try:
        return [Derivation(term, limits) for term in terms]
    except NoTelescoperError:
        if len(terms) == 1:
            raise
    groups: dict[int, list[Summand]] = defaultdict(list)
    for term in terms:
        groups[next(i for i, other in enumerate(terms) if term.over(other))].append(term)
    sums = [joined(group) if group[1:] and not _jumps(group, limits) else None for group in groups.values()]
    parts = [part for one, group in zip(sums, groups.values(), strict=True) for part in ([one] if one else group)]
    try:
        # Terms that cancel leave nothing to derive, and F - F serves as well as any zero.
        parts = [part for part in parts if part.rational] or [_without_poles(terms[0], sign) for sign in (1, -1)]
        return [Derivation(part, limits) for part in parts]
    except NoTelescoperError as proof:
        if len(parts) == 1:
            raise
        raise UndecidedError(
            f"cannot decide whether this sum has a recurrence: for one of its terms, {proof}"
        ) from None


def _without_poles(term: Summand, sign: int) -> Summand:
    return replace(term, rational=term.plane.ring.one * sign)


def _jumps(terms: list[Summand], limits: Bounds) -> bool:
    """Whether a binomial is 0 somewhere in the range although its limit is not."""
    n, k = terms[0].plane.n_symbol, terms[0].plane.k_symbol
    for gammas in (atom.gammas for term in terms for atom in term.atoms if atom.bottom and atom.gammas[0].has_poles):
        top, bottom, difference = (gamma.position for gamma in gammas)
        forms = (N, *limits.edges, top.times(-1).plus(-1), bottom.times(-1).plus(-1), difference)
        if not Region.of([n, k]).where(*(form.n * n + form.k * k + form.constant for form in forms)).is_empty():
            return True
    return False


class Derivation:
    """The telescoper takes the sum to its right sides, and the annihilator of those takes them to zero.

    Attributes:
        start: The n from which the right sides hold.
    """

    def __init__(self, term: Summand, limits: Bounds) -> None:
        self.term, self.direct, self.axis = term, DirectSum(term, limits), term.plane.n_axis()
        self.relation = least_relation(term)
        self.residues = right_sides(term, self.relation, limits, self.axis)
        # The last n that a class leaves out is one period before its start.
        self.start = max(0, *(residue.n.at(residue.start - 1, 0) + 1 for residue in self.residues))

    @cached_property
    def telescoper(self) -> Annihilator:
        """It annihilates the sum only if all boundary terms vanish."""
        return Annihilator([self.axis(c) for c in self.relation.coefficients], self.start)

    @property
    def period(self) -> int:
        """That of the boundary terms; 1 if there are none."""
        return len(self.residues) if any(residue.parts for residue in self.residues) else 1

    def earliest(self) -> tuple[int, list[Part]]:
        """For the period 1: the least n from which direct sums confirm the recurrence, and the parts from there."""
        start, parts = self.start, self.residues[0].parts
        while start > 0:
            steps = [value_at(ratio, start - 1) for _, ratio in parts]
            earlier = [Part(c / step, ratio) for (c, ratio), step in zip(parts, steps, strict=True) if step]
            right = [value_at(c, start - 1) for c, _ in earlier]
            sums = [self.direct(start - 1 + i) for i in range(len(self.relation.coefficients))]
            if len(earlier) < len(parts) or None in right or None in sums:
                break
            left = (c * self.axis(s) for c, s in zip(self.telescoper.at(start - 1), sums, strict=True) if s)
            if sum(left, self.axis.ring.zero) != sum(filter(None, right), self.axis.ring.zero):
                break
            start, parts = start - 1, earlier
        return start, parts

    def annihilator(self) -> Annihilator:
        outer = self._of_sides()
        return Annihilator(ore.multiply(outer.operator, self.telescoper.operator), outer.start).primitive()

    def _of_sides(self) -> Annihilator:
        if self.period > 1 and self.axis.ring.is_shift:
            return interlaced_annihilator(self.residues, self.axis)
        sides = (self._of_side(residue) for residue in self.residues if residue.parts)
        return reduce(Annihilator.plus, sides, Annihilator([self.axis.ring.one], self.start))

    def _of_side(self, residue: Residue) -> Annihilator:
        operator = of_terms([ratio * c.shift() / c for c, ratio in residue.parts])
        spaced = spread(operator, residue.n.n, residue.n.constant)
        if spaced is None:
            cause = "the boundary terms of this sum hold a root of a power such as q^n; take each residue of n apart"
            raise NeedsSections(residue.n.n, UndecidedError(cause))
        return Annihilator(spaced, self.start)
