"""Limits of sequences, of expressions in them, and of continued fractions."""

import pickle

import pytest
import sympy as sp
from support import sliced

import hypframe as hf

FIBONACCI = "a(n) = a(n-1) + a(n-2); a(0) = 0; a(1) = 1"
DERANGEMENTS = "a(n) = (n-1)*(a(n-1) + a(n-2)); a(0) = 1; a(1) = 0"
INVOLUTIONS = "a(n) = a(n-1) + (n-1)*a(n-2); a(0) = 1; a(1) = 1"
LEGENDRE = "n*a(n) = 3/5*(2n-1)*a(n-1) - (n-1)*a(n-2); a(0) = 1; a(1) = 3/5"

EXACT = [
    (DERANGEMENTS, "a(n)/n!", "exp(-1)"),
    (DERANGEMENTS, "n*abs(a(n) - n!/exp(1))", "1"),
    (FIBONACCI, "a(2n)/a(n)^2", "sqrt(5)"),
    (FIBONACCI, "a(n)^(1/n)", "(1 + sqrt(5))/2"),
    (FIBONACCI, "a(n+1) - (1 + sqrt(5))/2*a(n) + a(5)", "5"),
    (FIBONACCI, "-a(n)", "-oo"),
    ("a(n) = a(n-1) + a(n-2)", "a(n+1)/a(n)", "(1 + sqrt(5))/2"),
    ("a(n) = 2*a(n-1) - 1; a(0) = 2", "a(n) - 2^n", "1"),
    ("a(n) = (n-1)*a(n-2); a(0) = 1; a(1) = 0", "a(2n+1)", "0"),
    (INVOLUTIONS, "a(n+1)/a(n) - sqrt(n)", "1/2"),
    (LEGENDRE, None, "0"),
    ("a(n) = a(n-1) + x^n/n!; a(0) = 1", None, "exp(x)"),
    ("n*a(n) = (n + x)*a(n-1); a(0) = 1", "a(n)/n^x", "1/gamma(x + 1)"),
    ("T(n) = 2*T(n/2) + n; T(1) = 0", "T(n)/(n*log(n))", "1/log(2)"),
    ("Sum(1/(n+k), (k, 1, n))", None, "log(2)"),
    ("n*(harmonic(2n) - harmonic(n) - log(2))", None, "-1/4"),
    ("n!^(1/n)/n", None, "exp(-1)"),
    ("n*(Sum(1/k^2, (k, 1, oo)) - Sum(1/k^2, (k, 1, n)))", None, "1"),
    ("(1 + 1/n)^n", None, "E"),
    ("n*sin(1/n) + floor(n/2)/n", None, "3/2"),
    ("fibonacci(n+1)/fibonacci(n)", None, "(1 + sqrt(5))/2"),
    ("n*(2 + sin(n))", None, "oo"),
    ("(2 + (-1)^n)/(4 + 2*(-1)^n + 1/n)", None, "1/2"),
]


@pytest.mark.parametrize("case", sliced(EXACT, quick=EXACT[:1]))
def test_exact_limits(case):
    problem, of, expected = case
    found, expected = hf.limit_seq(problem, of=of), sp.sympify(expected)
    assert not found.has(sp.Float) and (found == expected or sp.simplify(found - expected) == 0)


@pytest.mark.long
@pytest.mark.parametrize(
    ("problem", "of"),
    [
        ("(-1)^n", None),
        ("(-2)^n", None),
        ("n*(1 + 2*sin(n))", None),
        (LEGENDRE, "sqrt(n)*a(n)"),
        (LEGENDRE, "a(n+1)/a(n)"),
        (FIBONACCI, "a(n+1)*a(n-1) - a(n)^2"),
        ("a(n) = n*a(n-2); a(0) = 1; a(1) = 1", "a(n+1)/a(n)/sqrt(n)"),
    ],
)
def test_no_limit(problem, of):
    with pytest.raises(hf.NoLimitError, match="has no limit"):
        hf.limit_seq(problem, of=of)


