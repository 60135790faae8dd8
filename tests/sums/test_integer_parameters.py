"""Sums where parameters are integers, against SymPy's values of the terms."""

from itertools import combinations_with_replacement, product

import pytest
import sympy as sp
from sympy import binomial as C  # noqa: N812

import hypframe as hf

n, k, m = sp.symbols("n k m")


def assert_right(form, term, low=0, high=lambda n, m: n):
    for at_n, at_m in product(range(5), range(5)):
        expected = sum(term(at_n, j, at_m) for j in range(low, high(at_n, at_m) + 1))
        assert form.subs(m, at_m).subs(n, at_n).doit() == expected
        assert form.subs(n, at_n).subs(m, at_m).doit() in (expected, sp.nan, sp.zoo)


@pytest.mark.parametrize(
    ("summand", "term"),
    [
        ("binomial(n,k)*binomial(-2,m-k)", lambda n, k, m: C(n, k) * C(-2, m - k)),
        ("binomial(n,k)*binomial(-1,m-k)", lambda n, k, m: C(n, k) * C(-1, m - k)),
        ("binomial(n,k)*binomial(-n,m-k)", lambda n, k, m: C(n, k) * C(-n, m - k)),
        ("(-1)^k*binomial(-3,m-k)", lambda n, k, m: (-1) ** k * C(-3, m - k)),
        ("binomial(m-k,m+1)", lambda n, k, m: C(m - k, m + 1)),
        ("binomial(m-k,m-n)", lambda n, k, m: C(m - k, m - n)),
        ("binomial(n,k)*binomial(-2,m-k)*2^k", lambda n, k, m: C(n, k) * C(-2, m - k) * 2**k),
        ("binomial(k,m)*binomial(m-k,k)", lambda n, k, m: C(k, m) * C(m - k, k)),
        ("rf(k,m)", lambda n, k, m: sp.rf(k, m)),
        ("binomial(n,k)*binomial(k,m)", lambda n, k, m: C(n, k) * C(k, m)),
        ("(-1)^k*binomial(k,m+1)*binomial(m-k,m-k)", lambda n, k, m: 0),
        ("binomial(k-1,m)", lambda n, k, m: C(k - 1, m)),
        ("binomial(n-k,m-k)", lambda n, k, m: C(n - k, m - k)),
        ("(-1)^k*binomial(n,k)*binomial(k,m)", lambda n, k, m: (-1) ** k * C(n, k) * C(k, m)),
        ("(-1)^k*binomial(2m,k-m)", lambda n, k, m: (-1) ** k * C(2 * m, k - m)),
    ],
)
def test_jumps_and_hidden_poles(summand, term):
    assert_right(hf.summation(summand, "k=0..n"), term)


@pytest.mark.parametrize(
    ("summand", "term"),
    [
        ("binomial(3,k)*binomial(-2,m-k)", lambda n, k, m: C(3, k) * C(-2, m - k)),
        ("binomial(3,k)*binomial(5,m-k)", lambda n, k, m: C(3, k) * C(5, m - k)),
        ("binomial(m-k,m-2)", lambda n, k, m: C(m - k, m - 2)),
        ("binomial(k,m)", lambda n, k, m: C(k, m)),
    ],
)
def test_a_few_terms_between_numbers(summand, term):
    assert_right(hf.summation(summand, "k=0..3"), term, high=lambda n, m: 3)


@pytest.mark.long
def test_a_pole_inside_a_sum_over_roots_is_seen():
    form = hf.summation("binomial(n-k,k-m)", "k=0..n-m")
    assert [sp.simplify(form.subs({m: 1, n: j}).doit()) for j in range(2, 7)] == [1, 2, 3, 5, 8]


@pytest.mark.long
def test_a_pole_on_the_other_residue_class_does_no_harm():
    form = hf.summation("binomial(n-k,k+m)", "k=0..n-m")
    assert [sp.simplify(form.subs({m: 1, n: j}).doit()) for j in range(1, 6)] == [1, 2, 4, 7, 12]


def test_a_bound_at_which_the_form_misleads_becomes_a_case():
    form = hf.summation("(-1)^k*binomial(2m,k)", "k=m..n")
    for low, high in combinations_with_replacement(range(5), 2):
        assert form.subs({m: low, n: high}) == sum((-1) ** j * C(2 * low, j) for j in range(low, high + 1))


@pytest.mark.long
def test_a_summand_that_is_zero_for_generic_values_alone_is_not_summed_to_zero():
    form = hf.summation("k*binomial(m-k,k+1)*binomial(m-k,m+k)", "k=1..n")
    assert_right(form, lambda n, k, m: k * C(m - k, k + 1) * C(m - k, m + k), low=1)


@pytest.mark.long
def test_of_two_open_forms_the_one_without_gaps_is_taken():
    form = hf.summation("(-1)^k*binomial(m+k,k)*binomial(n+k,m+k)", "k=0..n-m")
    assert form.subs({m: 0, n: 2}).doit() == 1 - 3 + 6


def test_a_q_pochhammer_symbol_that_is_zero_for_a_generic_length():
    form = hf.summation("QPochhammer(q^-2,q,m-k)", "k=0..n")
    assert form.subs({m: 2, n: 2}).doit().subs("q", 2) == 1 + sp.Rational(3, 4) + sp.Rational(3, 8)


def test_an_indefinite_sum_with_a_negative_top():
    T = hf.summation("(-1)^k*binomial(-2,m-k)", "k").subs(m, 2)
    assert [(T.subs(k, j + 1) - T.subs(k, j)).doit() for j in range(6)] == [3, 2, 1, 0, 0, 0]


def test_a_proof_says_which_top_was_free():
    assert "at t = -2" in str(hf.explain("Sum(binomial(n,k)*binomial(-2,m-k), (k,0,n))"))


def test_a_summand_without_generic_values_gets_no_generic_form():
    with pytest.raises(hf.UndecidedError, match="jumps at integer values of m"):
        hf.summation("rf(-n,m-k)", "k=0..n")
