"""Closed forms of sums, against their terms added up by SymPy."""

import pickle
import random
from collections import Counter

import pytest
import sympy as sp
from direct_sums import AT, a, added_up, agrees, k, n, outcome, q, random_sum
from support import sliced
from sympy import binomial as C  # noqa: N812
from sympy import factorial, floor, harmonic, oo, rf

import hypframe as hf
from hypframe import QPochhammer as Q

b, c, m, x = sp.symbols("b c m x")
GAUSSIAN = Q(q, q, n) / (Q(q, q, k) * Q(q, q, n - k))


def is_whole(symbol):
    return sp.Eq(sp.Mod(symbol, 1), 0)


@pytest.mark.parametrize(
    ("summand", "low", "high", "expected"),
    [
        (C(n, k) * x**k * b ** (n - k), 0, n, (b + x) ** n),
        (C(n, k) ** 2, 0, oo, C(2 * n, n)),
        (C(n, k) * C(n, k + 1), -oo, oo, C(2 * n, n - 1)),
        ((-1) ** k * C(n, k), 0, n, sp.Piecewise((1, sp.Eq(n, 0)), (0, True))),
        ((-1) ** k * C(n, k) * C(4 * k, n), 0, n, (-4) ** n),
        (C(n + k, k) / 2**k, 0, n, 2**n),
        (C(n, 2 * k) * C(2 * k, k) / 4**k, 0, n / 2, C(2 * n, n) / 2**n),
        ((C(n, k) - C(n, k - 1)) ** 2, 0, floor(n / 2), C(2 * n, n) / (n + 1)),
        (C(n, k) ** 3 - C(n, k) ** 2 * C(2 * k, n), 0, n, 0),
        (
            (-1) ** k * C(n + b, n + k) * C(b + c, b + k) * C(c + n, c + k),
            -n,
            n,
            sp.Piecewise(
                (0, is_whole(b) & is_whole(c) & ((b <= -1) | (c <= -1))),
                (factorial(b + c + n) / (factorial(b) * factorial(c) * factorial(n)), True),
            ),
        ),
        (
            rf(-n, k) * rf(a, k) * rf(b, k) / (factorial(k) * rf(c, k) * rf(1 + a + b - c - n, k)),
            0,
            n,
            rf(c - a, n) * rf(c - b, n) / (rf(c, n) * rf(c - a - b, n)),
        ),
        (
            Q(q**-n, q, k) * Q(a, q, k) * (c * q**n / a) ** k / (Q(q, q, k) * Q(c, q, k)),
            0,
            n,
            Q(c / a, q, n) / Q(c, q, n),
        ),
        (
            rf(-2 * n, k) * rf(b, k) * rf(c, k) / (factorial(k) * rf(1 - 2 * n - b, k) * rf(1 - 2 * n - c, k)),
            0,
            2 * n,
            rf(b + c + n, n) * factorial(2 * n) / (rf(b + n, n) * rf(c + n, n) * factorial(n)),
        ),
        (C(2 * n + 1, 2 * k + 1) * C(m + k, 2 * n), 0, n, C(2 * m, 2 * n)),
        (C(n, k) * C(n, m - k), 0, n, C(2 * n, m)),
        (C(k, m), 0, n, C(n + 1, m + 1) - C(0, m + 1)),
        (C(n, k) * C(k, m), m, n, 2 ** (n - m) * C(n, n - m)),
        (C(m + k, k), 0, n, C(m + n + 1, n)),
        (1 / (n + k), 1, n, harmonic(2 * n) - harmonic(n)),
        (1 / k, m, n, sp.Piecewise((0, m > n), (harmonic(n) - harmonic(m - 1), True))),
        (sp.gamma(k + sp.S.Half) * sp.gamma(n - k + sp.S.Half) / (factorial(k) * factorial(n - k)), 0, n, sp.pi),
        (k**2, 1, 10**9, 333333333833333333500000000),
        (C(10, k) * x**k, 0, 10, (x + 1) ** 10),
        (0, 0, n, 0),
    ],
    ids=str,
)
def test_known_identities(summand, low, high, expected):
    assert hf.summation(summand, (k, low, high)) == expected


