"""From a recurrence to the differential equation of f(z) = Σ a(n)·z^n over n ≥ 0, and back.

On the coefficients, θ = z·d/dz multiplies by n, and z shifts. For an exponential f, the coefficients are a(n)/n!.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from itertools import pairwise

import sympy as sp

from hypframe.algebra import Element, factor
from hypframe.algebra.difference import ore
from hypframe.algebra.difference.sequences import first_regular_index
from hypframe.algebra.polynomials.fractions import integer_scale, product, without_denominators
from hypframe.base.errors import InitialValueError, InputError
from hypframe.base.names import fresh_name
from hypframe.base.types import EquationsLike, InitialValuesLike
from hypframe.fields import ShiftField
from hypframe.reading.differential import read_differential
from hypframe.reading.field_choice import read_in_field
from hypframe.reading.initial_values import read_initial_values
from hypframe.reading.operators import ExactOperator
from hypframe.symbolic.values import to_expr


def differential_equation(
    operator: ore.Ore, f: sp.Expr, z: sp.Symbol, initial_values: InitialValuesLike | None, exponential: bool
) -> sp.Eq:
    """For an operator that holds from the index 0 on. Without initial values, the equation holds for all of them."""
    if initial_values is None:
        return equation_of_series(operator, f, z, None, 0, exponential)
    given = {position: value for _, position, value in read_initial_values(initial_values, operator[-1].ring)}
    if any(str(symbol) == z.name for value in given.values() for symbol in value.free_symbols):
        raise InitialValueError(f"an initial value holds {z}, the variable of the series; choose another variable")

    def term(index: int) -> sp.Expr:
        if index not in given:
            raise InitialValueError(f"the differential equation needs the term at the index {index}")
        return given[index]

    return equation_of_series(operator, f, z, term, 0, exponential)


def equation_of_series(
    operator: ore.Ore, f: sp.Expr, z: sp.Symbol, term: Callable[[int], sp.Expr] | None, start: int, exponential: bool
) -> sp.Eq:
    """Σ_i z^(r - i)·p_i(θ - i) takes f to a polynomial. Its term z^m is the recurrence at the index m - r < start."""
    ring, order = operator[-1].ring, len(operator) - 1
    (n,) = ring.generators
    polynomials = without_denominators(operator, ring)
    if exponential:
        polynomials = [p * _falling(n + i, i) for i, p in enumerate(polynomials)]
    # At the index m - r, the term a(m - r + i) has the coefficient early[m][i].
    early = [
        {i: c for i in range(max(order - m, 0), order + 1) if (c := _at(polynomials[i], m - order))}
        for m in range(order + start)
    ]
    right = sp.S.Zero
    if term is None:
        polynomials = [p * product((n + order - m for m, row in enumerate(early) if row), ring) for p in polynomials]
    else:
        for m, row in enumerate(early):
            for i, c in row.items():
                j = m - order + i
                right += to_expr(c) * term(j) / (sp.factorial(j) if exponential else 1) * z**m
    # p(θ) = Σ_j Δ^j p(0)/j!·z^j·(d/dz)^j, by Newton's formula.
    terms: dict[tuple[int, int], Element] = {}
    for i, p in enumerate(polynomials):
        differences = [_at(p, x - i) for x in range(p.degree() + 1)]
        for j in range(len(differences)):
            terms |= {(j, order - i + j): differences[0]} if differences[0] else {}
            differences = [(b - a) / (j + 1) for a, b in pairwise(differences)]
    lowest = min([power for _, power in terms] + [m for m in range(len(early)) if right.coeff(z, m) != 0])
    coefficients: dict[int, sp.Expr] = defaultdict(lambda: sp.S.Zero)
    for (j, power), c in terms.items():
        coefficients[j] += to_expr(c) * z ** (power - lowest)
    left = sp.Add(*(sp.factor(c) * f.diff(z, j) for j, c in coefficients.items()))
    return sp.Eq(left, sp.expand(right / z**lowest), evaluate=False)


def recurrence_of(equation: EquationsLike, exponential: bool) -> ExactOperator:
    """z^e·f^(j) has the coefficient (n + j - e)·(n + j - e - 1)···(n - e + 1)·a(n + j - e) at z^n."""
    z, coefficients, rest = read_differential(equation)
    index = sp.Symbol(fresh_name("n", {str(s) for s in sp.Tuple(*coefficients, rest).free_symbols - {z}}))
    if not all(c.is_rational_function(z) for c in (*coefficients, rest)):
        raise InputError(f"the coefficients of the differential equation must be rational functions of {z}")
    labelled = [("the differential equation", c.xreplace({z: index})) for c in (*coefficients, rest)]
    field, ring, values = read_in_field(labelled, ShiftField(index.name))
    *polynomials, right = without_denominators(values, ring)
    terms = [(j, j - e, c) for j, p in enumerate(polynomials) for (e,), c in p.terms().items()]
    if not terms:
        raise InputError("the unknown function cancels from the differential equation")
    lowest, (n,) = min(shift for _, shift, _ in terms), ring.generators
    operator = [ring.zero] * (max(shift for _, shift, _ in terms) - lowest + 1)
    for j, shift, c in terms:
        operator[shift - lowest] += _falling(n + shift - lowest, j) * c
    if exponential:
        operator = [p * _falling(n + len(operator) - 1, len(operator) - 1 - i) for i, p in enumerate(operator)]
    # The right side breaks the recurrence at one index for each of its terms.
    exceptions = product((n - e - lowest for (e,) in right.terms() if e + lowest >= 0), ring)
    return ExactOperator(field, ring, _reduced([p * exceptions for p in operator]))


def _reduced(operator: Sequence[Element]) -> ore.Ore:
    """Without the common factors that vanish at no index from 0 on."""
    primitive = ore.primitive(list(operator))
    content = (operator[-1] / primitive[-1]).numerator
    needed = product((prime for prime, _ in factor(content) if first_regular_index([prime], 0)), content.ring)
    kept = [p * needed for p in primitive]
    return [p * integer_scale(kept) for p in kept]


def _falling(top: Element, count: int) -> Element:
    return product((top - k for k in range(count)), top.ring)


def _at(polynomial: Element, n: int) -> Element:
    return polynomial.substitute([polynomial.ring(n)])
