"""Problems beyond the built-in fields. Each answer is put into the equations as they were typed."""

import pickle
from itertools import pairwise

import pytest
import sympy as sp
from sympy.core.function import AppliedUndef

import hypframe as hf
from hypframe.reading.statements import Reading, difference_of
from hypframe.reading.sympy_trees import to_sympy

n, k, t, N = sp.symbols("n k t N")
a = sp.Function("a")


def require_solution(text, indices, unknown=None):
    """The equations hold at these indices, and so do the given values, for some values of all symbols."""
    found, reading = hf.solve_recurrence(text, unknown), Reading(text, unknown)
    answer = found.as_expr()
    forms = {key.func: answer[key] if isinstance(answer, dict) else answer for key in found.closed_forms}

    def residual(statement, index):
        expr = to_sympy(difference_of([statement[0], statement[-1]][: len(statement)]), {}, with_terms=True)
        expr = expr.subs(n, index).doit()
        expr = expr.replace(lambda term: term.func in forms, lambda term: forms[term.func].subs(n, *term.args))
        expr = expr.subs(N, 9).doit().replace(lambda f: isinstance(f, AppliedUndef), lambda f: 1 / (f.args[0] + 7))
        return sp.N(expr.subs({s: sp.Rational(3 + ord(s.name[-1]) % 7, 11) for s in expr.free_symbols}).doit(), 30)

    checks = [(s, index) for s in reading.equations for index in indices]
    for statement, index in checks + [(s, 0) for s in reading.fixed + reading.conditions]:
        assert abs(residual(statement, index)) < 1e-18, (index, answer)
    assert found.verify(3)
    assert str(pickle.loads(pickle.dumps(found))) == str(found)
    return answer


@pytest.mark.parametrize(
    "side",
    [
        "sin(n*t + u)",
        "2^n*cos(n)^2",
        "cos(n*pi/2)",
        "fibonacci(2n + 1)*lucas(n)",
        "harmonic(2n)",
        "(-1)^n*harmonic(n)^2/n",
        "Sum(1/k!, (k, 0, n))",
        "ceil(n^2/3) + n % 4",
        "2^floor(n/2)",
        "(-1)^(n(n-1)/2)",
        "KroneckerDelta(n, 3) + UnitStep(n - 5)/n",
        "abs(n - 4) + max(n, 3)",
        "log(3)/log(2) + sin(t)*cos(t)",
    ],
)
def test_right_hand_sides_with_true_closed_forms(side):
    answer = require_solution(f"a(n) = a(n-1) + {side}, a(0) = 1", range(1, 8))
    assert not answer.has(sp.floor, sp.Mod, sp.Heaviside)
    assert answer.has(sp.fibonacci) == ("fibonacci" in side)
    assert "Sum" in side or not answer.has(sp.Sum)


@pytest.mark.parametrize(
    ("text", "unknown"),
    [
        ("a(n) = a(n-1) + 6a(n-2) + n^c, a(0) = 0, a(1) = 1", None),
        ("a(n) = 2a(n-1) - a(n-2) + log(n), a(0) = 0, a(1) = 1", None),
        ("a(n) = n*a(n-2) + sqrt(n), a(0) = a(1) = 1", None),
        ("a(n) = a(n-1) + a(n-2) + f(n)", "a(n)"),
        ("a(n+1) = b(n), b(n+1) = b(n) + f(n)", ["a(n)", "b(n)"]),
        ("a(n+1) = a(n) + b(n) + f(n), b(n+1) = a(n) + b(n), a(0) = 1, b(0) = 5", ["a(n)", "b(n)"]),
        ("a(n) = f(n) + 2/n*Sum(a(k), (k, 0, n-1)), a(0) = 0", "a(n)"),
        ("a(n) = Sum_{k=1..n} k*a(n-k) + 2^n, a(0) = 1", None),
        ("a(n) = n!*Sum_{k=0..n-1} a(k)/k!, a(0) = 1", None),
        ("Sum_{k=0..n} a(k) = n^2*a(n) for n > 1, a(0) = 0, a(1) = 1", None),
        ("a(n+1) = (1 + mod(n, 3))*a(n) + n, a(0) = 0", None),
        ("a(n+1) = (-2)^n*a(n) + 2^n*a(n), a(1) = 1", None),
        ("a(n) = a(n-1) + 1 if n is even, a(n) = 2a(n-1) if n is odd, a(0) = 1", None),
        ("a(n) = log(n)*a(n-1) + 1, a(0) = 1", None),
        ("a(n+2) = log(2)*a(n+1) + log(3)*a(n), a(0) = 0, a(1) = 1", None),
        ("a(n) = 2cos(t)a(n-1) - a(n-2) + cos(n*t), a(0) = a(1) = 0", None),
        ("a(n) = p*a(n+1) + q*a(n-1), where q = 1 - p, a(0) = 0, a(N) = 1", None),
        ("a(n) = 1 + (a(n-1) + a(n+1))/2, a(0) = a(1) + 1, a(N) = 0", None),
    ],
)
def test_answers_satisfy_the_equations_as_typed(text, unknown):
    require_solution(text, range(2, 7), unknown)


@pytest.mark.parametrize(
    "text",
    [
        "a(n) = 2a(n/2) + n*log(n), a(1) = 1",
        "a(n) = a(floor(n/2)) + a(ceil(n/2)) + n - 1 for n > 1, a(1) = 0",
        "a(n) = a(n/2) + a(n/4) + n^c, a(1) = a(2) = 1",
        "a(n) = n*a(n/2), a(1) = 1",
        "a(n) = 2a(n/2) + n/lg(n) for n > 2, a(2) = 1",
    ],
)
def test_divide_and_conquer_holds_on_the_powers(text):
    require_solution(text, [4, 8, 16])


