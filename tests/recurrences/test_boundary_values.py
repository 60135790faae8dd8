"""Boundary values at an index that is also a parameter, and what a proof says about parameters."""

import pytest
import sympy as sp

import hypframe as hf

k, m, q = sp.symbols("k m q")
B = sp.Function("B")
SYSTEM = "A(k) = (m-k-1)*A(k+1) + B(k+1); B(k) = (m-k)*B(k+1); "


def test_a_zero_over_a_hidden_pole_is_not_taken_for_zero():
    solution = hf.solve_recurrence(SYSTEM + "B(m) = 0")
    assert solution.closed_forms[B(k)] == 0
    assert solution.verify()


@pytest.mark.parametrize(
    ("problem", "before"),
    [
        (SYSTEM + "B(m) = 1", lambda j: sp.factorial(5 - j)),
        (SYSTEM + "B(m-1) = 3", lambda j: 3 * sp.factorial(5 - j)),
        ("A(k)*(k+1) = (m-k-1)*A(k+1) + B(k+1); B(k)*(k+1) = (m-k)*B(k+1); B(m) = 1", lambda j: 1 / sp.binomial(5, j)),
        (
            "A(k) = (1-q^(m-k-1))*A(k+1) + q^(m-k)*B(k+1); B(k) = (1-q^(m-k))*B(k+1); B(m) = 1",
            lambda j: hf.QPochhammer(3, 3, 5 - j),
        ),
    ],
)
def test_the_terms_before_the_boundary_follow_from_it(problem, before):
    solution = hf.solve_recurrence(problem)
    form = solution.closed_forms[B(k)]
    assert [form.subs(k, j).subs({m: 5, q: 3}).doit() for j in range(5)] == [before(j) for j in range(5)]
    assert solution.verify()


def test_verify_looks_at_the_boundary_values():
    solution = hf.solve_recurrence("p(k+1) = 2*p(k); p(m) = 1")
    solution._solved.conditions = [sp.Function("p")(m) - 2]
    assert not solution.verify()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: hf.rsolve("(n+3)*(n+2)*a(n+2) + 2*a(n+1) = 2*e*a(n)", init=[1, -1]), " for general values of e:"),
        (lambda: hf.rsolve("(n+3)*(n+2)*a(n+2) + 2*a(n+1) = 3*a(n)", init=[1, "c"]), " for general values of c:"),
        (lambda: hf.rsolve("a(n+2) = n*a(n+1) + a(n) + x^n", init=[1, 1]), " for general values of x:"),
        (lambda: hf.rsolve("a(n+2) = n*a(n+1) + pi*a(n)", init=[1, 1]), ":"),
        (lambda: hf.summation("binomial(n,k)^2*x^k", "k=0..n"), " for general values of x:"),
        (lambda: hf.summation("binomial(n,k)^3", "k=0..n"), ":"),
    ],
)
def test_a_denial_names_the_parameters_that_were_general(call, words):
    with pytest.raises(hf.HypframeError, match="has no closed form" + words):
        call()


def test_a_proof_names_them_too():
    assert "has no closed form for general values of x." in str(hf.explain("Sum(binomial(n,k)^2*x^k, (k,0,n))"))


def test_the_index_of_a_boundary_value_is_an_integer():
    with pytest.raises(hf.InitialValueError, match="contradict"):
        hf.rsolve("a(n+2) = a(n); a(0) = 0; a(2*N) = 1")
