"""Forms at the special values of their parameters."""

import pickle
import random
import warnings

import pytest
import sympy as sp

import hypframe as hf
from tests.forms import grids
from tests.forms.grids import k, m, n, q, r, w, x
from tests.support import sliced

N, p, s, t = sp.symbols("N p s t")


def at(form, **point):
    """In the order given."""
    return form.subs([(sp.Symbol(name), sp.S(value)) for name, value in point.items()]).doit()


def assert_right_on_the_grid(ask, points, seed=0):
    points = list(points)
    assert points
    for is_complete in (False, True):
        assert next(grids.failures(ask(cases=is_complete), points, random.Random(seed), is_complete, 30), None) is None


@pytest.mark.parametrize("seed", sliced([4, 5, 17, 18, 21, 22, 28, 41, 59, 61, 63, *range(100, 125)], [22, 61, 63]))
def test_random_recurrences_agree_with_their_terms(seed):
    rng = random.Random(seed)
    problem = grids.random_recurrence(rng)
    while len(sp.Tuple(*sp.flatten(problem)).free_symbols - {n}) > 2:
        problem = grids.random_recurrence(rng)
    given = grids.recurrence_of(*problem)
    assert_right_on_the_grid(lambda cases: hf.rsolve(*given, cases=cases), grids.recurrence_values(*problem), seed)


@pytest.mark.parametrize("seed", sliced(range(40), [2, 10]))
def test_random_sums_agree_with_their_terms(seed):
    rng = random.Random(seed)
    while True:
        summand, (low, high) = grids.random_summand(rng), rng.choice([(0, n), (0, n), (1, n), (0, n - 1)])
        if len(summand.free_symbols - {n, k}) <= 2 and len(summand.atoms(sp.binomial)) <= 2:
            try:
                hf.summation(summand, (k, low, high))
            except (hf.NoClosedFormError, hf.UndecidedError):
                continue
            break
    points = grids.sum_values(summand, low, high)
    assert_right_on_the_grid(lambda cases: hf.summation(summand, (k, low, high), cases=cases), points, seed)


@pytest.mark.parametrize(
    ("summand", "low"),
    [
        ((-1) ** k * sp.binomial(n, k) * sp.binomial(k, m), 0),
        (sp.binomial(m - k, m + 1), 0),
        (sp.binomial(m + k, m), 0),
        (x**k * w ** (n - k), 0),
        pytest.param(x**k, m, marks=pytest.mark.long),
        pytest.param((-1) ** k * sp.binomial(k, m) * sp.binomial(r, n - k), 0, marks=pytest.mark.long),
        pytest.param((k + 1) * sp.binomial(r, k) * sp.binomial(r, m - k), 0, marks=pytest.mark.long),
    ],
    ids=str,
)
def test_textbook_sums_agree_with_their_terms(summand, low):
    assert_right_on_the_grid(
        lambda cases: hf.summation(summand, (k, low, n), cases=cases), grids.sum_values(summand, low, n)
    )


@pytest.mark.parametrize(
    ("problem", "point", "term"),
    [
        ("a(n) = r*a(n-1) + s^n, a(0) = 1", {"r": 2, "s": 2, "n": 2}, 12),
        ("a(n) = s*a(n-1) - t*a(n-2), a(0) = 0, a(1) = 1", {"s": 4, "t": 4, "n": 3}, 12),
        ("a(n) = s*a(n-1) - t*a(n-2), a(0) = 0, a(1) = 1", {"s": 0, "t": 0, "n": 1}, 1),
        ("R(n) = p*R(n+1) + (1-p)*R(n-1), R(0) = 0, R(N) = 1", {"p": "1/2", "N": 6, "n": 2}, "1/3"),
        ("a(n+1) = a(n) + cos(n*t), a(0) = 0", {"t": "3*pi", "n": 3}, 1),
        ("a(n+1) = a(n) + exp(n*t), a(0) = 0", {"t": 0, "n": 3}, 3),
        ("T(n) = a*T(n/2) + n, T(1) = 1", {"a": 2, "n": 8}, 32),
        ("T(n) = 4*T(n/2) + n^d, T(1) = 1", {"d": 2, "n": 4}, 48),
        ("a(n+1) = q^n*a(n) + 1, a(0) = 2", {"q": 0, "n": 3}, 1),
        ("a(n+1) = (u*v - 1)*a(n) + (u + v)^n, a(0) = 0", {"u": 3, "v": 2, "n": 2}, 10),
        ("a(n+1) = r^2*a(n) + 2^n, a(0) = 0", {"r": "-sqrt(2)", "n": 3}, 12),
    ],
)
def test_a_case_has_the_value_that_the_general_form_lacks(problem, point, term):
    assert sp.simplify(at(hf.rsolve(problem, cases=True), **point)) == sp.S(term)
    assert not grids.is_finite(at(hf.rsolve(problem), **point))


