"""Running the engine over every extension of the constants that a solution can need.

A type is defined over the field of its exponent, unless conjugate primes get different local
types. Its conjugates over that field are independent solutions with the same exponent, so the
multiplicity of the exponent bounds the degree of the further extension.
"""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Iterable, Iterator, Sequence

from hypframe.algebra import Element, Ring
from hypframe.algebra.number_fields.extensions import minimal_polynomial
from hypframe.algebra.number_fields.subfields import are_isomorphic, factor_fields, may_split
from hypframe.algebra.polynomials.fractions import product
from hypframe.base.errors import LimitError
from hypframe.core.coordinates import ChangesVariable
from hypframe.core.engine import Engine
from hypframe.core.expansion import Exponent
from hypframe.core.orbits import Orbit, Ratio
from hypframe.core.problem import Problem, term_count
from hypframe.core.spaces import TypeSpace
from hypframe.solvers.parts import engine_for
from hypframe.solvers.specialisation import specialised
from hypframe.solvers.transport import transported_spaces
from hypframe.strategies.automatic import Automatic, possible_types
from hypframe.strategies.p_curvature import possibly_split

_FEW_FIELDS = 2
_SMALL_DIMENSION = 6
_LARGEST_CURVATURE = 24
_MANY_TERMS = 300  # a smaller problem is solved with its parameters at about the cost of one specialisation


def solve(engine: Engine, problem: Problem, closure: bool) -> list[TypeSpace]:
    """The spaces of all types over the constants; with `closure`, one of each set of conjugates."""
    if isinstance(problem.field, ChangesVariable):
        return transported_spaces(solve, engine, problem, closure)
    engine.monitor.enter("BP2")
    if isinstance(engine.strategy, Automatic) and problem.ring.parameters:
        return _solve_specialised_first(engine, problem, closure)
    return _solve_exactly(engine, problem, engine.expansion.exponents(problem, closure), closure)


def _solve_exactly(engine: Engine, problem: Problem, exponents: Sequence[Exponent], closure: bool) -> list[TypeSpace]:
    spaces = engine.solve(problem, [e for e in exponents if e.constant.ring is problem.ring])
    for exponent in exponents if closure else ():
        spaces += _over_extensions(engine, problem, exponent, spaces)
    return spaces


def _solve_specialised_first(engine: Engine, problem: Problem, closure: bool) -> list[TypeSpace]:
    """Let one value of the parameters show that there is no solution, or none that needs an extension."""
    is_large = term_count(problem) > _MANY_TERMS
    special = _special_solutions(engine, problem, closure) if is_large else None
    if special is not None and not special[1]:
        return []
    exponents = engine.expansion.exponents(problem, False)
    spaces = engine.solve(problem, exponents)
    # Solutions over an extension come with a conjugate, so they need room for two.
    if not closure or problem.dimension - sum(map(len, spaces)) < 2:
        return spaces
    special = special if is_large else _special_solutions(engine, problem, closure)
    if special is not None and _bound_on_solutions(*special) - sum(map(len, spaces)) < 2:
        return spaces
    irrational = (e for e in engine.expansion.exponents(problem, True) if e.constant.ring is not problem.ring)
    for exponent in (*exponents, *irrational):
        spaces += _over_extensions(engine, problem, exponent, spaces)
    return spaces


def _special_solutions(
    engine: Engine, problem: Problem, closure: bool
) -> tuple[Sequence[Exponent], list[TypeSpace]] | None:
    """The exponents and the solutions at one value of the parameters; None if there is no good one."""
    special = specialised(problem) if engine.expansion == engine_for(problem.field).expansion else None
    if special is None:
        return None
    try:
        exponents = engine.expansion.exponents(special, closure)
        if not all(exponent.multiplicity for exponent in exponents):
            return None
        return exponents, _solve_exactly(engine_for(problem.field), special, exponents, closure)
    except LimitError:  # a special value can put singularities far apart
        return None


def _formal_count(exponents: Iterable[Exponent]) -> int:
    return sum((exponent.multiplicity or 0) * exponent.constant.ring.degree for exponent in exponents)


def _bound_on_solutions(exponents: Sequence[Exponent], spaces: Sequence[TypeSpace]) -> int:
    """From the special problem. Two solutions can merge into one and a logarithm, so exponents are counted."""
    has_solution = {(space.exponent.degrees, space.exponent.constant, space.exponent.index) for space in spaces}
    return _formal_count(e for e in exponents if (e.degrees, e.constant, e.index) in has_solution)


