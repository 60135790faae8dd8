"""Infinite series: textbook values, convergence, and what is left as it stands."""

import pickle

import pytest
import sympy as sp
from sympy import Abs, Catalan, Rational, binomial, cos, exp, factorial, gamma, harmonic, log, oo, pi, sin, sqrt, zeta
from sympy.abc import a, b, c, k, m, n, p, s, t, x

import hypframe as hf
from hypframe.cli import main

long = pytest.mark.long


def series(summand, low=1, high=oo, **options):
    return hf.summation(summand, (k, low, high), **options)


def rows(quick, others):
    return [*quick, *(pytest.param(*row, marks=long) for row in others)]


@pytest.mark.parametrize(
    ("summand", "low", "value"),
    rows(
        [
            ("1/(k*(k+2))", 1, Rational(3, 4)),
            ("(-1)^k/(2k+1)^2", 0, Catalan),
            ("1/(k*(3k+1))", 1, 3 - 3 * log(3) / 2 - sqrt(3) * pi / 6),
            ("1/(k^2*binomial(2k,k))", 1, pi**2 / 18),
            ("harmonic(k)/k^3", 1, pi**4 / 72),
            ("lucas(k)/2^k", 0, 6),
            ("sin(k)/k", 1, (pi - 1) / 2),
        ],
        [
            ("k^3/5^k", 1, Rational(115, 128)),
            ("1/(4k+1)^3", 0, pi**3 / 64 + 7 * zeta(3) / 16),
            ("1/(k^2+k+1)", 0, sqrt(3) * pi * sp.tanh(sqrt(3) * pi / 2) / 3),
            ("(4/(8k+1)-2/(8k+4)-1/(8k+5)-1/(8k+6))/16^k", 0, pi),
            ("1/(k^3*2^k)", 1, 7 * zeta(3) / 8 - pi**2 * log(2) / 12 + log(2) ** 3 / 6),
            ("1/k!^2", 0, sp.besseli(0, 2)),
            ("1/k!^3", 0, sp.hyper([], [1, 1], 1)),
            ("binomial(2k,k)^2/(16^k*(k+1))", 0, 4 / pi),
            ("(-1)^k*(4k+1)*binomial(2k,k)^3/64^k", 0, 2 / pi),
            ("(-1)^k/(k^3*binomial(2k,k))", 1, -2 * zeta(3) / 5),
            ("binomial(7,k)/(k+1)", 0, Rational(255, 8)),
            ("harmonic(k)^3/k^4", 1, 231 * zeta(7) / 16 - 51 * zeta(3) * zeta(4) / 4 + 2 * zeta(2) * zeta(5)),
            ("(-1)^k*harmonic(k)/k^2", 1, -5 * zeta(3) / 8),
            ("harmonic(k)/(k^2*2^k)", 1, zeta(3) - pi**2 * log(2) / 12),
            ("harmonic(2k)/k^2", 1, 11 * zeta(3) / 4),
            ("(-1)^k*harmonic(k)/(2k+1)", 1, Catalan - pi * log(2) / 2),
            ("polygamma(1,k+1)/k", 1, zeta(3)),
            ("cos(k)/k^2", 1, pi**2 / 6 - pi / 2 + Rational(1, 4)),
            ("sin(k*pi/2)/k^2", 1, Catalan),
            ("floor(k/2)/3^k", 0, Rational(3, 16)),
            ("k^(-3/2)", 1, zeta(Rational(3, 2))),
            ("log(1-1/k^2)", 2, -log(2)),
            ("2^k/((2^k-1)*(2^(k+1)-1))", 1, 1),
            (sp.factorial2(2 * k - 1) / sp.factorial2(2 * k) / k, 1, 2 * log(2)),
            ("x^k/(k/2)!", 0, (sp.erf(x) + 1) * exp(x**2)),
            ("(-1)^k*x^(2k+1)/(2k+1)!", 0, sin(x)),
            ("(-1)^k*(x/2)^(2k+n)/(k!*(k+n)!)", 0, sp.besselj(n, x)),
            ("x^k*cos(k*t)/k!", 0, exp(x * cos(t)) * cos(x * sin(t))),
            ("1/(k^2+a^2)", -oo, pi * sp.coth(pi * a) / a),
            ("1/(k+a)^2", -oo, pi**2 / sin(pi * a) ** 2),
            ("(-1)^k/(k^2+1)", -oo, pi / sp.sinh(pi)),
            ("1/(k^2*binomial(n+k,k))", 1, pi**2 / 6 - harmonic(n, 2)),
            ("binomial(k,n)/k!", 0, sp.E / factorial(n)),
            ("fibonacci(k+n)/2^k", 0, 4 * sp.fibonacci(n) + 2 * sp.fibonacci(n - 1)),
            ("harmonic(k+1/2)/(k*(k+1))", 1, 6 - 6 * log(2)),
            ("x^k/(k+n)!", -oo, exp(x) / x**n),
            ("1/k^2", 5000, pi**2 / 6 - harmonic(4999, 2, evaluate=False)),
            ("(1-2k)/(2k)!", 0, exp(-1)),
            ("1/k - log(1+1/k)", 1, sp.EulerGamma),
            ("1/(sqrt(k*(k+1))*(sqrt(k) + sqrt(k+1)))", 1, 1),
            ("(42k+5)*binomial(2k,k)^3/2^(12k+4)", 0, 1 / pi),
            ("cos(2*pi*k/7)/k^2", 1, 13 * pi**2 / 294),
            ("exp(-a)*a^k/k!*exp(t*k)", 0, exp(a * exp(t) - a)),
            ("1/k^2", n + 1, pi**2 / 6 - harmonic(n, 2)),
        ],
    ),
)
def test_textbook_values(summand, low, value):
    assert series(summand, low) == value


