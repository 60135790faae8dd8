"""Seeded problems with known answers, in any difference field.

The answers hold by construction, so tests, the conformance kit and benchmarks can all rely on them.
"""

from __future__ import annotations

import dataclasses
import random
from collections.abc import Callable, Sequence
from itertools import count

from hypframe.algebra import Element, Ring, roots
from hypframe.algebra.difference import ore
from hypframe.algebra.linear.matrices import add_multiple, identity, multiply, shift_matrix
from hypframe.algebra.linear.pencils import uncouple
from hypframe.algebra.polynomials.fractions import product
from hypframe.base.errors import InputError
from hypframe.core.coordinates import ChangesVariable
from hypframe.core.field import DifferenceField
from hypframe.core.problem import Problem
from hypframe.fields import ShiftField
from hypframe.operators.operator import Operator, operator_of
from hypframe.operators.system import System, system_of
from hypframe.reading.context import field_ring
from hypframe.solvers.transport import Transport


@dataclasses.dataclass(frozen=True)
class Case:
    """A problem and its answer.

    Attributes:
        name: The family, size and seed.
        problem: A `System` or an `Operator`.
        solutions: The dimension of its hypergeometric solutions over the coefficients' field.
        closure: The same over the algebraic closure.
        factors: For `lclm`, all right factors of half the order.
        witnesses: For `planted`, a basis over the coefficients' field, as exact pairs (λ, P).
    """

    name: str
    problem: System | Operator
    solutions: int
    closure: int
    factors: tuple[Operator, ...] = ()
    witnesses: tuple[tuple[Element, list[Element]], ...] = dataclasses.field(default=(), repr=False)


class _Dice:
    """Random values in the ring of one field."""

    def __init__(self, family: str, size: int, field: DifferenceField | None, seed: int) -> None:
        if not isinstance(size, int) or size < 1:
            raise InputError(f"the size of a {family} problem must be a positive integer, not {size!r}")
        self.name = f"{family}-{size}" + (f"-seed{seed}" if seed else "")
        self.field = ShiftField() if field is None else field
        self.ring: Ring = field_ring(self.field)
        self.variable = next((v for v in self.ring.generators if self.field.factor(v)), self.ring.generators[0])
        self.random = random.Random(f"{family} {size} {seed}")

    def constant(self) -> Element:
        return self.ring(self.random.choice((1, 1, -1, 2, 3, -3))) / self.random.choice((1, 1, 2))

    def prime(self) -> Element:
        """A linear prime that is not periodic."""
        choice = self.random.choice
        while True:
            chosen = self.random.sample(self.ring.generators, choice((1, 1, min(2, len(self.ring.generators)))))
            prime = sum((v * choice((1, 1, 1, 2)) for v in chosen), self.ring(choice((-3, -2, -1, 1, 2, 3, 4))))
            if self._moves(prime):
                return prime

    def _moves(self, prime: Element) -> bool:
        """Whether it has the local type ±1 in some orbit. It may be a unit, or in another coordinate a quotient."""
        if not isinstance(self.field, ChangesVariable):
            return bool(self.field.factor(prime)) and not self.field.is_periodic(prime)
        orbits = Transport(Problem.from_coefficients(self.field, [prime, self.ring.one])).inner.orbits
        return any(orbit.rises and not (orbit.falls or orbit.periodic) for orbit in orbits)

    def ratio(self) -> Element:
        def part() -> Element:
            square = self.random.choice(self.ring.generators) ** 2 + self.random.choice((1, 2))
            choices = [self.prime(), self.prime(), square, *self.field.periodic_primes(self.ring)]
            return product(self.random.sample(choices, self.random.choice((0, 1, 1, 2))), self.ring)

        return self.constant() * part() / part()

    def inequivalent(self, make: Callable[[int], Element], number: int) -> list[Element]:
        """Primes make(k), for random k, in different orbits."""
        primes: list[Element] = []
        for attempt in count():
            prime = make(self.random.randint(1, 3 * number + attempt))
            if not self.field.is_periodic(prime) and all(self.field.distance(p, prime) is None for p in primes):
                primes.append(prime)
            if len(primes) == number:
                break
        return primes

    def operator(self, coefficients: Sequence[Element]) -> Operator:
        return operator_of(self.field, self.ring, coefficients)

    def with_solutions(self, first: Element, second: Element) -> Case:
        both = ore.lclm([-first, self.ring.one], [-second, self.ring.one], self.ring)
        return Case(self.name, self.operator(both), 2, 2)


