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