@pytest.mark.parametrize(
    ("summand", "low", "high"),
    [
        (1 / C(n, k), 0, n),
        (C(3 * n, k), 0, n),
        (k * C(n, k), sp.ceiling(n / 2), n),
        (C(n, k), n - floor(n / 3), n + 2),
        ((-1) ** k * C(n - k, k), 0, n),
        (n / (n - k) * C(n - k, k), 0, floor(n / 2)),
        (C(n, k) / C(2 * n - 1, k), 0, n),
        (C(n, k) / (n - 3), 0, n),
        (C(-3, k, evaluate=False), -n, n),
        ((-1) ** k * C(6, k), 0, n),
        (k**2, 5, n),
        (1, n, -n),
        (1 / (k * (n - k)), 1, n - 1),
        (1 / (n**2 + k**2) - 1 / (n**2 + (k + 1) ** 2), 1, n),
        (1 / (k + 2**k), 0, n),
        (sp.catalan(k - 1), 0, n),
        ((-1) ** (n * k) * C(n, k), 0, n),
        (rf(-n / 2, k) * rf((1 - n) / 2, k) / (factorial(k) * rf(a, k)), 0, n),
        (C(n, k) * (sp.I**k + factorial(a) * 2**k + sp.sqrt(2) * k), 0, n),
        ((-1) ** k * GAUSSIAN, 0, n),
        ((-1) ** k * q ** (k * (k - 1) / 2) * GAUSSIAN, 0, n),
        ((-1) ** k * q ** (k * (k + 1) / 2) * GAUSSIAN / (1 - q**k), 1, n),
        ((-1) ** k * q ** (k * (k - 1) / 2) * GAUSSIAN, 0, floor(n / 2)),
    ],
    ids=str,
)
def test_boundaries_poles_and_early_values(summand, low, high):
    summand = sp.sympify(summand)
    assert agrees(hf.summation(summand, (k, low, high)), summand, low, high)


@pytest.mark.long
@pytest.mark.parametrize("summand", [C(n, k) * C(k, m), C(n - k, m) * C(a + k, b), C(n + k, m)], ids=str)
def test_a_form_with_a_generic_bottom_is_right_at_integers_too(summand):
    form = hf.summation(summand, (k, 0, n))
    for value in (2, sp.Rational(2, 9)):
        assert agrees(form, summand, 0, n, range(6), AT | {m: value, b: sp.Rational(3, 11)})


@pytest.mark.parametrize(
    ("summand", "low", "high"),
    [
        (C(n, k) * C(m, k), 0, m + n),
        ((-1) ** k * C(m + n, m + k) * C(m + n, n + k), -m, n),
        (C(a, m + k) * C(b, n - k), -oo, oo),
        (C(n, k) * C(k, m), m, oo),
        (C(k, k, evaluate=False), -m, n),
        (1 / (2 * k - 1), m, m + n),
        (1 / (k - 20), m, m + n),
        (C(n, k), n, 5),
        (1 / (k + 1), n, 20),
    ],
    ids=str,
)
def test_further_symbols_in_the_bounds_are_integers(summand, low, high):
    form = hf.summation(summand, (k, low, high))
    for value in (0, 1, 3):
        assert agrees(form.subs(m, value), summand, low, high, range(7), AT | {m: value, b: sp.Rational(3, 11)})


def test_a_generic_form_that_fails_at_integers_is_not_returned():
    with pytest.raises(hf.UndecidedError, match="integer"):
        hf.summation("binomial(2k-1,k)/4^k", "k=m..n")
    form = hf.summation("(-1)^k*binomial(m,k)*binomial(k,n)", "k=0..oo")
    assert all(form.subs({m: i, n: j}) == (-1) ** i * (i == j) for i in range(4) for j in range(4))


@pytest.mark.long
def test_a_zero_before_a_sum_may_hide_its_poles():
    with pytest.raises(hf.UndecidedError, match="fails at integers"):
        hf.summation(C(m, k - m) * C(m + n, m - k), (k, 1, n - m))
    form = hf.summation(summand := C(k, m) * C(k + n, k + m), (k, 0, n))
    assert all(agrees(form, summand, 0, n, range(5), {m: bottom}) for bottom in range(3))
    integer = sp.Symbol("m", integer=True)
    with pytest.raises(hf.UndecidedError, match="fails at integers"):
        hf.summation(C(integer, n - k) / (k + 1), (k, 0, n))
    assert hf.summation(C(k, integer), (k, 0, n)).subs({integer: 2, n: 5}) == 20
    assert hf.summation(2**k * C(m + n, k + n), (k, -n, m)).subs({m: 2, n: 1}) == sp.Rational(27, 2)


@pytest.mark.long
@pytest.mark.parametrize("summand", [C(k, m) * C(n - k, b), C(n, k) * C(k, m) * C(n - k, b)])
def test_bottoms_are_integers_where_the_generic_form_fails_there(summand):
    form = hf.summation(summand, (k, 0, n))
    assert not form.has(sp.Sum)
    assert all(agrees(form, summand, 0, n, at={m: i, b: j}) for i, j in [(0, 0), (1, 1), (2, 1)])


