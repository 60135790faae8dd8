"""No special value is missed: planted values in disguise, and a comparison with the engine on a grid."""

import random
from math import comb

import pytest
import sympy as sp
from support import FIELDS, sliced, tau, x
from sympy.polys.matrices import DomainMatrix

import hypframe as hf
from hypframe.algebra import Ring
from hypframe.algebra.modular.ranks import has_rank_at_roots
from hypframe.algebra.number_fields.subfields import constant_norm, monic_divisors

a, q, w = sp.symbols("a q w")
FUNCTIONS = sp.QQ.frac_field(x, a, q, w)


def exact(matrix):
    return DomainMatrix.from_Matrix(sp.Matrix(matrix)).convert_to(FUNCTIONS)


def gauged(matrix, gauge, field):
    """The system of gauge·Y."""
    return (exact(tau(gauge, field)) * exact(matrix) * exact(gauge).inv()).to_Matrix()


def companion(low, middle, lead):
    return sp.Matrix([[0, 1], [-low / lead, -middle / lead]])


def linear(rng):
    """The parameter stands in a singular point, in a leading coefficient, or nowhere."""
    k = rng.randint(1, 3)
    return rng.choice([x + k, x - k, x + w + k, 2 * x - w, w * x + k, (w - k) * x + 1])


def random_gauge(rng):
    """Of degree 1, and with a determinant of degree 2."""
    return sp.Matrix([[linear(rng), rng.randint(1, 2)], [rng.choice([0, 1, w]), linear(rng)]])


def is_accounted_for(value, values):
    return value in values or value in values.undefined


def spectrum(rng, field):
    """Meixner's or a q-equation, moved by w, and the values at which it has polynomials of the degrees 0, 1, 2."""
    k = rng.randint(2, 4)
    if field is FIELDS["shift"]:
        moved = x + rng.choice([0, w, w / 2])
        forward, backward, eigenvalues = k * (moved + sp.Rational(1, 3)), moved, [j * (k - 1) for j in range(3)]
    else:
        base, moved = tau(x, field) / x, x * rng.choice([1, w + 7])
        forward, backward = k / moved, 1 - 1 / moved
        eigenvalues = [base**-j - 1 for j in range(3)]
    return [backward, -forward - backward - w, forward], eigenvalues


@pytest.mark.parametrize("seed", sliced(range(24), range(3)))
@pytest.mark.parametrize("name", ["shift", "q=2", "q"])
def test_a_spectrum_in_disguise(name, seed):
    """The parameter is in the exponents. The disguise is a factor, a gauge change, or an equivalent operator."""
    rng, field = random.Random(seed), FIELDS[name]
    (low, middle, lead), eigenvalues = spectrum(rng, field)
    if seed % 3 == 0:
        ratio = linear(rng) / linear(rng)
        coefficients = [low * ratio * tau(ratio, field), middle * tau(ratio, field), lead]
        problem, degree = hf.Operator(coefficients, field), 2
    elif seed % 3 == 1:
        problem, degree = hf.System(gauged(companion(low, middle, lead), random_gauge(rng), field), field), 3
    else:
        form, matrix = sp.Matrix([[x + rng.randint(1, 3), 1]]), companion(low, middle, lead)
        last = gauged(matrix, sp.Matrix([form, tau(form, field) * matrix]), field)[1, :]
        problem, degree = hf.Operator([-last[0], -last[1], 1], field), 3
    values = hf.special_values(problem, "w", degree)
    assert [value for value in eigenvalues if not is_accounted_for(value, values)] == []


@pytest.mark.parametrize("seed", sliced(range(30), range(5)))
@pytest.mark.parametrize("name", ["shift", "q=2"])
def test_a_planted_value(name, seed):
    """At the roots of the condition, the system is triangular behind its gauge change."""
    rng, field = random.Random(seed), FIELDS[name]
    condition = [w - 7, 3 * w + 20, w**2 - 7, w - a - 1, w**2 + w + 5][seed % 5]
    ratio = rng.choice([2, w, linear(rng), 1 / linear(rng)])
    matrix = sp.Matrix([[ratio, 1], [condition * rng.choice([x, x + 5]), rng.choice([3, linear(rng)])]])
    values = hf.special_values(hf.System(gauged(matrix, random_gauge(rng), field), field), "w", 1)
    assert not values.generic
    assert [root for root in sp.solve(condition, w) if root not in values] == []


@pytest.mark.parametrize("seed", sliced(range(40), range(3)))
def test_the_engine_finds_no_other_value_on_a_grid(seed):
    rng, field = random.Random(seed), FIELDS[["shift", "shift", "q=2"][seed % 3]]
    low, lead = linear(rng) * rng.choice([1, linear(rng)]), linear(rng)
    matrix = companion(low, rng.choice([w, w * x, w - 1]) - low - lead, lead)
    matrix = gauged(matrix, random_gauge(rng) if seed % 2 else sp.eye(2), field)
    values = hf.special_values(hf.System(matrix, field), "w", 2)
    for value in (sp.Rational(k, 2) for k in range(-6, 7)):
        at_value = matrix.subs(w, value)
        if at_value.has(sp.zoo, sp.nan):
            assert value in values.undefined
        elif exact(at_value).det():
            solutions = hf.hypergeometric_solutions(hf.System(at_value, field))
            degrees = sorted(max(sp.degree(entry, x) for entry in own.vector) for own in solutions)
            if value in values:
                assert len(values.solutions(value)) == len(solutions) > len(values.generic)
            else:
                assert all(degree > 2 for degree in degrees[len(values.generic) :])


@pytest.mark.parametrize("coefficients", [(1, 0, 0, 0), (0, 1, 0, 0), (2, -1, 0), (1, 0, -3, 0), (0, 1, 0, 0, 0)])
def test_all_divisors_over_the_closure(coefficients):
    ring = Ring(["x"], ["w"])
    polynomial = ring.polynomial([*coefficients, 1]) + ring.parameter_elements[0] * (len(coefficients) < 5) + 1
    polynomial *= ring.generators[0] + 5 if len(coefficients) == 3 else 1
    for size in range(polynomial.degree() + 1):
        divisors = list(monic_divisors(polynomial, size))
        assert sum(divisor.ring.degree for divisor in divisors) == comb(polynomial.degree(), size)
        assert all(own.degree() == size and (own.ring(polynomial) / own).is_polynomial() for own in divisors)


def test_a_rank_is_proved_only_if_every_conjugate_has_it():
    ring, line = Ring(["x"], ["w"]), Ring(["w"]).generators[0]
    root = hf.algebra.adjoin_root(ring.generators[0] ** 2 - ring.parameter_elements[0] ** 3)
    wider, value = root.ring, root.ring.parameter_elements[0]
    assert constant_norm((root - 8) / value) == (64 - value**3) / value**2
    assert has_rank_at_roots([{0: root - 8}], 1, wider, line**2 - 3, 0)
    assert not has_rank_at_roots([{0: root - 8}], 1, wider, line - 4, 0)
    # The conjugates meet at w = 0, where this matrix vanishes although its blocks keep their rank.
    assert not has_rank_at_roots([{0: root, 1: value**2}, {0: value, 1: root}], 1, wider, line, 0)
