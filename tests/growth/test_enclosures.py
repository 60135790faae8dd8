"""Each certified enclosure holds the constant, where that is known by other means."""

import random

import pytest
import sympy as sp
from support import sliced

import hypframe as hf
from hypframe.algebra.difference.connection import Casoratian, error_bound
from hypframe.algebra.number_fields.balls import working_digits
from hypframe.growth.finding.basis import FormalBasis
from hypframe.growth.finding.exact import ExactConstants
from hypframe.growth.numbers import ball_of
from hypframe.growth.posing import posed_sequences

APERY = "n^3*a(n) = (2n-1)*(17n^2 - 17n + 5)*a(n-1) - (n-1)^3*a(n-2)"
APERY_CONSTANT = (1 + sp.sqrt(2)) ** 2 / (2 ** sp.Rational(9, 4) * sp.pi ** sp.Rational(3, 2))
INVOLUTIONS = "a(n) = a(n-1) + (n-1)*a(n-2)"


def holds(constant, value, digits=300):
    return abs(sp.N(value, digits) - constant.center) <= constant.radius


@pytest.fixture
def without_closed_forms(monkeypatch):
    monkeypatch.setattr(ExactConstants, "of_tier", lambda _, tier: [None] * len(tier.members))


def planted(seed):
    """Σ weight·base^n·(top)_n/(bottom)_n, and the constant of each term, keyed by its growth."""
    rng, n = random.Random(seed), sp.Symbol("n")
    terms, constants = [], {}
    for base in rng.sample([3, -3, 2, -2, sp.Rational(5, 2), 1, sp.Rational(1, 3)], rng.randint(2, 4)):
        top, bottom = (sp.Rational(rng.randint(1, 12), rng.choice([2, 3, 4])) for _ in range(2))
        weight = rng.choice([1, -2, 7, sp.Rational(1, 1000), 10**6])
        terms.append(weight * base**n * sp.rf(top, n) / sp.rf(bottom, n))
        constants[sp.sympify(base) ** n * n ** (top - bottom)] = weight * sp.gamma(bottom) / sp.gamma(top)
    return sp.Add(*terms), constants


@pytest.mark.usefixtures("without_closed_forms")
@pytest.mark.parametrize("seed", sliced(range(12), quick=[0]))
def test_planted_gamma_quotients(seed):
    formula, constants = planted(seed)
    found = hf.asymptotics(formula, order=1, digits=30 + seed)
    assert found.constants and found.is_certified
    for constant in found.constants:
        assert not constant.is_exact and holds(constant, constants[constant.term])
        assert constant.radius < abs(constant.center) / 10 ** (30 + seed)


@pytest.mark.long
@pytest.mark.parametrize("seed", range(14))
def test_exact_constants_of_seeded_sums_lie_in_their_enclosures(seed):
    rng = random.Random(seed)
    ratio = rng.choice(["1", "2", "-1", "n", "(2n+1)/(2n)", "(n+1/3)/n"])
    side = rng.choice(["1/n", "1/n^2", "(-1)^n/n", "1/(2^n*n)", "1/n!", "harmonic(n)/n", "cos(pi*n/2)"])
    found = hf.asymptotics(f"a(n) = ({ratio})*a(n-1) + {side}", init=[rng.randint(1, 9)], order=2)
    exact = [constant for constant in found.constants if constant.is_exact]
    assert found.constants and all(holds(constant, constant.value) for constant in exact)
    assert exact or ratio not in ("1", "2", "-1")


@pytest.mark.long
@pytest.mark.parametrize(
    ("problem", "init", "values"),
    [
        (INVOLUTIONS, [1, 1], [sp.exp(-sp.Rational(1, 4)) / sp.sqrt(2)]),
        ("(n+2)*a(n) = (2n+1)*a(n-1) + 3(n-1)*a(n-2)", [1, 1], [sp.sqrt(27 / (4 * sp.pi))]),
        ("a(n) = n*a(n-1) + a(n-2)", [1, 1], [sp.besseli(0, 2)]),
        ("n*a(n) = 3/5*(2n-1)*a(n-1) - (n-1)*a(n-2)", [1, "3/5"], [sp.sqrt(5 / (2 * sp.pi)), -sp.acot(3)]),
        (
            "n*a(n) = cos(1)*(2n-1)*a(n-1) - (n-1)*a(n-2)",
            [1, "cos(1)"],
            [sp.sqrt(2 / sp.pi / sp.sin(1)), (2 - sp.pi) / 4],
        ),
        ("n*a(n) = sqrt(2)*(2n-1)*a(n-1) - (n-1)*a(n-2)", [1, "sqrt(2)"], [sp.sqrt((1 + sp.sqrt(2)) / (2 * sp.pi))]),
        ("a(n) = a(n-1) + 1/n", [0], [1, sp.EulerGamma]),
    ],
)
@pytest.mark.usefixtures("without_closed_forms")
def test_published_constants(problem, init, values):
    constants = hf.asymptotics(problem, init, digits=50).constants
    assert len(constants) == len(values)
    assert all(any(holds(constant, value) for constant in constants) for value in values)


