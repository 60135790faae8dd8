"""Sums of sums, and sums between numbers."""

import pytest
import sympy as sp

import hypframe as hf

n, m, x, a = sp.symbols("n m x a")


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("Sum[i + j, {i, 1, 4}, {j, i, 4}]", 50),
        ("Sum[1/(i*j), {i, 1, 4}, {j, 1, i}]", sp.Rational(415, 144)),
        ("Sum[1, {i, 0, 5}, {j, 3, i}]", 6),
        ("Sum[1, {i, 1, n}, {j, 1, i - 1}]", n * (n - 1) / 2),
        ("Sum[j - i, {i, 1, n}, {j, i + 1, n}]", (n - 1) * n * (n + 1) / 6),
        ("Sum[k^k, {k, 1, 3}]", 32),
        ("Sum[x^k, {k, 0, 1000}]", (x**1001 - 1) / (x - 1)),
        ("Sum[binomial(150, k)*x^k, {k, 0, 150}]", (x + 1) ** 150),
        ("Sum[1/(k + a + x), {k, 1, 20}]", sp.Add(*(1 / (k + a + x) for k in range(1, 21)))),
    ],
)
def test_values(text, value):
    found = hf.summation(text)
    assert found == value or sp.expand(found - value) == 0
    assert sp.count_ops(found) <= sp.count_ops(sp.S(value)) + 1


def test_a_term_without_a_value_is_named():
    with pytest.raises(hf.InputError, match="pole inside the range, at k = 0"):
        hf.summation("log(k)", "k=0..3")


def test_a_term_beside_the_sum_is_pointed_out():
    with pytest.raises(hf.InputError, match=r"read as Sum\(k, \(k, 0, n\)\) \+ 1.*brackets"):
        hf.summation(r"\sum_{k=0}^n k + 1")


@pytest.mark.long
def test_many_terms_that_jump_stay_side_by_side():
    form = hf.summation("binomial(-2,m-k)", "k=0..300")
    for at in (0, 7, 305):
        assert form.xreplace({m: sp.Integer(at)}) == sum(sp.binomial(-2, at - k) for k in range(301))


@pytest.mark.parametrize(
    ("left", "right", "counterexample"),
    [
        ("Sum[1, {i, 0, n}, {j, 0, i}]", "(n+1)(n+2)/2", None),
        ("Sum[1, {i, 0, n}, {j, 0, i}]", "(n+1)(n+2)/2 + binomial(n, 9)", 9),
        ("Sum[i + j, {i, 1, 4}, {j, i, 4}]", "50", None),
        ("Sum(binomial(m,k)^2, (k,0,m)) + Sum(binomial(m,k), (k,0,m)) - m", "binomial(2m,m) + 2^m - m", None),
        ("Sum(k, (k,1,n)) + Sum(k, (k,1,m))", "n*(n+1)/2 + m*(m+1)/2", None),
        ("Sum(k, (k,1,n)) + Sum(1/k, (k,1,m))", "n*(n+1)/2 + Sum(1/k, (k,1,m))", None),
        ("Sum(harmonic(k), (k,1,n))", "(n+1)*harmonic(n) - n", None),
    ],
)
def test_sums_are_compared_wherever_they_stand(left, right, counterexample):
    assert hf.prove_equal(left, right).counterexample == counterexample


@pytest.mark.parametrize("around", ["{} + 1", "({})^2", "2^n*(1 + {})"])
def test_an_empty_range_gives_zero_inside_an_expression_too(around):
    sides = around.format("Sum(k, (k,5,n))"), around.format("n*(n+1)/2 - 10")
    assert hf.prove_equal(*sides).counterexample == 0
    assert hf.prove_equal(*sides, start=4)


def test_infinity_is_no_index_inside_an_expression():
    assert hf.prove_equal("Sum(binomial(n,k), (k,0,oo)) + n", "2^n + n")
    assert hf.prove_equal("Sum(1/2^k, (k,0,oo)) + n", "2 + n")