def _over_extensions(engine: Engine, problem: Problem, exponent: Exponent, known: list[TypeSpace]) -> list[TypeSpace]:
    """The types of one exponent that are not defined over the constants."""
    ring = exponent.constant.ring
    found: list[TypeSpace] = []

    # Dimensions are counted with all conjugates: a space over a field of degree d counts d times.
    def count(spaces: Iterable[TypeSpace]) -> int:
        return sum(len(space) * space.problem.ring.degree for space in spaces)

    multiplicity = exponent.multiplicity or problem.dimension
    left_in_system = problem.dimension * problem.ring.degree - count(known)
    left_in_exponent = multiplicity * ring.degree - count(s for s in known if s.exponent is exponent)

    def room() -> int:
        """How many more independent solutions this one exponent can have."""
        return (min(left_in_system, left_in_exponent) - count(found)) // ring.degree

    base = problem.over(ring) if room() else problem
    if base is not problem:
        found += engine.solve(base, [exponent])
    types = NewTypes(ring)
    for wider in _splitting_problems(base, room):
        # Each solution over the wider field brings [wider : ring] conjugates, which all need room.
        share = dataclasses.replace(exponent, multiplicity=room() * ring.degree // wider.ring.degree)
        found += engine.solve(wider, [share], types.is_new)
    return found


class NewTypes:
    """Admits each type once: over its own field of definition, and for one of its conjugates."""

    def __init__(self, base: Ring) -> None:
        self._base = base
        self._seen: dict[tuple[Element, ...], Element] = {}

    def is_new(self, ratio: Ratio) -> bool:
        """Whether to admit the ratio's type. Its signature is Π (monic representative)^(local type)."""
        ring = ratio.ring
        types = ratio.local_types().items()
        return self.admits(product((orbit.representative.monic() ** power for orbit, power in types), ring))

    def admits(self, signature: Element) -> bool:
        """`signature` determines the type, and conjugation acts on both alike."""
        key = minimal_polynomial(signature, self._base)
        degree_of_signature = (len(key) - 1) * self._base.degree
        if degree_of_signature < signature.ring.degree:  # it is defined over a smaller field
            return False
        first = self._seen.setdefault(key, signature)
        return first.ring is signature.ring and first == signature


def splitting_fields(
    base: Ring, primes_over: Callable[[Ring, int], Iterable[Element]], budget: Callable[[], int]
) -> Iterator[Ring]:
    """By rising degree, the extensions within `budget()` that factors of the given primes generate."""
    seen = [base]
    waiting = [base]
    while waiting:
        ring = waiting.pop(min(range(len(waiting)), key=lambda index: waiting[index].degree))
        if ring.degree > budget() * base.degree:
            return
        if ring is not base:
            yield ring
        further = budget() * base.degree // ring.degree  # the largest degree of an extension of `ring`
        if further <= 1:
            continue
        for prime in primes_over(ring, further):
            for wider in factor_fields(prime, further):
                if not any(are_isomorphic(wider, other, base) for other in seen):
                    seen.append(wider)
                    waiting.append(wider)


def _splitting_problems(base: Problem, budget: Callable[[], int]) -> Iterator[Problem]:
    """The problem over each field in which conjugate primes may get different local types."""

    def over(ring: Ring) -> Problem:
        return base.memo(("over", id(ring)), lambda: base.over(ring))

    def primes_over(ring: Ring, further: int) -> list[Element]:
        candidates = [orbit for orbit in over(ring).orbits if may_split(orbit.representative, further)]
        doubtful = _doubtful_orbits(base.origin, dict.fromkeys(orbit.origin for orbit in candidates))
        return [orbit.representative for orbit in candidates if orbit.origin in doubtful]

    return map(over, splitting_fields(base.ring, primes_over, budget))


def _doubtful_orbits(problem: Problem, orbits: Iterable[Orbit]) -> list[Orbit]:
    """Those at which conjugate primes may get different local types. They cannot where growth leaves only one."""
    varying = [orbit for orbit in orbits if len(possible_types(problem, orbit)) > 1]
    # For a small problem, the fields of a few orbits cost less than the curvature.
    spared = _FEW_FIELDS if problem.dimension <= _SMALL_DIMENSION else 0
    if len(varying) <= spared or problem.dimension > _LARGEST_CURVATURE:
        return varying
    return problem.memo((possibly_split, *varying), lambda: possibly_split(problem, varying, len(varying), spared // 2))