@pytest.mark.long
@pytest.mark.parametrize("seed", range(10))
def test_special_functions_give_constants_inside_their_enclosures(seed):
    rng = random.Random(seed)
    a, b = (sp.Rational(rng.randint(1, 9), rng.choice([2, 3, 5])) + sp.Rational(1, 7) for _ in range(2))
    x = rng.choice([-3, sp.Rational(-1, 3), sp.Rational(3, 5), 3])
    problem, init = [
        (f"a(n) = ({x})*a(n-1) + ({rng.choice([-2, 3])})*(n-1)*a(n-2)", [1, x]),
        (f"n*a(n) = (2n - 1 + {a} - ({x}))*a(n-1) - (n - 1 + {a})*a(n-2)", [1, 1 + a - x]),
        (f"n*a(n) = 2*({x})*(n + {a} - 1)*a(n-1) - (n + 2*{a} - 2)*a(n-2)", [1, 2 * a * x]),
        (f"Sum(binomial(n,k)*rf(n + {a}, k)/rf({b}, k)*({x})^k, (k, 0, n))", None),
        (f"a(n) = (n + {a})*a(n-1) + ({x})*a(n-2)", [1, 2]),
    ][seed % 5]
    constants = hf.asymptotics(problem, init).constants
    assert constants and all(constant.is_exact and holds(constant, constant.value, 120) for constant in constants)


@pytest.mark.long
def test_a_thousand_digits():
    (constant,) = hf.asymptotics(APERY, [1, 5], digits=1000).constants
    assert holds(constant, APERY_CONSTANT, 1500) and constant.radius < sp.Integer(10) ** -1001


@pytest.mark.long
@pytest.mark.parametrize(
    ("problem", "init", "value"),
    [
        (APERY, [1, 5], APERY_CONSTANT),
        (INVOLUTIONS, [1, 1], sp.exp(-sp.Rational(1, 4)) / sp.sqrt(2) / (2 * sp.pi) ** sp.Rational(1, 4)),
        ("a(n) = a(n-1) + 1/n^2", [0], sp.pi**2 / 6),
        ("a(n) = n*a(n-1) + 1", [1], sp.E),
    ],
)
def test_the_bound_holds_for_short_series_at_near_indices(problem, init, value):
    """There the error is large, and no spare digits could hide a bound that is too small."""
    (sequence,) = posed_sequences(problem, init).unknowns.values()
    basis, bounded = FormalBasis(sequence, 8), 0
    tier = next(basis.tiers())
    top = max(tier.members, key=lambda member: member.numbers.expr(member.index))
    j = basis.members.index(top)
    with working_digits(60):
        operator = [list(map(basis.numbers.ball, c.coefficients())) for c in basis.operator]
        for length in range(2, 9):
            truncations = [member.truncation(length) for member in basis.members]
            for far in (16, 40, 200):
                casoratian = Casoratian(operator, truncations, far)
                if casoratian.is_far_enough(tier.separations) and (leaks := casoratian.leaks(tier.separations)):
                    x = casoratian.coordinates([ball_of(sequence.value(far + k)) for k in range(sequence.order)])
                    assert abs(x[j] - ball_of(value) * truncations[j].factor(far)) < error_bound(leaks, x)
                    bounded += 1
    assert bounded >= 8


@pytest.mark.long
@pytest.mark.usefixtures("without_closed_forms")
def test_a_tiny_share_of_a_fast_solution_is_found():
    found = hf.asymptotics("10^(-80)*(11/10)^n + 1")
    (constant,) = found.constants
    assert holds(constant, sp.Rational(1, 10**80)) or (found.unproved_zeros and not found.is_certified)
    (constant,) = hf.asymptotics("10^(-80)*3^n + 1").constants
    assert holds(constant, sp.Rational(1, 10**80))


def test_a_late_turning_point_is_a_limit_error():
    with hf.limits(far_index=1000), pytest.raises(hf.LimitError, match="far_index"):
        hf.asymptotics("a(n) = (n + 10000)*a(n-1) + (1 - 10000*n)*a(n-2)", [1, 1])
