"""Recurrences of high order with constant coefficients, by partial fractions.

If χ(τ) annihilates u from the index s on, then Σ u(s + k)/z^(k+1) is N(z)/χ(z) for a polynomial N, and u(n) is
the sum of the residues of z^(n-s)·N(z)/χ(z). The engine would find the same, through a matrix over each field.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from math import lcm

import sympy as sp

from hypframe.algebra import Element, Ring, Scalar, adjoin_root, factor, valuation
from hypframe.algebra.difference.sequences import point
from hypframe.algebra.difference.unrolling import KNOWN
from hypframe.algebra.linear.matrices import characteristic_polynomial
from hypframe.algebra.number_fields.extensions import trace
from hypframe.algebra.polynomials.fractions import product
from hypframe.forms.exact.terms import Term
from hypframe.forms.writing.periods import order_of_unity
from hypframe.recurrences.closing.free_constants import FreeShare
from hypframe.recurrences.unrolling.sequences import Sequences
from hypframe.symbolic.values import to_expr

_LEAST_ORDER = 5  # below it the general method is as fast


def by_partial_fractions(sequences: Sequences, exponential: bool) -> list[Term] | None:
    """The solution from the index `sequences.regular` on; None if this method does not apply."""
    polynomials = _annihilators(sequences)
    if polynomials is None:
        return None
    own, whole = polynomials
    terms = [sequences.term(0, sequences.regular + k) for k in range(whole.degree())]
    roots = [(adjoin_root(prime), power, valuation(own, prime)) for prime, power in factor(whole)]
    if not sequences.recurrence.initial:
        return _general_solution(sequences, whole, roots, exponential)
    if sequences.constants.are_any_free(terms):
        return None
    by_atom: dict[sp.Expr, list[Element]] = defaultdict(lambda: [whole.ring.zero] * len(terms))
    for k, term in enumerate(terms):
        for atom, value in sequences.constants.parts(term).items():
            by_atom[atom][k] = value
    return [
        Term(atom, root, (), _residue(_numerator(whole, values), whole, root, power, sequences.regular))
        for atom, values in by_atom.items()
        for root, power, _ in roots
    ]


def _annihilators(sequences: Sequences) -> tuple[Element, Element] | None:
    """The characteristic polynomial, and its multiple that also annihilates the right-hand side."""
    recurrence, ring = sequences.recurrence, sequences.recurrence.ring
    if len(recurrence.equations) > 1 or len(recurrence.unknowns) > 1 or not ring.is_shift:
        return None
    (equation,), z = recurrence.equations, ring.generators[0]
    own = {steps: c for (sequence, steps), c in equation.items() if sequence == 0}
    weights = {sequence - 1: c for (sequence, _), c in equation.items() if sequence}
    rules = [{i: c for i, c in ((j, term.ratio), *term.others) if c} for j, term in enumerate(recurrence.forcing)]
    constants = (*own.values(), *(c for rule in rules for c in rule.values()))
    is_constant = all(c.is_constant() for c in constants) and all(c.is_polynomial() for c in weights.values())
    is_coupled = any(term.others for term in recurrence.forcing)
    if not is_constant or sequences.forcing.opaque or max(*own, len(rules) * is_coupled) < _LEAST_ORDER or not max(own):
        return None
    characteristic = ring.polynomial([own.get(steps, ring.zero) for steps in range(max(own) + 1)])
    if is_coupled:
        whole = characteristic_polynomial([{i: c.unboxed() for i, c in rule.items()} for rule in rules], ring)
        return (
            (characteristic, characteristic * whole ** (1 + max(c.degree() for c in weights.values())))
            if whole.coefficients()[0]
            else None
        )
    powers = ((z - recurrence.forcing[j].ratio) ** (c.degree() + 1) for j, c in weights.items())
    return characteristic, characteristic * product(powers, ring)


def _numerator(annihilator: Element, terms: Sequence[Element]) -> Element:
    """The polynomial part of χ(z)·Σ terms[k]/z^(k+1)."""
    ring = annihilator.ring
    return ring.polynomial((annihilator * ring.polynomial(terms[::-1])).coefficients()[len(terms) :])


def _residue(numerator: Element, annihilator: Element, root: Element, order: int, start: int) -> Element:
    """The polynomial p for which the residue at the root is p(n)·root^(n - start)."""
    ring = root.ring
    above, below = _taylor(numerator, root, order), _taylor(annihilator, root, 2 * order)[order:]
    scale, series = 1 / below[0], list[Element]()
    for k in range(order):
        series.append((above[k] - sum((series[j] * below[k - j] for j in range(k)), ring.zero)) * scale)
    # z^m = Σ binomial(m, j)·root^(m-j)·(z - root)^j, with m = n - start.
    total, weight = ring.zero, ring.one
    for j, coefficient in enumerate(reversed(series)):
        total += weight * coefficient
        if j + 1 < order:
            weight *= (ring.generators[0] - start - j) / (root * (j + 1))
    return total


def _taylor(polynomial: Element, root: Element, length: int) -> list[Element]:
    coefficients: list[Scalar] = polynomial.coefficients()
    values = []
    for j in range(length):
        values.append(root.ring(polynomial.ring.polynomial(coefficients)).substitute([root]))
        coefficients = [c * k / (j + 1) for k, c in enumerate(coefficients)][1:]
    return values


def _general_solution(
    sequences: Sequences, whole: Element, roots: Sequence[tuple[Element, int, int]], exponential: bool
) -> list[Term]:
    """Free constants for the roots of the characteristic polynomial, and what the right-hand side adds to those."""
    ring, start, constants = whole.ring, sequences.regular, sequences.constants
    order = sum(own * root.ring.degree // ring.degree for root, _, own in roots)
    periodic = [] if exponential else _periodic_roots(roots, ring)
    repeated = min((own for root, _, own in roots if any(root is other for other, _ in periodic)), default=0)
    terms = [term for power in range(repeated) for term in _periodic_terms(periodic, power, sequences)]
    for root, _, own in roots:
        for power in range(repeated * any(root is other for other, _ in periodic), own):
            share = FreeShare(constants, ring, root, root**start, True, exponential)
            terms += (term.times(root.ring.generators[0] ** power) for term in share.terms())
    terms += _particular_terms(sequences, whole, roots)
    for index, value in enumerate(_values(terms, ring, start, order), start):
        constants.assign(sequences.term(0, index), value)
    return terms


def _particular_terms(
    sequences: Sequences, whole: Element, roots: Sequence[tuple[Element, int, int]]
) -> Iterator[Term]:
    """The solution whose free terms are zero, less the powers of n that belong to the homogeneous ones."""
    ring, start = whole.ring, sequences.regular
    by_atom: dict[sp.Expr, list[Element]] = defaultdict(lambda: [ring.zero] * whole.degree())
    for k in range(whole.degree() if sequences.recurrence.forcing else 0):
        known = {column: c for column, c in sequences.term(0, start + k).items() if column >= KNOWN}
        for atom, value in sequences.constants.parts(known).items():
            by_atom[atom][k] = value
    for atom, values in by_atom.items():
        for root, power, own in roots:
            if power > own:
                dense = _residue(_numerator(whole, values), whole, root, power, start).coefficients()
                yield Term(atom, root, (), root.ring.polynomial([0] * own + list(dense[own:])))


def _periodic_roots(roots: Sequence[tuple[Element, int, int]], ring: Ring) -> list[tuple[Element, int]]:
    """The roots of unity with their orders, if they are all those of one period, which is not short."""
    found = [(root, order) for root, _, own in roots if own and (order := order_of_unity(root, ring))]
    period = lcm(*(order for _, order in found))
    return found if period >= _LEAST_ORDER and sum(root.ring.degree for root, _ in found) == period else []


def _periodic_terms(roots: Sequence[tuple[Element, int]], power: int, sequences: Sequences) -> Iterator[Term]:
    """n^power, with one constant for each residue j. The sequence that is 1 on it and else 0 is Σ ζ^(n-j)/period."""
    period = lcm(*(order for _, order in roots))
    for residue in range(period if roots else 0):
        constant = sequences.constants.new_symbol()
        for root, _ in roots:
            weight = root ** ((sequences.regular - residue) % period) / period
            yield Term(constant, root, (), weight * root.ring.generators[0] ** power)


def _values(terms: Sequence[Term], ring: Ring, start: int, count: int) -> list[sp.Expr]:
    """The first values of the sum of the terms, in SymPy."""
    values: list[list[sp.Expr]] = [[] for _ in range(count)]
    traced = cache(lambda _, value: trace(value, ring))  # powers of one root come again and again
    for outer, root, _, entry, is_single in terms:
        power = root.ring.one
        for k in range(count):
            value = (entry if entry.is_constant() else entry.substitute(point(root.ring, start + k))) * power
            if value := value if is_single else traced(root.ring, value):
                values[k].append(outer * to_expr(value))
            power *= root
    return [sp.Add(*parts) for parts in values]
