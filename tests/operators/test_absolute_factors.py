"""Factorisations over the algebraic closure."""

from functools import reduce
from operator import mul

import pytest

import hypframe as hf
from hypframe import Operator


@pytest.mark.parametrize(
    ("operator", "orders"),
    [
        (Operator("S^2-2") * Operator("(x-1)*S^3-S^2-S-x^2").lclm("S^3-2x"), [1, 1, 3, 3]),
        (Operator("(S^2+1)*(x*(x+1)/(x+3))*(S^2-x)"), [1, 1, 2]),
        (Operator("(S^2-x)*(x+5)*(S^2-3)*(x^2+x)*(S^2-2)"), [1, 1, 1, 1, 2]),
    ],
)
def test_constant_factors_split_over_the_closure_wherever_they_stand(operator, orders):
    factors = hf.factor(operator, extension=True)
    assert sorted(factor.order for factor in factors) == orders
    assert reduce(mul, factors) == operator
