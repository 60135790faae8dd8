"""Summands with recurrences, sums of sums, and summands that visibly telescope."""

import random
from itertools import product

import pytest
import sympy as sp
from nested_sums import C, H, j, k, n, of_two_indices, term_by_term, verdict, with_a_recurrence, x

import hypframe as hf

long, m = pytest.mark.long, sp.Symbol("m")


@pytest.mark.parametrize(
    ("summand", "limits", "form"),
    [
        ("(1 + 3(n - 2k)*harmonic(k))*binomial(n,k)^3", ["k=0..n"], (-1) ** n),
        pytest.param("binomial(n,k)^2*harmonic(k)", ["k=0..n"], (2 * H(n) - H(2 * n)) * C(2 * n, n), marks=long),
        pytest.param("binomial(n,k)*fibonacci(k)", ["k=0..n"], sp.fibonacci(2 * n), marks=long),
        ("binomial(2n,k)*Abs(n-k)", ["k=0..2n"], n * C(2 * n, n)),
        ("log(1 + 1/k)", ["k=1..n"], sp.log(n + 1)),
        ("log(k)", ["k=1..n"], sp.log(sp.factorial(n))),
        ("1/(sqrt(k) + sqrt(k+1))", ["k=0..n"], sp.sqrt(n + 1)),
        ("atan(1/(k^2 + k + 1))", ["k=0..n"], sp.atan(n + 1)),
        pytest.param("sin((2k - 1)*x)", ["k=1..n"], (1 - sp.cos(2 * n * x)) / (2 * sp.sin(x)), marks=long),
        pytest.param("binomial(n,k)*cos(k*x)", ["k=0..n"], (2 * sp.cos(x / 2)) ** n * sp.cos(n * x / 2), marks=long),
        pytest.param("log(1 + 1/k)", ["k=1..10^6"], sp.log(10**6 + 1), marks=long),
        pytest.param("k*log(1 + 1/k)", ["k=1..n"], n * sp.log(n + 1) - sp.log(sp.factorial(n)), marks=long),
        pytest.param("1", ["j=1..k^2", "k=1..n"], n * (n + 1) * (2 * n + 1) / 6, marks=long),
        ("sin(k^2)*KroneckerDelta(k, m)", ["k=-oo..oo"], sp.sin(m**2)),
        ("x*(atan(k + 1) - atan(k)) + 1", ["k=0..n"], n + 1 + x * sp.atan(n + 1)),
        ("1/(k - j)", ["j=1..k-1", "k=1..n"], n * H(n) - n),
        pytest.param("(-1)^j*binomial(k,j)", ["j=0..k", "k=0..n"], 1, marks=long),
        pytest.param(
            "binomial(j+k,j)^2*binomial(4n-2j-2k,2n-2k)",
            ["j=0..n", "k=0..n"],
            (2 * n + 1) * C(2 * n, n) ** 2,
            marks=long,
        ),
    ],
)
def test_known_forms(summand, limits, form):
    assert hf.summation(summand, *limits) == form


@pytest.mark.parametrize(
    "function",
    [
        sp.legendre(k, x) * (2 * k + 1),
        *(
            pytest.param(function, marks=long)
            for function in (
                sp.hermite(k, x) ** 2 / (2**k * sp.factorial(k)),
                sp.hermite_prob(k, x) ** 2 / sp.factorial(k),
                sp.laguerre(k, x),
                sp.assoc_laguerre(k, 3, x),
                sp.gegenbauer(k, 2, x) * (k + 2),
                sp.jacobi(k, 0, 1, x) * (k + 1),
                sp.chebyshevt(2 * k, x),
                sp.besselj(k, x) * sp.besselj(k + 1, x) - sp.besselj(k + 1, x) * sp.besselj(k + 2, x),
                k * sp.besseli(k, x),
                (-1) ** k * k * sp.besselk(k, x),
                sp.polygamma(1, k + 1),
                sp.zeta(3, k + 1),
                sp.tribonacci(k),
                sp.subfactorial(k) * C(n, k),
                sp.factorial2(2 * k + 1) / sp.factorial2(2 * k),
                hf.HarmonicSum((1, 1), k),
                (-1) ** (k * (k - 1) / 2) * k,
                sp.floor(k**2 / 3),
                1 / (2 + (-1) ** k),
            )
        ),
    ],
    ids=str,
)
def test_each_recurrence_is_that_of_its_function(function):
    assert verdict(function, (k, 0, n), indices=(0, 1, 2, 5)) == "closed"


