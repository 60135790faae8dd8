"""Fields in several variables that are multibasic in other coordinates."""

import pickle

import pytest
import sympy as sp

import hypframe as hf
from hypframe.algebra import Ring, adjoin_root
from hypframe.algebra.number_fields.logarithms import group_of
from hypframe.algebra.number_fields.relations import multiplicative_relations

x, y = sp.symbols("x y")
MAPS = {
    "rational eigenvalues": "5*y - 6*x",
    "irrational ones": "4*y - 2*x",
    "complex ones": "y - 2*x",
    "a Jordan block": "4*y - 4*x",
    "a translation": "3*y - 2*x + 1",
}


def companion(image):
    return hf.LinearField({"x": "y", "y": image})


@pytest.mark.parametrize("image", MAPS.values(), ids=MAPS)
def test_planted_solutions_come_back_in_the_given_variables(image):
    field = companion(image)
    operator = hf.Operator("S - x - 1", field).lclm("(x + 2)*S - y")
    solutions = hf.hypergeometric_solutions(operator)
    assert {solution.ratio for solution in solutions} == {x + 1, y / (x + 2)}
    assert all(solution.verify() for solution in pickle.loads(pickle.dumps(solutions)))


@pytest.mark.long
@pytest.mark.parametrize("image", [*MAPS.values(), "a*y + b*x"])
def test_the_kit_passes(image):
    assert not hf.testing.check_field(companion(image), rounds=1).left_out


def test_rational_solutions_are_free_of_the_eigenvalues():
    found = hf.rational_solutions("S^2 - a*S - b", field=companion("a*y + b*x"))
    assert sp.Matrix(found).jacobian([x, y]).det() != 0
    assert all(solution.is_rational_function() for solution in found)


def test_coordinates_of_ones_own_may_come_in_any_order_and_with_any_step():
    class Own(hf.TransportedField):
        def substitution(self):
            return {"x": "x + 2", "y": "3*y*(x + 2)/x"}

        def coordinate(self, ring):
            first, second = ring.generators
            return [first, second / first]

    assert hf.rational_solutions("x^2*S - 3*(x + 2)^2", field=Own()) == [x * y]


@pytest.mark.parametrize(
    ("images", "cause"),
    [
        ({"x": "y", "y": "x + y"}, "fixes x\\^4"),
        ({"x": "x + 1", "y": "x + y"}, "Jordan block"),
        ({"x": "2*x", "y": "2*y"}, "fixes"),
        ({"x": "x + y", "y": "x + y"}, "eigenvalue 0"),
        ({"x": "y", "y": "0"}, "eigenvalue 0"),
        ({"x": "y", "y": "x*y"}, "not linear"),
    ],
)
def test_what_is_no_linear_field(images, cause):
    with pytest.raises(hf.FieldError, match=cause):
        hf.LinearField(images)


@pytest.mark.parametrize("start", [[], 3])
def test_a_start_has_a_value_for_each_variable(start):
    with pytest.raises(hf.FieldError, match="a value for each"):
        hf.LinearField({"x": "y", "y": "5*y - 6*x"}, start)


def test_too_few_coordinates_are_named():
    class Short(hf.TransportedField):
        def substitution(self):
            return {"x": "2*x", "y": "3*y"}

        def coordinate(self, ring):
            return ring.generators[0]

    with pytest.raises(hf.FieldError, match="one element for each of x, y"):
        hf.Operator("S - 1", Short())


def test_relations_among_algebraic_numbers():
    (z,) = Ring(["z"]).generators
    root = adjoin_root(z**2 - 2)
    unit, ring = 1 + root, root.ring
    assert multiplicative_relations([2 + root, 2 - root]) == []
    assert {tuple(map(abs, e)) for e in multiplicative_relations([unit**37, -(unit**5)])} == {(10, 74)}
    group = group_of([2 + root, 2 - root], ring)
    assert group.logarithm((2 + root) ** 90 / (2 - root) ** 7) == (90, -7)
    assert [group.logarithm(value) for value in (unit, unit**2, ring(-2), ring(2))] == [None, (1, -1), None, (1, 1)]


def test_a_tower_may_start_with_a_q_shift():
    tower = hf.TowerField({"x": "q*x", "t": "(1 - q*x)*t", "n": "n + 1"})
    n, t = sp.symbols("n t")
    assert hf.rational_solutions("n*S - q*(1 - q*x)*(n + 1)", field=tower) == [n * t * x]
    operator = hf.Operator("S - t", tower).lclm("S - x - t")
    assert {solution.ratio for solution in hf.hypergeometric_solutions(operator)} == {t, x + t}
    with pytest.raises(hf.FieldError, match="x is not new"):
        hf.TowerField({"x": "-x", "t": "(1 - x)*t"})


def test_the_kit_judges_a_solver_in_the_other_coordinates():
    class Lazy(hf.PolySolver):
        def solve(self, problem, ratio, degrees):
            return []

    field = hf.MobiusField("x", "x/(x + 1)")
    assert "budget" not in str(hf.testing.check_solver("ansatz", field, rounds=1))
    with pytest.raises(hf.ConformanceError, match="completeness"):
        hf.testing.check_solver(Lazy(), field, rounds=1)
