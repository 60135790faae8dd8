"""Laurent series in a parameter."""

import pickle
import random

import pytest
import sympy as sp
from direct_series import EPS, agrees
from support import sliced

import hypframe as hf

RISING = "a(n) = (1 + eps/n)*a(n-1)"


def solved(problem, order=2, **options):
    return hf.solve_recurrence(problem, series=("eps", order), **options)


@pytest.mark.parametrize(
    "problem",
    [
        f"{RISING} + 1/(eps*n*(n + 1 - eps)); a(0) = 1/eps^2",
        "a(n) = n*a(n-1)/(n - 3 + eps); a(0) = 1",  # a pole that appears at n = 3
        "a(n) = (n - 3 + eps)*a(n-1)/n; a(0) = 1",  # the lowest order ends there
        "a(n) = a(n-1) - eps*a(n-2); a(0) = 1; a(1) = 1/eps",  # singular at eps = 0
        "a(n) = eps*a(n-1); a(0) = 1",
        "a(n) = a(n-1) + b(n-1)/(eps*n); b(n) = eps^2*a(n-1)/n - b(n-1); a(0) = 1; b(0) = 2",
        "a(n) = b(n-1)/eps; b(n) = eps^2*n*a(n-1) + 1; a(0) = 1; b(0) = 2",
        "a(n) = (n + eps)*a(n-2); a(0) = 1; a(1) = 2",  # interlaced
        "a(n) = (1 + eps)*a(n-1) + a(n-2); a(0) = 0; a(1) = 1",  # algebraic
        "a(n) = 2*a(n-1) - (1 - eps)*a(n-2); a(0) = 1; a(1) = 2",  # the roots 1 ± sqrt(eps)
        "a(n) = a(n-1) + (1 + eps)^n; a(0) = 0",
    ],
)
def test_the_coefficients_are_those_of_the_terms(problem):
    assert agrees(hf.rsolve(problem, series=("eps", 2)), problem, 2, range(7))


def test_the_comparison_can_fail():
    problem = f"{RISING}; a(0) = 1"
    assert not agrees(hf.rsolve(problem, series=("eps", 2)), problem, 3, range(3))


def test_the_result_is_sympys_own_series_in_the_callers_symbols():
    n, eps, a = sp.Symbol("n", integer=True), sp.Symbol("eps", positive=True), sp.Function("a")
    found = hf.rsolve(a(n) - (1 + eps / n) * a(n - 1), a(n), {0: 1 + 1 / eps + sp.O(eps)}, series=(eps, 1))
    assert found == 1 / eps + 1 + sp.harmonic(n) + sp.O(eps)


@pytest.mark.parametrize(
    "side",
    ["gamma(n + eps)*gamma(1 - eps)/gamma(n + 1 + 2*eps)/eps", "4**eps*harmonic(n)/n", "harmonic(n + eps)", "n**eps"],
)
def test_right_hand_sides_that_are_not_rational_in_eps(side):
    form = hf.rsolve(f"{RISING} + {side}; a(0) = gamma(eps)", series=("eps", 2)).removeO()
    (n,), small = form.free_symbols - {EPS}, sp.Rational(1, 10**12)
    exact = sp.gamma(small).evalf(60)
    for k in range(1, 4):
        exact = (1 + small / k) * exact + sp.sympify(side).subs({"n": k, EPS: small}).evalf(60)
    assert abs(form.subs(n, 3).doit().subs(EPS, small).evalf(60) - exact) < 1000 * small**2


@pytest.mark.parametrize("left", ["eps*n*a(n-1)", "(1 - eps)*a(n-1) + eps*a(n-2)", "a(n-1) + eps*a(n-3)"])
def test_an_unknown_right_hand_side_beside_a_singular_matrix(left):
    assert solved(f"a(n) = {left} + f(n)/eps; a(0) = 1", 1, y="a(n)").verify(5)


def test_other_parameters_bases_and_free_constants():
    found = solved("a(n) = (x + eps*q^n)*a(n-1)")
    assert len(found.constants) == 1 and found.verify(4)


def test_truncated_values_are_asked_for_exactly_the_orders_that_are_needed():
    system = "a(n) = a(n-1) + b(n-1)/(eps^2*n); b(n) = b(n-1); a(0) = 1 + O(eps^{}); b(0) = 1 + O(eps^{})"
    with pytest.raises(hf.InitialValueError, match=r"a\(0\) needs 1 more .* b\(0\) needs 3 more .*O\(eps\*\*4\)"):
        solved(system.format(1, 1))
    with pytest.raises(hf.InitialValueError, match=r": b\(0\) needs 1 more order,"):
        solved(system.format(2, 3))
    assert solved(system.format(2, 4)).verify()


def test_truncated_values_meet_the_recurrence_as_far_as_they_are_known():
    assert solved(f"{RISING}; a(0) = 1 + O(eps^2); a(1) = 1 + eps + O(eps^3)").verify()
    with pytest.raises(hf.InitialValueError, match="contradict"):
        solved(f"{RISING}; a(0) = 1 + O(eps^2); a(1) = 1 + 2*eps + O(eps^2)")


