"""Right-hand sides and formulas that have no recurrence, such as sqrt(n) and log(n)."""

import random

import mpmath
import pytest
import sympy as sp
from support import n, sliced

import hypframe as hf

HALF = sp.S.Half


def known(compute):
    with mpmath.workdps(60):
        return sp.Rational(str(compute()))


ENCLOSED = {
    "Glaisher": ("a(n) = a(n-1) + n*log(n)", lambda: mpmath.log(mpmath.glaisher)),
    "Stieltjes": ("a(n) = a(n-1) + log(n)^2/n", lambda: mpmath.stieltjes(2)),
    "derivative of zeta": ("a(n) = a(n-1) + log(n)/sqrt(n)", lambda: -mpmath.zeta(0.5, derivative=1)),
    "Somos": ("a(n) = 2*a(n-1) + log(n)", lambda: mpmath.fsum(mpmath.log(k) / 2**k for k in range(1, 220))),
    "quadratic": ("a(n) = a(n-1) + log(1 + 1/n^2)", lambda: mpmath.log(mpmath.sinh(mpmath.pi) / mpmath.pi)),
    "alternating": ("a(n) = a(n-1) + (-1)^n/sqrt(n)", lambda: -mpmath.altzeta(0.5)),
}


@pytest.mark.parametrize("name", sliced(ENCLOSED, quick=["Stieltjes"]))
def test_enclosures_hold_known_constants(name):
    problem, compute = ENCLOSED[name]
    found = hf.asymptotics(problem, init=[0])
    (constant,) = (own for own in found.constants if not own.is_exact)
    assert found.is_certified
    assert abs(constant.center - known(compute)) <= constant.radius < sp.Rational(1, 10**30)


@pytest.mark.long
@pytest.mark.parametrize("seed", range(6))
def test_expansions_follow_the_terms(seed):
    rng = random.Random(seed)
    side = rng.choice([1, (-1) ** n, n]) * (2 * n + rng.randint(1, 5)) ** sp.Rational(rng.choice([-2, -1, 1, 4]), 3)
    side = side * sp.log(n**2 + 1) ** rng.randint(0, 2) + rng.randint(0, 1) * sp.log(3 * n)
    first, second = rng.choice([(1, 0), (2, -1), (HALF, HALF), (1 + 1 / n, 1 / n**2), (HALF, -1 / n)])
    a = sp.Function("a")
    found = hf.asymptotics(a(n) - first * a(n - 1) - second * a(n - 2) - side, init=[1, 2][: 1 + (second != 0)])
    step = sp.lambdify(n, (first, second, side), "mpmath")
    with mpmath.workdps(40):
        terms = [mpmath.mpf(1), mpmath.mpf(2)][: 1 + (second != 0)]
        for k in range(len(terms), 2001):
            p, q, f = step(mpmath.mpf(k))
            terms.append(p * terms[-1] + q * terms[max(k - 2, 0)] + f)
        assert abs(sp.N(found.as_expr().subs(n, 2000), 40) / terms[2000] - 1) < 1e-10


LIMITS = {
    "zeta": ("Sum(1/sqrt(k), (k, 1, n)) - 2*sqrt(n)", sp.zeta(HALF)),
    "Hurwitz": ("Sum((k + 1/2)^(-3/2), (k, 0, n))", sp.zeta(3 * HALF, HALF)),
    "factor outside": ("Sum(sqrt(k), (k, 1, n))/n^(3/2)", sp.Rational(2, 3)),
    "terminating series": ("hyper([-n, 1/2], [2], -4)/5^n*n^(3/2)", 5 * sp.sqrt(5 / sp.pi) / 8),
    "Legendre": ("legendre(n + 1, 3)/legendre(n, 3)", 3 + 2 * sp.sqrt(2)),
}


@pytest.mark.parametrize("name", sliced(LIMITS, quick=[]))
def test_exact_limits(name):
    formula, expected = LIMITS[name]
    assert hf.limit_seq(formula) == expected


@pytest.mark.long
def test_stirlings_constant_is_exact():
    found = hf.limit_seq("a(n) = a(n-1) + log(n)", init=[0], of="exp(a(n) + n)/n^(n + 1/2)")
    assert found == sp.sqrt(2 * sp.pi)


