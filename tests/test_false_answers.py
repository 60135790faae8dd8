"""Inputs on which a careless solver gives a wrong answer, or denies one that exists."""

import threading
from concurrent.futures import ThreadPoolExecutor
from functools import reduce
from operator import mul

import flint
import gmpy2
import mpmath
import pytest
import sympy as sp
from support import n, values, vanishes, x

import hypframe as hf
from hypframe import Operator, locking
from hypframe.algebra.balls import FUNCTIONS, working_digits
from hypframe.symbolic.enclosures import enclosure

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


def test_a_value_without_an_enclosure_is_solved_but_proves_nothing():
    value = sp.Integral(sp.exp(sp.sin(u)), (u, 0, 1))
    assert hf.rsolve("a(n+1) = 2a(n)", init=[value]) == 2**n * value
    with pytest.raises(hf.UndecidedError):
        hf.rsolve(ONLY_POWERS_OF_TWO, init=[1, 2, value])


@pytest.mark.parametrize("name", FUNCTIONS)
def test_enclosures_follow_the_branches_of_sympy(name):
    if not isinstance(function := getattr(sp.S, name, None) or getattr(sp, name), sp.FunctionClass | type):
        samples = [function]
    else:
        count = 2 if name in ("Mod", "Max", "Min") else min(function.nargs)
        points = [sp.Rational(7, 3), sp.Rational(-7, 3), sp.Rational(-3, 7)]
        points += [] if name in ("Mod", "Max", "Min") else [sp.I * 7 / 3, -sp.I * 7 / 3, sp.I / 3 - 2]
        samples = [function(*[2] * (count - 1), point, evaluate=False) for point in points]
    for sample in samples:
        with working_digits(40):
            ball = enclosure(sample, {})
        assert complex(ball.mid()) == pytest.approx(complex(sp.N(sample.doit(), 30)), abs=1e-9), sample


def test_a_constant_in_disguise_is_no_parameter():
    assert hf.rsolve("a(n+2) = (cos((u+1)^2-u^2-2u-1) - 1)*n*a(n+1) + 4a(n)", init=[1, 2]) == 2**n
    assert hf.rsolve("a(n+1) = ((u+1)^2-u^2-2u)^m*a(n)", init=[3]) == 3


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
    assert (found.as_expr(), found.verify()) == (sp.rf(sign * m, index) / sp.factorial(index), True)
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


@pytest.mark.parametrize(
    "coefficient",
    [
        "sqrt((u-20)^2)",
        "sqrt((u-10^30)^2)",
        "((u-10^30)^3)^(1/3)",
        "sqrt(u+10^30)*sqrt(v+10^30) + sqrt((u+10^30)*(v+10^30))",
        sp.sqrt(1 - 4 * p * (1 - p)),
    ],
)
def test_no_sample_chooses_a_branch(coefficient):
    with pytest.raises(hf.InputError, match="branch"):
        Operator([coefficient, 1], hf.ShiftField("n"))


def test_a_branch_that_the_assumptions_fix_is_read():
    assert hf.rsolve(a(n + 1) - sp.sqrt(p**2 + 2 * p + 1) * a(n), a(n), [1]) == (p + 1) ** n
    assert hf.rsolve("a(n+1) = (sqrt(4u+4) - 2sqrt(u+1) + u^(1/2) - u^(1/4)*u^(1/4) + 2)*a(n)", init=[1]) == 2**n


def test_a_failed_call_leaves_no_symbol_behind():
    positive = sp.Symbol("u", positive=True)
    with pytest.raises(hf.NoClosedFormError) as caught:
        hf.rsolve("a(n+2)=u*n*a(n+1)+a(n)", init=[positive, 1])
    assert caught.value.remaining.coefficients[1].free_symbols == {positive, n}
    assert hf.rsolve("a(n+1) = u*a(n)", init=[1]) == u**n


@pytest.mark.parametrize(
    "call",
    [
        lambda one: hf.is_irreducible([one, 0, one]),
        lambda one: hf.System([[one]]),
        lambda one: hf.rsolve("a(n+1) = a(n)", init=[one]),
        Operator("S - 1"),
        lambda one: hf.rsolve(sp.Poly(a(n + 2) + a(n), domain=one.domain), a(n)),
    ],
)
@pytest.mark.parametrize("domain", [sp.GF(5), sp.GF(5)[u]])
def test_characteristic_p_is_refused(call, domain):
    with pytest.raises(hf.InputError, match="modulo 5"):
        call(sp.Poly(1, x, domain=domain))


def test_symbols_that_do_not_commute_are_refused():
    with pytest.raises(hf.InputError, match="commute"):
        hf.rsolve(a(n + 1) - sp.Symbol("A", commutative=False) * a(n), a(n))


