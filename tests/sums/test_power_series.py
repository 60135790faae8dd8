"""Series of orthogonal polynomials, harmonic weights and binomial series, against their partial sums."""

import pytest
import sympy as sp
from sympy import Rational, binomial, factorial, harmonic, oo
from sympy.abc import a, k, m, n, s, t, x, y, z

import hypframe as hf
from hypframe.sums.infinite.first_order import solved_series

long = pytest.mark.long
POINT = {x: Rational(-1, 20) + sp.I / 30, y: Rational(3, 2), a: Rational(2, 7), t: Rational(5, 3)}


@long
@pytest.mark.parametrize(
    ("summand", "low"),
    [
        ((2 * k + 1) * sp.legendre(k, y) * x**k, 0),
        (sp.legendre(k + 1, sp.cos(t)) * x**k, 2),
        (sp.chebyshevt(k, y) * x**k / k, 1),
        (sp.hermite(k, y) * x**k / factorial(k) + x**k, 0),
        (sp.assoc_laguerre(k, a, y) * x**k, 0),
        (x**k / sp.factorial2(k), 0),
        (k * harmonic(k + 1) * x**k / factorial(k), 0),
        (harmonic(k) * sp.catalan(k) * x**k, 0),
        (harmonic(2 * k) * binomial(2 * k, k) * x**k, 2),
        (harmonic(k) * binomial(2 * k, k) * x**k / k, 1),
    ],
)
def test_the_value_is_the_limit_of_the_partial_sums(summand, low):
    value = hf.summation(summand, (k, low, oo)).subs(POINT)
    assert not value.has(sp.Sum, sp.hyper)
    assert abs(sp.N(value) - sum(sp.N(summand.subs(POINT).subs(k, j)) for j in range(low, 24))) < 1e-12


@long
def test_no_value_is_given_outside_the_radius():
    assert hf.summation(sp.legendre(k, y) * x**k, (k, 0, oo)).subs({y: 2, x: Rational(1, 2)}).has(sp.Sum)
    with pytest.raises(hf.UndecidedError):
        hf.summation(sp.legendre(k, 2) / 2**k, (k, 0, oo))


@long
def test_a_binomial_series_ends_only_at_counts():
    form = hf.summation(binomial(a, k) * x**k, (k, 0, oo))
    assert form.subs({a: 3, x: 5}) == 216
    assert form.subs({a: Rational(1, 2), x: 1}) == sp.sqrt(2)
    assert all(form.subs({a: top, x: at}).has(sp.Sum) for top, at in [(Rational(1, 2), 5), (-2, 1), (sp.I, 2)])
    form = hf.summation((-1) ** k * binomial(a, k) * binomial(y + k, n), (k, 0, oo))
    assert form.subs({a: 2, n: 3, y: 7}) == 7
    for top in (n, m, sp.Symbol("r", integer=True, nonnegative=True)):
        assert hf.summation(binomial(top, k) * x**k, (k, 0, oo)) == (x + 1) ** top


@long
def test_a_fourier_series_with_a_free_power_converges_on_the_real_line():
    (value, condition), _ = hf.summation(sp.sin(k * t) / k**s, (k, 1, oo)).args
    assert abs(sp.N(value.subs({t: 1, s: 1}) - (sp.pi - 1) / 2)) < 1e-12
    assert [condition.subs({t: u, s: v}) for u, v in [(1, 1), (1, 0), (sp.I, 3)]] == [True, False, False]


@pytest.mark.parametrize(
    ("p", "q", "f"),
    [
        (z * (1 - z), 2 + z, (1 + z) / (3 - z)),
        *(
            pytest.param(*row, marks=long)
            for row in [
                (z * (1 - z), -2, z**2 * (5 + sp.log(1 - z)) / (1 - z) ** 2),
                (1 + z**2, -a, 3 * sp.exp(a * sp.atan(z)) + z),
                (z**2, 1, z),
            ]
        ),
    ],
)
def test_an_equation_of_order_one_gives_back_its_solution(p, q, f):
    right, below = sp.fraction(sp.cancel(sp.simplify(p * f.diff(z) + q * f)))
    found = solved_series(p * below, q * below, right, z, lambda j: f.diff(z, j).subs(z, 0) / factorial(j))
    assert abs(sp.N((found - f).subs({z: Rational(1, 7), a: 2}))) < 1e-12


@long
@pytest.mark.parametrize(
    ("summand", "low", "value"),
    [
        ("0^k/k!", 0, 1),
        ("(zeta(k)-1)/k", 2, 1 - sp.EulerGamma),
        ("zeta(2k)/4^k", 1, Rational(1, 2)),
        ("1/floor(k/2)!", 0, 2 * sp.E),
        ("(-1)^k*log(1+1/k)", 1, -sp.log(sp.pi / 2)),
        ("Heaviside(k-n)/2^k", 0, 3 / (2 * 2**n)),
        ("exp(-k)*cos(k)", 0, sp.E * (sp.E - sp.cos(1)) / (sp.exp(2) - 2 * sp.E * sp.cos(1) + 1)),
        ("fibonacci(k)/(k*2^k)", 1, 2 * sp.sqrt(5) * sp.log((3 + sp.sqrt(5)) / 2) / 5),
        ("x^k/(k!*(k+a))", 0, sp.lowergamma(a, -x) / (-x) ** a),
    ],
)
def test_values_in_their_plain_spelling(summand, low, value):
    assert hf.summation(summand, (k, low, oo)) == value


@long
def test_waves_in_a_comparison():
    assert hf.summation("sin(1/k)", (k, 1, oo)) == oo
    assert isinstance(hf.summation("sin(k^2)/2^k", (k, 1, oo)), sp.Sum)
    with pytest.raises(hf.UndecidedError):
        hf.summation("sin(k^2)/k", (k, 1, oo))


@long
def test_an_inner_sum_needs_only_a_recurrence():
    form = hf.summation("binomial(n,2k)*binomial(2k,k)*z^k*x^n", "k=0..floor(n/2)", "n=0..oo")
    assert form.subs({x: Rational(1, 5), z: 2}) == 5 * sp.sqrt(2) / 4  # 1/sqrt((1 - x)^2 - 4*z*x^2)
    assert form.subs({x: Rational(1, 3), z: 2}).has(sp.Sum)


@long
@pytest.mark.parametrize("summand", [binomial(a - 3, k) * 3**k, sp.rf(3 - a, k) * (-3) ** k / factorial(k)])
def test_a_shifted_top_ends_the_series_only_where_it_is_not_negative(summand):
    value = hf.summation(summand, (k, 0, oo))
    assert all(value.subs(a, top).has(sp.Sum) for top in range(3))
    assert [value.subs(a, top) for top in range(3, 6)] == [1, 4, 16]


@long
@pytest.mark.parametrize(("summand", "pole"), [("tan(50*pi/k)/k^2", 20), ("1/(k^3*sin(31*pi/k))", 31)])
def test_a_late_pole_of_a_wave_is_found(summand, pole):
    with pytest.raises(hf.InputError, match=f"pole inside the range, at k = {pole}"):
        hf.summation(summand, (k, 5, oo))