def test_the_range_of_a_halving_is_stated():
    found = hf.solve_recurrence("T(n) = 2T(n/2) + n, T(1) = 0")
    assert (str(found), found.terms(4), found.term(16)) == (
        "T(n) = n*log(n)/log(2)   for n = 1, 2, 4, ...",
        [0, 2, 8, 24],
        64,
    )
    with pytest.raises(hf.InputError, match="not at 3"):
        found.term(3)
    assert hf.solve_recurrence("T(n) = 2T(floor(n/2)) + n, T(1) = 0").holds_for.endswith("only")
    assert hf.rsolve("T(n) = 2T(floor(n/2)) + n, T(1) = 0").subs(n, 3).doit().simplify() is sp.nan


@pytest.mark.parametrize(
    ("problem", "expected"),
    [
        ("c(n) = n - 1 + 2/n*Sum(c(k), (k, 0, n-1)), c(0) = 0", "-4*n + 2*(n + 1)*harmonic(n)"),
        ("a(n) = a(n-1) + (-1)^n*b(n)/n^2; b(n) = b(n-1) + 1/n; a(0) = b(0) = 0", "HarmonicSum((-2, 1), n)"),
        ("x(n+1) = cos(t)*x(n) - sin(t)*y(n); y(n+1) = sin(t)*x(n) + cos(t)*y(n); x(0) = 1, y(0) = 0", "sin(n*t)"),
        ("D(i) = 1 + D(i-1)/2 + D(i+1)/2, D(0) = D(N) = 0", "i*(N - i)"),
        ("x(n) = 2x(n-1) + n*log(n), x(1) = 0", "2**n*Sum(k*log(k)/2**k, (k, 2, n))"),
        ("y(n) = y(n-1) + abs(n - 10), y(0) = 0", "(-n*(n - 19)/2, n <= 8)"),
    ],
)
def test_spellings(problem, expected):
    assert expected in str(hf.rsolve(problem))


def test_sympy_input_is_rewritten_too():
    f, m = sp.Function("f"), sp.Symbol("m", integer=True)
    assert hf.rsolve(sp.Eq(a(m), 1 + sp.Sum(a(k), (k, 0, m - 1))), a(m), {a(0): 1}) == 2**m
    assert hf.rsolve(a(n + 1) - 2 * a(n) + a(n - 1), a(n), {a(0): 0, a(N): 1}) == n / N
    assert hf.rsolve(a(n) - a(n - 1) - f(n), a(n), [0]).subs(n, 2).doit() == f(1) + f(2)


@pytest.mark.parametrize(
    "text",
    [
        "a(n) = a(n-1) + a(n-2) + a(n-3), a(0) = a(1) = 0, a(2) = 1",
        "a(n) = a(n-3), a(0) = 1, a(1) = 2, a(2) = 7",
        "a(n) = a(n-1) + (-1)^n*harmonic(n)/(2n + 1), a(0) = 0",
        "a(n) = n*a(n-2) + 1, a(0) = a(1) = 1",
        "a(n) = (n^2 + 1)*a(n-1), a(0) = 1",
        "a(n) = 2a(n-1) - 5a(n-2), a(0) = a(1) = 1",
        "a(n) = a(n-1) + abs(n - 8), a(0) = 0",
    ],
)
def test_what_is_printed_reads_back(text):
    found = hf.solve_recurrence(text)
    again = hf.RecurrenceSequence(f"b(n) = b(n-1) + {found.as_expr()}, b(0) = 0").terms(6)
    assert [sp.N(later - earlier) for earlier, later in pairwise(again)] == pytest.approx(found.terms(5, 1))


@pytest.mark.parametrize(
    ("text", "error", "cause"),
    [
        ("a(n) = Sum_{k=0..n-1} a(k)*a(n-1-k), a(0) = 1", hf.InputError, "not linear"),
        ("a(n) = Sum_{k=0..n-1} binomial(n, k)*a(k), a(0) = 1", hf.InputError, "does not separate"),
        ("a(n) = a(n/2) + a(n/3)", hf.InputError, "powers of one integer"),
        ("a(n) = a(n/2) + a(n-1)", hf.InputError, "each index"),
        ("a(n) = log(n)*a(n-1) + a(n-2)", hf.InputError, "past one equation of order 1"),
        ("a(n) = a(n-1) + f(n)", hf.InputError, r"name the unknown, such as a\(n\)"),
        ("a(n) = a(n-1), a(0) = 0, a(N) = 1", hf.InitialValueError, "contradict"),
        ("a(n) = 2a(n-1) - a(n-2), a(0) = 0, a(oo) = 1", hf.InitialValueError, "infinity"),
        ("a(n) = n*a(n-1) + a(n-2) + log(n)", hf.UndecidedError, "some have none"),
        ("a(n) = n*log(2)*a(n-1) + log(3)*a(n-2)", hf.UndecidedError, "may satisfy a relation"),
        ("a(n) = n*a(n-1) + a(n-2), a(0) = 0, a(N) = 1", hf.UndecidedError, "boundary"),
        ("a(n) = (n+1)*a(n-1) + (-1)^n*n*a(n-2), a(0) = a(1) = 1", hf.NoClosedFormError, "no closed form"),
    ],
)
def test_a_refusal_names_its_cause(text, error, cause):
    with pytest.raises(error, match=cause):
        hf.rsolve(text)
