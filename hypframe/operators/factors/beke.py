"""Right factors of a scalar problem by the Beke-Bronstein method, and factoring built on them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain
from math import comb

from hypframe.algebra import Element, Ring, factor
from hypframe.algebra.difference import ore
from hypframe.algebra.number_fields.extensions import minimal_polynomial
from hypframe.algebra.polynomials.unknowns import moved, with_variables
from hypframe.base.errors import LimitError, UndecidedError
from hypframe.core.coordinates import ChangesVariable
from hypframe.core.engine import Engine
from hypframe.core.field import DifferenceField
from hypframe.core.monitor import Monitor
from hypframe.core.problem import Problem, term_count
from hypframe.core.spaces import TypeSpace
from hypframe.operators.factors.contents import has_constant_coefficients, with_primitive_tail
from hypframe.operators.factors.eigenring import Eigenring
from hypframe.operators.factors.exterior import ExteriorPower
from hypframe.operators.factors.norton import norton_test
from hypframe.operators.factors.orders import possible_orders
from hypframe.operators.factors.peeling import peeled
from hypframe.operators.factors.pluecker import FactorPiece, pieces
from hypframe.solvers.closure import NewTypes, solve, splitting_fields
from hypframe.solvers.parts import ExpansionLike, SolverLike, StrategyLike, engine_for
from hypframe.solvers.specialisation import specialised

_LARGE_ORDER = 6  # below it, the exterior powers cost less than the tests that would spare them
_MANY_TERMS = 200
_SMALL_POWER = 70  # dimension


class Unfinished(Exception):  # noqa: N818
    """A factorisation stopped at `cause`. The product of `factors` is still the operator."""

    def __init__(self, cause: UndecidedError | LimitError, factors: list[ore.Ore]) -> None:
        super().__init__()
        self.cause = cause
        self.factors = factors


@dataclass(frozen=True)
class FactorSearch:
    """The choices that all steps of one factorisation share."""

    field: DifferenceField
    strategy: StrategyLike = "auto"
    solver: SolverLike | None = None
    expansion: ExpansionLike | None = None
    monitor: Monitor | None = None

    def problem(self, operator: ore.Ore) -> Problem:
        return Problem.from_coefficients(self.field, operator)

    def spaces(self, source: Problem, order: int) -> tuple[ExteriorPower, list[TypeSpace]]:
        """The exterior power, and those of its solutions over the constants that may be factors."""
        exterior, engine = ExteriorPower(source, order), self._engine()
        if isinstance(self.field, ChangesVariable):
            return exterior, solve(engine, exterior, False)
        engine = replace(engine, expansion=engine.expansion.exterior())
        return exterior, engine.solve(exterior, engine.expansion.exponents(exterior, closure=False))

    def pieces(self, source: Problem, order: int, closure: bool) -> Iterator[FactorPiece]:
        """All right factors of an order strictly between 0 and that of the operator."""
        if order == 1:
            for space in solve(self._engine(), source, closure):
                # The first exterior power is the companion system, whose solutions are (y, τy, τ²y, ...).
                scales = space.problem.multipliers(space.ratio)
                vectors = [[y.shift(k) * scales[k] for k in range(source.order)] for (y,) in space.vectors]
                yield from pieces(ExteriorPower(space.problem, 1), space.ratio, vectors, closure)
        elif closure:
            yield from self._absolute_pieces(source, order)
        elif _is_quick(source, order) or order in self.cheap_orders(source):
            exterior, spaces = self.spaces(source, order)
            yield from (piece for space in spaces for piece in pieces(exterior, space.ratio, space.vectors, closure))

    def proper_factor(self, operator: ore.Ore, closure: bool) -> ore.Ore | None:
        """Some proper right factor, or None if it is proved that there is none."""
        order = len(operator) - 1
        if order < 2:
            return None
        if not operator[0]:
            return [operator[0], operator[-1].ring.one]
        source = self.problem(operator)
        if has_constant_coefficients(operator):
            # Repeated factors come in families; the commutative factor is the member that users expect.
            (prime, _), *_ = factor(source.ring.polynomial(ore.monic(operator)))
            if prime.degree() < order:
                return ore.primitive([source.ring(c) for c in prime.coefficients()])
        found = self._rational_factor(source, closure)
        return found or (Eigenring(source).algebraic_factor() if closure else None)

    def factorisation(self, operator: ore.Ore, closure: bool) -> list[ore.Ore]:
        """Irreducible factors whose product is the operator."""
        waiting, done, ring = [operator], list[ore.Ore](), operator[-1].ring
        while waiting:
            current = [ring(a) for a in waiting.pop()]
            splits_by_roots = closure and len(current) > 2 and _is_irreducible_polynomial(current)
            try:
                linear = self._peeled(current)
                right = None if linear or splits_by_roots else self.proper_factor(current, closure)
            except (UndecidedError, LimitError) as error:
                raise Unfinished(error, with_primitive_tail([*waiting, current, *done[::-1]], False)) from None
            if linear:
                waiting.append(linear[0])
                done += reversed(linear[1:])
            elif right is None:
                done.append(current)
            else:
                ring = right[-1].ring
                waiting += [ore.divide([ring(a) for a in current], right)[0], right]
        return with_primitive_tail(done[::-1], closure)

    def _peeled(self, operator: ore.Ore) -> list[ore.Ore]:
        """For a long operator over Q, a product with at least one factor of order 1 at its right end; or nothing."""
        if len(operator) <= _LARGE_ORDER or not operator[0] or not operator[0].ring.is_rational:
            return []
        if isinstance(self.field, ChangesVariable):
            return []
        source = self.problem(operator)
        if not source.is_affine or term_count(source) <= _MANY_TERMS or 1 not in self.cheap_orders(source):
            return []
        quotient, linear = peeled(source, self._engine())
        first, *rest = [quotient, *reversed(linear)] if len(quotient) > 1 else reversed(linear)
        return [[a * operator[-1] for a in first], *rest] if linear else []

    def _engine(self) -> Engine:
        return engine_for(self.field, self.strategy, self.solver, self.expansion, self.monitor)

    def cheap_orders(self, source: Problem) -> list[int]:
        """The orders that no cheap test excludes, by the dimension of their exterior powers."""
        is_large = source.order >= _LARGE_ORDER or (source.order > 3 and term_count(source) > _MANY_TERMS)
        orders = source.memo(possible_orders, lambda: possible_orders(source)) if is_large else range(1, source.order)
        return sorted(sorted(orders), key=lambda m: comb(source.order, m))

    def _some_factor(self, source: Problem, orders: Iterable[int], closure: bool) -> ore.Ore | None:
        """A right factor of one of these orders; if a family is undecided and `closure` allows, an algebraic one."""
        doubt = None
        for order in orders:
            for piece in self.pieces(source, order, closure=False):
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
        return None

    def _rational_factor(self, source: Problem, closure: bool) -> ore.Ore | None:
        """Peel the order 1 from either side first. The orders between need large exterior powers, or Norton's test."""
        orders = self.cheap_orders(source)
        if source.order < _LARGE_ORDER:
            return self._some_factor(source, orders, closure)
        outer = [m for m in orders if m in (1, source.order - 1)]
        if found := self._some_factor(source, outer, closure):
            return found
        inner = [m for m in orders if m not in outer]
        special = specialised(source) if inner else None
        if inner and special is not None:
            # A factor of the specialised operator says nothing, but an order that it lacks is excluded.
            with suppress(LimitError):  # a special value can put singularities far apart
                finding = norton_test(special, inner)
                inner = inner if finding.factor else finding.orders
        elif inner:
            found, inner = norton_test(source, inner)
        return found or self._some_factor(source, inner, closure)

    def _absolute_pieces(self, source: Problem, order: int) -> Iterator[FactorPiece]:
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

        def is_new(piece: FactorPiece) -> bool:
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

    def _finished_factorisation(self, operator: ore.Ore) -> list[ore.Ore]:
        try:
            return self.factorisation(operator, closure=True)
        except Unfinished as stop:
            raise stop.cause from None

    def _splitting_polynomials(self, source: Problem) -> Iterator[Element]:
        """The type of a right factor is a product of types of absolute factors, so sets of these roots fix it."""
        try:
            irreducibles = self.factorisation(source.coefficients, closure=False)
        except Unfinished as stop:
            if isinstance(stop.cause, LimitError):
                raise stop.cause from None
            parts = self._finished_factorisation(source.coefficients)
            for ring in {part[-1].ring for part in parts}:
                yield source.ring.polynomial(minimal_polynomial(sum(ring.leading_generators, ring.zero), source.ring))
            return
        yield from (Eigenring(self.problem(part)).centre_polynomial() for part in irreducibles if len(part) > 2)


def _is_irreducible_polynomial(operator: ore.Ore) -> bool:
    """Whether the operator has constant coefficients, and is irreducible as a commutative polynomial."""
    if not has_constant_coefficients(operator):
        return False
    (prime, _), *_ = factor(operator[-1].ring.polynomial(ore.monic(operator)))
    return prime.degree() == len(operator) - 1


def _is_quick(source: Problem, order: int) -> bool:
    """Whether this one exterior power costs less than the curvature that might exclude it."""
    return source.ring.is_plain and term_count(source) <= _MANY_TERMS and comb(source.order, order) <= _SMALL_POWER
