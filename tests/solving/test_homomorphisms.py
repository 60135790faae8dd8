"""Maps between the solutions of two operators or systems."""

import pickle

import pytest
import sympy as sp

import hypframe as hf
from hypframe import Operator

x = sp.Symbol("x")
FIELDS = [
    hf.ShiftField(),
    hf.QShiftField("x", 2),
    hf.MobiusField("x", "x/(x + 1)"),
    pytest.param(hf.TowerField({"x": "x + 1", "t": "(x + 1)*t"}), marks=pytest.mark.long),
    pytest.param(hf.MultibasicField({"y": 2}, "x"), marks=pytest.mark.long),
]


def image_under(operator, gauge):
    return operator.lclm(gauge) // gauge


@pytest.mark.parametrize("field", FIELDS)
def test_a_planted_gauge_is_found_and_has_an_inverse(field):
    source, gauge = Operator("S^2 - S - x - 1", field), Operator("S + x", field)
    target = image_under(source, gauge)
    (there,), (back,) = hf.homomorphisms(source, target), hf.homomorphisms(target, source)
    assert there.gcrd(gauge).order == 1
    assert target * there % source == 0
    assert (back * there % source).order == 0
    assert hf.homomorphisms(source, "S^2 - S - x - 5/2") == []


def test_a_twisted_map_has_its_factor():
    source = Operator("S^2 - S - x - 1")
    target = image_under(source, Operator("S + x")).symmetric_product("S - 3*x - 1")
    assert hf.homomorphisms(source, target) == []
    ((ratio, gauge),) = pickle.loads(pickle.dumps(hf.homomorphisms(source, target, twisted=True)))
    assert target.symmetric_product(Operator([-1, ratio], source.field)) * gauge % source == 0


def test_the_factor_may_be_algebraic():
    found = hf.homomorphisms("S^2 - x", "S^2 - 2*x", twisted=True)
    assert {own.ratio for own in found} == {sp.sqrt(2), -sp.sqrt(2)}
    assert hf.homomorphisms("S^2 - x", "S^2 - 2*x", twisted=True, extension=False) == []


def test_systems_of_different_sizes_have_matrices():
    source, target = hf.System([["x + 1", 1], [0, "a"]]), hf.System([["a*(x + 1)/x"]])
    (matrix,) = hf.homomorphisms(source, target)
    assert matrix.shape == (1, 2)
    assert (matrix.subs(x, x + 1) * source.matrix - target.matrix * matrix).applyfunc(sp.cancel).is_zero_matrix
    assert hf.homomorphisms("S - x - 1", source) == [sp.Matrix([1, 0])]


def test_what_has_no_maps_or_is_refused():
    assert hf.homomorphisms(Operator("x"), "S - 1") == []
    with pytest.raises(hf.InputError, match="lowest power"):
        hf.homomorphisms("S^2 - S", "S - 1")
    with pytest.raises(hf.InputError, match="field"):
        hf.homomorphisms("S - x", Operator("S - x", hf.QShiftField()))
