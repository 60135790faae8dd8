"""Particular solutions."""

import pickle

import pytest
import sympy as sp

import hypframe as hf
from tests.support import n, x


def test_every_member_solves_the_given_equation():
    found = hf.rational_solutions("a(n+1) = a(n) + 1/((n+1)*(n+2))")
    assert [sp.cancel(y.subs(n, n + 1) - y) for y in found] == [sp.cancel(1 / ((n + 1) * (n + 2)))] * 2
    assert (found.particular, found.homogeneous) == (found[0], [1])
    assert pickle.loads(pickle.dumps(found)).homogeneous == [1]


@pytest.mark.parametrize("side", ["1/(n+1)", "2^n", "n! + 1"])
def test_an_empty_list_says_that_there_is_none(side):
    found = hf.rational_solutions(f"a(n+1) = a(n) + {side}")
    assert (found, found.particular, found.homogeneous) == ([], None, [1])


@pytest.mark.parametrize(
    ("side", "particular"), [("(n-1)!/n! - 1/(n+1)", -1 / n), ("n! - n*(n-1)! + 1", n), ("pi", sp.pi * n)]
)
def test_a_side_is_rational_however_it_is_written(side, particular):
    assert hf.rational_solutions(f"a(n+1) = a(n) + {side}").particular == particular


def test_polynomial_solutions_of_systems_and_in_other_fields():
    assert hf.polynomial_solutions("a(n+1) = b(n) + n, b(n+1) = n*a(n) + 1 - n^2") == [sp.Matrix([n, 1])]
    assert hf.polynomial_solutions("a(n+1) = a(n) + 1/((n+1)*(n+2))") == []
    assert hf.polynomial_solutions("f(3*x) = 2*f(x) + x") == [x]


@pytest.mark.parametrize(
    ("side", "particular"),
    [("2 - n^2 - n", n), ("2^n*(3 - 2*n)", 2**n), ("harmonic(n+2) - n*harmonic(n+1) - harmonic(n)", sp.harmonic(n))],
)
def test_the_error_has_a_particular_solution(side, particular):
    with pytest.raises(hf.NoClosedFormError, match="A particular solution is") as raised:
        hf.rsolve(f"a(n+2) = n*a(n+1) + a(n) + {side}", init=[7, 5])
    assert raised.value.particular == particular


def test_the_error_has_none_where_there_is_none():
    with pytest.raises(hf.NoClosedFormError) as raised:
        hf.rsolve("a(n+2) = n*a(n+1) + a(n) + 1")
    assert raised.value.particular is None