def test_parametric_roots_have_all_their_digits():
    assert float(hf.ParametricRoot((1, 0, -(10**40), -1), 1)) == pytest.approx(-1e-40, abs=0, rel=1e-14)
    tiny = hf.ParametricRoot((1, 0, -(10**200) * sp.sqrt(2), -1), 1)
    assert float(tiny) == pytest.approx(-1e-200 / 2**0.5, abs=0, rel=1e-14)
    assert [float(hf.ParametricRoot((1, 0, -3, 2), j)) for j in range(3)] == [-2, 1, 1]
    doubled = [float(hf.ParametricRoot((1, 0, -6, 4 * sp.sqrt(2)), j) / sp.sqrt(2)) for j in range(3)]
    assert doubled == pytest.approx([-2, 1, 1])


@pytest.mark.parametrize("tenth", [gmpy2.mpfr("0.1"), gmpy2.mpfr("0.1", 20), gmpy2.mpfr("0.1", 300), mpmath.mpf("0.1")])
def test_floats_are_the_decimals_that_were_typed(tenth):
    assert Operator([tenth, 1]) == Operator("S + 1/10")


@pytest.mark.parametrize(("steps", "first"), [(0, -4), (2, 0)])
@pytest.mark.parametrize("term", [sp.binomial(n, n - 2), sp.binomial(n + 1, n), sp.binomial(n, n + 1)])
def test_binomials_at_negative_indices(term, steps, first):
    found = hf.rsolve(a(n + steps + 1) - a(n + steps) - term, a(n), {first: 0})
    expected = [sum(term.subs(n, j - steps) for j in range(first, end)) for end in range(first, first + 9)]
    assert values(found, range(first, first + 9)) == expected


def test_a_sum_becomes_a_float():
    assert float(hf.rsolve("a(n)=n*a(n-1)+1", init=[1]).subs(n, 5)) == pytest.approx(326)


def test_an_initial_value_may_be_named_like_the_variable_of_a_root():
    assert hf.solve_recurrence("a(n+3) = a(n+1) + a(n)", init=["z", 0, 1]).verify()


def test_long_numbers_print():
    for value in (
        hf.System([["10^5000"]]),
        hf.generalized_exponents("a(n+1) = 10^5000*a(n)"),
        hf.solve_recurrence("a(n+1) = a(n)", init=["10^5000"]),
    ):
        assert "0" * 5000 in repr(value)


@pytest.mark.parametrize("term", [hf.QPochhammer(q, q, n - 1), sp.Product(k, (k, 1, n - 1))])
def test_a_right_hand_side_may_lack_its_first_value(term):
    found = hf.solve_recurrence(a(n + 1) - a(n) - term)
    first, second = values(found.as_expr(), [found.start + 1, found.start + 2])
    assert vanishes(second - first - term.subs(n, found.start + 1).doit())
    found = hf.rsolve(a(n + 1) - a(n) - term, a(n), {0: 7, 1: 2})
    assert agree(values(found, range(4)), [7, 2, 3, 3 + term.subs(n, 2).doit()])


def numeric_work():
    found = hf.solve_recurrence("a(n+3) = a(n+1) + a(n)", init=["cos(u)", "log(2)", 1])
    solutions = hf.hypergeometric_solutions("a(n+3) = sqrt(2)*a(n+1) + exp(1)*a(n)")
    cubic = hf.hypergeometric_solutions("a(n+3) = 5*a(n+1) + sqrt(3)*a(n)")
    product = Operator("S - sqrt(2) - sqrt(3)") * Operator("S - sqrt(6)*x")
    shown = [repr(item) for item in (found, solutions, cubic, product, hf.generalized_exponents(product))]
    return found.verify(2), shown, cubic[1].as_expr(), complex(hf.ParametricRoot((1, 0, 2, 1), 1))


def test_threads_leave_the_precisions_alone():
    before = mpmath.mp.prec, flint.ctx.prec
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda _: numeric_work(), range(8)))
    assert (mpmath.mp.prec, flint.ctx.prec) == before
    assert results == [results[0]] * 8


def test_the_precision_of_mpmath_changes_only_under_the_lock(monkeypatch):
    context, unguarded = type(mpmath.mp), []

    def guarded(name):
        original = getattr(context, name)

        def change(ctx, value):
            if ctx is mpmath.mp and not locking._locks[0]._is_owned():
                unguarded.append(threading.current_thread())
            original.fset(ctx, value)

        monkeypatch.setattr(context, name, property(original.fget, change))

    guarded("prec")
    guarded("dps")
    sp.core.cache.clear_cache()
    numeric_work()
    assert unguarded == []
    with mpmath.workprec(70):
        assert unguarded
