"""The sum of a combination over one index, as a combination in the others.

Modulo differences in k, the shifts of a summand span a space of finite dimension (Zeilberger; Chyzak). The sums of a
basis of it become atoms. Any other summand is Σ c_i·f_i + G(k + 1) - G(k), so its sum is made of those atoms, of G at
the two ends, and of the few terms near the ends at which that identity is not proved. The shift of such an atom in an
outer index is again a sum, and the same step writes it in the atoms. So nothing is ever uncoupled.

Reference: F. Chyzak, An extension of Zeilberger's fast algorithm to general holonomic functions, Discrete Math. 217
(2000).
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import count
from typing import NamedTuple, TypeAlias

import sympy as sp

from hypframe.algebra import Element, valuation
from hypframe.algebra.linear.matrices import echelon, sparse
from hypframe.algebra.polynomials.unknowns import by_name
from hypframe.base.errors import VerificationError
from hypframe.base.limits import require_within
from hypframe.solvers.telescoping.coupled import coupled_combinations
from hypframe.sums.holonomic.affine import Affine, NeedsResidues, Point
from hypframe.sums.holonomic.combinations import (
    Combination,
    IndexedAtom,
    Monomial,
    added,
    closure,
    moved,
    of_atom,
    scaled,
)
from hypframe.sums.holonomic.cones import Cone, NeedsCut
from hypframe.sums.holonomic.frame import Frame

TermAt: TypeAlias = Callable[[Affine, Cone], Combination]  # the summand, with a form in a cone for its index


def summed(term: TermAt, low: Affine, high: Affine, cone: Cone) -> Combination:
    """Over the integers between the bounds. An empty range gives 0."""
    low, high = low.ceiling(), high.floor()
    length = high.minus(low).plus(1)
    if cone.is_negative(length):
        return {}
    if not length.slopes:
        require_within("dispersion", int(length.constant), "the number of terms that must be added up one by one")
        return added(term(low.plus(j), cone) for j in range(int(length.constant)))
    inner = cone.inner(low, high)
    try:
        return inner.memo(_Space, lambda: _Space(inner, cone)).total(term, int(low.constant), int(high.constant))
    except NeedsCut as cut:
        if cut.level != inner.level:
            raise
        middle = cut.zero.floor()
    except NeedsResidues as needs:
        if needs.level != inner.level:
            raise
        require_within("order", needs.period, "the period of the summand")
        return added([_on_residue(term, low, high, cone, needs.period, r) for r in range(needs.period)])
    # Where the zero of the form leaves the range, the level above is cut first.
    is_outside = cone.is_negative(middle.minus(low).plus(1)), cone.is_negative(high.minus(middle))
    assert not any(is_outside)
    return added([summed(term, low, middle, cone), summed(term, middle.plus(1), high, cone)])


def _on_residue(term: TermAt, low: Affine, high: Affine, cone: Cone, period: int, residue: int) -> Combination:
    low, high = (end.plus(-residue).times(Fraction(1, period)) for end in (low, high))
    return summed(lambda k, own: term(k.times(period).plus(residue), own), low, high, cone)


class Total(IndexedAtom):
    """The sum of a combination over the innermost index of a cone, from its low + first to its high + last."""

    def __init__(self, summand: Combination, cone: Cone, first: int, last: int) -> None:
        super().__init__()
        self.summand, self.cone, self.first, self.last = summand, cone, first, last
        self.height: int = _height(summand) + 1
        self.name = f"S{len(totals_of(cone.frame)) + 1}"
        totals_of(cone.frame).append(self)

    @property
    def bounds(self) -> tuple[Affine, Affine]:
        return self.cone.low.plus(self.first), self.cone.high.plus(self.last)

    def moved(self, point: Point, cone: Cone) -> Combination:
        outer = point[: self.cone.level]
        low, high = (end.at(outer) for end in self.bounds)
        return summed(lambda k, own: moved(self.summand, (*outer, k), own), low, high, cone)

    def shown(self, frame: Frame) -> sp.Expr:
        """By its name."""
        return sp.Function(self.name)(*frame.indices[: self.cone.level])


class Certificate(NamedTuple):
    """On the cone, summand = Σ c·(summand of the total) + G(k + 1) - G(k), for k from `low` to `high`."""

    cone: Cone
    summand: Combination
    weights: dict[Total, Element]
    antidifference: Combination
    low: Affine
    high: Affine


def totals_of(frame: Frame) -> list[Total]:
    return frame.memo(Total, list[Total])


def certificates_of(frame: Frame) -> list[Certificate]:
    return frame.memo(Certificate, list[Certificate])


class _Space:
    """The sums over one cone. The summands of the `_basis` are independent modulo differences."""

    def __init__(self, cone: Cone, outer: Cone) -> None:
        self._cone, self._outer, self._frame = cone, outer, cone.frame
        self._basis: list[Total] = []

    def total(self, term: TermAt, first: int, last: int) -> Combination:
        cone, outer = self._cone, self._outer
        summand = term(cone.indices[-1], cone)
        reductions = [self._reduced(part) for part in self._independent_parts(summand)]
        antidifference = added(g for _, g in reductions)
        weighted = [pair for pairs, _ in reductions for pair in pairs]
        self._verify(summand, weighted, antidifference)
        old = [own for own, _ in weighted if isinstance(own, Total)]
        begin, end = cone.margins(max([first, *(t.first for t in old)]), min([last, *(t.last for t in old)]))
        weights = {own if isinstance(own, Total) else self._new(own, begin, end): c for own, c in weighted}
        low, high = cone.low.plus(begin), cone.high.plus(end)

        def on_face(combination: Combination, k: Affine) -> Combination:
            return moved(combination, (*outer.indices, k), outer)

        def near_the_ends(first: int, last: int) -> list[Affine]:
            require_within("dispersion", begin - first + last - end, "the number of terms near the bounds")
            return [*map(cone.low.plus, range(first, begin)), *map(cone.high.plus, range(end + 1, last + 1))]

        parts = [term(k, outer) for k in near_the_ends(first, last)]
        parts += [on_face(antidifference, high.plus(1)), scaled(on_face(antidifference, low), -1)]
        for own, c in weights.items():
            surplus = added(on_face(own.summand, k) for k in near_the_ends(own.first, own.last))
            parts += [scaled(of_atom(own, self._frame), c), scaled(surplus, -c)]
        if summand:
            certificates_of(self._frame).append(Certificate(cone, summand, weights, antidifference, low, high))
        return added(parts)

    def _new(self, summand: Combination, first: int, last: int) -> Total:
        require_within("order", len(self._basis), "the order of the recurrence of the sum")
        self._basis.append(Total(summand, self._cone, first, last))
        return self._basis[-1]

    def _verify(
        self, summand: Combination, weighted: list[tuple[Total | Combination, Element]], g: Combination
    ) -> None:
        """Evaluating each part in the cone also tells the cone where they all have values."""
        cone = self._cone
        parts = [moved(g, cone.shifted(), cone), scaled(moved(g, cone.indices, cone), -1), scaled(summand, -1)]
        for own, c in weighted:
            cone.require_nonzero(c.denominator)
            parts.append(scaled(moved(_summand_of(own), cone.indices, cone), c))
        if added(parts):
            raise VerificationError("the certificate does not satisfy its equation")

    def _reach(self, combination: Combination) -> set[Monomial]:
        return set(closure(combination, self._cone))

    def _independent_parts(self, summand: Combination) -> list[Combination]:
        """Parts that share no monomial with each other, also after shifts and by way of the basis."""
        groups: list[tuple[set[Monomial], Combination]] = []
        pieces = [(self._reach(own.summand), Combination()) for own in self._basis]
        for reach, part in (*pieces, *((self._reach({m: c}), {m: c}) for m, c in summand.items())):
            met = [group for group in groups if group[0] & reach]
            groups = [group for group in groups if not group[0] & reach]
            groups.append((reach.union(*(own for own, _ in met)), added([*(own for _, own in met), part])))
        return [part for _, part in groups if part]

    def _relatives(self, summand: Combination) -> list[Total]:
        """Deeper nests are left out. Their values on a face are sums like this one, so the work would never end."""
        reach, found = self._reach(summand), set[Total]()
        shallow = [own for own in self._basis if own.height <= _height(summand) + 1]
        while new := [own for own in shallow if own not in found and self._reach(own.summand) & reach]:
            found.update(new)
            reach.update(*(self._reach(own.summand) for own in new))
        return [own for own in self._basis if own in found]

    def _reduced(self, summand: Combination) -> tuple[list[tuple[Total | Combination, Element]], Combination]:
        """The weights of old totals and of new summands, and the antidifference of the rest."""
        old = self._relatives(summand)
        for offers in self._offers(summand):
            columns: list[Total | Combination] = [*old, *offers]
            if (found := self._relation([summand, *map(_summand_of, reversed(columns))])) is not None:
                weights, antidifference = found
                return [(own, -c) for own, c in zip(columns, reversed(weights), strict=True) if c], antidifference
        return [(summand, self._frame.ring.one)], {}

    def _offers(self, summand: Combination) -> Iterator[list[Combination]]:
        """New summands for the basis. For the outermost sum, the summand itself is the best.

        For an inner one, powers of k and partial fractions are. The relations among shifts would have apparent
        singularities, and those cross the range of the outer sum.
        """
        yield []
        level, frame = self._cone.level, self._frame
        if level == 1:
            return
        k, monomials = frame.ring.generators[level], list(closure(summand, self._cone))[::-1]
        poles = [
            {monomial: k**i / prime**order}
            for monomial, c in summand.items()
            for prime in frame.primes(c.denominator)
            for order in range(1, 1 - valuation(c, prime))
            for i in range(prime.degree(level))
        ]
        for degree in count():
            powers = [{monomial: k**i} for i in range(degree + 1) for monomial in monomials]
            yield powers + poles * bool(degree)

    def _relation(self, summands: list[Combination]) -> tuple[list[Element], Combination] | None:
        """(c, G) with summands[0] + Σ c_i·summands[i] = G(k + 1) - G(k), where later summands are preferred."""
        ring, axis = self._frame.ring, self._frame.axis(self._cone.level)
        rules = closure((monomial for summand in summands for monomial in summand), self._cone)
        place = {monomial: i for i, monomial in enumerate(rules)}
        matrix, rows = (
            [{place[m]: axis(c) for m, c in own.items()} for own in part] for part in (rules.values(), summands)
        )
        width, solutions = len(summands), coupled_combinations(axis.field, axis.ring, matrix, rows)
        vectors = (sparse(weights) | {width + i: c for i, c in g.items()} for weights, g in solutions)
        if (row := echelon(vectors, width, ordered=True).rows.get(0)) is None:
            return None
        entries = {column: by_name(axis.ring(c), ring) for column, c in row.items()}
        antidifference = {m: entries[width + i] for m, i in place.items() if width + i in entries}
        return [entries.get(i, ring.zero) for i in range(1, width)], antidifference


def _height(combination: Combination) -> int:
    """How deep the sums in it are nested."""
    return max((a.height for monomial in combination for a, _ in monomial.atoms if isinstance(a, Total)), default=0)


def _summand_of(own: Total | Combination) -> Combination:
    return own.summand if isinstance(own, Total) else own
