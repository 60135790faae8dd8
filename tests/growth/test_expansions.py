"""Expansions against exact terms, and as their readers see them."""

import pickle
import random

import pytest
import sympy as sp

import hypframe as hf

n, x = sp.symbols("n x")
INVOLUTIONS = "a(n) = a(n-1) + (n-1)*a(n-2)"
APERY = "n^3*a(n) = (2n-1)*(17n^2 - 17n + 5)*a(n-1) - (n-1)^3*a(n-2)"
RECESSIVE = APERY, ["zeta(3)", "5*zeta(3) - 6"]


def relative_error(expr, terms, first):
    """Each error is set against the size of its neighbours, so that a small term does not count."""
    terms = [sp.N(term, 60) for term in terms]
    growth = (max(map(abs, terms[6:])) / max(map(abs, terms[:6]))) ** sp.Rational(1, 6)
    errors = [abs(expr.evalf(50, subs={n: first + j}) - terms[j]) / growth**j for j in range(6)]
    return max(errors) / max(abs(terms[j]) / growth**j for j in range(6))


def falls_like_the_order(expr, sequence, order, column=None):
    def error(first):
        terms = [term if column is None else term[column] for term in sequence.terms(12, first)]
        return relative_error(expr, terms, first)

    return (far := error(1600)) < 1e-25 or far < 4 * error(400) / 4**order


@pytest.mark.long
@pytest.mark.parametrize(
    ("problem", "init"),
    [
        (INVOLUTIONS, [1, 1]),
        ("a(n) = 2*a(n-1) - 2*(n-1)*a(n-2)", [1, 2]),  # an angle with sqrt(n)
        ("a(n) = a(n-1) + (n-1)*(n-2)*a(n-3)", [1, 1, 1]),  # cube roots of n
        ("(n-1)*a(n) = (2n-1)*a(n-1) - n*(n^2 - 2n + 2)*a(n-2)", [1, 1]),  # an angle with log(n)
        ("n^2*a(n) = (3n^2 - 3n + 1)*a(n-1) - 3(n-1)^2*a(n-2) + (n-2)(n-1)*a(n-3)", [1, 2, 5]),  # log(n)^2
        ("n*a(n) = a(n-1) + (8n + 3)*a(n-3)", [1, 0, 2]),  # three dominant solutions
        ("n*a(n) = -(n+1)*a(n-1) - n*a(n-2) + (n+2)*a(n-3)", [0, 1, 1]),  # complex roots of a cubic
        ("a(n) = (2 + (-1)^n)*a(n-1) + a(n-2)/n", [1, 1]),
        ("a(n) = n*a(n-2) + 2^n", [1, 1]),
    ],
)
def test_real_sequences(problem, init):
    expr = hf.asymptotics(problem, init, order=3).as_expr()
    assert not expr.has(sp.I)
    assert falls_like_the_order(expr, hf.RecurrenceSequence(problem, init=init), 3)


@pytest.mark.long
@pytest.mark.parametrize("seed", range(5))
def test_seeded_recurrences(seed):
    rng = random.Random(seed)
    order = rng.randint(2, 4)
    right = " + ".join(f"({rng.choice([-3, -1, 2, 5])}*n + {rng.randint(1, 6)})*a(n-{k})" for k in range(1, order + 1))
    sequence = hf.RecurrenceSequence(f"(n+1)*a(n) = {right}", init=[rng.randint(1, 5) for _ in range(order)])
    assert falls_like_the_order(sequence.asymptotics(order=3).as_expr(), sequence, 3)


@pytest.mark.long
def test_a_complex_sequence():
    sequence = hf.RecurrenceSequence("n*a(n) = I*(2n-1)*a(n-1) - (n-1)*a(n-2)", init=[1, 2])
    assert falls_like_the_order(sequence.asymptotics().as_expr(), sequence, 4)


@pytest.mark.long
def test_each_unknown_of_a_system_has_its_own_growth():
    sequence = hf.RecurrenceSequence(
        "a(n+1) = a(n) + n*b(n) + c(n); b(n+1) = a(n); 2*c(n+1) = c(n)", init="a(0)=b(0)=c(0)=1"
    )
    found = hf.asymptotics(sequence, order=2).as_expr()
    assert list(map(str, found)) == ["a(n)", "b(n)", "c(n)"]
    assert all(falls_like_the_order(expr, sequence, 2, j) for j, expr in enumerate(found.values()))


@pytest.mark.long
@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("n!", sp.sqrt(2 * sp.pi * n) * n**n * sp.exp(-n) * (1 + 1 / (12 * n))),
        ("harmonic(n)", sp.log(n) + sp.EulerGamma + 1 / (2 * n)),
        ("Sum(1/binomial(n,k), (k, 0, n))", 2 + 2 / n),
        ("Sum(binomial(n-k,k), (k, 0, floor(n/2)))", (5 + sp.sqrt(5)) / 10 * ((1 + sp.sqrt(5)) / 2) ** n),
        ("Sum(binomial(n,k)^2, (k, 0, n))/4^n + 1/n", (1 - 1 / (8 * n)) / sp.sqrt(sp.pi * n) + 1 / n),
        ("2^n + (-2)^n + 1", 2**n + (-2) ** n),
        ("a(n) = a(n-1) - a(n-2); a(0) = 0; a(1) = 1", 2 * sp.sin(sp.pi * n / 3) / sp.sqrt(3)),
        ("a(n) = (n-1)*(a(n-1) + a(n-2)); a(0) = 1; a(1) = 0", sp.factorial(n) / sp.E),
        ("a(n) = 5*a(n-1) - 6*a(n-2); a(0) = 1; a(1) = 2", 2**n),
        ("a(n) = (n-5)*a(n-1); a(0) = 1", 0),
        ("a(n) = (a(n-1) + a(n-2))/2; a(0) = x; a(1) = 1", (x + 2) / 3),
        ("T(n) = 2*T(n/2) + n; T(1) = 0", n * sp.log(n) / sp.log(2)),
    ],
)
def test_exact_expansions(formula, expected):
    found = hf.asymptotics(formula, order=2)
    assert found.is_certified and not found.as_expr().has(sp.Float)
    assert sp.simplify(found.as_expr() - expected) == 0


