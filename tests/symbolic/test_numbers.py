"""Enclosures and numerical values of what closed forms hold."""

import pytest
import sympy as sp

import hypframe as hf
from hypframe.algebra.number_fields.balls import FUNCTIONS, working_digits
from hypframe.symbolic.enclosures import enclosure


@pytest.mark.parametrize("name", FUNCTIONS)
def test_enclosures_follow_the_branches_of_sympy(name):
    if not isinstance(function := getattr(sp.S, name, None) or getattr(sp, name), sp.FunctionClass | type):
        samples = [function]
    else:
        count = 2 if name in ("Mod", "Max", "Min") else min(function.nargs)
        points = [sp.Rational(7, 3), sp.Rational(-7, 3), sp.Rational(-3, 7)]
        points += [] if name in ("Mod", "Max", "Min") else [sp.I * 7 / 3, -sp.I * 7 / 3, sp.I / 3 - 2]
        samples = [function(*[2] * (count - 1), point, evaluate=False) for point in points]
    for sample in samples:
        with working_digits(40):
            ball = enclosure(sample, {})
        assert complex(ball.mid()) == pytest.approx(complex(sp.N(sample.doit(), 30)), abs=1e-9), sample


def test_parametric_roots_have_all_their_digits():
    assert float(hf.ParametricRoot((1, 0, -(10**40), -1), 1)) == pytest.approx(-1e-40, abs=0, rel=1e-14)
    tiny = hf.ParametricRoot((1, 0, -(10**200) * sp.sqrt(2), -1), 1)
    assert float(tiny) == pytest.approx(-1e-200 / 2**0.5, abs=0, rel=1e-14)
    assert [float(hf.ParametricRoot((1, 0, -3, 2), j)) for j in range(3)] == [-2, 1, 1]
    doubled = [float(hf.ParametricRoot((1, 0, -6, 4 * sp.sqrt(2)), j) / sp.sqrt(2)) for j in range(3)]
    assert doubled == pytest.approx([-2, 1, 1])


def test_long_numbers_print():
    for value in (
        hf.System([["10^5000"]]),
        hf.generalized_exponents("a(n+1) = 10^5000*a(n)"),
        hf.solve_recurrence("a(n+1) = a(n)", init=["10^5000"]),
    ):
        assert "0" * 5000 in repr(value)
