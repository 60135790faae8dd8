"""Operators for derived sequences, against the terms of those sequences."""

import math
import random
from itertools import accumulate

import pytest
import support
import sympy as sp

import hypframe as hf
from hypframe import Operator
from hypframe.algebra.polynomials.factoring import monic_gcd
from hypframe.operators.operator import exact_operator, operator_of

n, z = sp.symbols("n z")
FIBONACCI = Operator("S^2 - S - 1", hf.ShiftField("n"))
FIELDS = {"shift": (hf.ShiftField("x"), lambda j: j), "q": (hf.QShiftField("x", 2), lambda j: 2**j)}


def drawn(rng, field, order):
    return Operator([f"{rng.randint(1, 3)}*x + {rng.randint(1, 5)}" for _ in range(order + 1)], field)


def values_at(operator, point):
    return [c.subs("x", point) for c in operator.coefficients]


def solution(rng, operator, point, count=26):
    terms = [sp.Integer(rng.randint(1, 9)) for _ in range(operator.order)]
    for j in range(count):
        *lower, lead = values_at(operator, point(j))
        terms.append(-sum(c * t for c, t in zip(lower, terms[j:], strict=True)) / lead)
    return terms


def annihilates(operator, terms, point):
    windows = range(len(terms) - operator.order)
    sums = [sum(c * t for c, t in zip(values_at(operator, point(j)), terms[j:], strict=False)) for j in windows]
    return len(sums) > 2 and not any(sums)


@pytest.mark.parametrize("name", FIELDS)
@pytest.mark.parametrize("seed", range(2))
def test_products_powers_sums_and_sections(name, seed):
    rng, (field, point) = random.Random(seed), FIELDS[name]
    left, right = drawn(rng, field, 2), drawn(rng, field, 1 + seed)
    a, b = solution(rng, left, point), solution(rng, right, point)
    derived = [
        (left.symmetric_product(right), [s * t for s, t in zip(a, b, strict=False)], 2 + 2 * seed),
        (left.symmetric_power(3), [s**3 for s in a], 4),
        (left.partial_sums(), list(accumulate(a)), 3),
        (left.section(3, 1), a[1::3], 2),
    ]
    for operator, terms, order in derived:
        assert operator.order == order
        assert annihilates(operator, terms, point)


def test_interlacings():
    rng, (field, point) = random.Random(0), FIELDS["shift"]
    parts = [drawn(rng, field, order) for order in (1, 2, 1)]
    terms = [term for row in zip(*(solution(rng, part, point, 7) for part in parts), strict=False) for term in row]
    assert annihilates(parts[0].interlace(*parts[1:]), terms, point)
    assert Operator("S - x^2", hf.QShiftField("x", "q")).interlace(1).order == 2
    with pytest.raises(hf.InputError, match="needs a root of x"):
        Operator("S - x", hf.QShiftField("x", "q")).interlace(1)


@pytest.mark.parametrize(
    ("operator", "lead"),
    [
        (Operator("(x^2+x+7)*S - 2*(x^2+3x+9)"), "1"),
        (Operator("(x-3)*(x+a)*(2x+1)*S - (x+2)*(x+a+1)"), "2*x + 11"),
        (Operator("(x+2)*S - x"), "x + 2"),
        (Operator("x^2*S - (x+1)"), "x + 1"),
        (Operator("x^2*(x+1)*S^2 + x*(x+2)*S + x + 1"), "(x + 1)*(x + 2)"),
        (Operator("x*(x-1)*S - x*(2*x-1) + x^2*S^2", hf.QShiftField("x", 2)), "x"),
        (Operator("x*S - x - h", hf.ShiftField("x", step="h")), "1"),
        (Operator("(x+sqrt(2))*S - (x+1+sqrt(2))"), "1"),
        (Operator("(x-1)*S - (q^2*x-1)", hf.QShiftField("x", "q")), "1"),
        (Operator("(x+2)^2*S^2 - (7x^2+21x+16)*S - 8*(x+1)^2").symmetric_power(2), "(x + 4)^4"),
    ],
    ids=str,
)
def test_desingularization(operator, lead):
    multiple = operator.desingularize()
    assert not multiple % operator
    assert all(c.is_polynomial(sp.Symbol("x")) for c in multiple.coefficients)
    assert not sp.cancel(multiple.coefficients[-1] / sp.sympify(lead)).has(sp.Symbol("x"))


