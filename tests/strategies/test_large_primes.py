"""Residues and moduli up to 2^64 overflow nothing."""

import math
import random
from collections import Counter

import pytest
from flint import nmod_mpoly_ctx
from support import FIELDS

import hypframe as hf
from hypframe import Operator, families
from hypframe.algebra.modular import curves

PRIMES = [2**31 - 1, 2**31 + 11, 4294967311, 2**61 - 1, 2**63 + 29, 2**64 - 59]


@pytest.mark.parametrize("prime", PRIMES)
def test_large_denominators_of_singularities(prime):
    left, right = Operator(f"S - ({prime}*x + 1)"), Operator(f"S + ({prime}*x + 3)")
    for strategy in ("auto", "III+pcurvature"):
        assert len(hf.hypergeometric_solutions(left * right, strategy)) == 1
        assert len(hf.hypergeometric_solutions(left.lclm(right).companion(), strategy)) == 2
    square = Operator(f"S^2 + ({prime}*x + 5)*S - {prime}*x - 7")
    assert list(hf.right_factors(square.lclm(right), 2, strategy="III+pcurvature")) == [square]


@pytest.mark.parametrize("prime", PRIMES)
def test_a_base_of_small_order_modulo_a_large_prime(prime):
    field = hf.QShiftField("x", prime - 1)
    operator = Operator("S - x - 1", field).lclm("S + 5*x + 3")
    assert len(hf.hypergeometric_solutions(operator, hf.VersionIII(cuts=[hf.PCurvature((prime,))]))) == 2


def test_a_prime_with_too_long_a_period_is_passed_over():
    strategy = hf.VersionIII(cuts=[hf.PCurvature(tuple(PRIMES))])
    assert len(hf.hypergeometric_solutions(Operator("S - x").lclm("S + 2*x + 1"), strategy)) == 2


@pytest.mark.parametrize("name", ["shift", "step h", "q", "unit", "2,3", "mixed"])
def test_the_solver_with_the_largest_primes(name):
    case = families.planted(2, FIELDS[name], 0)
    solver = hf.ModularSolver(primes=tuple(PRIMES[:-3:-1]))
    assert len(hf.hypergeometric_solutions(case.problem, solver=solver)) == case.closure


@pytest.mark.parametrize("seed", range(40))
def test_lifted_factors_of_a_curve_are_those_of_flint(seed, monkeypatch):
    monkeypatch.setattr(curves, "_SORTABLE", 0)
    rng, context = random.Random(seed), nmod_mpoly_ctx.get(["y", "z"], ordering="lex", modulus=1009)

    def drawn(degree, height):
        terms = {(i, k): rng.choice([0, 1, rng.randrange(1009)]) for i in range(degree) for k in range(height + 1)}
        return context.from_dict(terms | {(degree, 0): 1}) ** rng.choice([1, 1, 2, 3])

    curve = math.prod(drawn(rng.randint(1, 4), rng.randint(0, 3)) for _ in range(rng.randint(1, 4)))
    found, expected = (Counter(map(str, parts)) for parts in (curves.curve_factors(curve), curve.factor()[1]))
    assert found == expected
