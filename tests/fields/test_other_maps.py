"""Steps, algebraic bases and Möbius maps."""

import pytest
import sympy as sp
from support import FIELDS

import hypframe as hf
from hypframe import MobiusField, Operator
from hypframe.algebra import Ring, adjoin_root, exact_logarithm

x, h, q, n = sp.symbols("x h q n")
GOLDEN = FIELDS["golden"]


def test_answers_come_back_without_the_root_that_the_coordinate_needs():
    operator = Operator("S - x^2 - 1", GOLDEN).lclm("S - 3")
    for extension in (False, True):
        assert {solution.ratio for solution in hf.hypergeometric_solutions(operator, extension=extension)} == {
            x**2 + 1,
            3,
        }


def test_solutions_that_need_that_root_are_conjugates():
    # z = (x - φ)/(x - φ') has τ(z) = q·z, where q + 1/q = 7.
    operator = Operator("S^2 - 7*S + 1", GOLDEN)
    (first, second) = hf.rational_solutions(operator)
    assert not (first.has(sp.sqrt(5)) or second.has(sp.sqrt(5)))
    assert len(hf.hypergeometric_solutions(operator, extension=False)) == 2
    assert [len(hf.hypergeometric_solutions("S^2 - 5", extension=e, field=GOLDEN)) for e in (False, True)] == [0, 2]


@pytest.mark.parametrize("name", ["golden", "parabolic", "step", "unit"])
def test_factoring(name):
    left, right = Operator("S^2 - x - 5", FIELDS[name]), Operator("S^2 + S - x - 7", FIELDS[name])
    assert right in list(hf.right_factors(left * right, 2))
    assert len(hf.factor(Operator("S^2 - 3", FIELDS[name]) * right, extension=True)) == 3


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: MobiusField("x", "1/(1 - x)"), "finite order 3"),
        (lambda: MobiusField("x", "x"), "finite order 1"),
        (lambda: MobiusField("x", "x^2/(x + 1)"), "no Möbius map"),
        (lambda: hf.QShiftField("x", "(1 + sqrt(-3))/2"), "root of unity"),
        (lambda: hf.MultibasicField({"x": "sqrt(2)", "y": 8}), "dependent"),
        (lambda: hf.ShiftField("x", step=0), "step"),
        (lambda: hf.ShiftField("x", step="x"), "step"),
    ],
)
def test_what_is_no_field(make, cause):
    with pytest.raises(hf.FieldError, match=cause):
        make()


def test_exact_logarithms():
    ring = Ring(["x"], ["u"])
    (v,), (u,) = ring.generators, ring.parameter_elements
    on_circle = (3 + 4 * adjoin_root(v**2 + 1)) / 5
    function = u + adjoin_root(v**2 - u**2 + 1)
    for base in (on_circle, function, ring(6)):
        assert [exact_logarithm(base**k, base) for k in (-60, 0, 7)] == [-60, 0, 7]
        assert exact_logarithm(2 * base**3, base) is None


def test_a_closed_form_with_an_algebraic_base_starts_after_its_zero():
    (solution,) = hf.hypergeometric_solutions("(x - 7 - 5*sqrt(2))*S - 1", field=FIELDS["unit"])
    assert solution.start == 4


def test_the_exponents_of_a_step_are_in_the_own_variable():
    (exponent,) = hf.generalized_exponents("S - 2*x - 3", field=hf.ShiftField("x", step="h"))
    assert sp.expand(exponent.as_expr()) == 2 * x + 3


@pytest.mark.parametrize(
    ("equation", "solutions"),
    [
        ("x*f(x + h) = (x + h)*f(x)", [x]),
        ("f(x + 1/2) - 2f(x) + f(x - 1/2) = 0", [1, x]),
        ("f(q^2*x) - (1 + q)*f(q*x) + q*f(x) = 0", [1, x]),
        ("f(x) = 4f(x/2)", [x**2]),
    ],
)
def test_typed_steps_choose_their_field(equation, solutions):
    assert set(hf.polynomial_solutions(equation)) == set(solutions)