@pytest.mark.long
def test_sides_that_cancel_and_symbols_in_the_initial_values():
    assert hf.asymptotics("a(n) = a(n-1) + sqrt(n) - sqrt(n-1)", init=[0]).as_expr() == sp.sqrt(n)
    found = hf.asymptotics("a(n) = a(n-1) + log(n^2) - 2*log(n) + 1/sqrt(n)", init={1: "x"}, order=1)
    assert sp.expand(found.as_expr()).coeff(sp.Symbol("x")) == 1
    assert found.leading_term() == 2 * sp.sqrt(n)


FORMULAS = {
    "n^n/n!": sp.exp(n) / sp.sqrt(2 * sp.pi * n) * (1 - 1 / (12 * n)),
    "log(n) - harmonic(n)": -sp.EulerGamma - 1 / (2 * n),
    "(-1)^n*(1 + 1/n)^n": (-1) ** n * sp.E * (1 - 1 / (2 * n)),
    "Sum(sqrt(k), (k, 1, n))": 2 * n ** (3 * HALF) / 3 + sp.sqrt(n) / 2 + sp.zeta(-HALF),
}


@pytest.mark.parametrize("formula", sliced(FORMULAS, quick=[]))
def test_formulas_without_a_recurrence(formula):
    found = hf.asymptotics(formula, order=2)
    assert sp.expand(found.as_expr() - FORMULAS[formula]) == 0
    assert found.is_certified


@pytest.mark.long
def test_a_series_in_logarithms_does_not_reach_the_order():
    with pytest.raises(hf.UndecidedError, match="do not reach a relative error"):
        hf.asymptotics("1/(1 + log(n))", order=1)


LATE_SIGNS = {
    "sign": ("sqrt((2n - 601)^2)/(2n - 601)", "a(n) - n", -600),
    "beside a root": ("(sqrt((2n - 5)^2)/(2n - 5))/n^(3/2)", "a(n)", sp.zeta(3 * HALF) - 2 - sp.sqrt(HALF)),
    "logarithms that cancel": ("log((2n - 11)^2) - 2*log(2n - 11)", "a(n)", -10 * sp.pi * sp.I),
}


@pytest.mark.parametrize("name", sliced(LATE_SIGNS, quick=[]))
def test_roots_and_logarithms_whose_arguments_change_sign_late(name):
    side, quantity, expected = LATE_SIGNS[name]
    assert abs(sp.N(hf.limit_seq(f"a(n) = a(n-1) + {side}", init=[0], of=quantity) - expected, 30)) < 1e-25


@pytest.mark.long
def test_a_side_that_is_complex_for_a_while_gives_a_complex_constant():
    found = hf.asymptotics("a(n) = a(n-1) + ((2n - 5)*(2n - 9))^(-3/2)", init=[0])
    (constant,) = (own for own in found.constants if not own.is_exact)
    assert abs(sp.N(sp.im(constant.center) - 2 / sp.sqrt(27), 50)) <= constant.radius


@pytest.mark.long
def test_weights_of_like_sides_are_added():
    assert hf.asymptotics("a(n) = a(n-1) + (log(6) - log(2) - log(3))*sqrt(n)", init=[1]).leading_term() == 1


@pytest.mark.long
def test_a_sum_of_logarithms_with_a_factor_is_exact():
    assert hf.limit_seq("exp(Sum(log(2k), (k, 1, n)) + n)/(2n)^(n + 1/2)") == sp.sqrt(sp.pi)


@pytest.mark.long
def test_an_unproved_zero_is_named_with_its_logarithm():
    assert "the constant of log(n) is taken for zero" in str(hf.asymptotics("a(n) = a(n-1) + log(1 + 1/n) - 1/n", [0]))


def test_a_system_that_loses_its_side_is_refused():
    with pytest.raises(hf.InputError, match="eliminate an unknown"):
        hf.asymptotics(["a(n+1) = a(n) - b(n) + sqrt(n)", "b(n+1) = a(n) - b(n)"], init={"a(0)": 0, "b(0)": 1})


@pytest.mark.long
def test_an_unknown_that_is_given_by_a_root():
    system = ["a(n) = a(n-1) + b(n-1)", "b(n) = 1/sqrt(n)"]
    assert hf.limit_seq(system, init={"a(1)": 0, "b(1)": 1}, of="a(n) - 2*sqrt(n)") == sp.zeta(HALF)