def test_long_ranges_between_numbers():
    assert hf.summation("binomial(300,k)*x^k", "k=0...300") == (x + 1) ** 300
    assert hf.summation("1/(k - 500)", "k=1..300") == harmonic(199) - harmonic(499)


def test_constants_that_are_zero_or_join_terms():
    assert hf.summation("binomial(n,k)^3*(log(4) - 2*log(2))", "k=0..n") == 0
    with pytest.raises(hf.NoClosedFormError, match="order 2"):
        hf.summation("binomial(n,k)^3 + sqrt(2)*n*binomial(n,k)^3", "k=0..n")
    assert hf.telescope("binomial(n,k) + pi*binomial(n,k+1)").operator.order == 1


@pytest.mark.parametrize("count", sliced([9, 29], quick=[9]))
def test_random_sums_agree_with_their_terms(count):
    sums = (random_sum(random.Random(seed)) for seed in range(count))
    # With a parameter, a half range is slow where it has no closed form.
    quick = (drawn for drawn in sums if not (sp.Tuple(*drawn).has(floor, sp.ceiling) and drawn[0].has(a, q)))
    found = Counter(outcome(*drawn) for drawn in quick)
    assert found.keys() == {"closed", "none", "pole"}


def test_no_closed_form_comes_with_the_least_recurrence():
    with pytest.raises(hf.NoClosedFormError, match="order 2") as raised:
        hf.summation("binomial(n,k)^2*binomial(n+k,k)^2", ("k", 0, "n"))
    error = pickle.loads(pickle.dumps(raised.value))
    assert error.recurrence == hf.Operator("(n+2)^3*S^2 - (2n+3)*(17n^2+51n+39)*S + (n+1)^3") == error.remaining
    assert error.sequence.terms(5) == [1, 5, 73, 1445, 33001]


@pytest.mark.parametrize(
    ("summand", "low", "high", "order"),
    [
        (C(n, k) ** 3, 0, floor(n / 3), 5),
        (C(n, k) ** 2 * a**k, 0, floor(n / 2), 4),
        pytest.param(C(n, k) ** 3 / (2 * k - n - 7), 2, floor(n / 2) + 1, 8, marks=pytest.mark.long),
    ],
)
def test_boundary_terms_on_several_classes_share_one_operator(summand, low, high, order):
    with pytest.raises(hf.NoClosedFormError) as raised:
        hf.summation(summand, (k, low, high))
    assert raised.value.recurrence.order == order
    terms = [added_up(summand, low, high, index) for index in range(8, 24)]
    assert [raised.value.sequence.term(index).subs(AT) for index in range(8, 24)] == terms


@pytest.mark.long
def test_a_q_sum_up_to_a_floor_is_refuted_on_one_residue_class():
    summand, high = q**k * GAUSSIAN, floor(n / 2)
    with pytest.raises(hf.NoClosedFormError, match=r"^with 2\*n for n") as raised:
        hf.summation(summand, (k, 0, high))
    even = [added_up(summand, 0, high, 2 * index) for index in range(7)]
    assert [term.subs(AT) for term in raised.value.sequence.terms(7)] == even


def test_the_least_recurrence_may_be_shorter_than_the_telescopers():
    with pytest.raises(hf.NoClosedFormError) as raised:
        hf.summation(C(n, k) ** 3 + C(n, k) ** 2 - C(2 * n, n) * C(n, k) / 2**n, (k, 0, n))
    assert raised.value.recurrence == hf.telescope(C(n, k) ** 3).operator
    with pytest.raises(hf.NoClosedFormError) as raised:
        hf.summation(GAUSSIAN, (k, 0, n))
    assert raised.value.recurrence.coefficients == [1 - q * q**n, -2, 1]


@pytest.mark.parametrize(
    "arguments",
    [
        ["Sum(binomial(n,k)^2, (k, 0, n))"],
        ["a(n) = Sum_{k=0..n} C(n,k)^2."],
        [r"\sum_{k=0}^{\infty} \binom{n}{k}^2"],
        ["Sum[Binomial[n,k]^2, {k, 0, n}]"],
        ["n!^2*sum(1/(k!*(n-k)!)^2, k=0..n)"],
        ["binomial(n,k)^2", "k=0..n"],
        ["binomial(n,k)^2", "(k, 0, n)"],
        ["binomial(n,k)^2", ["k", "-inf", "oo"]],
        [sp.Sum(C(n, k) ** 2, (k, 0, n))],
    ],
    ids=str,
)
def test_notations(arguments):
    assert hf.summation(*arguments) == C(2 * n, n)


