"""Linear combinations of products of atoms, with rational functions of the indices as coefficients.

An atom is a function of the indices that knows how to write itself at another point. So one operation, `moved`, gives
both the shifts of a combination and its values on the faces of a cone. Atoms count as independent. Where they are
not, an identity may be missed, but none that is found is false.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable
from itertools import count
from typing import NamedTuple, TypeAlias

import sympy as sp

from hypframe.algebra import Element
from hypframe.base.limits import require_within
from hypframe.sums.holonomic.affine import Affine, Point
from hypframe.sums.holonomic.cones import Cone, NoValue
from hypframe.sums.holonomic.frame import Frame
from hypframe.symbolic.values import to_expr

_SERIALS = count()


class IndexedAtom(ABC):
    """Equal atoms are one object. Only a hypergeometric one may have a negative power."""

    is_hypergeometric = False

    def __init__(self) -> None:
        self.serial = next(_SERIALS)

    @abstractmethod
    def moved(self, point: Point, cone: Cone) -> Combination:
        """Its value at a point whose forms are in the indices of the cone."""

    @abstractmethod
    def shown(self, frame: Frame) -> sp.Expr: ...


class Monomial(NamedTuple):
    """A constant that the ring does not hold, times base^index for some levels, times powers of atoms."""

    constant: sp.Expr = sp.S.One
    bases: tuple[tuple[int, Element], ...] = ()
    atoms: tuple[tuple[IndexedAtom, int], ...] = ()

    def times(self, other: Monomial) -> Monomial:
        bases, atoms = self.bases or other.bases, self.atoms or other.atoms
        if self.bases and other.bases:
            joined = dict(self.bases)
            for level, base in other.bases:
                joined[level] = base * joined.get(level, 1)
            bases = tuple((level, joined[level]) for level in sorted(joined) if joined[level] != 1)
        if self.atoms and other.atoms:
            powers = Counter(dict(self.atoms))
            powers.update(dict(other.atoms))
            atoms = tuple(sorted(((atom, e) for atom, e in powers.items() if e), key=lambda pair: pair[0].serial))
        return Monomial(self.constant if other.constant is sp.S.One else self.constant * other.constant, bases, atoms)


Combination: TypeAlias = dict[Monomial, Element]
UNIT = Monomial()


def of_element(value: Element) -> Combination:
    return {UNIT: value} if value else {}


def of_atom(atom: IndexedAtom, frame: Frame) -> Combination:
    return {Monomial(atoms=((atom, 1),)): frame.ring.one}


def of_constant(value: sp.Expr, frame: Frame) -> Combination:
    if value.has(sp.nan, sp.zoo, sp.oo, -sp.oo):
        raise NoValue
    if (exact := frame.known(value)) is not None:
        return of_element(exact)
    if value.is_Add:
        return added(of_constant(term, frame) for term in value.args)
    inside, outside = sp.sift(sp.Mul.make_args(value), lambda part: frame.known(part) is not None, binary=True)
    return scaled({Monomial(sp.Mul(*outside)): frame.ring.one}, frame.exact(sp.Mul(*inside)))


def of_power(base: Element, exponent: Affine) -> Combination:
    """For integer coefficients."""
    powers = ((level, base ** int(slope)) for level, slope in enumerate(exponent.slopes))
    return {Monomial(bases=tuple(pair for pair in powers if pair[1] != 1)): base ** int(exponent.constant)}


def added(parts: Iterable[Combination]) -> Combination:
    total: Combination = {}
    for part in parts:
        for monomial, c in part.items():
            total[monomial] = total[monomial] + c if monomial in total else c
    return {monomial: c for monomial, c in total.items() if c}


def scaled(combination: Combination, factor: Element | int) -> Combination:
    return {monomial: c * factor for monomial, c in combination.items()} if factor else {}


def multiplied(factors: Iterable[Combination], frame: Frame) -> Combination:
    """All factors are evaluated, so that a zero hides no pole."""
    total, *others = list(factors) or [{UNIT: frame.ring.one}]
    for other in others:
        require_within("order", len(total) * len(other) // 10, "the number of terms in the summand")
        total = added(_term(a.times(b), c * d, frame) for a, c in total.items() for b, d in other.items())
    return total


def _term(monomial: Monomial, c: Element, frame: Frame) -> Combination:
    """A product of constants, as that of two roots, may lie in the ring."""
    if monomial.constant is sp.S.One:
        return {monomial: c}
    return {monomial._replace(constant=m.constant): c * d for m, d in of_constant(monomial.constant, frame).items()}


def is_invertible(combination: Combination) -> bool:
    return len(combination) < 2 and all(atom.is_hypergeometric for m in combination for atom, _ in m.atoms)


def raised(combination: Combination, exponent: int, cone: Cone) -> Combination:
    if exponent < 0 and not combination:
        raise NoValue
    if exponent == 1:
        return combination
    if len(combination) != 1:
        require_within("order", exponent, "the number of terms in the summand")
        return multiplied([combination] * exponent, cone.frame)
    require_within("degree", abs(exponent), "the power of a factor of the summand")
    (((constant, bases, atoms), c),) = combination.items()
    if exponent < 0:
        cone.require_nonzero(c.numerator)
    powers = tuple((level, power) for level, base in bases if (power := base**exponent) != 1)
    monomial = Monomial(constant**exponent, powers, tuple((atom, e * exponent) for atom, e in atoms if exponent))
    return _term(monomial, c**exponent, cone.frame)


def rational_at(function: Element, point: Point, cone: Cone) -> Element:
    if function.is_constant():
        return function
    images = cone.frame.images(point)
    for prime in cone.frame.primes(function.denominator):
        cone.require_nonzero(prime.substitute(images))
    return function.substitute(images)


def moved(combination: Combination, point: Point, cone: Cone) -> Combination:
    """Its value at a point whose forms are in the indices of the cone."""
    return added(scaled(monomial_at(m, point, cone), rational_at(c, point, cone)) for m, c in combination.items())


def monomial_at(monomial: Monomial, point: Point, cone: Cone) -> Combination:
    def value() -> Combination:
        factors = [{Monomial(monomial.constant): cone.frame.ring.one}]
        factors += [of_power(base, point[level]) for level, base in monomial.bases]
        for atom, exponent in monomial.atoms:
            factors.append(raised(cone.memo((atom, point), lambda: atom.moved(point, cone)), exponent, cone))  # noqa: B023
        return multiplied(factors, cone.frame)

    return cone.memo((monomial, point), value)


def closure(monomials: Iterable[Monomial], cone: Cone) -> dict[Monomial, Combination]:
    """The shift in the cone's innermost index, for these monomials and for all that their shifts hold."""
    rules: dict[Monomial, Combination] = {}
    waiting = list(monomials)
    for monomial in waiting:
        if monomial not in rules:
            rules[monomial] = monomial_at(monomial, cone.shifted(), cone)
            waiting += rules[monomial]
            require_within("order", len(rules), "the order of the recurrence of the summand")
    return rules


def shown(combination: Combination, frame: Frame) -> sp.Expr:
    return sp.Add(*(to_expr(c, times=monomial_shown(monomial, frame)) for monomial, c in combination.items()))


def monomial_shown(monomial: Monomial, frame: Frame) -> sp.Expr:
    powers = (to_expr(base) ** frame.indices[level] for level, base in monomial.bases)
    return sp.Mul(monomial.constant, *powers, *(atom.shown(frame) ** e for atom, e in monomial.atoms))
