"""Answers in special functions, against the terms that the recurrences give."""

import pickle
import random

import pytest
import sympy as sp
from sympy.abc import n, x

import hypframe as hf
from hypframe.symbolic.twins import hyper

long = pytest.mark.long
LEGENDRE = "n*a(n) = (2n-1)*x*a(n-1) - (n-1)*a(n-2)"


def assert_gives_the_terms(solution, count=6, **point):
    forms = solution.as_expr()
    forms = list(forms.values()) if isinstance(forms, dict) else [forms]
    values = {sp.Symbol(name): sp.S(value) for name, value in point.items()}
    values |= {constant: sp.Rational(j + 2, 7) for j, constant in enumerate(solution.constants)}
    first = solution.start - len(solution.exceptions) // len(forms)
    for index, terms in enumerate(solution.terms(count), first):
        for form, term in zip(forms, terms if isinstance(terms, tuple) else [terms], strict=True):
            got, expected = (sp.N(e.subs(values).doit(), 30, maxn=300) for e in (form.subs(n, index), sp.S(term)))
            assert abs(got - expected) < 1e-20 * (1 + abs(expected))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (LEGENDRE + "; a(0) = 1, a(1) = x", "legendre(n, x)"),
        ("a(n) = 2x*a(n-1) - 2(n-1)*a(n-2); a(0) = 1, a(1) = 2x", "hermite(n, x)"),
        ("n*a(n) = (2n-1+u-x)*a(n-1) - (n-1+u)*a(n-2); a(0) = 1, a(1) = 1+u-x", "assoc_laguerre(n, u, x)"),
        ("a(n) = a(n-1) + (n-1)*a(n-2); a(0) = 1, a(1) = 1", "hyper((-n/2, 1/2 - n/2), (), 2)"),
        ("a(n) = (2n-1)*x*a(n-1) + a(n-2); a(0) = 1, a(1) = x+1", "hyper((-n, n + 1), (), -x/2)"),
        ("a(n+1) = 2(n+u)/x*a(n) - a(n-1)", "C0*besselj(n + u, x) + C1*bessely(n + u, x)"),
        ("n*a(n) = 3(2n-1)*a(n-1) - (n-1)*a(n-2) - 4n + 2; a(0) = 2, a(1) = 4", "legendre(n, 3) + 1"),
        pytest.param(
            "n*a(n) = 2(n+u-1)*x*a(n-1) - (n+2u-2)*a(n-2); a(0) = 1, a(1) = 2u*x", "gegenbauer(n, u, x)", marks=long
        ),
        pytest.param(
            "n^3*a(n) = (2n-1)*(17n^2-17n+5)*a(n-1) - (n-1)^3*a(n-2); a(0) = 1, a(1) = 5",
            "hyper((-n, -n, n + 1, n + 1), (1, 1, 1), 1)",
            marks=long,
        ),
    ],
)
def test_classical_sequences_get_their_names(text, expected):
    assert str(hf.rsolve(text, special=True)) == expected


def three_term(forward, backward, eigenvalue):
    """The Askey scheme: eigenvalue·a(n) = A·a(n+1) - (A + C)·a(n) + C·a(n-1), with C = 0 at n = 0."""
    a, (forward, backward, eigenvalue) = sp.Function("a"), sp.sympify([forward, backward, eigenvalue])
    equation = forward * a(n + 1) - (forward + backward + eigenvalue) * a(n) + backward * a(n - 1)
    return hf.solve_recurrence(equation, a(n), [1, sp.cancel(1 + eigenvalue / forward.subs(n, 0))], special=True)


