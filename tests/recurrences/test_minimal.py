"""The least operator of a sequence, at orders whose exterior powers are out of reach."""

import random
from functools import reduce
from operator import mul

import pytest
import sympy as sp
from support import sliced, x

import hypframe as hf
from hypframe.algebra.modular.reductions import word_primes
from hypframe.recurrences import minimal, relations


def random_operator(rng, order, degree=1):
    """Its end coefficients have no zero from 0 on."""
    signs = [1, *(rng.choice([1, -1]) for _ in range(order - 1)), 1]
    return hf.Operator([sign * sum(rng.randint(1, 5) * x**i for i in range(degree + 1)) for sign in signs])


def unrolled(operator, initial, count):
    *lower, lead = (sp.Poly(a, x) for a in operator.coefficients)
    terms = list(map(sp.sympify, initial))
    for n in range(count - len(terms)):
        terms.append(sp.expand(-sum(a.eval(n) * term for a, term in zip(lower, terms[n:], strict=True)) / lead.eval(n)))
    return terms


@pytest.mark.parametrize(("left", "right"), [(10, 10), (13, 1)])
def test_a_planted_factor_of_a_high_order(left, right):
    rng = random.Random(left)
    factor = random_operator(rng, right, 2)
    whole = random_operator(rng, left, 2) * factor
    terms = unrolled(factor, range(1, right + 1), whole.order)
    assert hf.minimal_recurrence(whole, terms) == (factor.primitive(), 0)
    assert hf.minimal_recurrence(whole, [*terms[:-1], 0]) == (whole.primitive(), 0)


def test_a_factor_in_a_family_with_parameters():
    whole = hf.Operator("(S - 1)^14")
    assert hf.minimal_recurrence(whole, [f"{n}^13 + u" for n in range(14)]).operator == hf.Operator(
        "(x^13 + u)*S - (x + 1)^13 - u"
    )
    factor = hf.Operator("S^7 - (x + a)*S^2 - x - 1")
    whole = hf.Operator("S^7 + b*x*S + x + 2") * factor
    assert hf.minimal_recurrence(whole, unrolled(factor, range(7), 14)).operator == factor


@pytest.mark.parametrize("seed", sliced(range(40), range(2)))
def test_the_relations_agree_with_the_exterior_powers(seed, monkeypatch):
    """Equal factors, and sums of their solutions, give families and orders that no construction predicts."""
    rng = random.Random(seed)
    kinds = [random_operator(rng, order, rng.randint(0, 1)) for order in (1, 1, 2)]
    parts = [rng.choice(kinds) for _ in range(4)]
    right = reduce(mul, parts[rng.randint(1, 3) :])
    whole = reduce(mul, parts)
    terms = unrolled(right, [rng.randint(-2, 2) for _ in range(right.order)], whole.order)
    answers = []
    for threshold in (2, 100):
        monkeypatch.setattr(minimal, "_LARGE_ORDER", threshold)
        answers.append(hf.minimal_recurrence(whole, terms))
    assert answers[0] == answers[1]


def test_a_prime_at_which_the_sequence_is_simpler_does_not_mislead():
    prime, whole = next(word_primes()), hf.Operator("(S^3 - x - 1)*(S^3 - S - 2*x - 1)")
    *first, last = unrolled(hf.Operator("S^3 - S - 2*x - 1"), [1, 2, 3], 6)
    assert hf.minimal_recurrence(whole, [*first, last + prime]).operator == whole


def test_orders_that_stay_open_go_to_the_exterior_powers(monkeypatch):
    factor = hf.Operator("S^2 - x*S - 1")
    whole = hf.Operator("(S^2 + x + 1)*(S^2 - S + 2*x + 1)") * factor
    monkeypatch.setattr(relations, "factor_degree_bound", lambda *_: 10**6)
    monkeypatch.setattr(relations, "_TERMS_PER_DIMENSION", 4)
    monkeypatch.setattr(minimal.FactorSearch, "cheap_orders", lambda _, source: list(range(1, source.order)))
    assert hf.minimal_recurrence(whole, unrolled(factor, [1, 2], 6)).operator == factor