@pytest.mark.parametrize(
    ("summand", "low", "value", "condition"),
    rows(
        [(x**k, 0, 1 / (1 - x), Abs(x) < 1), (x**k / k, 1, -log(1 - x), (Abs(x) <= 1) & sp.Ne(x, 1))],
        [
            (x**k / k**2, 1, sp.polylog(2, x), Abs(x) <= 1),
            (k / (1 + a) ** k, 1, (a + 1) / a**2, Abs(a + 1) > 1),
            (x ** (2 * k + 1) / (2 * k + 1), 0, sp.atanh(x), (Abs(x) <= 1) & sp.Ne(x, 1) & sp.Ne(x, -1)),
            (x**-k, 0, x / (x - 1), Abs(x) > 1),
            (sp.catalan(k) * x**k, 0, (1 - sqrt(1 - 4 * x)) / (2 * x), Abs(x) <= Rational(1, 4)),
            (k**-s, 1, zeta(s), sp.re(s) > 1),
            (k * exp(-a * k), 1, exp(a) / (exp(a) - 1) ** 2, sp.re(a) > 0),
            (binomial(k, m) * x**k, 0, x**m * (1 - x) ** (-m - 1), Abs(x) < 1),
            (k * binomial(k - 1, m - 1) * p**m * (1 - p) ** (k - m), m, m / p, Abs(p - 1) < 1),
            (
                sp.rf(a, k) * sp.rf(b, k) / (sp.rf(c, k) * factorial(k)),
                0,
                gamma(c) * gamma(c - a - b) / (gamma(c - a) * gamma(c - b)),
                sp.re(a) + sp.re(b) - sp.re(c) < 0,
            ),
        ],
    ),
)
def test_parameters_get_a_condition(summand, low, value, condition):
    first, (itself, _) = series(summand, low).args
    assert first == (value, condition)
    assert itself.args == sp.Sum(summand, (k, low, oo)).args


def test_assumptions_settle_a_condition():
    rate = sp.Symbol("rate", positive=True)
    assert series(exp(-rate * k)) == 1 / (exp(rate) - 1)
    assert series(exp(rate * k)) == oo


