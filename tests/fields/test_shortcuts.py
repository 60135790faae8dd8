"""A shortcut that knows τ from the ring must not assume the primes that the field shows."""

import pytest

import hypframe as hf
from hypframe import Operator
from hypframe.algebra import Rational, factor
from hypframe.core.problem import shows_all_singularities
from hypframe.solving.problems import exact_problem
from hypframe.strategies.modular_growth import modular_types


class Stretched(hf.TransportedField):
    def substitution(self):
        return {"x": "x + 1"}

    def coordinate(self, ring):
        return 2 * ring.generators[0] + 1


class SpecialisedStretched(Stretched):
    def specialisations(self, ring):
        return [[Rational(5, 7)]]


FIELDS = [
    hf.MobiusField("x", "x + 1"),
    hf.MobiusField("x", "x + 2"),
    hf.MobiusField("x", "2*x + 1"),
    hf.MobiusField("x", "x/(x + 1)"),
    Stretched(),
    hf.MultibasicField({}, shift="x"),
    hf.ShiftField("x", step=-1),
    hf.ShiftField("x", step="1/2"),
    hf.TowerField({"x": "x + 1", "t": "2*t"}),
    hf.TowerField({"x": "x + 2", "h": "h + 1/x"}),
]


def name_of(field):
    return f"{type(field).__name__}{list(field.substitution().values())}"


@pytest.mark.parametrize("field", FIELDS, ids=name_of)
def test_factors_of_the_middle_order(field):
    operator = Operator("(S^3 + S + 1)*(S^3 + S + x)", field)
    assert not hf.is_irreducible(operator)
    assert [part.order for part in hf.factor(operator)] == [3, 3]


@pytest.mark.parametrize("field", FIELDS, ids=name_of)
def test_every_cut_keeps_the_solutions(field):
    operator = Operator("x*S - x - 3", field).lclm("(2*x + 1)*S - x^2 - 1")
    assert [len(hf.hypergeometric_solutions(operator, s)) for s in ("auto", "III+M2+growth+pcurvature")] == [2, 2]


def test_factors_at_a_special_point_of_a_transported_field():
    assert not hf.is_irreducible(Operator("(S^3 + S + u)*(S^3 + S + x)", SpecialisedStretched()))


def test_modular_cuts_stand_back_where_a_singular_prime_is_a_unit():
    class Laurent(hf.QShiftField):
        def factor(self, polynomial):
            return [(prime, power) for prime, power in factor(polynomial) if len(prime.terms()) > 1]

    shown, hidden = (exact_problem(Operator(f"S - {ratio}", Laurent("x", 2)))[0] for ratio in ("x - 1", "x^2 - x"))
    assert shows_all_singularities(shown) and list(hf.PCurvature().conditions(shown, shown.orbits))
    assert not list(hf.PCurvature().conditions(hidden, hidden.orbits))
    assert modular_types(hidden, hidden.orbits[0]) is None


@pytest.mark.parametrize(("base", "zoom"), [(3, 1), (3, 2), (None, -1)])
def test_a_zoom_that_does_not_suit_tau_loses_nothing(base, zoom):
    class Zooming(hf.QShiftField if base else hf.ShiftField):
        def curvature_places(self, ring, primes):
            return [hf.CurvaturePlace(7, None, Rational(0), zoom)]

    field = Zooming("x", base) if base else Zooming("x")
    operator = Operator(f"S - {7 ** abs(zoom)}*x - 1", field).lclm(f"S + {7 ** abs(zoom)}*x + 5")
    assert len(hf.hypergeometric_solutions(operator, "III+pcurvature")) == 2