def test_a_guess_is_marked_and_stays_out_of_the_formula():
    found = hf.asymptotics(APERY, [1, 5], order=1, digits=8)
    assert repr(found).splitlines()[1] == "  guess, not proved: 0.2200437671... = 2^(1/4)*(4 + 3*sqrt(2))/(8*pi^(3/2))"
    assert str(found.constants[0].value) == "0.22004377" and found.as_expr().has(sp.Float)
    assert not found.as_expr(guesses=True).has(sp.Float)


@pytest.mark.long
def test_no_guess_for_a_constant_without_a_short_formula():
    assert hf.asymptotics("a(n) = a(n-1) + a(n-2)/(n+1)^2", [1, 1]).constants[0].guess is None


@pytest.mark.long
def test_a_zero_on_digits_alone_is_reported():
    found = hf.asymptotics(*RECESSIVE)
    ((term, bound),) = found.unproved_zeros
    assert term == (17 + 12 * sp.sqrt(2)) ** n / n ** sp.Rational(3, 2) and bound < 1e-100
    assert not found.is_certified and "not proved: the constant of" in repr(found)
    value = sp.pi ** sp.Rational(3, 2) * (sp.sqrt(2) - 1) ** 2 / 2 ** sp.Rational(1, 4)
    assert abs(value.n(99) - found.constants[0].center) <= found.constants[0].radius


@pytest.mark.long
def test_parameters_that_do_not_decide_the_dominance():
    found = hf.asymptotics("a(n) = n*a(n-1) + x*(n+2)/n*a(n-2) + 1/n", [1, 1], order=1)
    assert found.as_expr() == sp.Symbol("K0") * sp.factorial(n) and not found.is_certified
    a, m, p = sp.Function("a"), sp.Symbol("m", integer=True), sp.Symbol("p", positive=True)
    found = hf.asymptotics(a(m) - p * a(m - 1) - (m - 1) * a(m - 2), [1, p])
    assert found.index == m and found.leading_term().has(sp.exp(p * sp.sqrt(m) - m / 2))


@pytest.mark.parametrize(
    ("problem", "options", "cause"),
    [
        ("a(n) = q^n*a(n-1) + a(n-2)", {}, r"rational functions of the index, and these hold q\*\*n"),
        ("a(n) = sqrt(n)*a(n-1)", {}, "rational functions of the index"),
        ("a(n) = a(n-1) + 1/log(n+1)", {}, r"do not take 1/log\(.*\) on a right-hand side"),
        ("Sum(n^k/k!, (k, 0, n))", {}, "no recurrence in n is found"),
        ("a(n) = x*a(n-1) + (n-1)*a(n-2)", {}, "dominates depends on x"),
        ("a(n) = a(n-1)", {"order": 0}, "the order must be a positive integer"),
        ("a(n) = a(n-1)", {"digits": 2.5}, "digits must be a positive integer"),
        ("unheard(n)", {}, "unheard"),
        ("x + y", {}, "could be the index"),
    ],
)
def test_refusals_name_their_cause(problem, options, cause):
    with pytest.raises(hf.InputError, match=cause):
        hf.asymptotics(problem, **options)


@pytest.mark.long
@pytest.mark.parametrize("arguments", [RECESSIVE, ("Sum((-1)^k*binomial(n,k)^2*2^k, (k, 0, n))",)])
def test_pickles(arguments):
    found = hf.asymptotics(*arguments)
    stored = pickle.dumps(found)
    loaded = pickle.loads(stored)
    assert (repr(loaded), loaded.as_expr(), loaded._repr_latex_()) == (
        repr(found),
        found.as_expr(),
        found._repr_latex_(),
    )
    assert b"hypframe.growth" not in stored


@pytest.mark.long
def test_the_plot_has_the_terms_over_the_expansion(tmp_path):
    figure = hf.asymptotics(INVOLUTIONS, [1, 1]).plot(20, path=tmp_path / "growth.png")
    (dots, line), (errors,) = (axes.lines for axes in figure.axes)
    assert list(dots.get_xdata()) == list(range(1, 21)) and (tmp_path / "growth.png").stat().st_size
    assert dots.get_ydata()[-1] == pytest.approx(line.get_ydata()[-1], abs=1e-3)
    assert errors.get_ydata()[-1] < errors.get_ydata()[0] - 2


@pytest.mark.long
def test_the_residue_classes_of_a_quotient_of_gammas_share_one_constant():
    def term(k):
        return (
            sp.factorial(6 * k)
            * sp.gamma(k / 3 + 1)
            / (sp.factorial(3 * k) * sp.factorial(2 * k) * sp.gamma(4 * k / 3 + 1))
        )

    a = sp.Function("a")
    ratio = sp.factor(sp.expand_func(sp.gammasimp(term(n + 3) / term(n))))
    init = [sp.expand_func(term(sp.Integer(k))) for k in range(3)]
    found = hf.asymptotics(a(n + 3) - ratio * a(n), init, order=1)
    (constant,) = found.constants
    assert found.is_certified and constant.value == 1 / sp.sqrt(8 * sp.pi)