def test_a_general_solution_stays_general():
    form = hf.rsolve("a(n+2) = s*a(n+1) - t*a(n)", cases=True)
    terms = sp.Matrix([at(form, s=2, t=1, n=index) for index in range(2)])
    assert terms.jacobian(sp.symbols("C0 C1")).det() != 0


def test_no_branch_is_needless():
    assert hf.summation("binomial(n,k)*x^k", "k=0..n", cases=True) == (x + 1) ** n
    assert hf.summation("rf(-n,k)*rf(b,k)/(k!*rf(c,k))", "k=0..n", cases=True).func != sp.Piecewise
    system = hf.rsolve("a(n) = p*a(n-1) + b(n-1); b(n) = r*b(n-1); a(0) = 0, b(0) = 1", cases=True)
    assert system[sp.Function("b")(n)] == r**n
    negative = sp.Symbol("x", negative=True)
    assert not hf.summation(negative**k, (k, 0, n), cases=True).has(sp.Piecewise)


def test_a_binomial_waits_for_its_bottom():
    form = hf.rsolve("a(n) = n/(N-n)*a(n-1), a(0) = 1")
    assert form == 1 / sp.binomial(N - 1, n)
    assert at(form, N=0, n=3) == at(pickle.loads(pickle.dumps(form)), N=0, n=3) == -1


def test_a_zero_does_not_swallow_the_pole_of_a_sum():
    total = hf.rsolve("a(n+1) = a(n) + 1/(n+w), a(0) = 0")
    assert at((w + 1) * (x + total), n=3, w=-1) is sp.nan


def test_q_binomials_have_their_values_at_roots_of_unity():
    assert hf.QBinomial(n, 2, q).subs(n, 4).subs(q, -1) == hf.QBinomial(4, 2, -1) == 2
    form = hf.summation("q^k*QBinomial(k+1,1,q)", "k=0..n", cases=True)
    assert at(form, q=1, n=3) == 10


@pytest.mark.parametrize("cases", [False, True])
def test_the_result_lists_its_conditions_and_keeps_them(cases):
    solution = hf.solve_recurrence("a(n) = r*a(n-1) + 1, a(0) = 0", cases=cases)
    stored = pickle.loads(pickle.dumps(solution))
    assert solution.conditions == stored.conditions == [sp.Ne(r, 1)]
    assert repr(solution).endswith("for r ≠ 1")
    assert stored.as_expr() == solution.as_expr()
    assert solution.verify()


def test_a_solution_that_was_stored_without_conditions_finds_them():
    solution = hf.solve_recurrence("a(n) = r*a(n-1) + 1, a(0) = 0")
    assert hf.RecurrenceSolution._from_state(*solution._state()[:5]).conditions == [sp.Ne(r, 1)]


def test_an_unrolled_case_evaluates():
    form = hf.rsolve("a(n+2) = (n+w+1)*a(n+1) - (n+w)*a(n) + 1, a(0) = 0, a(1) = 1", cases=True)
    (unrolled,) = form.atoms(hf.Unrolled)
    assert at(form, w=-2, n=4) == sp.lambdify((w, n), unrolled)(-2, 4) == 3
    with pytest.raises(hf.InputError, match="Unrolled"):
        hf.to_mathematica(form)


def test_what_cannot_be_listed_is_named():
    system = "a(n+1) = (n+w)*a(n) + b(n), b(n+1) = b(n), a(0) = 0, b(0) = 1"
    with pytest.warns(hf.GenericFormWarning, match=r"w ∉ \{-1, -2, -3, ...\}"):
        hf.rsolve(system, cases=True)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert not grids.is_finite(at(hf.rsolve(system)[sp.Function("a")(n)], w=-1, n=3))


def test_the_case_for_terms_that_all_vanish_is_as_wide_as_it_can_be():
    form = hf.summation("(-1)^k*C(n+m, n+k)*C(m+r, m+k)*C(r+n, r+k)", "k=-n..n")
    assert at(form, n=0, m=0, r=-1) == 0
    assert len(form.args) == 2
    assert not form.has(sp.Sum, sp.Ge)


@pytest.mark.long
def test_the_base_0_of_a_q_binomial_has_its_case():
    form = hf.summation("q^k*QBinomial(k,m,q)", "k=0..n", cases=True)
    assert [at(form, q=0, m=bottom, n=3) for bottom in range(3)] == [1, 0, 0]


def test_a_negative_power_of_0_needs_no_case():
    assert not hf.summation("x^k", "k=a..b", cases=True).has(sp.Sum)


@pytest.mark.parametrize("divisor", [sp.expand((n + w + 1) ** 6 + r * (n + 1)), n**2 + w, 2**n + n + w + r])
def test_a_divisor_is_not_swallowed_by_its_first_value(divisor):
    a = sp.Function("a")
    form = hf.rsolve(divisor.subs(n, n + 1) * a(n + 1) - divisor * a(n), a(n), [1])
    assert at(form, w=0, r=-1, n=0) == 1


