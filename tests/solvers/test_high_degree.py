"""Stepping in integers, against lifting from primes."""

import pytest

import hypframe as hf
from hypframe import Operator, families
from hypframe.solvers import modular

CHARLIER = families.high_degree(60).problem
PROBLEMS = [
    CHARLIER,
    CHARLIER.companion(),
    CHARLIER.lclm(families.high_degree(50, seed=3).problem),
    Operator("(x - 7)*S^2 + (58 - x)*S + 2/3"),
    Operator("3*S^2 + (54 - x)*S + x - 7"),
    Operator("3*S^2 + (54 - x)*S + x - 7").adjoint(),
]


@pytest.mark.parametrize("problem", PROBLEMS, ids=range(len(PROBLEMS)))
def test_both_ways_give_one_space(problem, monkeypatch):
    monkeypatch.setattr(modular, "_PRIMES_PER_STEPPING", 10**6)
    stepped = hf.hypergeometric_solutions(problem)
    monkeypatch.setattr(modular, "_HIGH_DEGREE", 10**6)
    assert stepped.same_space(hf.hypergeometric_solutions(problem))


def test_a_long_answer_takes_one_prime(monkeypatch):
    monkeypatch.setattr(modular, "word_primes", lambda: iter([2**61 - 1]))
    assert len(hf.polynomial_solutions(CHARLIER)) == 1
