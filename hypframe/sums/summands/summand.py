"""A hypergeometric term in n and k as an exact value: its ratios, and its values at the integers.

A binomial or a rising factorial is a quotient of Gamma functions, and where these have poles, its value is the
limit in its first argument. So a term obeys its ratios between any two points at which the same Gamma functions
have poles. The same holds for (a; q)_k = Γ(a·q^k)/Γ(a), with Γ(x) = 1/(x; q)_∞.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import comb
from typing import NamedTuple

import sympy as sp

from hypframe.algebra import Element
from hypframe.base.limits import require_within
from hypframe.sums.summands.plane import K, Linear, N, Plane


class Gamma(NamedTuple):
    """(Γ(anchor + position)/Γ(anchor))^power; with a base q, the argument is anchor·q^position."""

    anchor: Element
    base: Element | None
    position: Linear
    power: int

    @property
    def has_poles(self) -> bool:
        """They lie at the negative positions."""
        return self.anchor == (1 if self.base is None else self.base)

    def run(self, plane: Plane, start: Linear, steps: int) -> Element:
        """Γ at start + steps over Γ at start. A factor that is zero stands for the ε of the limit, and is left out."""
        positions = [start.plus(j) for j in range(min(steps, 0), max(steps, 0))]
        if self.base is None:
            factors = [self.anchor + plane.linear(position) for position in positions]
        else:
            factors = [1 - self.anchor * plane.power(self.base, position) for position in positions]
        return plane.product(filter(None, factors)) ** (1 if steps >= 0 else -1)

    def finite_part(self, plane: Plane, position: int) -> Element:
        """The value at this position, to the power 1, without its pole."""
        require_within("dispersion", abs(position), "the argument of a factorial in the summand")
        direction = 1 if position >= 0 else -1
        known: list[Element] = plane.ring.memo((self.anchor, self.base, direction), lambda: [plane.ring.one])
        while len(known) <= abs(position):
            known.append(known[-1] * self.run(plane, Linear(0, 0, direction * (len(known) - 1)), direction))
        return known[abs(position)]


class Atom(NamedTuple):
    """A power of one function. A binomial is zero where its `bottom` is negative, whatever the limit is."""

    gammas: tuple[Gamma, ...]
    power: int
    bottom: Linear | None = None

    def order_of_pole(self, n: int, k: int) -> int:
        """Negative at a zero."""
        if self.bottom is not None and self.bottom.at(n, k) < 0:
            return -self.power
        return self.power * sum(g.power for g in self.gammas if g.position.at(n, k) < 0 and g.has_poles)


class PowerFactors(NamedTuple):
    """The constants to the powers k·(k - 1)/2, n·k, n·(n - 1)/2, k and n."""

    kk: Element
    nk: Element
    nn: Element
    k: Element
    n: Element

    def at(self, n: int, k: int) -> Element:
        exponents = _pairs(k), n * k, _pairs(n), k, n
        value = self.k.ring.one
        for base, exponent in zip(self, exponents, strict=True):
            value = value if base == 1 else value * base**exponent
        return value

    def ratio(self, plane: Plane, n_steps: int, k_steps: int, n: Linear, k: Linear) -> Element:
        exponents = k.times(k_steps), n.times(k_steps).plus(k.times(n_steps)), n.times(n_steps)
        return plane.product(map(plane.power, (self.kk, self.nk, self.nn), exponents)) * self.at(n_steps, k_steps)


def _pairs(count: int) -> int:
    return comb(count if count >= 0 else 1 - count, 2)


@dataclass(frozen=True)
class Summand:
    """constant·rational·kernel, where the kernel is the product of the powers and the atoms.

    The constant is in SymPy. It holds what the ring does not, so that all values of the rest lie in the ring.
    `shown` is the whole term as it was typed.
    """

    plane: Plane
    constant: sp.Expr
    rational: Element
    powers: PowerFactors
    atoms: tuple[Atom, ...]
    shown: sp.Expr

    def gammas(self) -> Iterator[Gamma]:
        return (gamma._replace(power=gamma.power * atom.power) for atom in self.atoms for gamma in atom.gammas)

    def edges(self) -> set[Linear]:
        """The kernel obeys its ratios between points at which the same of these forms are negative."""
        return {gamma.position for gamma in self.gammas() if gamma.has_poles}

    def kernel_ratio(self, n_steps: int, k_steps: int, n: Linear = N, k: Linear = K) -> Element:
        """The kernel at (n + n_steps, k + k_steps), over that at (n, k). On a line, that is up to a constant."""
        plane, factors = self.plane, []
        for gamma in self.gammas():
            steps = gamma.position.n * n_steps + gamma.position.k * k_steps
            factors.append(gamma.run(plane, gamma.position.composed(n, k), steps) ** gamma.power)
        return plane.product([self.powers.ratio(plane, n_steps, k_steps, n, k), *factors])

    def ratio(self, n_steps: int, k_steps: int) -> Element:
        return self.kernel_ratio(n_steps, k_steps) * self.plane.shifted(self.rational, n_steps, k_steps) / self.rational

    def kernel_at(self, n: int, k: int) -> Element | None:
        """None where a factor is infinite, even if another is zero."""
        orders = [atom.order_of_pole(n, k) for atom in self.atoms]
        if any(orders):
            return None if max(orders) > 0 else self.plane.ring.zero
        parts = (gamma.finite_part(self.plane, gamma.position.at(n, k)) ** gamma.power for gamma in self.gammas())
        return self.plane.product([self.powers.at(n, k), *parts])

    def at(self, n: int, k: int) -> Element | None:
        """The value without the constant, if there is one."""
        rational, kernel = self.plane.moved(self.rational, Linear(0, 0, n), Linear(0, 0, k)), self.kernel_at(n, k)
        return None if rational is None or kernel is None else rational * kernel

    def over(self, other: Summand) -> Element | None:
        """The quotient by another term, if it is rational as a formula. Their values may still differ at poles."""
        (own_classes, own), (other_classes, others) = self._by_classes(), other._by_classes()
        powers = PowerFactors(*(a / b for a, b in zip(self.powers, other.powers, strict=True)))
        is_linear = all(base == 1 for base in (powers.kk, powers.nk, powers.nn))
        is_rational = is_linear and all(base == 1 or self.plane.group.logarithm(base) for base in powers)
        if own_classes != other_classes or self.constant != other.constant or not is_rational:
            return None
        return own / others * self.plane.power(powers.k, Linear(0, 1, 0)) * self.plane.power(powers.n, Linear(1, 0, 0))

    def _by_classes(self) -> tuple[dict[object, int], Element]:
        """The powers of Gamma functions at positions without a constant, and the rational factor beside those."""
        classes: Counter[object] = Counter()
        rational = self.rational
        for gamma in self.gammas():
            slopes = gamma.position._replace(constant=0)
            classes[gamma.anchor, gamma.base, slopes] += gamma.power * any(slopes)
            rational *= gamma.run(self.plane, slopes, gamma.position.constant) ** gamma.power
        return {key: power for key, power in classes.items() if power}, rational


def joined(terms: Sequence[Summand]) -> Summand | None:
    """The sum of similar terms, over a kernel of which each of theirs is a polynomial multiple; None if none is seen.

    It is the limit of that sum at each point, so it lacks the 0 that a binomial has at a negative top and bottom.
    """
    classes: dict[tuple[Gamma, bool], list[list[int]]] = defaultdict(lambda: [[] for _ in terms])
    for index, term in enumerate(terms):
        for gamma in term.gammas():
            offset = gamma.position.constant if gamma.position.n or gamma.position.k else 0
            if gamma.position.n or gamma.position.k or (gamma.has_poles and gamma.position.constant < 0):
                kind = gamma._replace(position=gamma.position.plus(-offset), power=1), gamma.power > 0
                classes[kind][index] += [offset] * abs(gamma.power)
    if any(len({*map(len, offsets)}) > 1 for offsets in classes.values()):
        return None
    gammas = tuple(
        gamma._replace(position=gamma.position.plus(min(row) if is_above else max(row)), power=1 if is_above else -1)
        for (gamma, is_above), offsets in classes.items()
        for row in zip(*map(sorted, offsets), strict=True)
    )
    ring = terms[0].plane.ring
    kernel = replace(terms[0], rational=ring.one, atoms=(Atom(gammas, 1),), shown=sp.Add(*(t.shown for t in terms)))
    return replace(kernel, rational=sum((term.over(kernel) or ring.zero for term in terms), ring.zero))