@long
@pytest.mark.parametrize(
    ("forward", "backward", "eigenvalue", "kind"),
    [
        ("u*(n + b)", "n", "(u - 1)*x", (2, 1)),
        ("(n + u + 1)*(n - b)", "n*(n - c - b - 1)", "x*(x + u + c + 1)", (3, 2)),
        ("(n + u + b)*(n + u + c)", "n*(n + b + c - 1)", "-u**2 - x**2", (3, 2)),
        (
            "(n+u+1)*(n+u+b+1)*(n+b+d+1)*(n+c+1)/((2*n+u+b+1)*(2*n+u+b+2))",
            "n*(n+u+b-c)*(n+u-d)*(n+b)/((2*n+u+b)*(2*n+u+b+1))",
            "x*(x + c + d + 1)",
            (4, 3),
        ),
    ],
    ids=["Meixner", "dual Hahn", "continuous dual Hahn", "Racah"],
)
def test_the_askey_scheme_is_one_terminating_series(forward, backward, eigenvalue, kind):
    solution = three_term(forward, backward, eigenvalue)
    form = solution.as_expr()
    assert isinstance(form, sp.hyper)
    assert (len(form.ap), len(form.bq)) == kind
    assert_gives_the_terms(solution, 4, u="2/3", b="5/11", c="3/13", d="7/5", x="3/7")


@long
@pytest.mark.parametrize(
    ("forward", "backward", "eigenvalue", "expected"),
    [
        (
            "-(n+u+b+1)*(n+u+1)**2/((2*n+u+b+1)*(2*n+u+b+2))",
            "n*(n+b)**2/((2*n+u+b)*(2*n+u+b+1))",
            "u + I*x",
            "hyper((-n, u + I*x, b + n + u + 1), (u + 1, u + 1), 1)",
        ),
        (
            "(n+u+b+2)*(n+u+b)*(n+u+1)*(n+u+2)/((2*n+u+b+2)*(2*n+u+b+3))",
            "n*(n+b)*(n+b+1)*(n+2)/((2*n+u+b+1)*(2*n+u+b+2))",
            "-u**2 - x**2",
            "hyper((-n, u + I*x, u - I*x, b + n + u + 2), (b + u, u + 1, u + 2), 1)",
        ),
    ],
    ids=["continuous Hahn", "Wilson"],
)
def test_complex_parameters(forward, backward, eigenvalue, expected):
    assert three_term(forward, backward, eigenvalue).as_expr() == sp.S(expected)


def test_the_index_may_be_substituted_after_a_negative_lower_parameter():
    size = sp.Symbol("N")
    krawtchouk = hyper([-n, -x], [-size], 3).subs(size, 5)
    assert krawtchouk.subs(n, 1) == 1 - 3 * x / 5
    assert 0 * krawtchouk is sp.nan
    assert hyper([sp.S.Half], [-1], 3) is sp.zoo


@long
def test_integer_symbols_stay_out_of_poles():
    a, u = sp.Function("a"), sp.Symbol("u", integer=True, positive=True)
    equation = (n + 1) * a(n + 1) - (2 * n + 3 + u) * a(n) + (n + u) * a(n - 1)
    form = hf.rsolve(equation, a(n), [0, 1], special=True)
    assert abs(sp.N(form.subs({n: 2, u: 3}), 30) - 4) < 1e-20


@long
def test_initial_values_choose_the_series():
    text = "(b-n-u)*a(n-1) + (2n+2u-b+z)*a(n) = (n+u)*a(n+1); a(0) = hyper([u], [b], z), a(1) = hyper([u+1], [b], z)"
    assert str(hf.rsolve(text, special=True)) == "hyper((n + u,), (b,), z)"


@long
def test_cases_of_special_functions_are_not_promised():
    with pytest.warns(hf.GenericFormWarning, match="special functions"):
        solution = hf.solve_recurrence(LEGENDRE, init=[0, 1], special=True, cases=True)
    assert_gives_the_terms(solution, 4, x=3)


@long
def test_a_sum_whose_wronskian_holds_a_high_root():
    operator = hf.Operator("S^2 + S/4 - n - 11/7") * hf.Operator("S + n - n - 1")
    assert_gives_the_terms(hf.solve_recurrence(operator, init=[0, 1, 4], special=True), 4)


