"""The ring of operators."""

import pytest
import sympy as sp
from support import n, x

import hypframe as hf
from hypframe import Operator


@pytest.fixture
def triple(field):
    return [Operator(text, field) for text in ("S^2 + x*S - 3", "(x + 1)*S - 2", "x*S^2 + 1/(x + 2)")]


def test_ring_laws(triple):
    a, b, c = triple
    assert (a * b) * c == a * (b * c)
    assert a * (b + c) - a * c == a * b
    assert a * b != b * a
    assert a**3 == a * a * a
    assert (a**0, a - a, 2 * a - a, 1 - a) == (1, 0, a, -(a - 1))


def test_division_gcrd_and_lclm(triple):
    a, b, c = triple
    assert divmod(c * a + b, a) == (c, b)
    assert (a * b).gcrd(c * b) == b.primitive()
    multiple = a.lclm(c)
    assert (multiple.order, multiple % a, multiple % c) == (4, 0, 0)
    assert (a * b).lclm(b) == (a * b).primitive()


def test_the_adjoint_turns_left_factors_into_right_factors(triple):
    a, b, _ = triple
    assert (a * b).adjoint() % a.adjoint() == 0
    assert (a * b).adjoint() % b.adjoint() != 0


def test_text_reads_back_and_systems_convert_back(triple):
    for operator in triple:
        assert Operator(repr(operator), operator.field) == operator
        assert Operator(operator.coefficients, operator.field) == operator
        assert Operator.from_system(operator.companion()) == operator.primitive()


def test_the_shift_does_not_commute():
    assert Operator("S*x") == Operator("(x + 1)*S") == Operator("τ·x")
    assert Operator("S*x", hf.QShiftField("x", "q")).coefficients == [0, sp.Symbol("q") * x]


def test_recurrences_both_ways():
    operator = Operator.from_recurrence("n*a(n) = 2*a(n-2)")
    assert operator.coefficients == [-2, 0, n + 2]
    assert Operator.from_recurrence(operator.to_recurrence("b")) == operator


def test_application():
    assert sp.simplify(Operator("S - (x + 1)")(sp.factorial(x))) == 0
    assert Operator("S - 4", hf.QShiftField("x", 2))(x**2) == 0
    assert sp.simplify(Operator("S - x", hf.QShiftField("x", 2))(2 ** (n * (n - 1) / 2))) == 0


def test_operands_with_different_constants():
    product = Operator("S - u*x") * Operator("S - sqrt(2)") * Operator("S + sqrt(2)*I - v", hf.ShiftField("x"))
    assert product % Operator("S - v + sqrt(-2)", hf.ShiftField("x")) == 0


def test_latex():
    assert Operator("(x + 1)*S^2 - S + 1/x")._repr_latex_() == r"$\left(x + 1\right) \tau^{2} - \tau + \frac{1}{x}$"


@pytest.mark.parametrize(
    ("action", "cause"),
    [
        (lambda: Operator("S") * Operator("S", hf.QShiftField("x", 2)), "different difference fields"),
        (lambda: Operator("S") // 0, "zero operator"),
        (lambda: Operator("1/S"), "divided"),
        (lambda: Operator("S") ** -1, "non-negative"),
        (lambda: Operator("S^2 + S").companion(), "trailing"),
        (lambda: Operator(3), "list of coefficients"),
    ],
)
def test_refusals(action, cause):
    with pytest.raises(hf.InputError, match=cause):
        action()
