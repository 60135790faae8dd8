"""The degree bound in the shift variable x, when there are scaled variables y too.

The coefficient of the leading power of y does not bound the others: y + x^100. But once the powers
of y are bounded, their coefficients are finitely many polynomials in x, which satisfy an
overdetermined system for the plain shift. Its indicial polynomial bounds all of them at once.

For a large system that reduction is dear. There a rank modulo p rejects most candidates, and for the others a few
coefficients determine the rest.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import product
from math import prod
from typing import NamedTuple

from hypframe.algebra import Element, Rational, Ring, as_integer, roots
from hypframe.algebra.linear.matrices import Matrix, characteristic_polynomial
from hypframe.algebra.linear.pencils import Pencil
from hypframe.algebra.polynomials.fractions import without_denominators
from hypframe.algebra.polynomials.rational_functions import Monomial
from hypframe.algebra.polynomials.series import Series
from hypframe.algebra.polynomials.unknowns import by_name, in_one_variable
from hypframe.base.limits import require_within
from hypframe.core.local.places import Place
from hypframe.core.local.simple_forms import LocalForm, euler_row, with_rising_precision
from hypframe.core.orbits import Ratio
from hypframe.core.problem import Problem
from hypframe.fields.multibasic.bases import Bases
from hypframe.fields.multibasic.slices import slice_of

_MONOMIALS_PER_UNKNOWN = 2  # with more, exact elimination swells, while the truncated series stay short


class _Determining(NamedTuple):
    """Some coefficients v of P with τ(v) = matrix·v. The others are combinations with weights up to this degree."""

    matrix: Matrix
    degree: int


def shift_degree_bound(problem: Problem, ratio: Ratio, box: tuple[int, ...], precision: int) -> int:
    """A bound on the degree in x of a P within `box` that makes hyp(ratio)·P a solution; negative for none."""
    count = prod(degree + 1 for degree in box)
    require_within("degree_bound", count - 1, "the degree bound of a polynomial solution")
    ring = in_one_variable(problem.ring, len(box))
    if problem.order > 1 or problem.size == 1 or count > _MONOMIALS_PER_UNKNOWN * problem.size:
        return _largest_index(*_coefficient_system(problem, ratio, _full_support(problem, box), ring), ring, precision)
    # A factor of the ratio in x alone only multiplies all coefficients by one sequence, so candidates share the rest.
    shared = {prime: e for prime, e in ratio.factors.items() if any(prime.orbit.representative.degrees()[:-1])}
    key = _Determining, frozenset(shared.items()), box
    matrix, degree = problem.memo(key, lambda: _determining(problem, Ratio(ratio.ring, shared), box, ring))
    if not matrix:
        return -1
    own = Ratio(ratio.ring, {prime: e for prime, e in ratio.factors.items() if prime not in shared}, ratio.constant)
    twist, size = by_name(own.value, ring), len(matrix)
    equations = ({i: twist, **{size + j: -entry for j, entry in row.items()}} for i, row in enumerate(matrix))
    rows = [dict(zip(row, without_denominators(list(row.values()), ring), strict=True)) for row in equations]
    index = _largest_index(rows, size, ring, precision)
    return index if index < 0 else index + degree


def _full_support(problem: Problem, box: tuple[int, ...]) -> list[tuple[int, Monomial]]:
    return list(product(range(problem.size), product(*(range(degree + 1) for degree in box))))


def _determining(problem: Problem, ratio: Ratio, box: tuple[int, ...], ring: Ring) -> _Determining:
    seen = slice_of(problem, ratio, box)
    if seen is not None and not seen.dimension:
        return _Determining([], 0)
    pencil = None if seen is None else Pencil(*_coefficient_system(problem, ratio, seen.support, ring))
    # The coefficients that were seen modulo p are all, if the exact solutions on them reach the bound.
    if seen is None or pencil is None or pencil.size - len(pencil.constraints) < seen.dimension:
        pencil = Pencil(*_coefficient_system(problem, ratio, _full_support(problem, box), ring))
    degree = max((ring(weight).degree() for row in pencil.inclusion() for weight in row.values()), default=0)
    return _Determining([{j: ring(entry) for j, entry in row.items()} for row in pencil.core()], degree)


def _largest_index(rows: Matrix, size: int, ring: Ring, precision: int) -> int:
    """The largest degree that a solution of E·τ(v) + N·v = 0 can have, for polynomial rows; negative for none."""
    series = Series(ring, 0)

    def indicial(precision: int) -> Element:
        expanded = []
        for row in rows:
            degree = max(entry.degree() for entry in row.values())
            cut = {j: s for j, entry in row.items() if (s := series.reverse(entry, degree, precision))}
            expanded.append(euler_row(cut, size, series))
        form = LocalForm(ring, Place(0), expanded, size, precision, euler=True)
        return characteristic_polynomial(form.simplify(), ring)

    indices = (as_integer(root) for root, _ in roots(with_rising_precision(indicial, min(precision, 2))))
    return max((index for index in indices if index is not None), default=-1)


def _by_scaled_monomial(polynomial: Element, ring: Ring) -> dict[Monomial, Element]:
    """The p_m in Σ p_m(x)·y^m, where x is the last variable, in the `ring` of x alone."""
    first, last = polynomial.ring.span.start, polynomial.ring.span.stop - 1
    parts: dict[Monomial, dict[Monomial, Rational]] = defaultdict(dict)
    for monomial, coefficient in polynomial.num.terms():
        parts[monomial[first:last]][monomial[:first] + monomial[last:]] = coefficient
    below = ring.unit if polynomial.den.is_one() else by_name(polynomial.denominator, ring).num
    return {tuple(map(int, m)): ring.fraction(ring.context.from_dict(terms), below) for m, terms in parts.items()}


def _coefficient_system(
    problem: Problem, ratio: Ratio, support: Sequence[tuple[int, Monomial]], ring: Ring
) -> tuple[Matrix, int]:
    """Rows [E | N] for the coefficients of P, τP, ..., τ^(order-1)P, at the given entries and monomials in y.

    An entry Σ p_m(x)·y^m has the image Σ q^m·τ(p_m)·y^m, so the columns of E carry the stretch q^m.
    Each equation gives one row for each monomial in y.
    """
    group, count, size = Bases.of(problem.ring).group, len(support), len(support) * problem.order
    stretches = [by_name(group.power(monomial), ring) for _, monomial in support]
    rows: dict[tuple[int, Monomial], dict[int, Element]] = defaultdict(dict)
    for index, equation in enumerate(problem.twisted(ratio)):
        for column, entry in equation.items():
            shifts, unknown = divmod(column, problem.size)
            own = [(position, monomial) for position, (j, monomial) in enumerate(support) if j == unknown]
            for offset, part in _by_scaled_monomial(entry, ring).items() if own else ():
                for position, monomial in own:
                    row = rows[index, tuple(a + b for a, b in zip(offset, monomial, strict=True))]
                    if shifts < problem.order:
                        row[size + shifts * count + position] = part
                    else:
                        row[size - count + position] = part * stretches[position]
    # These rows say that τ sends the coefficients of τ^i(P) to those of τ^(i+1)(P).
    chain = [{column: stretches[column % count], size + count + column: -ring.one} for column in range(size - count)]
    return [*rows.values(), *chain], size
