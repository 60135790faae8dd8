"""Right factors, families of them, factorisations, and minimal recurrences."""

from functools import reduce
from itertools import islice
from operator import mul

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

import hypframe as hf
from hypframe import Operator
from hypframe.operators.factors.exterior import ExteriorPower
from hypframe.operators.operator import operator_problem

SHIFT = hf.ShiftField("x")
ENDS = st.sampled_from(["1", "-2", "x", "x + 1", "2x - 1", "x^2 + 1"])


@st.composite
def operators(draw, field=SHIFT, largest=3):
    middle = draw(st.lists(st.sampled_from(["0", "1", "x", "3 - x"]), max_size=largest - 1))
    return Operator([draw(ENDS), *middle, draw(st.sampled_from(["1", "1", "x + 2"]))], field)


def equivalent_to(operator):
    gauge = Operator("(x + 3)*S + 2", operator.field)
    return operator.lclm(gauge) // gauge


def recovers(whole, right):
    found = hf.right_factors(whole, right.order)
    assert not any(whole % member for member in found)
    return right.primitive() in found.isolated or bool(found.families)


@given(operators(), operators())
def test_products_are_recovered(left, right):
    assert recovers(left * right, right)
    chain = hf.factor(left * right)
    assert reduce(mul, chain) == left * right
    assert len(chain) == len(hf.factor(left)) + len(hf.factor(right))
    assert all(map(hf.is_irreducible, chain))


@given(operators(largest=2), st.booleans())
def test_repeated_and_isomorphic_factors_are_recovered(operator, is_repeated):
    other = operator if is_repeated else equivalent_to(operator)
    whole = operator * operator if is_repeated else operator.lclm(other)
    assert recovers(whole, operator)
    chain = hf.factor(whole)
    assert reduce(mul, chain) == whole
    assert len(chain) >= len(hf.factor(operator)) + (whole.order > operator.order)


def test_factors_in_every_field(field):
    case = hf.families.lclm(2, field, seed=1)
    assert set(hf.right_factors(case.problem, 2)) == {factor.primitive() for factor in case.factors}
    assert not hf.right_factors(case.problem, 1)
    left, right = Operator("S^2 + x*S + 3", field), Operator("(x + 1)*S^2 + S - x^2 - 2", field)
    assert hf.factor(left * right) == [left, right]
    assert list(hf.left_factors(left * right, 2)) == [left]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("S^2 - x", "S^2 + x"),
        ("S^2 - x", "S^2 + S - x"),
        ("S^3 - x^2*S - x", "x*S^2 + 2"),
        ("x*S^2 - 2x*S + x - 1", "x*S^2 - 2x*S + x + 3"),
        ("x^2*(S - 1)^3 - 1", "S - 1"),
        ("S^2 - 2x^2", "S^2 + x*S - x^2 + 1"),
        ("(S^2 - x)^2 - x*S", "S + x"),
    ],
)
@pytest.mark.parametrize("own_field", [SHIFT, hf.QShiftField("x", 2)], ids=["shift", "q"])
def test_exponents_from_the_operator_agree_with_the_general_path(first, second, own_field):
    class General(type(own_field)):
        def expansion(self):
            class Plain(type(super().expansion())):
                def exterior(self):
                    return self

            return Plain()

    general_field = General("x") if own_field is SHIFT else General("x", 2)
    right = Operator(first, own_field)
    fast, general = (Operator(first, f).lclm(second) for f in (own_field, general_field))
    for order in range(2, fast.order):
        assert set(hf.right_factors(fast, order)) == set(hf.right_factors(general, order))
    assert recovers(fast, right)


def test_the_exterior_power_is_sparse_and_knows_its_inverse():
    dense = Operator([f"x + {k}" for k in range(13)])
    assert sum(map(len, ExteriorPower(operator_problem(dense), 6).rows)) == 3696
    small = ExteriorPower(operator_problem(Operator([f"x + {k}" for k in range(6)])), 3)
    assert small.inverse == hf.Problem.from_matrix(SHIFT, small.ring, small.matrix).inverse


def test_a_factor_that_is_only_a_combination_of_basis_vectors():
    """Both factors have the determinant -x, so they share one type, with a quadric between them."""
    pair = {Operator("S^2 + S - x"), Operator("S^2 - S - x")}
    found = hf.right_factors(reduce(Operator.lclm, pair), 2)
    assert (set(found.isolated), found.families) == (pair, [])


def test_the_family_of_a_double_root():
    found = hf.right_factors("(S - 1)^2", 1)
    (family,) = found.families
    (t,), x = family.parameters, sp.Symbol("x")
    assert (found.isolated, family.conditions) == ([Operator("S - 1")], [])
    assert sp.cancel(family.coefficients[0] / family.coefficients[1] + (x + t + 1) / (x + t)) == 0
    assert len(set(islice(family, 7))) == 7