def test_assumptions_are_handed_back():
    size, i = sp.Symbol("n", integer=True, positive=True), sp.Dummy("i", integer=True)
    assert hf.summation(C(size, i), (i, 0, size)) == 2**size
    assert hf.summation((-1) ** i * C(size, i), (i, 0, size)) == 0


@pytest.mark.parametrize(
    "summand", [k * factorial(k), 1 / k, (-1) ** k * C(a, k), 2**k + k, C(a, k), q ** (k**2)], ids=str
)
def test_indefinite_sums(summand):
    T = hf.summation(summand, k)
    assert all((T.subs(k, j + 1) - T.subs(k, j) - summand.subs(k, j)).subs(AT).doit() == 0 for j in range(1, 6))


@pytest.mark.parametrize("summand", [C(2 * k - 1, k) / 4**k, C(0, k), 1 / (2 * k - 1)], ids=str)
def test_an_indefinite_sum_is_right_from_zero_on(summand):
    T = hf.summation(summand, k)
    assert [(T.subs(k, j + 1) - T.subs(k, j)).doit() for j in range(4)] == [summand.subs(k, j) for j in range(4)]


def test_sums_of_sums():
    assert hf.summation("binomial(n,k)*binomial(k,j)", ("j", 0, "k"), ("k", 0, "n")) == 3**n
    assert hf.summation("binomial(n,k)*binomial(k,j)", "k=j..n", "j=0..n") == 3**n
    assert hf.summation("1", ("j", "k", "n"), ("k", 1, "n")) == n * (n + 1) / 2


@pytest.mark.parametrize(
    ("summand", "limits", "cause"),
    [
        ("tan(k)", ("k", 1, "n"), r"not hypergeometric: tan\(k\)"),
        ("k^k", ("k", 1, "n"), "not hypergeometric"),
        ("2^(k^3)", ("k", 1, "n"), "exponent"),
        ("(k^2)!", ("k", 1, "n"), "not linear"),
        ("1/(1 + k!)", ("k", 1, "n"), "in a denominator"),
        ("binomial(n,k)", ("k", 0, "n^2/3"), r"bound n\*\*2/3 is not linear"),
        ("binomial(n,k)", ("k", 0, "2*floor(n/2)"), "not linear"),
        ("k", ("k", 0, "k"), "its own index"),
        ("k", ("k", 0), "limits of a sum"),
        ("1/(k - 3)", ("k", 0, "n"), "pole inside the range, at k = 3"),
        ("1/(k - 3)", ("k", 0, 5), "pole inside the range, at k = 3"),
        ("1/(2k - n)", ("k", 0, "n"), "at k = n/2"),
        ("binomial(n,k)/(n - k + 1)", ("k", 0, "oo"), r"at k = n \+ 1"),
        ("(n - 2k)!", ("k", 0, "n"), "pole inside"),
        ("1/(1 - q^(n-k))", ("k", 0, "n"), "at k = n"),
        ("(-1)^k", ("k", 0, "oo"), "the series diverges"),
    ],
)
def test_refusals_name_the_cause(summand, limits, cause):
    with pytest.raises(hf.InputError, match=cause):
        hf.summation(summand, limits)


def test_no_telescoper_is_no_proof_about_the_sum():
    with pytest.raises(hf.UndecidedError, match="Abramov"):
        hf.summation("1/(n^2+k^2)", ("k", 1, "n"))


@pytest.mark.parametrize("summand", [C(2 * n, k), k * C(n + k, k), 1 / C(n, k)], ids=str)
def test_the_boundary_terms_in_a_proof_are_true(summand):
    """The printed lines are read back, and evaluated by SymPy."""
    lines = [line.strip(" .") for line in str(hf.explain(summand, (k, 0, n))).splitlines()]
    certificate = sp.sympify(next(line for line in lines if line.startswith("R = "))[4:])
    names = {
        "F": sp.Lambda((n, k), summand),
        "G": lambda i, j: (certificate * summand).subs(k, j).subs(n, i) if i == n else sp.nan,
        "S": lambda i: sp.Sum(summand.subs(n, i), (k, 0, i)),
    }
    at = next(i for i, line in enumerate(lines) if line.startswith("= "))
    sides = [sp.sympify(line.lstrip("= "), names).subs(n, 7).doit() for line in lines[at - 1 : at + 2]]
    assert sides[0] == sides[1] == sides[2] != 0


def test_explain_tells_a_sum_without_a_closed_form():
    proof = str(hf.explain("sum(binomial(n,k)^3, k=0..n)"))
    assert "has no closed form" in proof
    assert "(n + 2)^2*S(n + 2)" in proof
