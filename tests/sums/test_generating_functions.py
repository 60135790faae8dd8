"""Generating functions, against the terms of their sequences."""

import pytest
import sympy as sp
from sympy.abc import m, n, t, x, z

import hypframe as hf
from hypframe.sums.infinite.generating import generating_function

long = pytest.mark.long
COUNT = 7


def truncated(terms, exponential, first=0):
    return sum(c * z**j / (sp.factorial(j) if exponential else 1) for j, c in enumerate(terms, first))


def assert_agrees(found, polynomial):
    if isinstance(found, sp.Eq):
        (unknown,) = found.atoms(sp.core.function.AppliedUndef)
        gap, order = (found.lhs - found.rhs).subs(unknown, polynomial).doit(), sp.ode_order(found, unknown)
    else:
        gap, order = found.series(z, 0, COUNT).removeO() - polynomial, 0
    assert [sp.expand(sp.expand(gap).coeff(z, j)) for j in range(COUNT - order)] == [0] * (COUNT - order)


@pytest.mark.parametrize(
    ("recurrence", "init", "exponential", "is_closed"),
    [
        ("a(n) = a(n-1) + a(n-2) + a(n-3) + n", [0, 0, 1], False, True),
        ("(n+2)*a(n) = (2n+1)*a(n-1) + 3(n-1)*a(n-2)", [1, 1], False, True),
        *(
            pytest.param(*row, marks=long)
            for row in [
                ("a(n) = a(n-1) + a(n-2)", None, False, True),
                ("a(n) = a(n-1) + a(n-2)", [0, 1], True, True),
                ("a(n) = 2*x*a(n-1) - a(n-2)", [1, x], False, True),
                ("a(n) = a(n-1) + 1/n", [0], False, True),
                ("a(n) = (-1)^n*a(n-1) + a(n-2)", [1, 1], False, True),
                ("(n+2)*a(n+1) = (4n+2)*a(n)", [1], False, True),
                ("(n-2)*a(n+1) = (n-2)*a(n)", {0: 1, 3: 5}, False, True),
                ("a(n) = (n-1)*a(n-2)", [1, 0], True, True),
                ("a(n) = n*a(n-1)", [1], False, False),
                ("a(n) = a(n-1) + n!", [1], False, False),
                ("a(n) = a(n-1) + (n-1)*a(n-2)", [1, 1], True, True),
                ("(n+2)*a(n) = (2n+1)*a(n-1) + 3(n-1)*a(n-2)", [1, 2], False, False),
                ("(n+1)*a(n) = 3(2n-1)*a(n-1) - (n-2)*a(n-2)", [1, 2], False, True),
                ("(n+1)*a(n+1) = x*a(n) - (n-1)*a(n-1)", [1, x], False, True),
                ("a(n) = (n-1)*a(n-1) + (n-1)*(n-2)/2*a(n-3)", [1, 0, 0], True, True),
                ("(n-3)*a(n) = a(n-1) + a(n-2)", {0: 0, 1: 1, 3: 7}, False, False),
            ]
        ),
    ],
)
def test_the_series_has_the_terms(recurrence, init, exponential, is_closed):
    found = generating_function(recurrence, init=init, exponential=exponential)
    assert isinstance(found, sp.Expr) == is_closed
    assert_agrees(found, truncated(hf.RecurrenceSequence(recurrence, init=init).terms(COUNT), exponential))


@long
@pytest.mark.parametrize(
    "system", ["a(n+1) = a(n) + b(n), b(n+1) = a(n) + 2^n", "a(n+1) = a(n) + n*b(n), b(n+1) = a(n)"]
)
def test_a_system_has_one_for_each_unknown(system):
    sequence = hf.RecurrenceSequence(system, init="a(0) = 1, b(0) = 0")
    found = generating_function(sequence)
    assert list(map(str, found)) == ["a(n)", "b(n)"]
    for own, terms in zip(found.values(), zip(*sequence.terms(COUNT), strict=True), strict=True):
        assert_agrees(own, truncated(terms, False))


@long
@pytest.mark.parametrize(
    ("term", "value"),
    [
        ("n^2", z * (z + 1) / (1 - z) ** 3),
        ("1/n", -sp.log(1 - z)),
        (sp.harmonic(n), -sp.log(1 - z) / (1 - z)),
        ("binomial(n,m)", z**m * (1 - z) ** (-m - 1)),
        ("cos(n*t)", (1 - z * sp.cos(t)) / (z**2 - 2 * z * sp.cos(t) + 1)),
        ("legendre(n,x)", 1 / sp.sqrt(1 - 2 * x * z + z**2)),
        ("Sum(binomial(n,k)*binomial(n+k,k), (k, 0, n))", 1 / sp.sqrt(1 - 6 * z + z**2)),
        ("Sum(binomial(n,k)^2, (k, 0, n))", 1 / sp.sqrt(1 - 4 * z)),
    ],
)
def test_a_formula_is_a_sequence(term, value):
    assert generating_function(term) == value


@long
def test_a_sum_without_a_closed_form_has_a_differential_equation():
    found = generating_function("Sum(binomial(n,k)^3, (k, 0, n))")
    assert_agrees(found, truncated([sum(sp.binomial(j, k) ** 3 for k in range(j + 1)) for j in range(COUNT)], False))


@long
def test_the_series_begins_at_the_first_term_from_zero_on():
    assert generating_function("a(n) = 2*a(n-1)", init={2: 1}, variable=x) == x**2 / (1 - 2 * x)
    assert generating_function("a(n) = 2*a(n-1)", init={-2: 1}) == 4 / (1 - 2 * z)


@pytest.mark.parametrize(
    ("recurrence", "cause"), [("a(n) = z*a(n-1)", "another variable"), ("a(n) = q^n*a(n-1)", "rational")]
)
def test_refusals_name_the_cause(recurrence, cause):
    with pytest.raises(hf.InputError, match=cause):
        generating_function(recurrence, init=[1])


@pytest.mark.parametrize("term", ["bell(n)", sp.Function("g")(n)])
def test_an_unknown_function_is_no_recurrence(term):
    with pytest.raises(hf.InputError, match="no function with a known recurrence"):
        generating_function(term)
