"""Inputs on which a careless solver gives a wrong answer, or denies one that exists."""

import pytest
import sympy as sp
from support import n, values, vanishes, x

import hypframe as hf
from hypframe import Operator

a, b = sp.Function("a"), sp.Function("b")
C0, q, u, v, z = sp.symbols("C0 q u v z")
k = sp.Symbol("k", integer=True)
p = sp.Symbol("p", positive=True)
ONLY_POWERS_OF_TWO = Operator("(S^2 - n*S - 1)*(S - 2)")


def agree(found, expected):
    return all(vanishes(left - right) for left, right in zip(found, expected, strict=True))


@pytest.mark.parametrize("power", ["4^n", "2^(2n)"])
def test_a_rational_root_of_the_base_is_searched(power):
    assert hf.rsolve(f"a(n+2) = 3a(n+1) + (2*{power} - 2)*a(n)", init=[1, 2]) == hf.QPochhammer(-1, 2, n)


@pytest.mark.parametrize("root", [sp.sqrt(2), -sp.sqrt(2), -2, 2 * sp.I, sp.sqrt(q), q])
def test_any_square_root_of_the_base_is_searched(root):
    equation = a(n + 2) - (1 + root) * a(n + 1) - root * (sp.expand(root**2) ** n - 1) * a(n)
    found = hf.rsolve(equation, a(n), [1, 2])
    assert agree(values(found, range(7)), [hf.QPochhammer(-1, root, j) for j in range(7)])


def test_a_root_of_the_base_beside_other_variables():
    found = hf.rsolve("a(n+2) = 3(n+2)*a(n+1) + (n+1)(n+2)(2*4^n - 2)*a(n)", init=[1, 2])
    assert found == hf.QPochhammer(-1, 2, n) * sp.factorial(n)


def test_a_q_case_without_a_closed_form_is_still_denied():
    with pytest.raises(hf.NoClosedFormError):
        hf.rsolve("a(n+2) = a(n+1) + q^n*a(n)", init=[1, 1])


@pytest.mark.parametrize(
    ("init", "first"),
    [
        (["log((sqrt(3)+I)^6)", "2log(-64)", "4log(-64)"], sp.log(-64)),
        (["sqrt((sqrt(3)+I)^6)", "16I", "32I"], 8 * sp.I),
        ([sp.floor(k / 2) + sp.ceiling(k / 2), 2 * k, 4 * k], k),
        ([sp.Mod(k, 2), 1 - (-1) ** k, 4 * sp.sin(sp.pi * k / 2) ** 2], sp.Mod(k, 2)),
        ([sp.log(p**2 + 2 * p + 1), 4 * sp.log(p + 1), 8 * sp.log(p + 1)], 2 * sp.log(p + 1)),
        ([1, 2, "4*cos((u+1)^2-u^2-2u-1)"], 1),
        ([b((u + 1) ** 2), 2 * b(u**2 + 2 * u + 1), 4 * b((u + 1) ** 2)], None),
        ([1, "2sin(u)^2 + 2cos(u)^2", 4], 1),
    ],
)
def test_a_hidden_zero_is_not_proved_to_be_none(init, first):
    found = hf.rsolve(ONLY_POWERS_OF_TWO, init=init)
    if first is None:
        assert sp.expand(found - 2**n * init[0]) == 0
    else:
        assert abs(sp.N((found - 2**n * first).subs({n: 3, k: 7, p: 5, u: 3}), 30)) < 1e-20


@pytest.mark.parametrize("last", [4 + sp.Abs(u) - u, 4 + sp.log(u * v) - sp.log(u) - sp.log(v), 4 + sp.Mod(k, 2)])
def test_a_value_that_is_zero_for_many_values_of_its_symbols_proves_nothing(last):
    with pytest.raises(hf.UndecidedError):
        hf.rsolve(ONLY_POWERS_OF_TWO, init=[1, 2, last])