@pytest.mark.parametrize(
    ("summand", "value"),
    rows(
        [("1/k", oo), ("-k!", -oo)],
        [
            ("harmonic(k)/k", oo),
            ("binomial(2k,k)^2/16^k", oo),
            ("3^k + (-2)^k", oo),
            ("(1 + (-1)^k)/k", oo),
            ("(zeta(2) - harmonic(k,2))", oo),
            ("1/sqrt(k)", oo),
            ("1/((k+1)*log(k+1))", oo),
            ("log(k/(k+1))", -oo),
        ],
    ),
)
def test_a_series_that_grows_is_infinite(summand, value):
    assert series(summand) == value


@pytest.mark.parametrize(
    ("summand", "low", "cause"),
    rows(
        [("(-1)^k", 0, "partial sums oscillate$"), ("1/(k-3)^2", 1, "pole inside the range, at k = 3")],
        [
            ("(-2)^k", 0, "oscillate without a bound"),
            ("sin(k)", 0, "oscillate"),
            ("k!*x^k", 0, "for general x"),
            ("1/(2k+1)", -oo, "different infinities"),
            ("x^k", -oo, "diverges"),
            ("1/k^2", -oo, "pole inside the range, at k = 0"),
            ("1/(k-n)^2", 0, "pole inside the range, at k = n"),
            ("1/(k+4)^2", -oo, "pole inside the range, at k = -4"),
            ("1/(k-1)^s", 0, "not decided|pole"),
            ("binomial(n,k)/binomial(2n,k)/k!", 0, "pole inside the range"),
            ("(KroneckerDelta(k,m) + KroneckerDelta(k,n))/2^k + 1/3^k", 0, "depends on a parameter"),
            ("(sin(1)^2 + cos(1)^2)^k", 0, "is 1"),
        ],
    ),
)
def test_a_series_without_a_value_says_why(summand, low, cause):
    with pytest.raises((hf.InputError, hf.UndecidedError), match=cause):
        series(summand, low)


@long
def test_a_summand_without_a_recurrence_points_to_sympy():
    with pytest.raises(hf.UndecidedError, match=r"sympy\.summation"):
        series("x^k*k^k/k!")


@long
@pytest.mark.parametrize(
    ("summand", "value"),
    [
        ("harmonic(k)^2*binomial(2k,k)/(4^k*k)", 21 * zeta(3) / 2),
        ("harmonic(k)/k!^2", sp.besselk(0, 2) + sp.EulerGamma * sp.besseli(0, 2)),
        ("harmonic(k)/k^12", 7 * zeta(13) - sum(zeta(j + 1) * zeta(12 - j) for j in range(1, 11)) / 2),
        ("1/k^k", sum(Rational(1, j**j) for j in range(1, 30))),
    ],
)
def test_a_series_without_a_closed_form_has_a_numerical_value(summand, value):
    left = pickle.loads(pickle.dumps(series(summand)))
    assert isinstance(left, sp.Sum)
    assert abs(sp.N(left, 30) - sp.N(value, 30)) < 1e-28


@long
def test_the_series_stands_where_the_condition_fails():
    form = series(sp.rf(a, k) * x**k / factorial(k), 0)
    assert abs(sp.N(form.subs({a: Rational(1, 2), x: -1}), 20) - 1 / sqrt(2)) < 1e-18
    assert not sp.N(form.subs({a: 1, x: -2})).is_number


@long
@pytest.mark.parametrize(
    "summand", ["1/(k*(k+n))", "harmonic(k)/(k*(k+n))", "harmonic(k+n)/(k*(k+1))", "1/(2^k*binomial(n+k,k))"]
)
def test_a_free_index_is_right_from_zero_on(summand):
    form = series(summand)
    assert not form.has(sp.hyper, oo)
    for index in range(4):
        assert (
            abs(
                sp.N(form.subs(n, index).doit() - series(summand.replace("+n", f"+{index}").replace("n+", f"{index}+")))
            )
            < 1e-12
        )