def planted(dimension: int, field: DifferenceField | None = None, seed: int = 0, algebraic: bool = False) -> Case:
    """A block-diagonal system behind a polynomial gauge change, which makes its leading pencil singular.

    The blocks are hypergeometric terms, some of equal type; ramified blocks without solutions; and
    non-split ones with a single solution. With `algebraic`, some have two conjugate solutions.

    Examples:
        >>> case = planted(4, hf.QShiftField("x", 2), seed=1)
        >>> len(hf.hypergeometric_solutions(case.problem)) == case.closure
        True
    """
    dice = _Dice("planted", dimension, field, seed)
    ring, blocks = dice.ring, list[dict[int, Element]]()
    ratios: dict[int, Element] = {}
    conjugates = 0
    while (at := len(blocks)) < dimension:
        kinds = [
            "term",
            "term",
            "twin",
            *(["ramified", "non-split", *["root", "split"] * algebraic] * (at + 1 < dimension)),
        ]
        kind, ratio, prime = dice.random.choice(kinds), dice.ratio(), dice.prime()
        if kind == "twin" and ratios:
            ratio = dice.random.choice(list(ratios.values())) * prime.shift() / prime
        if kind in ("term", "twin", "non-split"):
            ratios[at] = ratio
        radicands = (ring(c) for c in (dice.random.choice((-1, 2, 5)), 7, 11, 13))
        radicand = next(c for c in radicands if ring.degree == 1 or not roots(ring.generators[0] ** 2 - c))
        conjugates += 2 * (kind in ("root", "split"))
        # A prime's local type is odd, so it is no λ·τ(λ); and 1/prime is not summable.
        pairs = {
            "ramified": [{at + 1: ratio}, {at: ratio * prime}],
            "non-split": [{at: ratio, at + 1: ratio / prime}, {at + 1: ratio}],
            "root": [{at + 1: ratio}, {at: ratio * radicand}],
            "split": [{at: prime, at + 1: radicand}, {at: ring.one, at + 1: prime}],
        }
        blocks += pairs.get(kind, [{at: ratio}])
    gauge, inverse = identity(dimension, ring), identity(dimension, ring)
    for _ in range(dimension + 1 if dimension > 1 else 0):
        i, j = dice.random.sample(range(dimension), 2)
        multiplier = dice.prime() if dice.random.random() < 0.6 else dice.constant()
        add_multiple(gauge[i], multiplier, gauge[j])
        for row in inverse:
            add_multiple(row, -multiplier, {j: row[i]} if i in row else {})
    system = system_of(dice.field, ring, multiply(shift_matrix(gauge), multiply(blocks, inverse)))
    witnesses = tuple((ratio, [row.get(at, ring.zero) for row in gauge]) for at, ratio in ratios.items())
    return Case(dice.name, system, len(ratios), len(ratios) + conjugates, witnesses=witnesses)


def many_orbits(orbits: int, field: DifferenceField | None = None, seed: int = 0) -> Case:
    """An operator of order 2, each of whose two solutions has its own `orbits` singular orbits.

    Examples:
        >>> len(hf.hypergeometric_solutions(many_orbits(4).problem))
        2
    """
    dice = _Dice("orbits", orbits, field, seed)
    v = dice.variable
    primes = dice.inequivalent(lambda k: v * v + k, 2 * orbits)
    first, second = (
        product((p ** (-1) ** i for i, p in enumerate(half)), dice.ring) for half in (primes[::2], primes[1::2])
    )
    return dice.with_solutions(first, second)


