"""The sections of a system, and the roots of its bases: where the remaining closed forms are found.

If a system of dimension m has a Liouvillian solution, then for some N ≤ m its terms at N·j have a
hypergeometric solution once each scaled variable has an N-th root. docs/how/closed-forms.md has the proof.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce
from typing import NamedTuple

from hypframe.algebra import Element, Ring, roots
from hypframe.algebra.difference.closures import steps_at_once
from hypframe.algebra.difference.sequences import affine_maps
from hypframe.algebra.linear.matrices import Matrix
from hypframe.algebra.linear.pencils import cyclic_operator
from hypframe.algebra.polynomials.combinatorics import Edge
from hypframe.algebra.polynomials.factoring import monic_gcd
from hypframe.algebra.polynomials.unknowns import relabelled
from hypframe.base.names import SECTION
from hypframe.core.difference_ring import DifferenceRing
from hypframe.core.local.newton import leading_edges
from hypframe.core.local.places import Place
from hypframe.forms.exact.alphabets import has_gamma_functions
from hypframe.special.invariants import behaviour_of
from hypframe.special.series import as_square
from hypframe.symbolic.values import index_symbol


class Covering(NamedTuple):
    """The indices period·j + residue, as a difference field in j.

    A scaled variable y = q^n is q^residue·t^exponent there, where t = base^j and base^exponent = q^period.
    `roots` holds the pair (exponent, base) for each variable; the pair of a shift variable is not used.
    """

    period: int
    roots: tuple[tuple[int, Element], ...]

    def ring(self, ring: Ring) -> Ring:
        """The ring whose τ is j -> j + 1."""
        parts = zip(ring.generators, affine_maps(ring), self.roots, strict=True)
        return ring.with_shift([v + b if a == 1 else v * base for v, (a, b), (_, base) in parts])

    def lifted(self, matrix: Matrix, ring: Ring, cover: Ring, residue: int) -> Matrix:
        """A matrix of `ring`, at the indices of one residue, in the ring `cover`."""
        parts = zip(ring.generators, affine_maps(ring), self.roots, strict=True)
        images = [
            v * self.period + b * residue if a == 1 else v**exponent * a**residue for v, (a, b), (exponent, _) in parts
        ]
        return [{j: cover.adopt(entry.substitute(images)) for j, entry in row.items()} for row in matrix]

    def step(self, matrix: Matrix) -> Matrix:
        """The matrix that takes `period` steps of the system at once."""
        return steps_at_once(matrix, self.period)


class EveryNth(Covering):
    """Over a tower or recurrent sequences. The first variable is j, and the others are taken at period·j."""

    def ring(self, ring: Ring) -> Ring:
        n, (x, *_) = index_symbol(ring), ring.generators
        cover = ring.with_shift([x + 1, *(self._stretched(image) for image in ring.images(self.period)[1:])])
        labels = {name: ring.symbols[name].subs(n, self.period * n) for name in ring.variables[1:]}
        return relabelled(cover, {**ring.symbols, **labels, SECTION: (ring, self.period)})

    def lifted(self, matrix: Matrix, ring: Ring, cover: Ring, residue: int) -> Matrix:
        return [{j: cover.adopt(self._stretched(entry.shift(residue))) for j, entry in row.items()} for row in matrix]

    def _stretched(self, value: Element) -> Element:
        x, *others = value.ring.generators
        return value.substitute([x * self.period, *others])


def coverings(field: DifferenceRing, matrix: Matrix, ring: Ring) -> Iterator[Sequence[Covering]]:
    """For each N that may be needed, coverings from the plainest to the one that holds all the others."""
    if not has_gamma_functions(field, ring):
        yield from ([EveryNth(period, ())] for period in range(2, len(matrix) + 1))
        return
    bases = [ring(a) for a, _ in affine_maps(ring)]
    for degree in _possible_degrees(matrix, ring):
        sections = Covering(degree, tuple((1, base**degree) for base in bases))
        if ring.is_shift:
            yield [sections]
            continue
        rational = tuple(_rational_root(base, degree) for base in bases)
        plainest = [Covering(1, rational)] if any(exponent > 1 for exponent, _ in rational) else []
        yield [*plainest, sections, Covering(degree, tuple((degree, base) for base in bases))]


def _rational_root(base: Element, degree: int) -> tuple[int, Element]:
    """(degree, root) if the base has that root in the parameters, the positive one of two; else (1, base)."""
    ring = base.ring
    found = [] if base == 1 else [ring(root) for root, _ in roots(ring.generators[0] ** degree - base)]
    rational = [root for root in found if not root.is_algebraic()]
    return (degree, max(rational, key=lambda root: root.num.leading_coefficient())) if rational else (1, base)


def _possible_degrees(matrix: Matrix, ring: Ring) -> Sequence[int]:
    """For the shift, a factor like τ^k - f puts all k-th roots of one number on an edge of the Newton polygon."""
    periods = range(2, len(matrix) + 1)
    if ring.is_shift and len(matrix) == 2 and _has_unrelated_indices(matrix, ring):
        return []
    operator = cyclic_operator(matrix, ring) if ring.is_shift else None
    if operator is None:
        return periods
    edges, leads = leading_edges(operator, [Place(0)])

    def has_full_turn(edge: Edge, period: int) -> bool:
        dense = [leads[k] if k in edge.powers else 0 for k in range(edge.start, edge.end + 1)]
        return reduce(monic_gcd, (ring.polynomial(dense[j::period]) for j in range(period))).degree() > 0

    return [period for period in periods if any(has_full_turn(edge, period) for edge in edges)]


def _has_unrelated_indices(matrix: Matrix, ring: Ring) -> bool:
    """Behind any gauge change, the two formal solutions of τ² - f differ by (-1)^n and a rational power of n."""
    behaviour = behaviour_of(as_square(matrix, ring))
    return behaviour is not None and not behaviour.index_squared.is_rational()
