"""A system of dimension 3 whose solutions are the products of two solutions of another, times one factor."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations_with_replacement, product

import sympy as sp

from hypframe.algebra import Element
from hypframe.algebra.difference.sequences import first_regular_index
from hypframe.algebra.linear.matrices import dot, inverse, sparse
from hypframe.algebra.polynomials.fractions import without_content
from hypframe.core.problem import Problem
from hypframe.forms.exact.form import Branch
from hypframe.special.bases import Terminating
from hypframe.special.pairs import SolutionPair, State
from hypframe.special.recognition import Map
from hypframe.special.series import Pair, system_of
from hypframe.special.solutions import SpecialPart
from hypframe.special.terms import as_function, terms_of


class Square:
    """The solutions hyp(ratio)·rows·(u_0·v_0, (u_0·v_1 + u_1·v_0)/2, u_1·v_1), for solutions u and v of the `root`."""

    root: Terminating | SolutionPair | None = None

    def __init__(self, problem: Problem, found: Map, shown: Sequence[Element]) -> None:
        self._field, self._ring = problem.field, found.basis[0].ring
        self._ratio, self._rows = found.ratio, list(map(sparse, found.rows))
        self._inverse = inverse(self._rows, self._ring) or []
        self._steps = [entry for row in system_of(found.basis) or () for entry in row]
        a, b, c = (dot(sparse(shown), column, self._ring) for column in zip(*found.rows, strict=True))
        # If shown·Y is the square of a linear form in the root's solution, then of this one.
        first, second = without_content([2 * a, b] if a else [b, 2 * c], self._ring)
        self.shown: Pair = first, second

    def regular(self, least: int) -> int:
        entries = (*(entry for row in (*self._rows, *self._inverse) for entry in row.values()), *self._steps)
        p, q, r, s = self._steps
        singular = [self._ratio.numerator, self._ratio.denominator, (p * s - q * r).numerator]
        singular += [next(filter(None, self.shown))]
        return first_regular_index([*singular, *(entry.denominator for entry in entries)], least)

    def start(self, least: int) -> int:
        assert self.root is not None
        return self.root.start(self.regular(least))

    def _column(self, u: Sequence[Element], v: Sequence[Element]) -> list[Element]:
        products = [u[0] * v[0], (u[0] * v[1] + u[1] * v[0]) / 2, u[1] * v[1]]
        return [dot(row, products, products[0].ring) for row in self._rows]

    def at(self, n: int, u: Sequence[Element], v: Sequence[Element]) -> list[Element]:
        return [entry.substitute([entry.ring(n)]) for entry in self._column(u, v)]

    def products(self, left: Sequence[SpecialPart], right: Sequence[SpecialPart]) -> list[SpecialPart]:
        return [
            SpecialPart(
                u.outer * v.outer,
                self._ratio * u.ratio * v.ratio,
                u.function * v.function,
                self._column(u.column, v.column),
            )
            for u, v in product(left, right)
        ]

    def solutions(self) -> list[list[SpecialPart]]:
        assert isinstance(self.root, SolutionPair)
        return [self.products(*two) for two in combinations_with_replacement(self.root.solutions(), 2)]

    def parts(self, state: State, anchor: int) -> list[SpecialPart]:
        """The state is a symmetric matrix, and so a combination of two squares."""
        assert self.root is not None
        found = []
        for atom, own in state.items():
            vector = list(map(self._ring, own))
            a, b, c = (dot(row, vector, self._ring).substitute([self._ring(anchor)]) for row in self._inverse)
            for weight, direction in _as_squares(a, b, c):
                root = self._as_one(self.root.parts({sp.S.One: direction}, anchor), anchor)
                found += [
                    p._replace(outer=p.outer * atom, column=[e * weight for e in p.column])
                    for p in self.products(root, root)
                ]
        return found

    def _as_one(self, parts: list[SpecialPart], anchor: int) -> list[SpecialPart]:
        """A combination of two functions stays in its bracket, and is not multiplied out."""
        if len({part.outer for part in parts}) == 1:
            return parts
        ring, branch = self._ring, Branch(self._field, self._ring, anchor, anchor)
        first, second = self.shown
        forms = [(first, second), (ring.zero, ring.one) if first else (ring.one, ring.zero)]
        columns = inverse(list(map(sparse, forms)), ring) or []
        functions = (as_function(terms_of(parts, form, branch), branch) for form in forms)
        return [
            SpecialPart(sp.S.One, ring.one, f, [row.get(j, ring.zero) for row in columns])
            for j, f in enumerate(functions)
        ]


def _as_squares(a: Element, b: Element, c: Element) -> list[tuple[Element, Pair]]:
    """(a, b, c) as a sum of the weight·(u², u·v, v²)."""
    one, zero = a.ring.one, a.ring.zero
    if a:
        squares = [(a, (one, b / a)), (c - b * b / a, (zero, one))]
    elif c:
        squares = [(c, (b / c, one)), (-b * b / c, (one, zero))]
    else:
        squares = [(b / 2, (one, one)), (-b / 2, (one, -one))]
    return [(weight, direction) for weight, direction in squares if weight]
