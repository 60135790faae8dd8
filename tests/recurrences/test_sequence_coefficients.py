"""Closed forms over factorials, harmonic numbers, Fibonacci numbers and their like, and along orbits."""

import pickle
import random

import pytest
import sympy as sp
from support import sliced
from sympy import factorial, fibonacci, harmonic, lucas

import hypframe as hf
from hypframe.algebra.difference.sequences import first_regular_index, value_at
from hypframe.operators.operator import exact_operator
from hypframe.recurrences.unrolling.preparation import prepared

n, x, C0, C1 = sp.symbols("n x C0 C1")
a = sp.Function("a")
PELL = "P(n+2) = 2*P(n+1) + P(n), P(0) = 0, P(1) = 1; "
TOWER = hf.TowerField({"x": "x + 1", "t": "(x + 1)*t", "h": "h + 1/(x + 1)", "g": "g + 1/(x + 1)^2", "s": "-2*s"})


def composed(ratios):
    """The equation (S - r_1)···(S - r_d)(a) = 0."""
    equation = a(n)
    for ratio in reversed(ratios):
        equation = equation.subs(n, n + 1) - ratio * equation
    return equation


def assert_solves(form, equation, start, values=()):
    terms = [form.subs(n, k).doit() for k in range(start, start + 8)]
    assert terms[: len(values)] == list(values)
    for k in range(5):
        at_k = equation.subs(n, start + k)
        assert sp.expand(at_k.xreplace({t: terms[t.args[0] - start] for t in at_k.atoms(a)}).doit()) == 0


@pytest.mark.parametrize(
    ("problem", "spelling"),
    [
        ("harmonic(n)*a(n+1) = 2*harmonic(n+1)*a(n)", "2**n*C0*harmonic(n)"),
        ("(harmonic(n,2) - 2)*a(n+1) = (harmonic(n+1,2) - 2)*a(n)", "C0*(harmonic(n, 2) - 2)"),
        (
            "a(n+2) = (1 + (n+1)!)*a(n+1) - (n+1)!*a(n)",
            "C0 + C1*Sum(Product(factorial(j), (j, 1, k)), (k, 0, n - 1))",
        ),
        (
            "a(n+2) = -harmonic(n+1)*harmonic(n+2)*a(n), a(0) = 1, a(1) = 0",
            "cos(pi*n/2)*Product(harmonic(k), (k, 1, n))",
        ),
        ("fibonacci(n)*a(n+1) = fibonacci(n+2)*a(n)", "C0*fibonacci(n)*fibonacci(n + 1)"),
        ("fibonacci(2*n)*a(n+1) = fibonacci(2*n+2)*a(n)", "C0*fibonacci(2*n)"),
        ("fibonacci(n+1)*fibonacci(n+2)*(a(n+1) - a(n)) = (-1)^n, a(0) = 0", "fibonacci(n)/fibonacci(n + 1)"),
        (
            "a(n+1) = (fibonacci(n+1)^2 - fibonacci(n)*fibonacci(n+2))*a(n), a(0) = 1",
            "(-1)**(n*(n - 1)/2)",
        ),
        ("fibonacci(n+2)*a(n+1) + fibonacci(n+1)*a(n) = 1, a(0) = 1", "((-1)**n + 1)/(2*fibonacci(n + 1))"),
        ("chebyshevu(n,x)*a(n+1) = 2*chebyshevu(n+1,x)*a(n), a(0) = 1", "2**n*chebyshevu(n, x)"),
        (PELL + "P(n)*a(n+1) = P(n+2)*a(n), a(1) = 2", "P(n)*P(n + 1)"),
        (
            "a(n) = (1 + (n-1)!)*a(n-1) - (n-1)!*a(n-2), a(0) = 0, a(1) = 1",
            "Sum(Product(factorial(j), (j, 1, k)), (k, 0, n - 1))",
        ),
        (
            "a(n+2) - a(n+1) = harmonic(2*n+2)*(a(n+1) - a(n)), a(0) = 0, a(1) = 1",
            "Sum(Product(harmonic(2*j), (j, 1, k)), (k, 0, n - 1))",
        ),
    ],
)
def test_the_answer_is_in_the_functions_of_the_problem(problem, spelling):
    solution = hf.solve_recurrence(problem)
    assert str(solution.as_expr()) == spelling
    assert solution.verify(4)


@pytest.mark.parametrize("coefficient", [factorial(n), pytest.param(fibonacci(n + 1), marks=pytest.mark.long)])
def test_a_product_over_every_other_index(coefficient):
    equation = a(n + 2) - coefficient * a(n)
    solution = pickle.loads(pickle.dumps(hf.solve_recurrence(equation, init=[1, 3])))
    assert_solves(solution.as_expr(), equation, 0, [1, 3])
    assert not solution.as_expr().has(sp.gamma, sp.Pow)
    assert solution.terms(4)[3] == 3