@pytest.mark.parametrize("last", [sp.cos(u), sp.besselj(0, 1), b(0), sp.sqrt(u), k, 4 + sp.exp(-2000)])
def test_a_value_that_is_not_zero_still_gives_the_proof(last):
    with pytest.raises(hf.NoClosedFormError):
        hf.rsolve(ONLY_POWERS_OF_TWO, init=[1, 2, last])


@pytest.mark.long
def test_a_value_without_an_enclosure_is_solved_but_proves_nothing():
    value = sp.Integral(sp.exp(sp.sin(u)), (u, 0, 1))
    assert hf.rsolve("a(n+1) = 2a(n)", init=[value]) == 2**n * value
    with pytest.raises(hf.UndecidedError):
        hf.rsolve(ONLY_POWERS_OF_TWO, init=[1, 2, value])


@pytest.mark.long
def test_an_open_term_gets_the_value_that_has_a_closed_form():
    operator = Operator("(x-2)*(S^2-x*S-1)*(S-2)")
    assert hf.rsolve(operator, init=[1, 2, 4]) == 2**x
    assert hf.rsolve(Operator("(x-2)*(x-4)*(S^2-x*S-1)*(S-2)"), init=[u, 2 * u, 4 * u]) == u * 2**x
    with pytest.raises(hf.NoClosedFormError, match=r"leaves a\(5\) open"):
        hf.solve_recurrence(operator, init=[1, 2, 4])
    with pytest.raises(hf.NoClosedFormError):
        hf.rsolve(operator, init=[1, 2, 5])
    with pytest.raises(hf.NoClosedFormError, match="the general solution with these initial values"):
        hf.rsolve(operator, init=[1, 2])


def test_a_missing_initial_value_stays_free():
    found = hf.rsolve("a(n+1)=a(n)+b(n); b(n+1)=a(n)+b(n)", init="a(0)=1")
    (first, second), (start, later) = values(found[a(n)], range(2)), values(found[b(n)], range(2))
    assert (first, second, later, start.has(C0)) == (1, 1 + start, 1 + start, True)
    first, second, third = values(hf.rsolve("a(n+2) = n*a(n)", init=[1]), range(3))
    assert (first, second.has(C0), third) == (1, True, 0)


@pytest.mark.parametrize("index", [n, k])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_negative_integer_parameter_meets_no_pole(index, sign):
    m = sp.Symbol("m", integer=True, negative=sign < 0, positive=sign > 0)
    equation = (index + 1) * a(index + 1) - (index + sign * m) * a(index)
    expected = [sp.binomial(2 + j, j) for j in range(5)]
    found = hf.solve_recurrence(equation, a(index), [1])
    assert (found.as_expr(), found.verify()) == (sp.binomial(sign * m + index - 1, index), True)
    (solution,) = hf.hypergeometric_solutions(equation)
    assert values(solution.as_expr().subs(m, 3 * sign), range(5), index) == expected


def test_verify_checks_the_forms_that_the_caller_has():
    found = hf.solve_recurrence("a(n+1) = 2a(n)", init=[1])
    for wrong in (3**n, 2**n * sp.zoo, 2**n + sp.CRootOf(z**3 - z - 1, 0) / 10**50):
        found.closed_forms[a(n)] = wrong
        assert not found.verify()


def test_terms_hold_at_an_integer_parameter_of_the_right_hand_side():
    m = sp.Symbol("m", integer=True, positive=True)
    found = hf.solve_recurrence(a(n + 1) - a(n) - sp.binomial(n, m), a(n), [0])
    assert [term.subs(m, 2) for term in found.terms(6)] == [0, 0, 0, 1, 4, 10]
    assert found.verify()


def test_a_failed_call_leaves_no_symbol_behind():
    positive = sp.Symbol("u", positive=True)
    with pytest.raises(hf.NoClosedFormError) as caught:
        hf.rsolve("a(n+2)=u*n*a(n+1)+a(n)", init=[positive, 1])
    assert caught.value.remaining.coefficients[1].free_symbols == {positive, n}
    assert hf.rsolve("a(n+1) = u*a(n)", init=[1]) == u**n


