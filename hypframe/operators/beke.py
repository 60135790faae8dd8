"""Right factors of a scalar problem by the Beke-Bronstein method, and factoring built on them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import chain
from math import comb
from typing import Any, NamedTuple

from hypframe.algebra import Element, Ring, adjoin_root, factor
from hypframe.algebra.extensions import conjugate_rings, minimal_polynomial
from hypframe.algebra.unknowns import moved, with_variables
from hypframe.closure import NewTypes, solve, splitting_fields
from hypframe.engine import Engine
from hypframe.errors import UndecidedError
from hypframe.monitor import Monitor
from hypframe.operators import ore
from hypframe.operators.eigenring import Eigenring
from hypframe.operators.exterior import ExteriorPower
from hypframe.operators.pluecker import Piece, pieces
from hypframe.parts import engine_for
from hypframe.problem import Problem
from hypframe.protocols import Candidate, DifferenceField
from hypframe.spaces import TypeSpace


class Progress(NamedTuple):
    """Where a search for factors stands: sent at the start of each order, and for each candidate."""

    operator_order: int
    factor_order: int
    dimension: int
    candidates: int


class _Reporter(Monitor):
    def __init__(self, callback: Callable[[Progress], None], start: Progress) -> None:
        super().__init__()
        self._callback = callback
        self._start = start
        callback(start)

    def built(self, problem: Problem, candidate: Candidate) -> None:
        super().built(problem, candidate)
        self._callback(self._start._replace(candidates=self.statistics.generated))


@dataclass(frozen=True)
class Search:
    """The choices that all steps of one factorisation share."""

    field: DifferenceField
    strategy: Any = "auto"
    solver: Any = None
    progress: Callable[[Progress], None] | None = None

    def problem(self, operator: ore.Ore) -> Problem:
        return Problem.from_coefficients(self.field, operator)

    def spaces(self, source: Problem, order: int) -> tuple[ExteriorPower, list[TypeSpace]]:
        """The exterior power, and those of its solutions over the constants that may be factors."""
        exterior, engine = ExteriorPower(source, order), self._engine(source, order)
        engine = replace(engine, expansion=engine.expansion.exterior())
        return exterior, engine.solve(exterior, engine.expansion.exponents(exterior, closure=False))

    def pieces(self, source: Problem, order: int, closure: bool) -> Iterator[Piece]:
        """All right factors of an order strictly between 0 and that of the operator."""
        if order == 1:
            for space in solve(self._engine(source, 1), source, closure):
                scales = space.problem.multipliers(space.ratio)
                vectors = [[y.shift(k) * scales[k] for k in range(source.order)] for (y,) in space.vectors]
                yield from pieces(ExteriorPower(space.problem, 1), space.ratio, vectors, closure)
        elif closure:
            yield from self._absolute_pieces(source, order)
        else:
            exterior, spaces = self.spaces(source, order)
            yield from (piece for space in spaces for piece in pieces(exterior, space.ratio, space.vectors, closure))

    def proper_factor(self, operator: ore.Ore, closure: bool) -> ore.Ore | None:
        """Some proper right factor, or None if it is proved that there is none."""
        order = len(operator) - 1
        if order < 2:
            return None
        if not operator[0]:
            return [operator[0], operator[-1].ring.one]
        source, doubt = self.problem(operator), None
        if _has_constant_coefficients(operator):
            # Repeated factors come in families; the commutative factor is the member that users expect.
            (prime, _), *_ = factor(source.ring.polynomial(ore.monic(operator)))
            if prime.degree() < order:
                return ore.primitive([source.ring(c) for c in prime.coefficients()])
        for factor_order in sorted(range(1, order), key=lambda m: comb(order, m)):
            for piece in self.pieces(source, factor_order, closure=False):
                if piece.landmarks:
                    return min(map(ore.primitive, piece.landmarks), key=lambda found: sum(a.size() for a in found))
                try:
                    return next(piece.factors())
                except UndecidedError as error:
                    if closure:
                        return next(replace(piece, closure=True).factors())
                    doubt = error
        if doubt is not None:
            raise doubt
        return Eigenring(source).algebraic_factor() if closure else None

    def factorisation(self, operator: ore.Ore, closure: bool) -> list[ore.Ore]:
        """Irreducible factors whose product is the operator."""
        waiting, done, ring = [operator], [], operator[-1].ring
        while waiting:
            current = [ring(a) for a in waiting.pop()]
            right = self.proper_factor(current, closure and not _has_constant_coefficients(current))
            if right is None:
                done.append(current)
            else:
                ring = right[-1].ring
                waiting += [ore.divide([ring(a) for a in current], right)[0], right]
        factors = _with_primitive_tail(done[::-1])
        return [part for whole in factors for part in _linear_factors(whole)] if closure else factors

    def _engine(self, source: Problem, order: int) -> Engine:
        start = Progress(source.order, order, comb(source.order, order), 0)
        return engine_for(
            self.field, self.strategy, self.solver, None, self.progress and _Reporter(self.progress, start)
        )

    def _absolute_pieces(self, source: Problem, order: int) -> Iterator[Piece]:
        """Search over each field that a set of absolute factors can have, and drop what comes up twice.

        A wider field can reveal more solutions of a type that is already known, because conjugate
        formal factors can have the same determinant.
        """
        base, polynomials = source.ring, list(self._splitting_polynomials(source))
        marked = with_variables(base, [*base.variables, ""])
        points, dimensions = NewTypes(marked), dict[tuple[Element, ...], int]()

        def primes_over(ring: Ring, _: int) -> list[Element]:
            return [prime for polynomial in polynomials for prime, _ in factor(ring(polynomial))]

        def is_new(piece: Piece) -> bool:
            monic = ore.monic(next(piece.factors()))
            ring = with_variables(monic[0].ring, marked.variables)
            return points.admits(ring.polynomial([moved(a, ring) for a in monic], len(base.variables)))

        for ring in chain([base], splitting_fields(base, primes_over, lambda: comb(source.order, order))):
            exterior, spaces = self.spaces(self.problem([ring(a) for a in source.coefficients]), order)
            for space in spaces:
                key = minimal_polynomial(space.ratio.value, base)
                if has_grown := len(space) > dimensions.get(key, 0):
                    dimensions[key] = len(space)
                for piece in pieces(exterior, space.ratio, space.vectors, closure=True):
                    if has_grown if piece.free else is_new(piece):
                        yield piece

    def _splitting_polynomials(self, source: Problem) -> Iterator[Element]:
        """The type of a right factor is a product of types of absolute factors, so sets of these roots fix it."""
        try:
            irreducibles = self.factorisation(source.coefficients, closure=False)
        except UndecidedError:
            parts = self.factorisation(source.coefficients, closure=True)
            for ring in {part[-1].ring for part in parts}:
                yield source.ring.polynomial(minimal_polynomial(sum(ring.leading_generators, ring.zero), source.ring))
            return
        yield from (Eigenring(self.problem(part)).centre_polynomial() for part in irreducibles if len(part) > 2)


def _has_constant_coefficients(operator: ore.Ore) -> bool:
    return all(a.is_constant() for a in ore.monic(operator))


def _linear_factors(operator: ore.Ore) -> list[ore.Ore]:
    """With constant coefficients the factors commute, so each root can stay in its own small field."""
    if len(operator) < 3 or not _has_constant_coefficients(operator):
        return [operator]
    base = operator[-1].ring
    root = adjoin_root(base.polynomial(ore.monic(operator)))
    first, *rest = ([-ring.adopt(root), ring.one] for ring in conjugate_rings(root.ring, base))
    return [[a * operator[-1] for a in first], *rest]


def _with_primitive_tail(factors: list[ore.Ore]) -> list[ore.Ore]:
    """Pass each factor's content on to its left neighbour."""
    for index in range(len(factors) - 1, 0, -1):
        primitive = ore.primitive(factors[index])
        factors[index - 1] = ore.multiply(factors[index - 1], [factors[index][-1] / primitive[-1]])
        factors[index] = primitive
    return factors
