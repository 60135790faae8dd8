"""Closed forms of recurrences, checked against plain unrolling."""

import pickle

import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from support import n, same, values, vanishes

import hypframe as hf

a, b = sp.Function("a"), sp.Function("b")
C0, C1, m, q = sp.symbols("C0 C1 m q")

LINEAR = st.sampled_from(["1", "2", "-1", "(n + 1)", "(n - 2)", "(2n + 3)", "(3 - n)"])
FACTORS = st.one_of(st.builds("({}*S - {})".format, LINEAR, LINEAR), st.builds("(S^2 - {})".format, LINEAR))
FORCING = st.sampled_from([0, 0, 1, n * 2**n, 1 / (n + 1), sp.factorial(n), sp.binomial(3, n), (-1) ** n])


@pytest.mark.long
@given(st.lists(FACTORS, min_size=1, max_size=2), FORCING, st.integers(0, 2), st.lists(st.integers(-2, 3), min_size=12))
def test_rsolve_agrees_with_unrolling(factors, forcing, first, free):
    operator = hf.Operator("*".join(factors), hf.ShiftField("n"))
    *lower, lead = operator.coefficients
    init = {first + k: sp.Integer(free.pop()) for k in range(len(lower))}
    terms, is_contradictory = dict(init), False
    for k in range(first, first + 8):
        rest = sp.sympify(forcing).subs(n, k) - sum(c.subs(n, k) * terms[k + i] for i, c in enumerate(lower))
        if lead.subs(n, k) == 0:
            is_contradictory |= rest != 0
            init[k + len(lower)] = sp.Integer(free.pop())
        terms[k + len(lower)] = init.get(k + len(lower), rest / lead.subs(n, k) if lead.subs(n, k) else None)
    equation = operator.to_recurrence().lhs - forcing
    if is_contradictory:
        with pytest.raises(hf.InitialValueError):
            hf.rsolve(equation, a(n), init)
    else:
        indices = range(first, first + 8)
        found = values(hf.rsolve(equation, a(n), init), indices)
        assert all(vanishes(value - terms[k]) for k, value in zip(indices, found, strict=True))


@pytest.mark.parametrize(
    ("equation", "init", "expected"),
    [
        ("(n+2)*a(n+1) = (4n+2)*a(n)", [1], sp.binomial(2 * n, n) / (n + 1)),
        ("a(n) = n*a(n-1)", [1], sp.factorial(n)),
        ("(n+1)*a(n+1) = (m-n)*a(n)", [1], sp.binomial(m, n)),
        ("(n+1)*a(n+1) = (100-n)*a(n)", [1], sp.binomial(100, n)),
        ("a(n+1) = (n+m)*a(n)", [1], sp.rf(m, n)),
        ("a(n+1) = (n+10^9)*a(n)", [1], sp.rf(10**9, n)),
        ("(n+1)^3*a(n+1) = 3(n+1)(3n+1)(3n+2)*a(n)", [1], sp.factorial(3 * n) / sp.factorial(n) ** 3),
        ("a(n) = a(n-1) + 1/n", [0], sp.harmonic(n)),
        ("a(n) = a(n-1) + 1/n^2", [0], sp.harmonic(n, 2)),
        ("a(n+1) = a(n) + n*n!", [1], sp.factorial(n)),
        ("a(n+1) = 2*a(n) + 2^n", [0], 2 ** (n - 1) * n),
        ("a(n+1) = a(n) + q^n", {0: "1/(q-1)"}, q**n / (q - 1)),
        ("(1 - q^(n+1))*a(n+1) = a(n)", [1], 1 / hf.QPochhammer(q, q, n)),
        ("a(n+1) = 2*a(n)", {-3: 1}, 2 ** (n + 3)),
        ("a(n+2) = n*a(n+1) + a(n)", [0, 0], 0),
    ],
)
def test_closed_forms_as_a_person_writes_them(equation, init, expected):
    assert hf.rsolve(equation, init=init) == expected


