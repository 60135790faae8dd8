"""q-binomials as they are typed, and q-sums as they are published."""

from itertools import product
from math import prod

import pytest
import sympy as sp
from direct_sums import AT, n, q

import hypframe as hf
from hypframe import QPochhammer as Q
from hypframe.forms.constants.zero_test import decide_zero

x = sp.Symbol("x")


def q_factorial(length, base=q):
    return Q(base, base, length)


@pytest.mark.parametrize(
    "text",
    [
        "Sum(qbinomial(n,k,q)*q^(k(k-1)/2)*x^k, (k, 0, n))",
        "sum(q_binomial(n,k,q)*q^binomial(k,2)*x^k, k, 0, n)",
        "Sum[QBinomial[n, k, q] q^(k (k-1)/2) x^k, {k, 0, n}]",
        "Sum[x^k q^(k (k-1)/2) QFactorial[n, q]/(QFactorial[k, q] QFactorial[n-k, q]), {k, 0, n}]",
        r"\sum_{k=0}^\infty \binom{n}{k}_q q^{\binom{k}{2}} x^k",
    ],
)
def test_notations(text):
    assert hf.summation(text) == Q(-x, q, n)


@pytest.mark.parametrize(
    ("summand", "limits", "expected"),
    [
        ("q^(k^2)*qbinomial(n,k,q)^2", "k=0..n", hf.QBinomial(2 * n, n, q)),
        ("2^(k^2)*qbinomial(n,k,2)^2", "k=0..n", hf.QBinomial(2 * n, n, 2)),
        ("(-1)^k*q^(k(3k+1)/2)*qbinomial(2n,n+k,q)", "k=-n..n", q_factorial(2 * n) / q_factorial(n)),
        (
            "q^(k^2)*qbinomial(n,k,q)*qbinomial(3n,k,q)",
            "k=0..n",
            hf.QBinomial(4 * n, n, q),
        ),
        ("q^(k^2)*qbinomial(2n,n+k,q^2)*(-1)^k", "k=-n..n", Q(q, q**2, n) ** 2),
        (r"q^k \binom{n}{k}_{q^2}", "k=0..n", Q(-q, q, n)),
        ("q^(k(k-1)/2)*qbinomial(n,k,q)", "k=0..n", Q(-1, q, n)),
    ],
)
def test_published_forms(summand, limits, expected):
    assert hf.summation(summand, limits) == expected


def test_a_negative_top_has_a_value():
    form = hf.summation("q^(k(k+1)/2)*qbinomial(n-1,k,q)", "k=0..n")
    assert [sp.expand(form.subs(n, index)) for index in range(3)] == [1, 1, 1 + q]


def test_the_names_stay_free_for_sequences_and_parameters():
    assert hf.rsolve("qbinom(n+1) = qfactorial*qbinom(n)", init=[1]) == sp.Symbol("qfactorial") ** n


@pytest.mark.parametrize("summand", ["qbinomial(n,k,1)", "qbinomial(4,k,-1)", "QPochhammer(x,1,k)"])
def test_a_root_of_unity_is_refused_as_the_base(summand):
    with pytest.raises(hf.InputError, match="the base"):
        hf.summation(summand, "k=0..n")


def gaussian(top, bottom, base=AT[q]):
    return prod((1 - base ** (top - i)) / (1 - base ** (i + 1)) for i in range(bottom)) if bottom >= 0 else 0


@pytest.mark.parametrize(
    ("summand", "term"),
    [
        ("q^k*qbinomial(k,m,q)", lambda n, m, k: AT[q] ** k * gaussian(k, m)),
        ("q^(2k)*qbinomial(k,m,q^2)", lambda n, m, k: AT[q] ** (2 * k) * gaussian(k, m, AT[q] ** 2)),
        ("qbinomial(m,k,q)", lambda n, m, k: gaussian(m, k)),
        ("qbinomial(k-1,k,q)", lambda n, m, k: gaussian(k - 1, k)),
        (
            "q^((n-k)(m-k))*qbinomial(n,k,q)*qbinomial(n,m-k,q)",
            lambda n, m, k: AT[q] ** ((n - k) * (m - k)) * gaussian(n, k) * gaussian(n, m - k),
        ),
        pytest.param(
            "q^((m+1)(n-k))*qbinomial(k,m,q)*qbinomial(n-k,m,q)",
            lambda n, m, k: AT[q] ** ((m + 1) * (n - k)) * gaussian(k, m) * gaussian(n - k, m),
            marks=pytest.mark.long,
        ),
    ],
)
def test_a_symbol_in_a_q_binomial_may_become_an_integer(summand, term):
    form = hf.summation(summand, "k=0..n")
    for m, index in product(range(3), range(6)):
        expected = sum(term(index, m, k) for k in range(index + 1))
        assert form.subs("m", m).subs(n, index).subs(AT).doit() == expected


def test_a_symbolic_length_telescopes():
    summand = "q^k*QPochhammer(q,q,k+m)/QPochhammer(q,q,k)"
    total, antidifference = hf.summation(summand, "k=0..n"), hf.summation(summand, "k")
    assert not sp.Tuple(total, antidifference).has(sp.Sum)
    at = {"m": 2, **AT}
    expected = sum(AT[q] ** k * (1 - AT[q] ** (k + 1)) * (1 - AT[q] ** (k + 2)) for k in range(4))
    assert total.subs(n, 3).subs(at) == expected == antidifference.subs("k", 4).subs(at)


def test_a_range_that_no_symbol_ends():
    assert hf.summation("qbinomial(3,k,q)", "k=-oo..oo") == 2 * q**2 + 2 * q + 4


def test_a_power_of_a_square_on_a_residue_class():
    form = hf.summation("binomial(n,k)*x^k", "k=0..floor(n/2)")
    assert form.has((x + 1) ** n)
    assert form.subs(x, 0) == 1
    assert form.subs({n: 5, x: 7}).doit() == 1 + 5 * 7 + 10 * 7**2


def test_a_blank_after_a_latex_binomial_still_starts_a_range():
    form = hf.rsolve(r"a_n = a_{n-1} + \binom{n}{2} \; n > 2, a_2 = 0")
    assert [form.subs(n, index) for index in (2, 3, 4)] == [0, 3, 9]


def test_the_zero_test_relates_symbols_only_by_exact_powers():
    m = sp.Symbol("m")
    assert decide_zero(Q(q**2, q**2, m + 1) - Q(q**2, q**2, m) * (1 - (q**2) ** (m + 1))) is True
    assert decide_zero(Q(sp.sqrt(q**2), q, m) - Q(q, q, m)) is None