@long
@pytest.mark.parametrize(
    "text",
    [
        LEGENDRE,
        LEGENDRE.replace("x", "3/5") + "; a(0) = 0, a(1) = 1",
        "a(n+1) = 6a(n) - 2n*a(n-1); a(0) = 0, a(1) = 1",
        "a(n+1) = 6a(n) - (2n + 2/3)*a(n-1); a(0) = 1, a(1) = 1",
        "a(n+1) = x*a(n) + (n + 1/3)*a(n-1); a(0) = 1, a(1) = 1",
        "(n+1)*a(n+1) = (2n-2)*a(n) - n*a(n-1); a(0) = 0, a(1) = 1",
        "a(n+1) = n*a(n) + a(n-1) + 1; a(0) = 0, a(1) = 1",
        "a(n+1) = a(n) + n*a(n-1) + log(n); a(0) = 0, a(1) = 1",
        "u(n+1) = u(n) + v(n); v(n+1) = (n+1)*u(n); u(0) = 1, v(0) = 3",
        "a(n+4) = n*a(n+2) + a(n); a(0) = 1, a(1) = 0, a(2) = 0, a(3) = 2",
        "(n+7/3)*(n+12/5)*a(n+2) = (2n^2 + 46n/7 + 13)*a(n+1) - (n+1)*(n+88/105)*a(n); a(0) = 1, a(1) = 2",
        "a(n) = (8n^2-8n+3)*a(n-1) - 16(n-1)^4*a(n-2); a(0) = 0, a(1) = 1",
    ],
)
def test_other_solutions_are_real_and_right(text):
    solution = hf.solve_recurrence(text, special=True)
    assert not sp.Tuple(*solution.closed_forms.values()).has(sp.I)
    assert_gives_the_terms(solution, x="7/3")


@long
@pytest.mark.parametrize("seed", range(12))
def test_each_recurrence_with_linear_coefficients_is_solved(seed):
    """Small integers make the parameters degenerate."""
    rng = random.Random(seed)
    low, middle = (rng.choice([0, 1, 2, -3]) * n + sp.Rational(rng.randint(1, 5), rng.choice([1, 1, 2])) for _ in "ab")
    a = sp.Function("a")
    equation = (n + rng.randint(1, 3)) * a(n + 2) + middle * a(n + 1) + low * a(n)
    assert_gives_the_terms(hf.solve_recurrence(equation, a(n), [1, rng.randint(-3, 3)], special=True), 5)


@long
@pytest.mark.parametrize("parameters", [(1, 0, 1), (2, -1, 1), (-1, -1, 2), (3, 0, 0)])
def test_gauss_series_in_any_direction(parameters):
    """The recurrence is that of a sum, so nothing of the search has made it."""
    a, b, c = (slope * n + offset for slope, offset in zip(parameters, sp.sympify(["1/3", "2/7", "4/5"]), strict=True))
    k = sp.Symbol("k")
    operator, _ = hf.telescope(sp.rf(a, k) * sp.rf(b, k) / (sp.rf(c, k) * sp.factorial(k)) / 3**k)
    assert_gives_the_terms(hf.solve_recurrence(operator, init={3: 1, 4: 2}, special=True), 4)


@long
@pytest.mark.parametrize("init", [[1, 1, 9], [1, 2, 5], None])
def test_a_symmetric_square_behind_a_gauge_change(init):
    square = hf.Operator("S^2 - (n+2)*S - 1").symmetric_power(2)
    gauge = hf.Operator("S + n + 1")
    operator = square.lclm(gauge) // gauge
    assert_gives_the_terms(hf.solve_recurrence(operator, init=init, special=True), 5)


@long
def test_two_different_functions_are_added():
    operator = hf.Operator("(n+2)*S^2 - 3*(2n+3)*S + n + 1").lclm("S^2 - 6*S + 2*n + 2")
    form = sp.legendre(n, 3) + sp.hermite(n, 3)
    assert hf.rsolve(operator, init=[form.subs(n, k) for k in range(6)], special=True) == form