def test_general_solutions_have_numbered_constants():
    assert hf.rsolve(a(n + 2) - 4 * a(n + 1) + 4 * a(n), a(n)) == 2**n * (C0 + C1 * n)
    assert hf.rsolve("a(n+1) = C0*a(n)") == C1 * C0**n
    found = hf.solve_recurrence("(n+1)*a(n+2) = (2n+1)*a(n+1) - n*a(n) + 1")
    assert (found.constants, found.verify()) == ([C0, C1], True)


@pytest.mark.parametrize(
    "init",
    [{a(0): 0, a(1): 3}, {0: 0, 1: 3}, [0, 3], (0, 3), {"a(0)": "0", "a[1]": 3.0}, "a(0) = 0, a_1 = 3", "0, 3"],
)
def test_initial_values_in_any_form_continue_as_in_sympy(init):
    equation = sp.Eq((n - 1) * a(n + 2) + 2 * n * (n + 1) * a(n), (n**2 + 3 * n - 2) * a(n + 1))
    assert hf.rsolve(equation, a(n), init) == 3 * 2**n - 3 * sp.factorial(n)
    assert hf.solve_recurrence(equation, a(n), init).constants == [C0]


def test_symbolic_and_scattered_initial_values():
    u = sp.Symbol("u")
    found = values(hf.rsolve("a(n+2) = a(n+1) + a(n)", init={0: u, 5: 5 + 3 * u}), range(4))
    assert [sp.simplify(value) for value in found] == [u, 1, u + 1, u + 2]
    assert values(hf.rsolve("a(n+2) = 4*a(n)", init={0: sp.sin(1)}), [0, 2]) == [sp.sin(1), 4 * sp.sin(1)]


def test_both_sides_of_a_zero_of_the_leading_coefficient():
    found = hf.solve_recurrence("(n-2)*a(n+1) = 2*(n-2)*a(n)", init={0: 1, 3: 5})
    assert (found.start, found.exceptions) == (3, {a(0): 1, a(1): 2, a(2): 4})
    assert values(found.as_expr(), range(6)) == found.terms(6) == [1, 2, 4, 5, 10, 20]


def test_no_gamma_function_meets_a_pole():
    assert values(hf.rsolve("a(n+1) = (n-2)*a(n)", init=[1]), range(5)) == [1, -2, 2, 0, 0]
    assert values(hf.rsolve("a(n+1) = (n-2)*a(n)", init={3: 1}), range(3, 7)) == [1, 1, 2, 6]
    assert values(hf.rsolve("a(n+1) = a(n)/(n-2)", init={0: 2, 3: 1}), range(6)) == [2, -1, 1, 1, 1, sp.Rational(1, 2)]


def test_contradictions_are_named():
    with pytest.raises(hf.InitialValueError, match=r"a\(0\) = 1, a\(2\) = 5 contradict"):
        hf.rsolve("a(n+2) = 4*a(n)", init={0: 1, 1: 7, 2: 5})


def test_a_sequence_can_have_a_closed_form_where_the_general_solution_has_none():
    rest = hf.Operator("S^2 - n*S - 1")
    operator = rest * "S - 2"
    assert hf.rsolve(operator, init=[1, 2, 4]) == 2**n
    for init in (None, [1, 2, 5]):
        with pytest.raises(hf.NoClosedFormError, match="no sum of hypergeometric terms") as caught:
            hf.rsolve(operator, init=init)
        error = pickle.loads(pickle.dumps(caught.value))
        assert (error.basis, error.remaining) == ([2**n], rest)


def test_nested_sums():
    derangements = hf.rsolve("a(n) = (n-1)*(a(n-1) + a(n-2))", init=[1, 0])
    assert derangements.has(sp.Sum)
    assert values(derangements, range(7)) == [1, 0, 1, 2, 9, 44, 265]


def test_sums_across_different_extensions():
    found = hf.solve_recurrence(hf.Operator("(S^2 + 1)*(n + 1)*(S^2 - 2)"), init=[1, 0, 0, 0])
    assert found.verify(5)


