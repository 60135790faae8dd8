"""A sequence has one spelling, whichever way it came."""

import random

import pytest
import sympy as sp
from support import sliced, vanishes

import hypframe as hf

n, k, b, x, q = sp.symbols("n k b x q")
a = sp.Function("a")
HALF = sp.Rational(1, 2)


def random_summand(draw):
    rational = draw.choice([1, k, k + 2, k**2 - 3, 1 / (k + 1), 1 / ((k + 1) * (k + 3)), 1 / (2 * k + 1), k / (k + 2)])
    kernels = [1, 1, 2**k, (-1) ** k, x**k, sp.factorial(k), 1 / sp.factorial(k), sp.binomial(2 * k, k) / 4**k]
    kernels += [sp.rf(b, k) / sp.factorial(k), sp.binomial(k + b, k), sp.binomial(b, k) * (-1) ** k]
    return sp.S(rational) * draw.choice(kernels)


@pytest.mark.parametrize("seed", sliced(range(60), range(12)))
def test_a_partial_sum_and_its_recurrence_give_one_expression(seed):
    summand = random_summand(random.Random(seed))
    by_recurrence = hf.rsolve(a(n) - a(n - 1) - summand.subs(k, n), a(n), {0: summand.subs(k, 0)})
    assert hf.summation(summand, (k, 0, n)) == by_recurrence


def random_definite_summand(draw):
    families = [
        sp.binomial(n, k) * draw.choice([1, 2**k, HALF**k, (-3) ** k]),
        sp.binomial(n, k) * sp.binomial(n + draw.randint(0, 2), k),
        sp.binomial(2 * n + draw.randint(0, 1), k),
        sp.binomial(n + k, k) / 2**k,
        sp.binomial(n, k) * (-1) ** k / (k + draw.choice([2, 3, HALF, sp.Rational(1, 3)])),
        sp.binomial(n - k, k),
    ]
    return draw.choice(families) * draw.choice([1, 1, k + 1, n + k + 1])


@pytest.mark.parametrize("seed", sliced(range(60), range(12)))
def test_a_definite_sum_and_its_recurrence_give_one_expression(seed):
    """The recurrence is guessed from the terms, so it owes nothing to the telescoper."""
    summand = random_definite_summand(random.Random(seed))
    upper = (lambda i: i // 2) if summand.has(sp.binomial(n - k, k)) else (lambda i: i)
    terms = [sum(summand.xreplace({n: sp.S(i), k: sp.S(j)}) for j in range(upper(i) + 1)) for i in range(32)]
    by_recurrence = hf.rsolve(hf.guess(terms), init=terms)
    assert hf.summation(summand, (k, 0, sp.floor(n / 2) if upper(2) == 1 else n)) == by_recurrence


def random_ratio(draw, linear):
    factors = [linear(draw) ** draw.choice([1, -1]) for _ in range(draw.randint(1, 4))]
    return draw.choice([1, -1, 4, HALF, x]) * sp.Mul(*factors)


def shift_factor(draw):
    slope = draw.choice([1, 1, 2, 3])
    return slope * n + draw.randint(1, 5) + draw.choice([0, 0, 0, b, -b])


def q_factor(draw):
    return 1 - draw.choice([1, 1, -1, b]) * q ** (draw.choice([1, 1, 2]) * n + draw.randint(1, 3))


@pytest.mark.parametrize("linear", [shift_factor, q_factor])
@pytest.mark.parametrize("seed", sliced(range(80), range(10)))
def test_a_written_product_has_the_values_of_its_factors(linear, seed):
    ratio = random_ratio(random.Random(seed), linear)
    form = hf.rsolve(a(n + 1) - ratio * a(n), a(n), [1])
    for index in range(5):
        assert vanishes(form.subs(n, index).doit() / sp.Mul(*(ratio.subs(n, j) for j in range(index))) - 1)


@pytest.mark.parametrize("seed", sliced(range(40), range(8)))
def test_the_spelling_does_not_depend_on_the_operator(seed):
    draw = random.Random(seed)
    ratio = random_ratio(draw, shift_factor)
    first = [1, sp.factor(ratio.subs(n, 0))]
    step = a(n + 1) - ratio * a(n)
    left_multiple = step.subs(n, n + 1) - draw.choice([3, n + 7]) * step
    assert hf.rsolve(left_multiple, a(n), first) == hf.rsolve(step, a(n), [1])