FACTORS = {
    "tower": [factorial(n), harmonic(n + 1), factorial(n + 1) + n, 2**n + 1, harmonic(n, 2) + 1],
    "golden": [fibonacci(n + 1), lucas(n), fibonacci(n + 1) + 1, fibonacci(2 * n + 1), (-1) ** n * lucas(n + 1)],
}


@pytest.mark.parametrize("kind", FACTORS)
@pytest.mark.parametrize("seed", sliced(range(10), [1]))
def test_planted_products_of_operators(kind, seed):
    rng = random.Random(seed)

    def ratio():
        factor, plain = rng.choice(FACTORS[kind]), rng.choice([1, 2, -1, n + 1])
        return plain * rng.choice([factor, 1 / factor, factor.subs(n, n + 1) / factor, 1])

    equation, values = composed([ratio(), ratio()]) - rng.choice([0, 0, 1]), [1, rng.randint(2, 5)]
    form = hf.rsolve(equation, a(n), values)
    assert_solves(form, equation, 0, values)
    assert not form.has(sp.sqrt(5))


@pytest.mark.long
def test_tribonacci_numbers_need_two_bases():
    equation = composed([sp.tribonacci(n + 2) / sp.tribonacci(n + 1), 1])
    form = hf.rsolve(equation, a(n), [0, 1])
    assert_solves(form, equation, 0, [0, 1])
    assert not form.has(sp.Sum, sp.Product)


def test_powers_of_conjugate_numbers_are_coefficients():
    equation = composed([(1 + sp.sqrt(2)) ** n + (1 - sp.sqrt(2)) ** n, 1])
    assert_solves(hf.rsolve(equation, a(n), [0, 1]).doit(deep=False), equation, 0, [0, 1])


def test_a_zero_of_a_coefficient_is_a_singular_step():
    with pytest.raises(hf.InitialValueError, match="near the index 3"):
        hf.rsolve("(n! - 6)*(a(n+2) - a(n+1)) = a(n+1) - a(n)", init=[1, 2])
    assert hf.solve_recurrence("(fibonacci(n) - 55)*a(n+1) = (fibonacci(n+1) - 55)*a(n)").start == 11


@pytest.mark.parametrize(("lead", "index"), [("harmonic(n)", 0), ("log(n+1)", 0), ("(n! - 9!)", 9)])
def test_a_singular_step_of_the_first_order_is_a_condition(lead, index):
    with pytest.raises(hf.InitialValueError, match=f"near the index {index}"):
        hf.rsolve(f"{lead}*a(n+1) = a(n), a(0) = 1")


def test_a_singular_step_fixes_a_constant_before_it():
    assert hf.solve_recurrence("(n-2)*log(n+1)*a(n+1) = a(n), a(0) = 0").terms(3) == [0, 0, 0]


def test_a_product_starts_past_each_zero_that_the_field_finds():
    assert hf.solve_recurrence("(n! - 9!)*a(n+1) = a(n)").start == 10


@pytest.mark.parametrize(
    ("coefficient", "regular"),
    [
        (factorial(n) + sp.rf(-3, n), 4),
        (sp.binomial(2 * n, n) + sp.binomial(2 * n - 1, n), 1),
        pytest.param(factorial(n) + sp.rf(-30, n), 31, marks=pytest.mark.long),
        pytest.param(harmonic(n) + sp.binomial(n - 5, n - 7), 5, marks=pytest.mark.long),
    ],
)
def test_a_coefficient_that_leaves_its_step_is_not_taken_for_another(coefficient, regular):
    equation = composed([coefficient, 1])
    with pytest.raises(hf.UndecidedError, match=f"irregular before n = {regular}"):
        hf.rsolve(equation, a(n), {regular - 1: 0, regular: 1})
    assert_solves(hf.rsolve(equation, a(n), {regular: 0, regular + 1: 1}), equation, regular, [0, 1])


@pytest.mark.long
def test_a_coefficient_that_starts_late():
    equation = composed([harmonic(n) + harmonic(n - 30), 1])
    assert_solves(hf.rsolve(equation, a(n), {30: 0, 31: 1}), equation, 30, [0, 1])


@pytest.mark.long
def test_fibonacci_numbers_on_the_right_lie_in_the_field():
    equation = composed([lucas(n + 1) / lucas(n), 1]) - lucas(n + 1)
    assert not prepared(equation, a(n), None).view.terms.recurrence.forcing[1:]
    form = hf.rsolve(equation, a(n), [0, 1])
    assert_solves(form, equation, 0, [0, 1])
    assert not form.has(fibonacci, sp.Sum)