def test_interlaced_solutions():
    assert values(hf.rsolve("a(n) = n*a(n-2)", init=[1, 1]), range(8)) == [1, 1, 2, 3, 8, 15, 48, 105]
    assert hf.solve_recurrence("a(n+3) = (2^n + 1)*a(n) + 1", init=[1, 2, 3]).verify()


@pytest.mark.parametrize("interlacing", ["S^2 - n - 1", "(n + 6)*S^3 - 4*n - 6", "(n + 1)*S^4 + n + 2", "S^6 - n - 1"])
def test_an_interlacing_beside_solutions_without_a_closed_form(interlacing):
    inner = hf.Operator(interlacing)
    terms = hf.solve_recurrence(inner, init=list(range(1, inner.order + 1))).terms(30)
    larger = hf.Operator("S^2 - (n + 1)*S - 1") * inner
    assert values(hf.rsolve(larger, init=terms[: larger.order]), range(30)) == terms
    with pytest.raises(hf.NoClosedFormError):
        hf.rsolve(larger, init=[*terms[: larger.order - 1], 0])


def test_coupled_systems():
    found = hf.rsolve(["a(n) = b(n) + a(n-1)", "b(n) = 2*b(n-1) + 1"], init={"a(1)": 1, "b(1)": 1})
    assert same([found[a(n)]], [2 ** (n + 1) - n - 2])
    assert found[b(n)] == 2**n - 1
    higher = hf.solve_recurrence([a(n + 2) - b(n), b(n + 1) - 8 * a(n)], [a(n), b(n)], {a(0): 1, a(1): 2, b(0): 4})
    assert higher.as_expr() == {a(n): 2**n, b(n): 2 ** (n + 2)}
    constrained = hf.rsolve("a(n) + b(n) = n; a(n+1) = 2*a(n)", init="a(0) = 1")
    assert constrained == {a(n): 2**n, b(n): n - 2**n}
    with pytest.raises(hf.SingularSystemError, match="do not determine the sequences a, b"):
        hf.rsolve("a(n+1) = b(n)")


def test_hypergeometric_solutions_of_coupled_equations():
    (solution,) = hf.hypergeometric_solutions(["b(n) = n*a(n)", "a(n+1) = 3*a(n)"])
    assert solution.as_expr() == sp.Matrix([3**n, n * 3**n])


def test_the_callers_symbols_come_back():
    k, rate = sp.Symbol("k", integer=True), sp.Symbol("rate", positive=True)
    y = sp.Function("y", real=True)
    assert hf.rsolve(y(k + 1) - rate * y(k), y(k), {0: "rate"}) == rate ** (k + 1)
    z = sp.IndexedBase("z")
    assert hf.rsolve([z[k + 1] - y(k), y(k + 1) - y(k)], init={z[0]: 1, y(0): 1}) == {y(k): 1, z[k]: 1}


def test_transcendental_coefficients_are_parameters_unless_they_may_be_related():
    assert hf.rsolve("a(n+1) = cos(theta)*a(n)", init=[1]) == sp.cos(sp.Symbol("theta")) ** n
    assert hf.rsolve("a(n+1) = (4^m - 2^(2m) + 2)*a(n)", init=[1]) == 2**n
    for coefficient in ("cos(t) + sin(t)", "cos(t)*cos(2t)", "pi + log(2)", "abs(t) + t", "(-1)^m", "2^m + 6^m + 3^m"):
        with pytest.raises(hf.InputError, match=r"relation|not known"):
            hf.hypergeometric_solutions(f"a(n+1) = ({coefficient})*a(n)")
        form = hf.rsolve(f"a(n+1) = ({coefficient})*a(n)", init=[1])
        assert sp.expand(form.subs(n, 1) - sp.sympify(coefficient.replace("2t", "2*t"))) == 0


