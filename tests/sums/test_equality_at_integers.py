"""Proofs of equality where parameters are integers."""

import pytest
import sympy as sp
from sympy import binomial as C  # noqa: N812

import hypframe as hf

n, k = sp.symbols("n k")
whole = sp.Symbol("m", integer=True)
count = sp.Symbol("m", integer=True, nonnegative=True)


def total(summand):
    return sp.Sum(summand, (k, 0, n))


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("Sum(binomial(n,k)*binomial(-2,m-k), (k,0,n))", "binomial(n-2,m)"),
        (total((-1) ** (whole - k) * k), total((-1) ** (k - whole) * k)),
        (total((-1) ** (whole - k) * C(k, whole)), total((-1) ** (k - whole) * C(k, whole))),
        (hf.RecurrenceSequence("a(n+1) = 2*a(n)", init=[(-1) ** whole]), 2**n / (-1) ** whole),
        (C(count + 3, count) * n, C(count + 3, 3) * n),
        (total(C(k, count)), C(n + 1, count + 1)),
        ("Sum(binomial(m+k,m), (k,0,n))", "binomial(m+n+1,m+1)"),
        ("Sum(2^n, (n,0,3))", "15"),
        ("Sum(2^n*j, (n,0,3))", "Sum(15, (n,1,j))"),
    ],
    ids=str,
)
def test_equal(left, right):
    assert hf.prove_equal(left, right)


@pytest.mark.parametrize(
    ("left", "right", "index"),
    [
        ("Sum(binomial(n,k)*binomial(-2,m-k), (k,0,n))", "(-1)^m*(binomial(0,n)*(m+1) + binomial(0,n-1))", 2),
        ("binomial(-2,m-n)", "(-1)^(m-n)*(m-n+1)", 2),
        ("QPochhammer(a,-1,m)", "QPochhammer(a,-1,m+2)", 0),
        ("QPochhammer(a,I,m)", "QPochhammer(a,I,m+4)", 0),
        (C(whole + 3, whole), C(whole + 3, 3), 0),
        ((C(whole + 3, whole) - C(whole + 3, 3)) * C(n, 12), 0, 12),
        (whole * C(n, whole), 0, 1),
        (total(C(whole + k, whole)), C(whole + n + 1, n), 0),
    ],
    ids=str,
)
def test_different(left, right, index):
    assert hf.prove_equal(left, right).counterexample == index


def test_terms_that_agree_at_integers_alone_prove_nothing():
    with pytest.raises(hf.UndecidedError, match="leading coefficient"):
        hf.prove_equal(sp.ff(count, 15) * C(n, count), 0)