def test_a_bottom_that_ends_the_range_may_be_no_integer():
    problem = ("(-1)^k*binomial(0,m-k)", "k=0..n")
    assert at(hf.summation(*problem), m="1/2", n=0) is sp.nan
    assert at(hf.summation(*problem, cases=True), m="1/2", n=0) == 2 / sp.pi


def test_a_zero_does_not_swallow_a_pole_beside_a_sum_or_in_a_q_sum():
    form = hf.rsolve("a(n+2) = (2 + (n+w+1)/(n+2))*a(n+1) + 1 - 2*(n+w)*a(n)/(n+1)", init=[1, 1])
    assert at(form, w=0, n=4) == 22
    assert at(hf.rsolve("a(n+1) = (1 - r*q^n)*a(n) + 1", init=[0]), n=3, r=1, q=-2) is sp.nan


@pytest.mark.parametrize(
    ("problem", "point", "term"),
    [
        ("a(n+2) = 2*cos(t)*a(n+1) - a(n), a(0) = 0, a(N) = 1", {"n": 1, "t": "pi", "N": 4}, "-1/4"),
        ("(n+w)*a(n+1) = (n+1)*a(n) + 1, a(N) = 1", {"w": 0, "N": 3, "n": 2}, "1/3"),
        pytest.param(
            "a(n+2) = (r+s)*a(n+1) - r*s*a(n), a(0) = 3, a(N) = 1",
            {"n": 0, "s": "1/2", "r": "1/2", "N": 2},
            3,
            marks=pytest.mark.long,
        ),
    ],
)
def test_a_zero_does_not_swallow_a_pole_that_waits_for_the_boundary(problem, point, term):
    assert [at(hf.rsolve(problem, cases=cases), **point) for cases in (False, True)] == [sp.S(term)] * 2


def test_a_boundary_problem_has_no_case_that_it_does_not_need():
    problem = "a(n+2) = (1+r)*a(n+1) - r*a(n), a(0) = 0, a(N) = 1"
    assert hf.rsolve(problem) == (r**n - 1) / (r**N - 1)
    assert [test for _, test in hf.rsolve(problem, cases=True).args] == [sp.Eq(r, 1), True]


@pytest.mark.parametrize("summand", ["2^(k*s)/3^k", "exp(-k*s*t)", "exp(k*(s-t))", "exp(2*pi*I*k*s/N)"])
def test_equal_exponentials_have_a_closed_form(summand):
    assert hf.summation(summand, "k=0..n", cases=True).args[0][0] == n + 1


def test_several_bounds_may_be_negative():
    assert at(hf.summation("j*k", "j=1..m", "k=1..n", cases=True), m=-2, n=1) == 0
    assert at(hf.summation("j", "j=1..k", "k=m..n", cases=True), m=-2, n=1) == 1
    assert at(hf.summation("2^k", "k=m..m+n", cases=True), m=1, n=-3) == 0


def test_a_power_of_0_is_right_between_two_symbols():
    assert at(hf.summation("x^k", "k=a..b"), x=0, b=3, a=0) == 1
    assert at(hf.summation("x^k*w^(n-k)", "k=n..b"), w=2, x=0, b=3, n=0) == 1
    assert [test for _, test in hf.summation("x^k", "k=-n..n", cases=True).args] == [sp.Eq(x, 1), True]


def test_early_terms_are_listed_once():
    assert [value for value, _ in hf.summation("x^k", "k=3..n", cases=True).args[:-1]] == [0, n - 2]


def test_a_binomial_keeps_the_integer_in_its_bottom():
    assert hf.summation("binomial(n,k)*binomial(r,k+m)", "k=0..n", cases=True) == sp.binomial(n + r, n + m)


def test_a_case_that_is_the_whole_answer_says_from_where_it_holds():
    assert repr(hf.solve_recurrence("a(n+1) = (n+w)*a(n) + 1, a(0) = 0", cases=True)).endswith("for n >= 0")


def test_a_zero_does_not_swallow_a_power_of_0():
    assert at(hf.rsolve("a(n+1) = (r + (-1)^n)*a(n) + 1, a(0) = 0"), r=-1, n=0) == 0
    assert at(hf.summation("x^(m-k)", "k=0..n"), x=0, m=2, n=2) == 1


def test_a_power_of_0_may_have_a_parameter_in_its_exponent():
    assert hf.summation("x^(k+w)", "k=0..n").func != sp.Piecewise
    assert at(hf.summation("x^(k+w)", "k=0..n", cases=True), x=0, w="1/2", n=2) == 0
    assert at(hf.rsolve("a(n+1) = a(n) + x^(n+w), a(0) = 0", cases=True), x=0, w=0, n=2) == 1


def test_an_early_term_is_not_listed_for_a_value_that_has_its_case():
    assert len(hf.rsolve("a(n+1) = (n+w)/(n+1)*a(n) + 1, a(0) = 0", cases=True).args) == 2
