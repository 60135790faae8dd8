"""Zeilberger's algorithm: the operator L of least order in n with L(F) = G(n, k + 1) - G(n, k).

Each order is one parametrised equation in the field of k. Abramov's criterion says beforehand whether the
search ends: what is left of F modulo differences must have integer-linear poles only.

References: D. Zeilberger, The method of creative telescoping, J. Symbolic Comput. 11 (1991); S. Abramov, When does
Zeilberger's algorithm succeed?, Adv. in Appl. Math. 30 (2003); W. Chen, Q. Hou and Y. Mu, Applicability of the
q-analogue of Zeilberger's algorithm, J. Symbolic Comput. 39 (2005).
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

from hypframe.algebra import Element, factor, valuation
from hypframe.algebra.difference import ore
from hypframe.algebra.linear.matrices import dot
from hypframe.algebra.polynomials.unknowns import by_name
from hypframe.base.errors import NoTelescoperError, VerificationError
from hypframe.base.limits import require_within
from hypframe.solvers.telescoping.gosper import gosper_combinations
from hypframe.solvers.telescoping.parametrised import telescoping_combinations
from hypframe.sums.summands.plane import Axis
from hypframe.sums.summands.summand import Summand
from hypframe.sums.summands.zeros import is_integer_linear
from hypframe.symbolic.values import to_expr


class Relation(NamedTuple):
    """Σ coefficients[i]·F(n + i, k) = G(n, k + 1) - G(n, k), for G = `multiplier`·kernel. All lie on the plane."""

    coefficients: list[Element]
    multiplier: Element


def least_relation(term: Summand) -> Relation:
    plane = term.plane
    along_k, along_n = term.kernel_ratio(0, 1), term.kernel_ratio(1, 0)
    axis = plane.k_axis([along_k, along_n, term.rational])
    _require_existence(term, axis)
    is_single = len(axis.ring.variables) == 1
    combinations = gosper_combinations if is_single else telescoping_combinations
    shifts = [term.rational]  # F(n + i, k) over the kernel
    for order in count():
        if is_single:
            require_within("order", order, "the order of the telescoper")
        else:
            require_within("mixed_order", order, "a bibasic or mixed term need have no telescoper; the next order")
        for vector in combinations(axis.field, axis(along_k), [axis(shift) for shift in shifts]):
            multiplier, *constants = (by_name(entry, plane.ring) for entry in vector)
            if any(constants):
                return _checked(term, shifts, constants, multiplier)
        shifts.append(plane.shifted(shifts[-1], 1, 0) * along_n)
    raise AssertionError("unreachable")


def _checked(term: Summand, shifts: Sequence[Element], constants: list[Element], multiplier: Element) -> Relation:
    """With polynomial coefficients that have no common factor."""
    plane, coefficients = term.plane, ore.primitive(constants)
    multiplier *= coefficients[-1] / constants[-1]
    difference = term.kernel_ratio(0, 1) * plane.shifted(multiplier, 0, 1) - multiplier
    if dot(dict(enumerate(coefficients)), shifts, plane.ring) != difference:
        raise VerificationError("the certificate does not satisfy its equation")
    return Relation(coefficients, multiplier)


def _require_existence(term: Summand, axis: Axis) -> None:
    """Modulo differences, the poles of an orbit can all be moved to one prime, and must cancel there.

    The kernel has no zero or pole at a prime that is not integer-linear. The shifts in n of such a prime lie in
    different orbits, so no operator in n can cancel a pole that stays.
    """
    plane = term.plane
    primes = [prime for prime, _ in factor(term.rational.denominator) if not is_integer_linear(plane, prime)]
    for prime in primes:
        distances = (axis.field.distance(axis(prime), axis(other)) for other in primes)
        moved = (plane.shifted(term.rational, 0, -j) * term.kernel_ratio(0, -j) for j in distances if j is not None)
        gathered = sum(moved, plane.ring.zero)
        if gathered and valuation(gathered, prime) < 0:
            raise NoTelescoperError(
                f"there is no telescoper, by Abramov's criterion: the pole at {to_expr(prime)} = 0 does not telescope "
                f"in {plane.k_symbol}, and is no polynomial in one integer combination of "
                f"{plane.n_symbol} and {plane.k_symbol}"
            )
