"""The sieve lists exactly the choices that satisfy its conditions."""

import random
from itertools import product

import pytest

from hypframe import Constraint
from hypframe.core.sieve import _search


def holds(constraint, choice):
    total = sum(w * g for w, g in zip(constraint.weights, choice, strict=True))
    return any((total - v) % constraint.modulus == 0 if constraint.modulus else total == v for v in constraint.values)


@pytest.mark.parametrize("seed", range(20))
def test_against_trying_every_choice(seed):
    dice = random.Random(seed)
    types = [range(-dice.randint(0, 2), dice.randint(1, 2)) for _ in range(5)]
    types = [choices[:: dice.choice((1, 1, -1, 2))] for choices in types]  # a strategy may choose its own order
    forms = [([dice.choice((0, 0, 1, -1, 2)) for _ in types], dice.choice((0, 0, 3))) for _ in range(4)]

    def option():
        return [Constraint(w, dice.sample(range(-3, 4), 3), m) for w, m in dice.choices(forms, k=dice.randint(1, 3))]

    conditions = [[option() for _ in range(dice.randint(1, 4))] for _ in range(dice.randint(0, 3))]
    expected = [
        choice
        for choice in product(*types)
        if all(any(all(holds(c, choice) for c in option) for option in group) for group in conditions)
    ]
    assert sorted(filter(None, _search(types, conditions))) == sorted(expected)