@pytest.mark.parametrize(
    ("summand", "inner", "high"),
    [
        (1, (j, k + 2, n), n),
        pytest.param(1, (j, k, n), 2 * n, marks=long),
        pytest.param(1, (j, 3, k), n, marks=long),
        pytest.param(j * k, (j, sp.Max(0, k - 3), sp.Min(k, n - k)), n, marks=long),
        pytest.param(C(n, j) * x**k, (j, 0, k), n, marks=long),
    ],
    ids=str,
)
def test_inner_ranges_that_are_empty_or_have_corners(summand, inner, high):
    assert verdict(summand, inner, (k, 0, high)) == "closed"


@pytest.mark.parametrize(
    "summand",
    [
        pytest.param(sp.cos(2 * sp.pi * k / n), marks=long),
        *(
            pytest.param(summand, marks=long)
            for summand in (
                n**k,
                k * sp.log(n),
                sp.exp(-k) * sp.sin(k),
                k * sp.sin(sp.pi * k / n),
                sp.exp(k / n),
                sp.cos(sp.pi * k / (2 * n + 1)),
            )
        ),
    ],
    ids=str,
)
def test_constants_that_no_ring_holds(summand):
    assert verdict(summand, (k, 1, n)) == "closed"


@pytest.mark.parametrize(
    ("summand", "limits"),
    [
        pytest.param(sp.KroneckerDelta(k, m) * sp.sin(k**2), [(k, 0, n)], marks=long),
        pytest.param(sp.Abs(k - m), [(k, 0, n)], marks=long),
        pytest.param(sp.Min(j, k), [(j, 1, m), (k, 1, n)], marks=long),
        pytest.param(2**k * sp.sign(j - k), [(j, 2, m), (k, 0, sp.Max(n, m - 1))], marks=long),
        pytest.param(1 / j, [(j, k, m), (k, 1, n)], marks=long),
        pytest.param(sp.fibonacci(k), [(k, m, n)], marks=long),
        pytest.param(sp.floor(k / 2), [(k, m, n)], marks=long),
        pytest.param(H(k), [(k, m, n)], marks=long),
    ],
    ids=str,
)
def test_sums_that_depend_on_two_integers(summand, limits):
    form = hf.summation(summand, *limits)
    for a, b in product(map(sp.Integer, range(5)), repeat=2):
        assert form.subs({m: a, n: b}) == term_by_term(summand, limits, {m: a, n: b})


@long
def test_a_form_for_integers_has_no_value_between_them():
    assert hf.summation("Abs(k - m)", "k=0..n").subs({m: sp.S.Half, n: 3}) is sp.nan


@long
def test_a_double_sum_without_a_closed_form_has_its_least_recurrence():
    with pytest.raises(hf.NoClosedFormError) as caught:
        hf.summation(C(n, k) * C(n + k, k) * C(k, j) ** 3, (j, 0, k), (k, 0, n))
    assert caught.value.recurrence == hf.Operator("(n+2)^3*S^2 - (2n+3)*(17n^2+51n+39)*S + (n+1)^3")
    assert caught.value.sequence.terms(4) == [1, 5, 73, 1445]


@pytest.mark.parametrize(
    "summand", ["k^p", "binomial(n,k)*(x+k)^(k-1)*(y+n-k)^(n-k)", "sin(1/k)", "sqrt(k)", "stirling2(n,k)"]
)
def test_a_summand_without_a_recurrence_is_refused(summand):
    with pytest.raises(hf.InputError, match=r"no linear recurrence.*sympy\.summation"):
        hf.summation(summand, "k=1..n")


@pytest.mark.parametrize("summand", ["harmonic(k)/(n - k)", "harmonic(k - 2)", "log(k) - log(k + 1)"])
def test_a_pole_is_refused(summand):
    with pytest.raises(hf.InputError, match=r"pole|negative"):
        hf.summation(summand, "k=0..n")


def test_the_certificate_in_a_proof_is_true():
    lines = str(hf.explain("Sum((2k+1)*legendre(k,x), (k,0,n))")).splitlines()
    (G,) = (sp.sympify(line.split("=")[1].rstrip(".")) for line in lines if line.strip().startswith("G(k) ="))
    gaps = (G.subs(k, i + 1) - G.subs(k, i) - (2 * i + 1) * sp.legendre(i, x) for i in range(4))
    assert not any(map(sp.cancel, gaps))


@long
@pytest.mark.parametrize(("kind", "seeds"), [(with_a_recurrence, range(20, 32)), (of_two_indices, range(8, 13))])
def test_random_sums(kind, seeds):
    assert "closed" in [verdict(*kind(random.Random(seed))) for seed in seeds]