@long
@pytest.mark.parametrize("summand", [Abs(k - n) / 2**k, sp.Max(k, n) / 2**k, (1 + sp.KroneckerDelta(k, n)) / 2**k])
def test_a_summand_may_change_its_form_at_the_free_index(summand):
    form = series(summand, 0)
    for index in range(4):
        assert abs(form.subs(n, index) - sum(summand.subs({n: index, k: j}) for j in range(60))) < 1e-14


@long
def test_cases_cover_special_values():
    assert series("1/(k*(k+a))", cases=True).subs(a, 0) == pi**2 / 6
    assert series("a/k + 1/k^2", cases=True).subs(a, 0) == series("(n-1)/k + 1/k^2").subs(n, 1) == pi**2 / 6
    assert series("catalan(k)*x^k", 0, cases=True).subs(x, 0) == 1
    assert series("1/((k+a)*(k+b))", cases=True).subs({a: 1, b: 1}).doit() == pi**2 / 6 - 1


@long
@pytest.mark.parametrize(
    ("summand", "limits", "value"),
    [
        ("1/(j*k^2)", ["j=1..k", "k=1..oo"], 2 * zeta(3)),
        ("1/(j^2*k^2)", ["j=k+1..oo", "k=1..oo"], pi**4 / 120),
        ("1/(j*k*(j+k))", ["j=1..oo", "k=1..oo"], 2 * zeta(3)),
        ("x^j*y^(k-j)/(j!*(k-j)!)", ["j=0..k", "k=0..oo"], exp(x + sp.Symbol("y"))),
        ("1/(j+k)!", ["j=0..oo", "k=0..oo"], 2 * sp.E),
        ("j!/(k!^2*(j-2k)!*4^j)", ["j=2k..oo", "k=0..oo"], 4 * sqrt(5) / 5),
        ("1/(j*(j+k))", ["j=1..oo", "k=1..3"], Rational(85, 36)),
    ],
)
def test_multiple_series(summand, limits, value):
    assert hf.summation(summand, *limits) == value


def test_a_fixed_number_of_terms_is_added_up():
    f = sp.Function("f")
    assert hf.summation(f(k), (k, n - 1, n + 1)) == f(n - 1) + f(n) + f(n + 1)
    assert hf.summation("j^k", "j=1..n", "k=1..2") == n * (n + 1) * (n + 2) / 3


@long
@pytest.mark.parametrize(
    ("arguments", "lines"),
    [
        (["x^k/k"], ["-log(1 - x)   for x != 1 and Abs(x) <= 1"]),
        (["1/k"], ["oo   (the series diverges)"]),
        (["1/(k*(k+n))"], ["pi^2/6   for n = 0", "harmonic(n)/n"]),
        (
            ["harmonic(k)/k!^2"],
            ["the series converges, but no closed form is known", "it is about 1.42970621873720831318674656555"],
        ),
        (
            ["1/(k*(k+1))", "--explain"],
            [
                "Claim: Sum(1/(k*(k + 1)), (k, 1, oo)) = 1.",
                "1. For N >= 1, Sum(1/(k*(k + 1)), (k, 1, N)) is",
                "     N/(N + 1).",
            ],
        ),
    ],
)
def test_the_command_says_where_a_series_converges(arguments, lines, capsys):
    assert main(["sum", arguments[0], "k=1..oo", *arguments[1:]]) == 0
    assert capsys.readouterr().out.splitlines()[: len(lines)] == lines


@pytest.mark.parametrize("summand", [binomial(a, k) * (-2) ** k, pytest.param(binomial(a, k) * 2**k, marks=long)])
def test_a_series_that_diverges_unless_it_ends_has_a_value_only_there(summand):
    found = series(summand, 0)
    assert found.subs(a, 3) == sum(summand.subs({a: 3, k: j}) for j in range(4))
    assert all(isinstance(found.subs(a, top), sp.Sum) for top in (-1, Rational(1, 2)))
