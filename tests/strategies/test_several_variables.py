"""The curvature and valuation growth in several variables: along the axes, and on a line across them."""

import pytest
from support import FIELDS, sliced

import hypframe as hf
from examples.two_affine_maps import TwoMaps
from hypframe import Operator, families
from hypframe.algebra import valuation
from hypframe.solving.problems import exact_problem
from hypframe.strategies.modular_growth import modular_types
from hypframe.strategies.p_curvature import possibly_split

SEVERAL = {name: FIELDS[name] for name in ("2,3", "p,q", "mixed", "mixed-q")} | {"own": TwoMaps()}
TINY_PRIMES = (2, 3, 5, 7, 11, 13)


def local_types(ratio, orbits):
    """Of a planted ratio, whose primes are a few steps from the singular ones."""
    offsets = [[0] if orbit.periodic else range(-4, orbit.last + 5) for orbit in orbits]
    return [
        sum(valuation(ratio, orbit.prime(k).value) for k in own) for orbit, own in zip(orbits, offsets, strict=True)
    ]


def holds(constraint, types):
    return sum(w * g for w, g in zip(constraint.weights, types, strict=True)) in constraint.values


def with_primes(pattern, numbers, field):
    def ratio(own):
        return "*".join(f"({pattern.format(k)})^{(-1) ** i}" for i, k in enumerate(own))

    return Operator(f"S - {ratio(numbers[::2])}", field).lclm(f"S - {ratio(numbers[1::2])}")


@pytest.mark.parametrize("name", SEVERAL)
@pytest.mark.parametrize("seed", sliced(range(8), [1]))
def test_each_planted_solution_passes_each_cut(name, seed):
    case = families.planted(4, SEVERAL[name], seed)
    problem, _ = exact_problem(case.problem)
    conditions = [c for primes in (2, TINY_PRIMES) for c in hf.PCurvature(primes).conditions(problem, problem.orbits)]
    ranges = [modular_types(problem, orbit) for orbit in problem.orbits]
    assert conditions
    for ratio, _ in case.witnesses:
        types = local_types(ratio, problem.orbits)
        assert all(any(all(holds(c, types) for c in option) for option in condition) for condition in conditions)
        assert all(allowed is None or g in allowed for g, allowed in zip(types, ranges, strict=True))


@pytest.mark.parametrize("name", sliced(SEVERAL, ["2,3", "mixed", "own"]))
def test_the_curvature_constructs_the_types(name):
    found = hf.hypergeometric_solutions(families.many_orbits(8, SEVERAL[name]).problem)
    assert (len(found), found.statistics.generated < 100) == (2, True)


def test_primes_that_no_axis_shows_are_told_apart_on_a_line():
    operator = with_primes("x*y + {}", [5, 7, 11, 13, 17, 19], SEVERAL["2,3"])
    counts = [hf.hypergeometric_solutions(operator, s).statistics.generated for s in ("III", "III+pcurvature")]
    assert 2 <= counts[1] < counts[0] / 4


@pytest.mark.parametrize("name", ["2,3", "own"])
def test_an_apparent_singularity_in_two_variables_has_no_growth_modulo_p(name):
    problem, _ = exact_problem(with_primes("x + y + {}", [5, 7, 11, 13, 17, 19], SEVERAL[name]))
    apparent = max(problem.orbits, key=lambda orbit: orbit.representative.degree())
    assert modular_types(problem, apparent) == range(1)


def test_growth_trusts_no_axis_on_which_two_orbits_meet():
    problem, _ = exact_problem(Operator("(x + 2*y + 1)*S - (x + y + 1)", SEVERAL["2,3"]))
    (rising,) = (orbit for orbit in problem.orbits if orbit.rises)
    assert modular_types(problem, rising) == range(1, 2)  # on the axis of x the two are one orbit
    problem, _ = exact_problem(Operator("(x + 3*y + 1)*S - (x + y + 1)*x*y", SEVERAL["2,3"]))
    assert [modular_types(problem, orbit) for orbit in problem.orbits] == [None] * len(problem.orbits)


@pytest.mark.parametrize("name", ["2,3", "mixed"])
@pytest.mark.parametrize("other", ["S^2 + x*S - y - 1", "S^2 - x - y"])  # the second is ramified at infinity
def test_the_curvature_keeps_right_factors(name, other):
    parts = {Operator(text, SEVERAL[name]) for text in ("S^2 + (y + 1)*S - x - 5", other)}
    assert set(hf.right_factors(Operator.lclm(*parts), 2, strategy="III+pcurvature")) == parts


def test_the_curvature_keeps_the_singularity_that_splits():
    field = SEVERAL["2,3"]
    split = Operator("(x + y - sqrt(3))*S - x - y - sqrt(3)", field).lclm("(x + y + sqrt(3))*S - x - y + sqrt(3)")
    twisted = Operator((split * Operator("(x^2 + 5)*S - y^2 - 7", field)).primitive().coefficients, field)
    problem, _ = exact_problem(twisted)
    quadratic = [orbit for orbit in problem.orbits if max(orbit.representative.degrees()) == 2]
    kept = possibly_split(problem, quadratic, 5, spared=0)
    x, y = problem.ring.generators
    assert any(field.distance(orbit.representative, (x + y) ** 2 - 3) is not None for orbit in kept)
    assert len(kept) < len(quadratic)