def wide_dispersion(dispersion: int, field: DifferenceField | None = None, seed: int = 0) -> Case:
    """An operator of order 2 with singularities `dispersion` steps apart, which one solution links.

    Examples:
        >>> len(hf.hypergeometric_solutions(wide_dispersion(50).problem))
        2
    """
    dice = _Dice("dispersion", dispersion, field, seed)
    prime, other = dice.prime(), dice.prime()
    return dice.with_solutions(prime.shift(dispersion) / prime, other * dice.constant())


def high_degree(degree: int, field: DifferenceField | None = None, seed: int = 0) -> Case:
    """For the shift: Charlier's equation, whose one hypergeometric solution is a polynomial of this degree.

    Examples:
        >>> hf.polynomial_solutions(high_degree(20).problem)[0].as_poly().degree()
        20
    """
    dice = _Dice("degree", degree, field, seed)
    if not dice.ring.is_shift:
        raise InputError("the high_degree family exists for the shift only")
    x, a = dice.ring.generators[0], dice.ring(dice.random.randint(1, 3))
    return Case(dice.name, dice.operator([x + 1, degree - x - 1 - a, a]), 1, 1)


def apparent_singularity(degree: int, field: DifferenceField | None = None, seed: int = 0) -> Case:
    """An operator of order 4 whose end coefficients are mostly one apparent singularity, of about this degree.

    It is a gauge transform, as the operators of physics and combinatorics are. Its two solutions share their
    exponent with two that are not hypergeometric, so the closure has to rule out that the singularity splits.

    Examples:
        >>> len(hf.hypergeometric_solutions(apparent_singularity(40).problem))
        2
    """
    dice = _Dice("apparent", degree, field, seed)
    ring, x = dice.ring, dice.ring.generators[0]
    prime, other = dice.inequivalent(lambda k: (k + 1) * x + 1, 2)
    # Two blocks: the sums of 1/prime and of 1/other, neither of which is hypergeometric.
    matrix = [{0: ring.one, 1: 1 / prime}, {1: ring.one}, {2: ring.one, 3: 1 / other}, {3: ring.one}]
    form = {j: ring.polynomial([dice.random.randint(1, 99) for _ in range(degree // 4 + 1 + j % 2)]) for j in range(4)}
    return Case(dice.name, dice.operator(ore.primitive(uncouple(matrix, form, ring))), 2, 2)


def lclm(order: int, field: DifferenceField | None = None, seed: int = 0) -> Case:
    """The LCLM of two inequivalent irreducible operators of this order.

    Each has one edge of slope 1/order at infinity, so it is irreducible, and their determinants
    have different types.

    Examples:
        >>> case = lclm(2)
        >>> set(hf.right_factors(case.problem, 2)) == set(case.factors)
        True
    """
    dice = _Dice("lclm", order, field, seed)
    v = dice.variable
    parts = [
        [prime, *(dice.ring(dice.random.randint(-3, 3)) for _ in range(order - 1)), dice.ring.one]
        for prime in dice.inequivalent(lambda k: (k + 1) * v + 1, 2)
    ]
    found = 2 * (order == 1)
    return Case(
        dice.name,
        dice.operator(ore.lclm(parts[0], parts[1], dice.ring)),
        found,
        found,
        tuple(map(dice.operator, parts)),
    )


FAMILIES: dict[str, Callable[..., Case]] = {
    "planted": planted,
    "orbits": many_orbits,
    "dispersion": wide_dispersion,
    "degree": high_degree,
    "apparent": apparent_singularity,
    "lclm": lclm,
}
"""The families by their names on the command line. Each takes a size, a field and a seed."""