@long
@pytest.mark.parametrize("beside", [-1, 1, -n, 2**n - 1], ids=str)
def test_a_term_beside_a_function_is_kept(beside):
    """A function is no sum, which could take that term in at its ends."""
    a, form = sp.Function("a"), sp.legendre(n, 3) + beside
    left = (n + 2) * a(n + 2) - 3 * (2 * n + 3) * a(n + 1) + (n + 1) * a(n)
    equation = left - left.replace(a, sp.Lambda(n, beside))
    assert_gives_the_terms(hf.solve_recurrence(equation, a(n), [form.subs(n, k) for k in (0, 1)], special=True))


def test_the_error_points_to_the_answer():
    with pytest.raises(hf.NoClosedFormError, match="special=True") as caught:
        hf.rsolve(LEGENDRE, init=[1, x])
    for error in (caught.value, pickle.loads(pickle.dumps(caught.value))):
        assert error.special == sp.legendre(n, x)


def test_a_failed_search_is_no_proof():
    text = "a(n+2) = (n^2+1)*a(n+1) + (n+1)*(n^2+3)*a(n); a(0) = 1, a(1) = 1"
    with pytest.raises(hf.UndecidedError, match="proves nothing") as caught:
        hf.rsolve(text, special=True)
    assert caught.value.sequence.terms(3) == [1, 1, 4]
    with pytest.raises(hf.NoClosedFormError) as plain:
        hf.rsolve(text)
    assert plain.value.special is None
    assert "special=True" not in str(plain.value)


@long
def test_a_solution_is_stored_and_verified():
    solution = hf.solve_recurrence("a(n+1) = (n + 1/3)*a(n) + (n+1)*a(n-1)", init=[1, 5], special=True)
    loaded = pickle.loads(pickle.dumps(solution))
    assert loaded.as_expr() == solution.as_expr()
    assert loaded.verify(3)


@long
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("sqrt(n+1)*f(n+1) + sqrt(n)*f(n-1) = x*f(n); f(0) = 1, f(1) = x", "hermite_prob(n, x)/sqrt(factorial(n))"),
        (
            "x*f(n) = (n+1)/sqrt((2n+1)*(2n+3))*f(n+1) + n/sqrt(4n^2-1)*f(n-1); f(0) = 1, f(1) = sqrt(3)*x",
            "sqrt(2*n + 1)*legendre(n, x)",
        ),
        ("sqrt((n+1)*(n+2))*f(n+2) = 3*sqrt(n+1)*f(n+1) - 2*f(n); f(0) = 1, f(1) = 2", "2**n/sqrt(factorial(n))"),
    ],
)
def test_square_roots_leave(text, expected):
    assert str(hf.rsolve(text, special=True)) == expected


@long
@pytest.mark.parametrize("value", ["1/3", "-7/2"])
def test_a_radicand_may_be_negative(value):
    text = "x*f(n) = (2n+u+1)*f(n) - sqrt((n+1)*(n+u+1))*f(n+1) - sqrt(n*(n+u))*f(n-1); f(-1) = 0, f(0) = 1"
    assert_gives_the_terms(hf.solve_recurrence(text, special=True), u=value, x="2/5")


def test_terms_for_any_coefficients():
    sequence = hf.RecurrenceSequence("u(n+1) = log(n+1)*u(n) + v(n); v(n+1) = u(n)/sqrt(n+1); u(0) = 1, v(0) = 2")
    assert pickle.loads(pickle.dumps(sequence)).term(2) == (1 + 2 * sp.log(2), sp.sqrt(2))
    singular = "sqrt(n)*f(n+2) = sin(n+1)*f(n+1) + f(n)"
    assert hf.RecurrenceSequence(singular, init=[1]).terms(3) == [1, -1 / sp.sin(1), sp.Symbol("C0")]
    with pytest.raises(hf.InitialValueError):
        hf.RecurrenceSequence(singular, init=[1, 1])
    with pytest.raises(hf.InputError, match="RecurrenceSequence"):
        hf.rsolve(singular)


def test_a_series_at_one_has_many_digits():
    half = sp.S.Half
    assert abs(sp.N(hyper([half] * 3, [1, 3 * half], 1), 50) - sp.N(4 * sp.Catalan / sp.pi, 50)) < 1e-48
