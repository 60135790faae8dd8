"""Sums in special functions, against their terms."""

import pytest
import sympy as sp
from sympy.abc import k, n, x

import hypframe as hf


def test_a_name_comes_before_the_series():
    assert hf.summation("C(n,k)*x^k/k!", "k=0..n", special=True) == sp.laguerre(n, -x)


def test_the_error_points_to_the_series():
    with pytest.raises(hf.NoClosedFormError, match="special=True") as caught:
        hf.summation("C(n,k)^3", "k=0..n")
    assert caught.value.special == sp.hyper([-n, -n, -n], [1, 1], -1)


@pytest.mark.long
@pytest.mark.parametrize(
    ("summand", "low", "high"),
    [
        ("binomial(n,2*k)*catalan(k)", 0, "floor(n/2)"),
        ("binomial(n,k)**2*binomial(2*k,k)*k", 1, "n"),
        ("binomial(n,k)**2*binomial(n+k,k)**2*(k+1)", 0, "n"),
        ("binomial(4*n,k)*binomial(n+k,k)", 0, "n"),
        ("binomial(2*n,k)**3*2**k", 0, "2*n"),
        ("binomial(n,k)*binomial(n+k,k) + 2**k", 0, "n"),
    ],
)
def test_sums_agree_with_their_terms(summand, low, high):
    form = hf.summation(summand, ("k", low, high), special=True)
    for index in range(6):
        terms = (sp.S(summand).subs({n: index, k: j}) for j in range(low, sp.S(high).subs(n, index) + 1))
        assert abs(sp.N(form.subs(n, index).doit(), 40) - sum(terms)) < 1e-20