def test_coupled_equations_start_at_one_index():
    found = hf.solve_recurrence("a(n+1) = a(n) + b(n), b(n+1) = 2^n", init="a(0) = 0, b(0) = 0")
    assert found.terms(4) == [(0, 0), (0, 1), (1, 2), (3, 4)]
    assert found.verify()
    assert hf.solve_recurrence("a(n+1) = a(n) + b(n), b(n+1) = n", init="a(0) = 0").constants == [C0]
    assert values(hf.rsolve("a(n+2) = 2*a(n+1)", init=[1, 1]), range(4)) == [1, 1, 2, 4]
    assert hf.rsolve("a(n+2) = 2*a(n+1)", init=[1]) == 2**n


def test_a_nilpotent_system_is_eventually_constant():
    found = hf.solve_recurrence("a(n+1) = b(n), b(n+1) = 1")
    assert (found.terms(2), found.constants, found.verify()) == ([(1, 1)] * 2, [], True)


@pytest.mark.parametrize("weight", [1, 2])
@pytest.mark.parametrize("parameter", [m, sp.Symbol("m", integer=True, positive=True)])
def test_a_parameter_of_the_right_hand_side_can_become_an_integer(weight, parameter):
    found = hf.rsolve(a(n + 1) - weight * a(n) - sp.binomial(n, parameter), a(n), [0])
    expected = [sum(weight ** (k - 1 - j) * sp.binomial(j, 2) for j in range(k)) for k in range(7)]
    assert values(found.subs(parameter, 2), range(7)) == expected
    assert found.subs(n, 5).doit().subs(parameter, 2) == expected[5]


def test_assumptions_on_the_index_lose_no_initial_value():
    k = sp.Symbol("k", integer=True, positive=True)
    assert values(hf.rsolve(a(k + 1) - k * a(k), a(k), {0: 1}), range(3), k) == [1, 0, 0]
    assert values(hf.rsolve(a(k + 1) - (k - 1) * a(k) - 1, a(k), {0: 7}), range(4), k) == [7, -6, 1, 2]
    assert hf.rsolve(a(k + 1) - 2 * (k + 1) * a(k), a(k), {0: 1}) == 2**k * sp.factorial(k)


def test_the_index_in_a_sympy_initial_value_is_a_constant():
    assert hf.rsolve(a(n + 1) - 2 * a(n), a(n), {a(0): n + 1}) == 2**n * (n + 1)


@pytest.mark.long
def test_large_numbers_stay_unexpanded_and_print():
    assert hf.rsolve("a(n+1) = (n+1)^3000*a(n)", init=[1]) == sp.factorial(n) ** 3000
    assert len(str(hf.rsolve("a(n+1) = a(n) + 1/(n+5000)", init=[0]))) < 50
    with pytest.raises(hf.InitialValueError):
        hf.rsolve("a(n+1) = 2*a(n)", init=["10^5000", 1])


@pytest.mark.parametrize(
    "term", ["binomial(n-1, n)", "binomial(n-3, n)", "binomial(n+2, n)", "binomial(-2, n)", "binomial(2-n, 1-n)"]
)
def test_binomials_with_a_negative_top(term):
    expected = [sum(sp.sympify(term, {"n": sp.Integer(k)}) for k in range(end)) for end in range(6)]
    assert values(hf.rsolve(f"a(n+1) = a(n) + {term}", init=[0]), range(6)) == expected


def test_a_function_of_a_symbol_that_occurs_nowhere_else_is_a_parameter():
    assert hf.rsolve(a(n + 1) - sp.Abs(m) * a(n), a(n), [1]) == sp.Abs(m) ** n


@pytest.mark.parametrize("atom", [m, sp.sqrt(m), sp.cos(m), sp.CRootOf(q**3 - q - 1, 0), sp.CRootOf(q**3 - q - 1, 1)])
def test_rounding_neither_makes_nor_hides_a_contradiction(atom):
    tiny = sp.Rational(1, 10**200)
    square = (atom + tiny) ** 2
    assert sp.expand(hf.rsolve("a(n+1) = a(n)", init=[square, sp.expand(square)]) - square) == 0
    with pytest.raises(hf.InitialValueError):
        hf.rsolve("a(n+1) = a(n)", init=[square, sp.expand(square) - tiny**2])
