"""Polynomial equations over the constants, split into points and positive-dimensional pieces."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hypframe.algebra.linear.matrices import echelon
from hypframe.algebra.number_fields.extensions import adjoin_root
from hypframe.algebra.polynomials.factoring import factor
from hypframe.algebra.polynomials.ring import Element
from hypframe.algebra.varieties.groebner import GroebnerBasis


class Component(NamedTuple):
    """The points `values`, polynomials in the free variables, at which all `conditions` vanish."""

    values: list[Element]
    conditions: list[Element]

    def free_variables(self) -> list[int]:
        degrees = zip(*(polynomial.degrees() for polynomial in (*self.values, *self.conditions)), strict=True)
        return [index for index, column in enumerate(degrees) if max(column) > 0]

    def contains(self, other: Component) -> bool:
        """True proves that `other` lies in this piece. The values end with the ring's last variables."""
        ring = other.values[0].ring
        if not ring.contains(self.values[0].ring):
            return False
        images = ring.generators[: len(ring.generators) - len(other.values)] + other.values
        if [ring(value).substitute(images) for value in self.values] != other.values:
            return False
        restricted = (ring(condition).substitute(images) for condition in self.conditions)
        return all(not condition or condition in other.conditions for condition in restricted)


def components(equations: Sequence[Element], values: Sequence[Element], closure: bool) -> list[Component]:
    """Pieces that cover the solutions. With `closure`, one piece of each set of conjugates.

    A piece with conditions has positive dimension, and may have no point over the constants.
    """
    found: list[Component] = []
    for piece in _pieces(list(equations), list(values), closure):
        if not any(other.contains(piece) for other in found):
            found = [other for other in found if not piece.contains(other)] + [piece]
    return found


def _pieces(equations: list[Element], values: list[Element], closure: bool) -> Iterator[Component]:
    """Branch at the first member of the ideal that is linear or factors.

    A member is irreducible modulo those before it, so no proper factor of it is in their span.
    """
    equations, values = _eliminated(equations, values)
    if not equations:
        yield Component(values, [])
        return
    basis, members = GroebnerBasis(equations), list[Element]()
    for member in basis.grow():
        primes = factor(member)
        if len(primes) != 1 or primes[0][1] > 1 or _degree(member) == 1:
            for prime, _ in primes:
                yield from _pieces([prime, *members, *equations], values, closure)
            return
        members.append(member)
    eliminant = basis.eliminant()
    if eliminant is None:
        conditions, values = _eliminated(basis.polynomials(), values, greedily=True)
        yield Component(values, conditions)
        return
    variable = next(index for index, degree in enumerate(eliminant.degrees()) if degree)
    for prime, _ in factor(eliminant.ring.polynomial(eliminant.coefficients(variable))):
        if closure or prime.degree() == 1:
            root = adjoin_root(prime)
            wider_equations = [root.ring(equation) for equation in equations]
            wider_values = [root.ring(value) for value in values]
            yield from _pieces(*_substituted(wider_equations, wider_values, variable, root), closure)


def _eliminated(
    equations: list[Element], values: list[Element], greedily: bool = False
) -> tuple[list[Element], list[Element]]:
    """Solve for variables. Non-linear steps raise degrees, so they are kept only if they leave little to do."""
    modest = None  # the state before the first non-linear step
    while True:
        equations = _independent(equations)
        solved = _solvable([equation for equation in equations if _degree(equation) == 1])
        if solved is None:
            modest = modest or (equations, values)
            solved = _solvable(equations)
        if solved is None:
            if greedily or len(equations) < 2 or modest is None:
                return equations, values
            return modest
        equations, values = _substituted(equations, values, *solved)


def _degree(polynomial: Element) -> int:
    return max(map(sum, polynomial.terms()))


def _independent(equations: list[Element]) -> list[Element]:
    """The echelon basis of their span, in which low degrees come to light."""
    terms = [equation.terms() for equation in equations if equation]
    monomials = sorted({m for row in terms for m in row}, key=lambda m: (sum(m), m), reverse=True)
    column = {monomial: index for index, monomial in enumerate(monomials)}
    form = echelon(({column[m]: c for m, c in row.items()} for row in terms), len(monomials), ordered=True)
    return [equations[0].ring.from_terms({monomials[i]: c for i, c in row.items()}) for row in reversed(form.basis())]


def _solvable(equations: list[Element]) -> tuple[int, Element] | None:
    """A variable that some equation gives as a polynomial in the others."""
    for equation in equations:
        for variable, degree in reversed(list(enumerate(equation.degrees()))):
            if degree == 1:
                rest, lead = map(equation.ring, equation.coefficients(variable))
                if lead.is_constant():
                    return variable, -rest / lead
    return None


def _substituted(
    equations: list[Element], values: list[Element], variable: int, value: Element
) -> tuple[list[Element], list[Element]]:
    images = list(value.ring.generators)
    images[variable] = value

    def image(polynomial: Element) -> Element:
        return polynomial.substitute(images) if polynomial.degree(variable) > 0 else polynomial

    return [moved for equation in equations if (moved := image(equation))], [image(v) for v in values]
