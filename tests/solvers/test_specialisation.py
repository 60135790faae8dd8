"""Solving at one value of the parameters first must never change an answer."""

import pytest
from support import FIELDS

import hypframe as hf
from hypframe import Operator, families
from hypframe.algebra import Rational
from hypframe.solvers import closure
from hypframe.solvers.specialisation import specialised_at
from hypframe.solving.problems import exact_problem


def with_points(*values):
    class Stubborn(hf.ShiftField):
        def specialisations(self, ring):
            return [[Rational(value)] * len(ring.parameters) for value in values]

    return Stubborn("x")


@pytest.fixture(autouse=True, params=[0, 10**9], ids=["before", "after"])
def _specialise_before_or_after_the_rational_solutions(request, monkeypatch):
    monkeypatch.setattr(closure, "_MANY_TERMS", request.param)


@pytest.mark.parametrize("value", [0, 1, -1, 2, 4])
@pytest.mark.parametrize(
    ("operator", "count"),
    [
        ("S^2 - u", 2),  # the roots merge at 0, and become rational at 1 and 4
        ("(S^2 - u)*(S - 1)", 3),
        ("(S^2 - u*x)*(S^2 - 2*S + 1 - u)", 2),
        ("u*S^2 - x*S + 1", 0),
        ("(x + 1)*(x + 2)*S^2 - (x + 1)*(2x + 3)*S + (x + 1)^2 - u", 2),  # at 0 they merge into a logarithm
        ("(S^2 - x*S + u - 1)*((x + u)*S - 1)", 1),
    ],
)
def test_special_points_lose_nothing(operator, count, value):
    found = hf.hypergeometric_solutions(Operator(operator, with_points(value)))
    assert len(found) == count
    assert found.same_space(hf.hypergeometric_solutions(Operator(operator, with_points(value)), "III"))


@pytest.mark.parametrize("name", ["q", "p,q", "mixed-q"])
@pytest.mark.parametrize("seed", range(3))
def test_symbolic_bases(name, seed):
    case = families.planted(3, FIELDS[name], seed, algebraic=True)
    assert len(hf.hypergeometric_solutions(case.problem)) == case.closure


def test_bad_points_are_refused():
    def at(problem, value):
        return specialised_at(exact_problem(problem)[0], [Rational(value)])

    system, operator = hf.System([["u*x", 1], [1, "1/x"]]), Operator("(q - 3)*S - x + q - 2", FIELDS["q"])
    assert [at(system, value) is None for value in (1, 2)] == [True, False]
    assert [at(operator, value) is None for value in (-1, 0, 1, 3, 2)] == [True, True, True, True, False]


def test_an_irrational_exponent_may_become_rational_where_another_one_ramifies():
    # The first point that the shift offers is a = 13/11.
    left, right = (hf.Operator(text, hf.ShiftField("x")) for text in ("S^2 + (11*a - 13)*x*S + x", "S^2 - 143*a"))
    assert len(hf.hypergeometric_solutions(left * right)) == 2


# The first point that the built-in fields offer is a = 13/11.
@pytest.mark.parametrize(
    "field",
    [
        hf.ShiftField("x", step="11*a - 13"),
        hf.ShiftField("x", step="1/(11*a - 13)"),
        *(hf.QShiftField("x", f"11*a - {13 - base}") for base in (0, 1, -1)),
        hf.MultibasicField({"x": "11*a - 9", "y": 2}),
        hf.MultibasicField({"y": "11*a - 12"}, shift="x"),
        hf.MobiusField("x", "x + 11*a - 13"),
        hf.MobiusField("x", "x/((11*a - 13)*x + 1)"),
        hf.MobiusField("x", "(11*a - 12)*x + 1"),
        hf.MobiusField("x", "(11*a - 13)*x/(x + 1)"),
        hf.TowerField({"x": "x + 11*a - 13", "t": "2*t"}),
    ],
    ids=str,
)
def test_a_point_at_which_tau_degenerates_is_passed_over(field):
    assert len(hf.hypergeometric_solutions(Operator("S^2 - 2", field))) == 2
    assert len(hf.hypergeometric_solutions(Operator("(S^2 - 2)*(S - x)", field))) == 1


@pytest.mark.parametrize(
    ("image", "bad"), [("x + u", [0]), ("u*x", [-1, 0, 1]), ("u*x + 1", [-1, 0, 1]), ("x + 1/u", [0])]
)
def test_a_field_need_not_refuse_such_points_itself(image, bad):
    class Own(hf.DifferenceField):
        def substitution(self):
            return {"x": image}

        def periodic_primes(self, ring):
            ((a, b),) = ring.affine
            return [] if a == 1 else [ring.generators[0] + b / (a - 1)]

        def distance(self, prime, other):
            return next((k for k in range(-3, 4) if (prime.shift(k) / other).is_constant()), None)

        def expansion(self):
            raise NotImplementedError

    problem = exact_problem(Operator("S^2 - 2", Own()))[0]
    assert [value for value in (-1, 0, 1, 2) if specialised_at(problem, [Rational(value)]) is None] == bad


def test_factoring_passes_over_a_point_that_puts_singularities_far_apart():
    operator = Operator("(S^3 + S + x + u)*(S^3 + S + 1)*x", with_points(10**12))
    assert [part.order for part in hf.factor(operator)] == [3, 3]
