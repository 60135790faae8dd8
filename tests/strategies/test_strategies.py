"""The cuts remove candidates, and nothing else."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import hypframe as hf
from hypframe import families

CUTS = [[hf.ValuationGrowth()], [hf.PCurvature()], [hf.ValuationGrowth(), hf.PCurvature(1)]]


def fractional_orbits(denominator, count):
    def ratio(first):
        return "*".join(f"(x + {k}/{denominator})^{(-1) ** i}" for i, k in enumerate(range(first, 4 * count, 4)))

    return hf.Operator(f"S - {ratio(1)}").lclm(f"S - {ratio(3)}")


@pytest.mark.long
@given(st.integers(2, 5), st.integers(0, 10**6), st.sampled_from([hf.VersionII, hf.VersionIII]), st.sampled_from(CUTS))
def test_cuts_return_the_space_of_version_three(dimension, seed, version, cuts):
    for problem in (families.planted(dimension, seed=seed).problem, families.many_orbits(dimension, seed=seed).problem):
        reference = hf.hypergeometric_solutions(problem, "III", False)
        found = hf.hypergeometric_solutions(problem, version(cuts=cuts), False)
        assert found.same_space(reference)
        assert found.statistics.generated <= reference.statistics.candidates


def test_valuation_growth_removes_apparent_singularities(affine_field):
    operator = hf.Operator("S^2 + S + 1", affine_field) * hf.Operator("x^2 + 5", affine_field)
    counts = [hf.hypergeometric_solutions(operator, s, False).statistics.candidates for s in ("III", "III+growth")]
    assert counts == [3, 1]


@pytest.mark.parametrize("seed", range(6))
def test_valuation_growth_is_at_least_as_sharp_as_every_power(seed):
    problem = families.planted(4, seed=seed).problem
    counts = [
        hf.hypergeometric_solutions(problem, s, False).statistics.candidates
        for s in ("III", "III+M2", "III+M4", "III+growth")
    ]
    assert counts == sorted(counts, reverse=True)


@pytest.mark.parametrize(
    "problem",
    [
        families.many_orbits(14).problem,
        fractional_orbits(61, 14),
        fractional_orbits(64, 10),
        fractional_orbits(61, 12).companion(),
    ],
    ids=["quadratic", "fractions", "prime power", "system"],
)
def test_the_p_curvature_constructs_the_types(problem):
    found = hf.hypergeometric_solutions(problem, extension=False)
    assert len(found) == 2
    assert found.statistics.candidates >= 2**20
    assert found.statistics.generated < 200


def test_an_easy_problem_pays_for_no_cut(monkeypatch):
    monkeypatch.setattr(hf.ValuationGrowth, "narrow", None)
    monkeypatch.setattr(hf.PCurvature, "conditions", None)
    assert len(hf.hypergeometric_solutions("(n+2)*a(n+1) = (4n+2)*a(n)")) == 1


def test_candidates_are_pruned_by_degree_as_they_are_built():
    statistics = hf.hypergeometric_solutions(fractional_orbits(61, 4), "III", False).statistics
    assert statistics.generated * 20 < statistics.candidates


@pytest.mark.parametrize("strategy", ["IV", "III+M", "III+M0", "auto+growth", 3])
def test_unknown_strategies(strategy):
    with pytest.raises(hf.InputError, match=r"strategy|depth"):
        hf.hypergeometric_solutions("a(n+1) = a(n)", strategy)