def test_the_first_order_without_a_closed_form_is_named():
    with pytest.raises(hf.NoClosedFormError, match=r"coefficient of eps\^1 has no closed form") as raised:
        solved("a(n) = n*a(n-1) + a(n-2) - n/eps + eps; a(0) = 1/eps; a(1) = 1/eps", 3)
    assert raised.value.order == 1
    assert list(raised.value.series.coefficients.values()) == [{-1: 1}]


def test_a_solution_is_stored_with_its_terms():
    found = solved(f"{RISING} + Gamma(1 + eps); a(0) = 1/eps + zeta(3) + O(eps^2)")
    loaded = pickle.loads(pickle.dumps(found))
    assert (loaded.coefficients, loaded.terms(3)) == (found.coefficients, found.terms(3))
    assert loaded.verify(3)


@pytest.mark.parametrize(
    ("problem", "series", "error", "words"),
    [
        (RISING, "eps", hf.InputError, "a parameter and an order"),
        (RISING, ("eps", 1.5), hf.InputError, "order of a series"),
        (RISING, ("ep", 2), hf.InputError, "no parameter ep; it has eps"),
        (RISING, ("n", 2), hf.InputError, "is the index"),
        (RISING, ("eps", 10**9), hf.LimitError, "order of a series"),
        (f"{RISING}; a(0) = sqrt(eps)", ("eps", 2), hf.InputError, "no Laurent series"),
        (f"{RISING}; a(0) = 1 + O(x)", ("eps", 2), hf.InputError, "order term"),
        (f"{RISING} + O(eps)", ("eps", 2), hf.InputError, "only an initial value"),
        (f"{RISING}; a(N) = 1", ("eps", 2), hf.UndecidedError, "boundary values"),
        ("a(n) = 2^eps*a(n-1)", ("eps", 2), hf.UndecidedError, "rational in eps"),
        ("a(n) = eps^n*a(n-1)", ("eps", 2), hf.UndecidedError, "rational in eps"),
        ("a(n) = a(n-1)/eps", ("eps", 2), hf.UndecidedError, "get higher as n grows"),
    ],
)
def test_refusals_name_their_cause(problem, series, error, words):
    with pytest.raises(error, match=words):
        hf.rsolve(problem, series=series)


@pytest.mark.parametrize("seed", sliced(range(12), quick={0, 1}))
def test_the_seeded_family(seed):
    problem = hf.families.epsilon_system(2 + seed % 4, seed, poles=seed % 3 != 1)
    assert agrees(hf.rsolve(problem, series=("eps", 2)), problem, 2, (0, 1, 2, 5))


def random_system(seed):
    """Triangular at eps = 0, often singular there or at some index, with unknowns scaled by powers of eps."""
    dice = random.Random(seed)
    size = dice.choice((1, 2, 2, 3))
    scales = [dice.choice((-1, 0, 0, 1)) for _ in range(size)]
    diagonal = ["1", "-1", "0", "0", "2", "n/(n + 1)", "(n - 2 + eps)/n", "n/(n - 2 - eps)", "(n + eps)/(n + 1 - eps)"]
    small = ["0", "0", "1", "-1", "1/n", "n", "1/(n + eps)"]
    statements = []
    for i in range(size):
        row = [f"eps*{dice.choice(small)}" if j >= i else dice.choice(small) for j in range(size)]
        row[i] += f" + {dice.choice(diagonal)} + eps^2"
        terms = [f"({entry})*eps^({scales[i] - scales[j]})*y{j}(n-1)" for j, entry in enumerate(row)]
        side = dice.choice(["0", "1/(eps*n)", "(-1)^n/(n + 1 + eps)", "1"])
        statements += [f"y{i}(n) = {' + '.join(terms)} + {side}", f"y{i}(0) = {dice.choice(['0', '1', '1/eps + 2'])}"]
    return "; ".join(statements), dice.choice((0, 1, 2)) - (size == 3)


@pytest.mark.parametrize("seed", sliced(range(60), quick=range(4)))
def test_random_systems(seed):
    problem, order = random_system(seed)
    assert agrees(hf.rsolve(problem, series=("eps", order)), problem, order, (0, 1, 2, 3, 4, 9))


def test_a_system_and_an_equation_of_columns_are_their_scalar_equations():
    n, y1, y2 = sp.Symbol("n"), sp.Function("y1"), sp.Function("y2")
    matrix, column = sp.Matrix([[1, 1 / (EPS * (n + 1))], [EPS**2 / (n + 1), -1]]), sp.Matrix([y1(n), y2(n)])
    text = "y1(n) = y1(n-1) + y2(n-1)/(eps*n); y2(n) = eps^2*y1(n-1)/n - y2(n-1); y1(0) = 1; y2(0) = 2"
    found = hf.rsolve(hf.System(matrix), init={0: [1, "2 + O(eps^2)"]}, series=("eps", 1))
    equation = sp.Eq(column.subs(n, n + 1), matrix * column)
    assert found == hf.rsolve(equation, column, {0: sp.Matrix([1, 2])}, series=("eps", 1))
    assert agrees(found, text, 1, range(4))
    with pytest.raises(hf.InitialValueError, match="needs 2 values"):
        hf.rsolve(hf.System(matrix), init={0: [1]})