@pytest.mark.parametrize("text", ["S^2 - x", "S^2 + x*S - 3", "S^3 + x*S + 1", "x*S^2 - 2*x - 3"])
def test_the_family_of_two_equivalent_operators(text):
    operator = Operator(text)
    whole = operator.lclm(equivalent_to(operator))
    members = set(islice(hf.right_factors(whole, operator.order).families[0], 4))
    assert [whole % member for member in members] == [0] * 4


def test_a_family_with_conditions_has_members():
    found = hf.right_factors("(S^2 + 1)^2", 2)
    family = next(family for family in found.families if family.conditions)
    assert [Operator("(S^2 + 1)^2") % member for member in islice(family, 5)] == [0] * 5


def test_a_conic_without_rational_points_is_undecided_and_never_irreducible():
    """Left multiplication by the quaternion x + i + x²·j commutes with the quaternions on the right."""
    x = sp.Symbol("x")
    a, b, c = x, 1, x**2
    rows = [[a, -b, -c, 0], [b, a, 0, c], [c, 0, a, -b], [0, -c, b, a]]
    operator = Operator.from_system(hf.System(rows))
    with pytest.raises(hf.UndecidedError, match="member over the constants"):
        hf.is_irreducible(operator)
    assert hf.right_factors(operator, 2).families
    chain = hf.factor(operator, extension=True)
    assert [part.order for part in chain] == [2, 2]
    assert reduce(mul, chain) == operator


def test_extensions():
    pair = {Operator("S^2 + sqrt(2)*S + x"), Operator("S^2 - sqrt(2)*S + x")}
    rational = Operator(reduce(Operator.lclm, pair).coefficients)
    assert (hf.is_irreducible(rational), hf.is_irreducible(rational, extension=True)) == (True, False)
    assert set(hf.right_factors(rational, 2, extension=True)) == pair == set(hf.right_factors(rational, 2, "sqrt(2)"))
    assert reduce(mul, hf.factor(rational, extension=True)) == rational
    assert len(list(hf.right_factors([2, 2, 3, 2, 1], 2, extension=True))) == 6
    assert reduce(mul, hf.factor("S^3 - 2", extension=True)) == Operator("S^3 - 2")


def test_edge_orders_and_a_zero_trailing_coefficient():
    assert hf.factor("3x") == [Operator("3x")]
    assert hf.factor("2x*S - 4") == [Operator("2x*S - 4")]
    assert not hf.is_irreducible("3x")
    assert hf.factor("S^3 - x*S^2") == [Operator("S - x"), Operator("S"), Operator("S")]
    assert set(hf.right_factors("S^3 - x*S^2", 2)) == {Operator("S^2"), Operator("S^2 - (x - 1)*S")}
    assert [list(hf.right_factors("S - x", order)) for order in range(3)] == [[1], [Operator("S - x")], []]
    assert hf.factor("(S - 1)^3") == [Operator("S - 1")] * 3
    with pytest.raises(hf.InputError, match="zero operator"):
        hf.factor("0")


def test_progress_and_the_size_limit():
    seen = []
    hf.right_factors(hf.families.lclm(3).problem, 3, progress=seen.append)
    assert seen[0] == hf.Progress(operator_order=6, factor_order=3, dimension=20, candidates=0)
    assert seen[-1].candidates >= 2
    with pytest.raises(hf.LimitError, match="155117520"):
        hf.right_factors("S^30 - x", 15)
    with hf.limits(exterior_dimension=5), pytest.raises(hf.LimitError, match="is 6"):
        hf.right_factors("S^4 - x", 2)


def unrolled(operator, initial, count):
    *lower, lead = operator.coefficients
    terms, x = list(map(sp.Integer, initial)), sp.Symbol("x")
    for k in range(count - len(terms)):
        terms.append(-sum(a.subs(x, k) * terms[k + i] for i, a in enumerate(lower)) / lead.subs(x, k))
    return terms


def test_minimal_recurrence_finds_the_factor_of_this_sequence():
    small = Operator("S^2 - (x + 1)*S - 1")
    whole = Operator("S^2 + x*S + 5") * small
    assert hf.minimal_recurrence(whole, unrolled(small, [1, 3], 4)) == (small, 0)
    assert hf.minimal_recurrence(whole, [1, 0, 0, 0]).operator == whole.primitive()
    assert hf.minimal_recurrence(whole, [0, 0, 0, 0]) == (1, 0)


def test_minimal_recurrence_inside_a_family():
    assert hf.minimal_recurrence("(S - 1)^3", [7, 9, 11]).operator == Operator("(2x + 7)*S - (2x + 9)")


def test_minimal_recurrence_and_integer_singularities():
    assert hf.minimal_recurrence("S - (x - 3)", [1]) == (1, 4)
    operator = "(x - 2)*(S - 1)*(S - 2)"
    assert hf.minimal_recurrence(operator, {0: 1, 1: 1, 4: 2}) == (Operator("S - 2"), 3)
    with pytest.raises(hf.InitialValueError, match="index 4"):
        hf.minimal_recurrence(operator, [1, 1])
    with pytest.raises(hf.InitialValueError, match="contradict"):
        hf.minimal_recurrence("S - 2", [1, 3])
