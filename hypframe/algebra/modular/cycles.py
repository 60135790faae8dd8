"""The cycles into which τ(x) = a·x + b sorts the points over a finite field, and matrices along one of them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from flint import fmpz, nmod, nmod_mat, nmod_poly

from hypframe.algebra.modular.reductions import Image, Reduction, Unlucky
from hypframe.algebra.polynomials.ring import Ring


def has_cycles(ring: Ring) -> bool:
    """Whether τ is an affine map of a single variable, and so has a finite order modulo each prime."""
    return len(ring.variables) == 1 and ring.affine is not None


def multiplicative_order(residue: nmod) -> int:
    order = residue.modulus() - 1
    for divisor, _ in fmpz(order).factor():
        while order % divisor == 0 and int(residue ** (order // int(divisor))) == 1:
            order //= int(divisor)
    return order


class Cycles:
    """τ modulo p, in one variable. `period` is its order: p for a translation, and else the order of a."""

    def __init__(self, reduction: Reduction, variable: int = 0) -> None:
        assert reduction.ring.affine is not None
        a, b = reduction.ring.affine[variable]
        self.prime = reduction.prime
        self._a, self._b = reduction.constant(a), reduction.constant(b)
        self.is_translation = bool(a == 1)
        if not self._a or (not self._b if self.is_translation else int(self._a) == 1 and self._b):
            raise Unlucky
        self.period = self.prime if self.is_translation else multiplicative_order(self._a)
        self.centre = self._b * 0 if self.is_translation or not self._b else self._b / (1 - self._a)

    def point(self, steps: int) -> nmod_poly:
        """τ^steps(x)."""
        if self.is_translation:
            return nmod_poly([self._b * steps, 1], self.prime)
        scale = self._a**steps
        return nmod_poly([self.centre * (1 - scale), scale], self.prime)

    def invariant(self, irreducible: nmod_poly) -> tuple[int, ...]:
        """The minimal polynomial of x^p - x, or of (x - centre)^period, at a root. It is the same along a cycle."""
        x = nmod_poly([0, 1], self.prime)
        if self.is_translation:
            value = (x.pow_mod(self.prime, irreducible) - x) % irreducible
        else:
            value = (x - self.centre).pow_mod(self.period, irreducible)
        size = irreducible.degree()
        multiplication = nmod_mat(size, size, self.prime)
        for i in range(size):
            for j, entry in enumerate(value.coeffs()):
                multiplication[i, j] = entry
            value = value.left_shift(1) % irreducible
        return tuple(map(int, multiplication.minpoly().coeffs()))


class SingularPoints:
    """The roots of some polynomials modulo p, sorted into cycles."""

    def __init__(self, cycles: Cycles, images: Sequence[Image]) -> None:
        if not all(images):
            raise Unlucky
        self._cycles = cycles
        self._factors = [image.factor()[1] for image in images]
        self._counts: dict[int, Counter[tuple[int, ...]]] = {}

    def lone_factor(self, index: int) -> Image:
        """An irreducible factor of one polynomial, such that no further root of any lies in the cycle of its root."""
        for candidate in sorted((part for part, _ in self._factors[index]), key=nmod_poly.degree):
            invariant, degree = self._cycles.invariant(candidate), candidate.degree()
            separates_conjugates = len(invariant) == degree + 1
            is_fixed = not self._cycles.is_translation and not candidate(self._cycles.centre)
            if separates_conjugates and not is_fixed and self._invariants(degree)[invariant] == 1:
                return candidate
        raise Unlucky

    def _invariants(self, degree: int) -> Counter[tuple[int, ...]]:
        """Points of one cycle generate the same field, so only factors of the same degree can share it."""
        if degree not in self._counts:
            self._counts[degree] = Counter()
            for part, power in (pair for factors in self._factors for pair in factors):
                if part.degree() == degree:
                    self._counts[degree][self._cycles.invariant(part)] += power
        return self._counts[degree]


class LocalRing:
    """The polynomials modulo p and modulo a power of one irreducible polynomial, the uniformiser."""

    def __init__(self, cycles: Cycles, uniformiser: nmod_poly, precision: int) -> None:
        self._cycles = cycles
        self._uniformiser = uniformiser
        self._precision = precision
        self._modulus = uniformiser**precision

    def transition_exponents(
        self, leads: Sequence[Image], rows: Sequence[Mapping[int, Image]], dimension: int, length: int
    ) -> list[int]:
        """The valuations in the Smith form of M·τ⁻¹(M)···τ^(1-length)(M), from the lowest up.

        The last rows of M are rows/leads, and the others move the coordinates up, as in a companion matrix.
        The precision must exceed the spread of the result, plus the order of any pole.
        """
        zero = self._modulus * 0
        product = [[zero + int(i == j) for j in range(dimension)] for i in range(dimension)]
        poles, lost = 0, 0
        for steps in range(1 - length, 1):
            there, point = self._modulus.compose(self._cycles.point(-steps)), self._cycles.point(steps)
            local_leads = [self._split((lead % there).compose(point)) for lead in leads]
            pole = max(order for order, _ in local_leads)
            # The product is kept polynomial: this factor is multiplied by uniformiser^pole.
            following = [[e * self._uniformiser**pole % self._modulus for e in row] if pole else row for row in product]
            following = following[len(rows) :]
            for (order, unit), row in zip(local_leads, rows, strict=True):
                scale = unit.xgcd(self._modulus)[1] * self._uniformiser ** (pole - order)
                entries = [
                    ((entry % there).compose(point) * scale % self._modulus, product[k]) for k, entry in row.items()
                ]
                following.append(
                    [sum((c * old[j] for c, old in entries), zero) % self._modulus for j in range(dimension)]
                )
            product, poles, lost = following, poles + pole, max(lost, pole)
        return [order - poles for order in self._smith_orders(product, self._precision - lost)]

    def _split(self, value: nmod_poly) -> tuple[int, nmod_poly]:
        """(v, u) with value = uniformiser^v·u for a unit u."""
        if not value:
            raise Unlucky
        order = 0
        while not (division := divmod(value, self._uniformiser))[1]:
            value, order = division[0], order + 1
        return order, value

    def _smith_orders(self, matrix: list[list[nmod_poly]], precision: int) -> list[int]:
        """Eliminate with unit pivots. When there is none, all that is left is divisible by the uniformiser."""
        orders: list[int] = []
        for order in range(precision):
            modulus = self._uniformiser ** (precision - order)
            while pivot := next(self._units(matrix), None):
                i, j = pivot
                chosen = matrix.pop(i)
                unit = chosen.pop(j)
                weights = [row.pop(j) for row in matrix]
                matrix = [
                    [(entry * unit - other * weight) % modulus for entry, other in zip(row, chosen, strict=True)]
                    for row, weight in zip(matrix, weights, strict=True)
                ]
                orders.append(order)
            if not matrix:
                return orders
            matrix = [[entry // self._uniformiser for entry in row] for row in matrix]
        raise Unlucky  # the matrix is singular modulo p

    def _units(self, matrix: list[list[nmod_poly]]) -> Iterator[tuple[int, int]]:
        return ((i, j) for i, row in enumerate(matrix) for j, entry in enumerate(row) if entry % self._uniformiser)
