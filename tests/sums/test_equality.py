"""Proofs that two sequences are equal."""

import pickle

import pytest

import hypframe as hf

FIBONACCI = hf.Operator("S^2 - S - 1")


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("Sum(binomial(n,k)^3, (k,0,n))", "sum(binomial(m,k)^2*binomial(2k,m), k=0..m)"),
        (
            (FIBONACCI.symmetric_power(2).partial_sums(), [0, 1, 2, 6]),
            (FIBONACCI.symmetric_product(FIBONACCI), [0, 1, 2]),
        ),
        ((FIBONACCI.section(2, 1), [1, 2]), "fibonacci(x)^2 + fibonacci(x+1)^2"),
        ("a(n) = n*a(n-1) + (-1)^n, a(0) = 1", "Sum((-1)^k*n!/k!, (k,0,n))"),
        ("Sum((-1)^(k+1)*binomial(n,k)/k, (k,1,n))", "harmonic(n)"),
        ("Sum(x*binomial(0,k), (k,0,n))", "x"),
        (hf.RecurrenceSequence("a(n+1) = (1 - z*q^n)*a(n)", init=[1]), "QPochhammer(z,q,n)"),
    ],
)
def test_identities(left, right):
    verdict = pickle.loads(pickle.dumps(hf.prove_equal(left, right)))
    assert verdict
    assert "equal from the index 0 on" in repr(verdict)


@pytest.mark.parametrize(
    ("left", "right", "index"),
    [
        ((FIBONACCI, [0, 1]), "fibonacci(n) + binomial(n, 9)", 9),
        (("(n-30)*(a(n+1) - a(n)) = 0", {0: 1, 31: 2}), "1", 31),
        ("Sum(binomial(20,k), (k,0,n))", "Sum(binomial(20,k), (k,0,n)) + binomial(n,25)", 25),
        ("Sum((-1)^k*binomial(n,k), (k,0,n))", 0, 0),
        ("1/(n-10) + binomial(3,n)", "1/(n-10)", 0),
        ("Sum(binomial(m,k), (k,0,4))", "Sum(binomial(m,k), (k,0,m))", 5),
    ],
)
def test_a_late_difference_is_found(left, right, index):
    verdict = hf.prove_equal(left, right)
    assert (bool(verdict), verdict.counterexample) == (False, index)


def test_the_first_index():
    assert hf.prove_equal("Sum((-1)^k*binomial(n,k), (k,0,n))", 0, start=1)
    assert hf.prove_equal("1/(n-3)", "(n+1)/(n^2-2n-3)").indices[-1] > 3


@pytest.mark.parametrize(
    ("left", "cause"),
    [
        ("n + log(n + 1)*binomial(n, 20)", "not known to satisfy"),
        ((FIBONACCI, [0]), "do not determine the term at the index 1"),
    ],
)
def test_refusals(left, cause):
    with pytest.raises(hf.InputError, match=cause):
        hf.prove_equal(left, "n")