def least_lead(rng, operator, rise):
    """The lclm with a generic operator has the least leading coefficient of its order, times a generic factor.

    Reference: S. Chen, M. Kauers and M. Singer, Desingularization of Ore operators (2016).
    """
    others = (Operator([rng.randint(1, 10**4) for _ in range(rise + 1)], operator.field) for _ in range(2))
    return monic_gcd(*(exact_operator(operator.lclm(other)).coefficients[-1] for other in others))


@pytest.mark.parametrize(
    ("name", "count"), [("shift", 60), ("step", 15), ("q=2", 30), ("q=-2", 10), ("unit", 4), ("step h", 3), ("q", 3)]
)
def test_desingularization_reaches_the_least_degree_at_the_least_order(name, count):
    rng, field = random.Random(name), support.FIELDS[name]
    ring = exact_operator(Operator("S", field)).ring
    (x,), is_plain = ring.generators, ring.is_plain

    def along_an_orbit(prime, least):
        return math.prod(
            (prime.shift(rng.randint(0, 2)) for _ in range(rng.randint(least, 2 + is_plain))), start=ring.one
        )

    for _ in range(count):
        prime, order = rng.choice([x - 1, x - 1, x**2 + 1][: 2 + is_plain]), rng.randint(1, 1 + 2 * is_plain)
        parts = [along_an_orbit(prime, k in (0, order)) * rng.choice([1, 1, -1, 2, x]) for k in range(order + 1)]
        operator = operator_of(field, ring, parts).primitive()
        multiple = operator.desingularize()
        coefficients, rise = exact_operator(multiple).coefficients, multiple.order - order
        assert not multiple % operator and all(c.is_polynomial() for c in coefficients)
        assert coefficients[-1].degree() == least_lead(rng, operator, 3).degree()
        assert not rise or coefficients[-1].degree() < least_lead(rng, operator, rise - 1).degree()


@pytest.mark.parametrize("exponential", [False, True])
@pytest.mark.parametrize("order", [1, 2, 3])
def test_generating_functions(order, exponential):
    rng, (field, point) = random.Random(order), FIELDS["shift"]
    operator = drawn(rng, field, order)
    terms = solution(rng, operator, point, 14)
    series = sum(term * z**j / (sp.factorial(j) if exponential else 1) for j, term in enumerate(terms))
    for values in (None, terms[:order]):
        equation = operator.to_differential(values, exponential=exponential)
        rest = sp.expand((equation.lhs - equation.rhs).subs(sp.Function("f")(z), series).doit())
        assert [rest.coeff(z, j) for j in range(8)] == [0] * 8
        back = Operator.from_differential(equation, exponential=exponential)
        assert back.coefficients == [c.subs("x", n) for c in operator.primitive().coefficients]


def test_differential_equations_in_text():
    assert Operator.from_differential("y''(x) = x*y(x)") == Operator("(n+2)*(n+3)*S^3 - 1")
    assert Operator.from_differential("diff(f(t),t$2) + f(t) = t^3") == Operator("(n-3)*((n+1)*(n+2)*S^2 + 1)")
    assert Operator.from_differential("f'(z) = f(z)/(1 - z)", exponential=True) == Operator("S - n - 1")


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: FIBONACCI.symmetric_power(-1), "non-negative integer"),
        (lambda: FIBONACCI.section(0), "positive integer"),
        (lambda: FIBONACCI.to_differential([1]), "index 1"),
        (lambda: FIBONACCI.to_differential(["z", 1]), "variable of the series"),
        (lambda: Operator("x*S - x - 1", hf.MobiusField("x", "x + 1")).desingularize(), "a shift or a q-shift"),
        (lambda: Operator.from_differential("(z+1)^2*f'(z) = (z^2+2z+1)*f'(z)"), "cancels"),
        (lambda: Operator("S - q^n").to_differential(), "for the shift"),
        (lambda: Operator("S - n*q^n").desingularize(), "one variable"),
        (lambda: Operator.from_differential("y'(x) = y(x)^2"), "not linear"),
        (lambda: Operator.from_differential("y'(x) = sin(x)*y(x)"), "rational functions"),
        (lambda: Operator.from_differential("y'(x) = y"), "with its variable"),
        (lambda: Operator.from_differential("y'(x) = y(2*x)"), "with its variable"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(hf.InputError, match=cause):
        call()
