"""The p-curvature as a source of linear equations for the local types.

Modulo p, τ has a finite order k, and the norm of a solution's ratio is an eigenvalue of M_k.
Factoring each eigenvalue gives equations that construct the possible types. Rational singularities of the shift
all collapse modulo p, unless p divides their denominators; then the same argument runs in a coordinate that
separates them. In several variables it runs along each axis, where only one variable needs a small order, and on
a line across all of them.

Reference: T. Cluzeau and M. van Hoeij, Computing hypergeometric solutions of linear recurrence
equations, AAECC 17 (2006).
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from hypframe.algebra import Element, Rational, Ring
from hypframe.algebra.linear.matrices import Echelon, Row, echelon, sparse
from hypframe.algebra.linear.pencils import cyclic_operator
from hypframe.algebra.modular.curvature import Curvature, Disc, Divisor, Line
from hypframe.algebra.modular.cycles import has_cycles
from hypframe.algebra.modular.places import CurvaturePlace, affine_places, place_reduction
from hypframe.algebra.modular.reductions import Reduction, Unlucky, require_primes
from hypframe.algebra.polynomials.combinatorics import selections, upper_edges
from hypframe.algebra.polynomials.fractions import common_denominator
from hypframe.base.errors import InputError
from hypframe.core.difference_ring import DifferenceRing
from hypframe.core.expansion import Constraint
from hypframe.core.local.axes import CoordinateAxis, axes
from hypframe.core.orbits import Orbit
from hypframe.core.problem import Problem, shows_all_singularities
from hypframe.core.sieve import Alternatives
from hypframe.strategies.cut import Cut

_LARGEST_UNCOUPLED = 6

# Rough costs in microseconds.
LEAST_CURVATURE_COST = 1500
_NORM = 40
_STEPS_PER_NORM = 4
_ENTRY = 150
_ZOOMED_ENTRY = 1000
_UNCOUPLING = 40
_PRODUCT = 2
_TERMS_PER_MICROSECOND = 200
_FACTORING = 10


@dataclass(frozen=True)
class PCurvature(Cut):
    """Conditions from the p-curvature. It gives none unless τ(v) = a·v + b for each variable v.

    The field names the primes. For a q-shift, they are those modulo which q is a root of unity of small order.
    In several variables, each axis has primes of its own as well: there the other variables are at infinity or at
    their fixed points.

    A prime at which the reduced matrix is undefined or singular is bad, and is passed over. So is one modulo which
    τ degenerates, or has a very long period.

    Attributes:
        primes: The number of good primes to use on each axis and across them, or the primes themselves.
    """

    primes: int | tuple[int, ...] = 4

    def __post_init__(self) -> None:
        if not isinstance(self.primes, int):
            require_primes(self.primes)
        elif self.primes < 0:
            raise InputError(f"the number of primes cannot be {self.primes}")

    def conditions(self, problem: Problem, orbits: Sequence[Orbit]) -> Iterator[Alternatives]:
        """One condition for each good prime, computed only when it is asked for.

        It says that the local types g_i of `orbits` give the divisor of an eigenvalue of the p-curvature:
        Σ g_i·div(norm of orbit i) = div(eigenvalue). Each possible eigenvalue is one alternative.
        """
        given, number = (None, self.primes) if isinstance(self.primes, int) else (self.primes, None)
        for view in curvature_views(problem, orbits):
            conditions = (view.condition(curvature) for curvature in view.curvatures(given))
            yield from islice((condition for condition in conditions if condition is not None), number)


class CurvatureView:
    """A problem on one axis, or as a whole, for the curvature at one place after another."""

    def __init__(self, problem: Problem, axis: CoordinateAxis, orbits: Sequence[Orbit]) -> None:
        self._axis = axis
        self._power = problem.as_exterior_power()[1]
        self._spans: list[Echelon] = []
        self._known_norms: dict[Curvature, list[Divisor]] = {}
        self.traces = [axis.trace(orbit.representative) for orbit in orbits]

    def curvatures(self, primes: Iterable[int] | None = None) -> Iterator[Curvature]:
        """At the given primes, or else at the places that the field names."""
        axis = self._axis
        traces = [trace for _, trace in self.traces if not trace.is_constant()]
        places = _named_places(axis.field, axis.ring, traces) if primes is None else map(CurvaturePlace, primes)
        for reduction, place in _with_reductions(axis.ring, places if axis.serves(self._power) else ()):
            with suppress(Unlucky):
                yield Disc(reduction, place.centre, place.zoom) if has_cycles(axis.ring) else Line(reduction)

    def condition(self, curvature: Curvature) -> Alternatives | None:
        """One alternative for each possible eigenvalue; None at a bad place."""
        try:
            norms = self._norms(curvature)
            spectrum = [
                (count, _with_degrees(divisor, degrees, count))
                for degrees, face in self._axis.faces
                for count, divisor in _spectrum(face, curvature, self._power)
            ]
        except Unlucky:
            return None
        self._spans.append(echelon(_forms(norms), len(norms)))
        return list(dict.fromkeys(_equations(norms, eigenvalue) for eigenvalue in _eigenvalues(spectrum, self._power)))

    def is_promising(self, curvature: Curvature) -> bool:
        """Whether the place tells orbits apart in a way that no single earlier `condition` did."""
        try:
            forms = _forms(self._norms(curvature))
        except Unlucky:
            return False
        return all(any(map(span.reduce, forms)) for span in self._spans)

    def norm_cost(self, curvature: Curvature) -> float:
        """Of `is_promising`, in microseconds."""
        return _NORM * len(self.traces) * (1 + curvature.period / curvature.stride + curvature.period / _STEPS_PER_NORM)

    def cost(self, curvature: Curvature) -> float:
        """Of `condition`, in microseconds: the product along a period, its characteristic polynomial, its factors."""
        total = LEAST_CURVATURE_COST + self.norm_cost(curvature)
        for _, face in self._axis.faces:
            entries = [*face.leads, *(entry for row in face.rows for entry in row.values())]
            size = face.dimension
            length = size * curvature.period * max(sum(entry.degrees()) for entry in entries)
            products = size**4 / 4 + curvature.period * size * (len(entries) + size)
            total += len(entries) * (_ZOOMED_ENTRY if curvature.is_zoomed else _ENTRY)
            total += _UNCOUPLING * face.size**4 * (curvature.is_zoomed and 1 < face.size <= _LARGEST_UNCOUPLED)
            total += products * (_PRODUCT + length / _TERMS_PER_MICROSECOND)
            total += _FACTORING * size * length / curvature.stride
        return total

    def apart(self, curvature: Curvature) -> dict[int, Divisor]:
        """The positions of the orbits whose roots stay apart from each other and from the rest, with their norms."""
        try:
            norms = [curvature.norm_divisor(curvature.reduction.polynomial(trace)) for _, trace in self.traces]
        except Unlucky:
            return {}
        everywhere = sum(norms, Counter[tuple[int, ...]]())

        def are_apart(norm: Divisor, trace: Element) -> bool:
            has_all_roots = sum(len(factor) - 1 for factor in norm) == trace.degree()  # a factor is its coefficients
            return has_all_roots and all(everywhere[factor] == 1 for factor in norm)

        return {i: norm for i, norm in enumerate(norms) if norm and are_apart(norm, self.traces[i][1])}

    def unsplit(self, curvature: Curvature, apart: Mapping[int, Divisor]) -> list[int]:
        """Those of `apart` at whose conjugate roots every solution over the closure has one local type.

        Its ratio's norm is an eigenvalue of the curvature. If all eigenvalues are defined over F_p, and have one
        exponent at all roots of such an orbit, so has the solution.
        """
        image, spectrum = curvature.reduction.polynomial, []
        try:
            for _, face in self._axis.faces:
                denominator = _common_denominator(face)
                rows = [{j: image(entry * denominator) for j, entry in row.items()} for row in face.matrix]
                spectrum += curvature.spectrum(rows, image(denominator), is_absolute=True)
        except Unlucky:
            return []
        eigenvalues = list(_eigenvalues(spectrum, self._power))
        return [i for i, norm in apart.items() if all(len({own[f] for f in norm}) == 1 for own in eigenvalues)]

    def _norms(self, curvature: Curvature) -> list[Divisor]:
        if curvature not in self._known_norms:
            self._known_norms[curvature] = [
                _with_degrees(curvature.norm_divisor(curvature.reduce(trace.numerator)[1]), degrees, 1)
                for degrees, trace in self.traces
            ]
        return self._known_norms[curvature]


def curvature_views(problem: Problem, orbits: Sequence[Orbit], across: bool = True) -> list[CurvatureView]:
    """One for each axis on which an orbit leaves a trace. With `across`, last the one in all variables."""
    if not (axes(problem) and shows_all_singularities(problem)):
        return []
    whole = [CoordinateAxis(problem, 0, ())] if across and len(problem.ring.variables) > 1 else []
    views = (CurvatureView(problem, axis, orbits) for axis in (*axes(problem), *whole))
    return [view for view in views if not all(trace.is_constant() for _, trace in view.traces)]


def curvature_reductions(problem: Problem) -> Iterator[tuple[Reduction, CurvaturePlace]]:
    """For a problem in one variable, the places that the field names, each with its reduction."""
    places = _named_places(problem.field, problem.ring, []) if has_cycles(problem.ring) else ()
    return _with_reductions(problem.ring, places)


def possibly_split(problem: Problem, orbits: Sequence[Orbit], places: int, spared: int = 1) -> list[Orbit]:
    """Those of `orbits` at whose conjugate roots a solution over the closure may have different local types.

    Each axis gets at most that many `places`. The search stops once only `spared` orbits are left.
    """
    doubtful = {problem.orbits.index(orbit): orbit for orbit in orbits}
    for view in curvature_views(problem, problem.orbits, across=False):
        left = places
        for curvature in (c for c in view.curvatures() if not c.is_zoomed):
            if not left or len(doubtful) <= spared or all(view.traces[i][1].is_constant() for i in doubtful):
                break
            if apart := {i: norm for i, norm in view.apart(curvature).items() if i in doubtful}:
                left -= 1
                for position in view.unsplit(curvature, apart):
                    del doubtful[position]
    return list(doubtful.values())


def _named_places(field: DifferenceRing, ring: Ring, primes: Sequence[Element]) -> Iterable[CurvaturePlace]:
    offers = getattr(field, "curvature_places", affine_places)  # a field need not subclass its protocol
    places: Iterable[CurvaturePlace] = offers(ring, primes)
    return places


def _with_reductions(ring: Ring, places: Iterable[CurvaturePlace]) -> Iterator[tuple[Reduction, CurvaturePlace]]:
    for place in places:
        require_primes([place.prime])
        if (reduction := place_reduction(ring, place)) is not None:
            yield reduction, place


def _with_degrees(divisor: Divisor, degrees: Sequence[int], count: int) -> Divisor:
    """The degrees at the places of an axis add up as exponents do. Their keys are no polynomials modulo p."""
    extended = divisor.copy()
    extended.update({(-1, level): count * degree for level, degree in enumerate(degrees)})
    return extended


def _common_denominator(problem: Problem) -> Element:
    return common_denominator((e for row in problem.matrix for e in row.values()), problem.ring)


def _eigenvalues(spectrum: Sequence[tuple[int, Divisor]], power: int) -> Iterator[Divisor]:
    """The divisors of the products of `power` eigenvalues that are made of whole sets of conjugates."""
    degrees = [degree for degree, _ in spectrum]
    for taken in selections(degrees, [1] * len(spectrum), power):
        eigenvalue: Divisor = Counter()
        for is_taken, (_, divisor) in zip(taken, spectrum, strict=True):
            if is_taken:
                eigenvalue.update(divisor)
        yield eigenvalue


def _forms(norms: Sequence[Divisor]) -> list[Row]:
    """The left sides of `_equations`."""
    weights = {tuple(norm[key] for norm in norms) for divisor in norms for key in divisor}
    return [sparse(map(Rational, row)) for row in weights]


def _equations(norms: Sequence[Divisor], eigenvalue: Divisor) -> tuple[Constraint, ...]:
    """Σ g_i·norms[i] = eigenvalue, as one equation for each irreducible polynomial that occurs."""
    irreducibles = sorted({key for divisor in (eigenvalue, *norms) for key in divisor})
    return tuple(Constraint(tuple(norm[key] for norm in norms), (eigenvalue[key],)) for key in irreducibles)


def _spectrum(problem: Problem, curvature: Curvature, power: int) -> list[tuple[int, Divisor]]:
    """`Curvature.spectrum` of the problem. A power of p is a constant factor, and changes no divisor."""
    if problem.size == 1:
        return _operator_spectrum(problem.coefficients, curvature, power)
    denominator = _common_denominator(problem)
    rows = [{j: curvature.reduce(entry * denominator) for j, entry in row.items()} for row in problem.matrix]
    least = min(order for row in rows for order, _ in row.values())
    try:
        leading = [{j: image for j, (order, image) in row.items() if order == least} for row in rows]
        return curvature.spectrum(leading, curvature.reduce(denominator)[1])
    except Unlucky:
        # A polynomial gauge change makes every zoomed disc bad, but no disc is bad for an operator.
        if not curvature.is_zoomed or problem.size > _LARGEST_UNCOUPLED:
            raise
        operator = problem.memo(cyclic_operator, lambda: cyclic_operator(problem.matrix, problem.ring))
        if operator is None:
            raise
        return _operator_spectrum(operator, curvature, power)


def _operator_spectrum(coefficients: Sequence[Element], curvature: Curvature, power: int) -> list[tuple[int, Divisor]]:
    """A right factor reduces edge by edge along the p-adic Newton polygon."""
    reduced = {k: curvature.reduce(a) for k, a in enumerate(coefficients) if a}
    spectrum = []
    for start, end, (drop,), powers in upper_edges({k: (-order,) for k, (order, _) in reduced.items()}):
        length = end - start
        if drop % length == 0:
            # The companion matrix of the edge's operator, times its leading coefficient.
            lead = reduced[end][1]
            upper_rows = [{column: lead} for column in range(1, length)]
            last_row = {k - start: -reduced[k][1] for k in powers[:-1]}
            spectrum += curvature.spectrum([*upper_rows, last_row], lead)
        elif power > 1:
            # A fractional slope belongs to no factor of order 1, but may to one of higher order.
            raise Unlucky
    return spectrum
