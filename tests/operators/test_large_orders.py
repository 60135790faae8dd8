"""The tests that spare exterior powers, against those powers."""

import random
from functools import reduce
from operator import mul

import pytest
from support import FIELDS

import hypframe as hf
from hypframe import Operator, families
from hypframe.algebra.difference import ore
from hypframe.algebra.modular.curvature import pointwise_degrees
from hypframe.algebra.modular.reductions import Unlucky, reductions
from hypframe.operators.factors import beke, norton
from hypframe.operators.factors.contents import with_primitive_tail
from hypframe.operators.factors.orders import possible_orders
from hypframe.operators.operator import exact_operator, operator_problem


def random_operator(dice, order, field=FIELDS["shift"]):
    def coefficient():
        return " + ".join(f"({dice.choice([-3, -2, -1, 1, 2, 5])})*x^{k}" for k in range(dice.choice([1, 2, 2, 3])))

    return Operator([coefficient() for _ in range(order + 1)], field)


@pytest.mark.parametrize("name", ["shift", "q=2", "q"])
@pytest.mark.parametrize("seed", range(4))
def test_no_order_of_a_factor_is_excluded(name, seed):
    dice = random.Random(seed)
    left, right = (random_operator(dice, order, FIELDS[name]) for order in (3, 2 + seed % 3))
    problem = operator_problem(left * right)
    assert right.order in possible_orders(problem)
    for reduction in reductions(problem.ring, [2, 3, 5, 7]):
        try:
            degrees = pointwise_degrees(problem.coefficients, reduction, seed)
        except Unlucky:
            continue
        assert 2 * right.order in reduce(lambda sums, d: sums | {s + d for s in sums}, degrees, {0})


@pytest.mark.parametrize("name", ["shift", "q=2", "q"])
def test_the_curvature_shows_a_generic_operator_to_be_irreducible(name):
    assert possible_orders(operator_problem(random_operator(random.Random(1), 9, FIELDS[name]))) == set()


@pytest.mark.parametrize("seed", range(24))
def test_nortons_test_finds_a_factor_or_keeps_its_order(seed):
    dice = random.Random(seed)
    left, right = random_operator(dice, 2 + seed % 3), random_operator(dice, 2 + seed % 2)
    product = left * right if seed % 4 else left.lclm(right)
    problem = operator_problem(product)
    assert norton.factor_degree_bound(problem, right.order) >= max(
        a.degree() for a in exact_operator(right.primitive()).coefficients
    )
    found, orders = norton.norton_test(problem, range(1, product.order))
    assert right.order in orders if found is None else not ore.divide(problem.coefficients, found)[1]


def test_nortons_test_proves_what_the_curvature_cannot():
    # The curvature of a symmetric square always has a rational eigenvalue.
    apery = Operator("(x+2)^3*S^2 - (2x+3)*(17x^2+51x+39)*S + (x+1)^3")
    (a, b), (c, d) = apery.companion().matrix.tolist()
    square = hf.System(
        [[a * a, 2 * a * b, b * b], [a * c, a * d + b * c, b * d], [c * c, 2 * c * d, d * d]], apery.field
    )
    problem = operator_problem(Operator.from_system(square))
    assert possible_orders(problem) == {1, 2}
    assert norton.norton_test(problem, [1, 2]) == (None, [])


def test_a_factor_on_the_dual_side_alone_is_found_through_the_adjoint(monkeypatch):
    monkeypatch.setattr(norton, "_SMALL_POWER", 0)
    right = Operator("S^3 - S - x")  # ramified, so without a simple exponent
    found, _ = norton.norton_test(operator_problem(Operator("(x + 1)*S^3 - 2x*S^2 + S - 3x") * right), [3])
    assert found == exact_operator(right).coefficients


@pytest.mark.parametrize("seed", range(4))
def test_peeling_gives_factors_that_multiply_back(seed, monkeypatch):
    monkeypatch.setattr(beke, "_MANY_TERMS", 0)
    dice = random.Random(seed)
    parts = [
        Operator("S^2 - x"),
        *(random_operator(dice, 1) for _ in range(3)),
        Operator("S - 1"),
        Operator("x*S - x - 1"),
    ]
    product = reduce(mul, parts[seed % 2 :] + [Operator("S + 2")] * (seed % 2))
    factors = hf.factor(product)
    assert reduce(mul, factors) == product
    assert sorted(factor.order for factor in factors) == [1] * (6 if seed % 2 else 5) + [2] * (1 - seed % 2)


def test_an_error_carries_the_factors_so_far():
    product = families.lclm(4).problem * "S - x"
    with hf.limits(exterior_dimension=10), pytest.raises(hf.LimitError, match="orders 8, 1") as caught:
        hf.factor(product)
    assert reduce(mul, caught.value.factors) == product


@pytest.mark.parametrize(
    "call",
    [
        hf.hypergeometric_solutions,
        hf.rsolve,
        hf.solve_recurrence,
        lambda operator, progress: hf.minimal_recurrence(operator, [1, 2], progress=progress),
    ],
)
def test_long_runs_report_progress(call):
    reports = []
    call(Operator("(S - 2)*(S - x - 1)"), progress=reports.append)
    assert (reports[0], max(report.candidates for report in reports) > 0) == (hf.Progress(2, 1, 2, 0), True)


def test_a_limit_met_while_peeling_keeps_the_product():
    left = hf.Operator("S^5 + (x+1)^50*S^3 + (x+2)^50*S^2 + (x+3)^50*S + x + 1")
    product = left * hf.Operator("x*S - (x + 10^7)") * hf.Operator("S - 2")
    with pytest.raises(hf.LimitError) as caught:
        hf.factor(product)
    assert reduce(mul, caught.value.factors) == product


@pytest.mark.parametrize("name", ["shift", "q"])
def test_each_factor_but_the_first_is_primitive(name):
    texts = ["x*S - 1/(x + 5)", "(x + 2)*S^2 + S/x - x", "S/(x + 1) - x - 3", "(x + 3)*S - 1/x"]
    parts = [Operator(text, FIELDS[name]) for text in texts]
    lists = with_primitive_tail([exact_operator(part).coefficients for part in parts], closure=False)
    assert all(own == ore.primitive(own) for own in lists[1:])
    assert reduce(ore.multiply, lists) == exact_operator(reduce(mul, parts)).coefficients


def test_a_long_prime_that_comes_again_is_found_in_its_orbit():
    long, other = "(x^40 + x + 3)", "(x^40 + x + 5)"
    operator = Operator(f"{other}*S^2 + S + x") * Operator(f"{long}^2")
    orbits = [(o.representative.degree(), o.rises, o.falls) for o in operator_problem(operator).orbits]
    assert sorted(orbits, key=str) == [(1, {0: 1}, {}), (40, {0: 2}, {1: 2}), (40, {}, {0: 1})]
