"""Right factors of a scalar problem by the Beke-Bronstein method, and factoring built on them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import chain
from math import comb
from typing import NamedTuple

from hypframe.algebra import Element, Ring, adjoin_root, factor
from hypframe.algebra.difference import ore
from hypframe.algebra.number_fields.extensions import conjugate_rings, minimal_polynomial
from hypframe.algebra.polynomials.unknowns import moved, with_variables
from hypframe.base.errors import UndecidedError
from hypframe.core.candidate import Candidate
from hypframe.core.engine import Engine
from hypframe.core.field import DifferenceField
from hypframe.core.monitor import Monitor
from hypframe.core.problem import Problem
from hypframe.core.spaces import TypeSpace
from hypframe.operators.factors.eigenring import Eigenring
from hypframe.operators.factors.exterior import ExteriorPower
from hypframe.operators.factors.pluecker import Piece, pieces
from hypframe.solvers.closure import NewTypes, solve, splitting_fields
from hypframe.solvers.parts import SolverLike, StrategyLike, engine_for


class Progress(NamedTuple):
    """Where a search for factors stands: sent at the start of each order, and for each candidate.

    Attributes:
        operator_order: The order of the operator that is being searched.
        factor_order: The order of the factors that are sought.
        dimension: The dimension of the system that is solved for them.
        candidates: The candidates that have been built so far.
    """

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
    strategy: StrategyLike = "auto"
    solver: SolverLike | None = None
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
                # The first exterior power is the companion system, whose solutions are (y, τy, τ²y, ...).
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
            splits_by_roots = closure and len(current) > 2 and _is_irreducible_polynomial(current)
            right = None if splits_by_roots else self.proper_factor(current, closure)
            if right is None:
                done.append(current)
            else:
                ring = right[-1].ring
                waiting += [ore.divide([ring(a) for a in current], right)[0], right]
        return _with_primitive_tail(done[::-1], closure)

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
        # With one more variable for τ, a monic factor is one polynomial, which serves as its signature.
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
                has_grown = len(space) > dimensions.get(key, 0)
                if has_grown:
                    dimensions[key] = len(space)
                for piece in pieces(exterior, space.ratio, space.vectors, closure=True):
                    # A family is told apart by the space that it lies in, a single factor by its coefficients.
                    is_unseen = has_grown if piece.free else is_new(piece)
                    if is_unseen:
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


def _is_irreducible_polynomial(operator: ore.Ore) -> bool:
    """Whether the operator has constant coefficients, and is irreducible as a commutative polynomial."""
    if not _has_constant_coefficients(operator):
        return False
    (prime, _), *_ = factor(operator[-1].ring.polynomial(ore.monic(operator)))
    return prime.degree() == len(operator) - 1


def _with_primitive_tail(factors: list[ore.Ore], closure: bool) -> list[ore.Ore]:
    """The same product, with each factor's content passed on to its left neighbour.

    With `closure`, those with constant coefficients are split into linear factors on the way.
    """
    backwards: list[ore.Ore] = []
    content = factors[-1][-1].ring.one
    for operator in reversed(factors):
        if closure and len(operator) > 2 and _has_constant_coefficients(operator):
            linear, content = _linear_factors(operator, content)
            backwards += linear
        else:
            whole = ore.multiply(operator, [content])
            backwards.append(ore.primitive(whole))
            content = whole[-1] / backwards[-1][-1]
    ring = backwards[-1][-1].ring
    backwards[-1] = [a * ring(content) for a in backwards[-1]]
    return backwards[::-1]


def _linear_factors(operator: ore.Ore, content: Element) -> tuple[list[ore.Ore], Element]:
    """operator·content as a new content times linear factors, which are listed from the right.

    (τ - r)·c = g·((τc/g)·τ - r·c/g), where g = gcd(c, τc) is free of r. So each root stays in its own field.
    """
    base = operator[-1].ring
    root, content, factors = adjoin_root(base.polynomial(ore.monic(operator))), base(content), []
    for ring in reversed(conjugate_rings(root.ring, base)):
        lower, upper = ore.primitive([content, content.shift()])
        factors.append([ring.adopt(-root * lower), ring.adopt(root.ring(upper))])
        content /= lower
    return factors, content * operator[-1]