@pytest.mark.long
def test_a_short_product_and_sum_stand_against_a_long_answer():
    assert len(str(hf.rsolve("a(n+1) = fibonacci(n+1)*a(n) + Sum(fibonacci(k), (k, 0, n)), a(0) = 1"))) < 200


def test_no_closed_form_is_not_claimed():
    with pytest.raises(hf.UndecidedError, match="not proved") as caught:
        hf.rsolve("a(n+2) = n!*a(n+1) + a(n)", init=[1, 1])
    assert caught.value.sequence.terms(5) == [1, 1, 2, 3, 8]
    with pytest.raises(hf.InputError, match="of no kind"):
        hf.rsolve("a(n+2) = n!*fibonacci(n)*a(n+1) + a(n)")


def test_a_sequence_of_the_problem_has_its_values():
    form = hf.rsolve(PELL + "a(n+1) = P(n+1)*a(n), a(0) = 1")
    assert (form.subs(n, 4).doit(), sp.lambdify(n, pickle.loads(pickle.dumps(form)))(4)) == (120, 120)
    assert "LinearRecurrence[{2, 1}, {0, 1}" in hf.to_mathematica(form)
    with pytest.raises(hf.InputError, match="not linear"):
        hf.rsolve("P(n+2) = 2*P(n+1) + P(n); a(n+1) = P(n)*a(n)")


@pytest.mark.parametrize(
    ("polynomial", "index"),
    [
        ("t - 120", 6),
        ("12*h - 25", 5),
        ("36*g - 49", 4),
        ("g - 2", 0),
        ("s + 8", 4),
        ("t - x^2 - 8", 5),
        ("h*t + s", 0),
    ],
)
def test_the_last_zero_in_a_tower(polynomial, index):
    element = exact_operator(hf.Operator([polynomial], TOWER)).coefficients[0]
    assert first_regular_index([element], 0) == index
    assert all(value_at(element, k) for k in range(index, 30))


def test_a_solution_in_a_tower_has_a_closed_form_and_terms():
    field = hf.TowerField({"x": "x + 1", "t": "(x + 1)*t", "h": "h + 1/(x + 1)"})
    (solution,) = hf.hypergeometric_solutions("h*S - t*(h + 1/(x + 1))", field=field)
    assert list(solution.orbit.values()) == [x, factorial(x), harmonic(x)]
    assert solution.terms(4) == [solution.as_expr().subs(x, k).doit() for k in range(1, 5)]
    assert solution.terms(4) == [1, sp.Rational(3, 2), sp.Rational(11, 3), 25]


@pytest.mark.parametrize(
    ("field", "orbit"),
    [
        (hf.MobiusField("x", "x/(x + 1)"), [1, "1/2", "1/3", "1/4"]),
        (hf.MobiusField("x", "x/(x + 1)", start=2), [2, "2/3", "2/5", "2/7"]),
        (hf.MobiusField("x", "(2*x + 1)/(x + 1)", start="1/2"), ["1/2", "4/3", "11/7", "29/18"]),
        (hf.MobiusField("x", "2*x + 1"), [1, 3, 7, 15]),
        (hf.LinearField({"x": "y", "y": "5*y - 6*x"}, start=[2, 5]), [2, 5, 13, 35]),
    ],
)
def test_closed_forms_along_an_orbit(field, orbit):
    (solution,) = hf.hypergeometric_solutions("S - x", field=field)
    indices = range(solution.start, solution.start + 4)
    terms, form = solution.terms(5), solution.as_expr()
    assert [sp.simplify(solution.orbit[x].subs(solution.index, k)) for k in indices] == list(map(sp.S, orbit))
    assert [sp.simplify(terms[k + 1] / terms[k]) for k in range(4)] == list(map(sp.S, orbit))
    assert all(abs(sp.N(form.subs(solution.index, k) - term)) < 1e-9 for k, term in zip(indices, terms, strict=False))


def test_a_fixed_point_starts_no_orbit():
    with pytest.raises(hf.FieldError, match="special"):
        hf.MobiusField("x", "x/(x + 1)", start=0)


def test_arguments_that_are_iterates_choose_a_mobius_field():
    q, w = sp.symbols("q w")
    (found,) = hf.polynomial_solutions("f(q^2*x + q*w + w) = q*f(q*x + w)")
    assert sp.cancel(found / (q * x + w - x)).free_symbols <= {q}
    assert hf.rational_solutions("f(x/(x + 1)) = (x + 1)*f(x)") == [1 / x]


def test_harmonic_numbers_that_lie_far_apart_stay_in_a_product():
    form = hf.rsolve("harmonic(n+1)*a(n+1) = harmonic(n+31)*a(n), a(0) = 1")
    assert isinstance(form, sp.Product)
    assert form.subs(n, 1).doit() == harmonic(31)