@pytest.mark.long
@pytest.mark.parametrize(
    ("arguments", "expected", "is_exact"),
    [
        (("(2n-1)^2", 2, 1), 4 / sp.pi, True),
        (("n^4", "2n+1", 1), 12 / sp.pi**2, True),
        ((1, 1, 1), sp.GoldenRatio, True),
        (("4 - n", 1), sp.Rational(3, 2), True),  # it ends
        (("-n^6", "34n^3 + 51n^2 + 27n + 5", 5), 6 / sp.zeta(3), False),
        (([4, "(n-1)^2"], "2n-1"), sp.pi, False),
        (([1, -1], "2n-1"), sp.tan(1), True),
    ],
)
def test_continued_fractions(arguments, expected, is_exact):
    found = hf.limit_seq(hf.ContinuedFraction(*arguments), digits=45)
    assert abs(sp.N(found - expected, 60)) < 1e-44 and not (is_exact and found.has(sp.Float))


@pytest.mark.long
def test_a_continued_fraction_that_diverges_and_its_pickle():
    fraction = pickle.loads(pickle.dumps(hf.ContinuedFraction(1, "1/n^2")))
    with pytest.raises(hf.NoLimitError, match="along some indices"):
        hf.limit_seq(fraction)


@pytest.mark.long
def test_digits_that_cancel_are_made_up_for():
    problem, near = "a(n) = a(n-1) + a(n-2)/(n+1)^2; a(0) = 1; a(1) = 1", "1455236411940654212498/10^21"
    whole = hf.limit_seq(problem, digits=70)
    assert abs(hf.limit_seq(problem, of=f"a(n) - {near}") / (whole - sp.sympify(near.replace("^", "**"))) - 1) < 1e-29


@pytest.mark.long
def test_a_zero_on_digits_alone_warns():
    with pytest.warns(hf.UnprovedZeroWarning, match="not proved"):
        assert (
            hf.limit_seq("n^3*a(n) = (2n-1)*(17n^2 - 17n + 5)*a(n-1) - (n-1)^3*a(n-2)", ["zeta(3)", "5*zeta(3) - 6"])
            == 0
        )
    apery = hf.ContinuedFraction("-n^6", "34n^3 + 51n^2 + 27n + 5", 5)
    with pytest.warns(hf.UnprovedZeroWarning, match="cancel"):
        assert hf.limit_seq(apery, of="p(n)/q(n) - 6/zeta(3)") == 0


@pytest.mark.long
def test_sympy_input_keeps_its_symbols():
    a, m, p = sp.Function("a"), sp.Symbol("m", integer=True), sp.Symbol("p", positive=True)
    assert hf.limit_seq(a(m + 1) - a(m) / 2 - p, {a(0): 0}, of=a(m) ** 2) == 4 * p**2


@pytest.mark.parametrize(
    ("problem", "of", "cause"),
    [
        ("p(n) = q(n-1); q(n) = p(n-1)", None, "name the expression"),
        (FIBONACCI, "b(n)", "no term of the sequences"),
        (FIBONACCI, "a(n^2)", "positive multiple of n"),
        (FIBONACCI, "a(n) = 1", "one expression"),
        (FIBONACCI, "floor(a(n))", "no known expansion"),
        ("atan(n)", None, "atan"),
    ],
)
def test_refusals(problem, of, cause):
    with pytest.raises(hf.InputError, match=cause):
        hf.limit_seq(problem, of=of)


@pytest.mark.long
@pytest.mark.parametrize(
    ("numerators", "value"),
    [([4, "(n-1)^2"], sp.pi), ([2, "4*(n-1)^2"], sp.atan(2)), ([1, "-(n-1)^2/4"], sp.log(3))],
)
def test_the_fractions_of_gauss_are_exact(numerators, value):
    assert hf.limit_seq(hf.ContinuedFraction(numerators, "2n - 1")) == value


@pytest.mark.long
def test_a_fraction_whose_denominators_vanish_again_and_again():
    with pytest.raises(hf.NoLimitError, match="divides by zero"):
        hf.limit_seq(hf.ContinuedFraction(-1, 1))


@pytest.mark.long
def test_a_root_of_zero():
    assert hf.limit_seq("a(n) = 2*a(n-1)", init=[0], of="sqrt(a(n))") == 0