@pytest.mark.parametrize(("steps", "first"), [(0, -4), (2, 0)])
@pytest.mark.parametrize("term", [sp.binomial(n, n - 2), sp.binomial(n + 1, n), sp.binomial(n, n + 1)])
def test_binomials_at_negative_indices(term, steps, first):
    found = hf.rsolve(a(n + steps + 1) - a(n + steps) - term, a(n), {first: 0})
    expected = [sum(term.subs(n, j - steps) for j in range(first, end)) for end in range(first, first + 9)]
    assert values(found, range(first, first + 9)) == expected


def test_a_binomial_whose_top_turns_negative_is_not_taken_for_a_polynomial():
    m = sp.Symbol("m", integer=True, negative=True)
    with pytest.raises(hf.InputError, match="binomial"):
        hf.rsolve(a(n + 1) - a(n) - sp.binomial(n + m, n + m - 2), a(n), [0])
    top = (n - 1) * (n - 4)
    form = hf.rsolve(a(n + 1) - a(n) - sp.binomial(top, top - 2), a(n), [0])
    assert values(form, range(7)) == [0, 6, 6, 6, 6, 6, 12]


def test_a_redundant_initial_value_fixes_no_other():
    found = hf.rsolve("a(n+1)=(n-2)*b(n); n*b(n+1)=n*a(n)+2b(n)", init="b(0)=0, a(3)=0")
    assert found[a(n)].subs(n, 0).free_symbols


def test_a_sum_that_is_undefined_before_its_start_is_not_evaluated():
    assert values(hf.rsolve("a(n+1)=(1-2^n)*a(n)+1", init=[1]), range(5)) == [1, 1, 0, 1, -6]
    assert "99999" in str(hf.rsolve("a(n+1)=a(n)+1/(n^2+1)", init=[1]).subs(n, 10**5))


def test_functions_without_an_enclosure_still_verify_and_evaluate():
    assert hf.solve_recurrence("a(n+3)=a(n+1)+a(n)", init=[sp.fibonacci(k), sp.acot(2), 1]).verify(2)
    assert float(hf.ParametricRoot((1, 0, 0, -sp.Integral(u, (u, 0, 4))), 2)) == pytest.approx(2)


def test_a_sum_becomes_a_float():
    assert float(hf.rsolve("a(n)=n*a(n-1)+1", init=[1]).subs(n, 5)) == pytest.approx(326)


def test_an_initial_value_may_be_named_like_the_variable_of_a_root():
    assert hf.solve_recurrence("a(n+3) = a(n+1) + a(n)", init=["z", 0, 1]).verify()


@pytest.mark.parametrize("term", [hf.QPochhammer(q, q, n - 1), sp.Product(k, (k, 1, n - 1))])
def test_a_right_hand_side_may_lack_its_first_value(term):
    found = hf.solve_recurrence(a(n + 1) - a(n) - term)
    first, second = values(found.as_expr(), [found.start + 1, found.start + 2])
    assert vanishes(second - first - term.subs(n, found.start + 1).doit())
    found = hf.rsolve(a(n + 1) - a(n) - term, a(n), {0: 7, 1: 2})
    assert agree(values(found, range(4)), [7, 2, 3, 3 + term.subs(n, 2).doit()])


def test_a_sum_that_gives_up_its_last_term_is_no_harmonic_sum():
    form = hf.rsolve("T(n) = T(n-1) + 1/(2n-1)", init={-1: 0})
    assert [form.subs("n", k).doit() for k in range(3)] == [-1, 0, sp.Rational(1, 3)]


@pytest.mark.parametrize("factor", [1, pytest.param(n - 1, marks=pytest.mark.long)])
def test_a_right_hand_side_is_not_divided_by_zero(factor):
    equations = [factor * b(n) - n * a(n) - sp.log(n + 2), a(n + 1) - 2 * a(n)]
    found = hf.rsolve(equations, [a(n), b(n)], {a(0): 1 if factor == 1 else -sp.log(3) / 2})
    assert agree(values(equations[0].xreplace(found), range(4)), [0] * 4)
