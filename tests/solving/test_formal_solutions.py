"""Formal solutions, against known expansions, planted exponents, and substitution in floating point."""

import contextlib
import dataclasses
import pickle
import random
from collections import Counter

import mpmath
import pytest
import sympy as sp
from support import FIELDS, n, sliced, x

import hypframe as hf
from hypframe.fields.shift.formal.frobenius import Frobenius

INVOLUTIONS = "a(n) = a(n-1) + (n-1)*a(n-2)"
APERY = "(n+1)^3*a(n+1) = (34n^3 + 51n^2 + 27n + 5)*a(n) - n^3*a(n-1)"
HARMONIC = "(n+2)*a(n+2) - (2n+3)*a(n+1) + (n+1)*a(n) = 0"
R = sp.Rational

# Operators with each kind of formal solution, as their coefficients from a_0 up.
BLOCKS = {
    "plain": ["-(2*x + 1)", "x + 3"],
    "factorial": ["-x^2 - 1", "1"],
    "small": ["-3", "x + 2"],
    "conjugate": ["-1", "-1 - 1/x", "1"],
    "conjugate indices": ["x^2 - x - 2", "x - 2*x^2", "x^2"],
    "logarithm": ["x + 1", "-2*x - 3", "x + 2"],
    "late logarithm": ["x^2 + 2*x", "-2*x^2 - 2*x + 1/x", "x^2"],
    "square root": ["-x - 1", "-1", "1"],
    "subexponential": ["x + 1", "-2*x - 4", "x + 2"],
    "oscillating": ["x", "1 - 2*x", "x"],
    "cube root": ["-x", "1", "0", "1"],
    "two thirds": ["-x - 2", "3*x", "-3*x", "x"],
    "cubic": ["-1", "-1", "0", "1"],
    "squared logarithm": ["-(x+1)^2", "3*x^2 + 9*x + 7", "-3*x^2 - 12*x - 12", "(x+2)*(x+3) - 0"],
    "fifth root": ["-x^2", "0", "1", "0", "0", "1"],
    "nested roots": ["x^2 + 1", "x", "-2*x", "0", "1"],
    "nested subexponential": ["x^2 - 1", "-4*x^2 + 4*x", "6*x^2 - 2*x", "-4*x^2", "x^2"],
}


def operator(coefficients):
    return hf.Operator(" + ".join(f"({a})*S^{k}" for k, a in enumerate(coefficients)), hf.ShiftField("x"))


def numbers(expr):
    """The expression as a function of x, in mpmath."""
    expr = expr.xreplace({root: root.eval_approx(130) for root in expr.atoms(sp.CRootOf)})
    function = sp.lambdify(x, expr, "mpmath")
    return lambda point: function(mpmath.mpf(point))


def assert_basis(matrix, basis, order, step=1):
    """Each row's residual is small beside that row's own terms, and the determinant is not zero."""
    assert len(basis) == matrix.rows
    columns, matrix = [numbers(member.as_expr()) for member in basis], numbers(matrix)
    with mpmath.workdps(120):
        far = mpmath.mpf(10) ** 15 * step
        for column in columns:
            here, there, rows = column(far), column(far + step), matrix(far).tolist()
            for row, value in zip(rows, there, strict=True):
                terms = [value, *(-a * y for a, y in zip(row, here, strict=True))]
                assert abs(sum(terms)) <= max(map(abs, terms)) * mpmath.mpf(10) ** (9 - 15 * order)
        values = [column(37 * step) for column in columns]
        assert abs(mpmath.det([[v / max(map(abs, own)) for v in own] for own in values])) > 1e-90


def companion(coefficients):
    *lower, lead = map(sp.sympify, coefficients)
    return sp.eye(len(lower))[1:, :].col_join(sp.Matrix([[-a / lead for a in lower]]))


def planted(seed, dimension):
    """Some blocks, coupled from above, behind a unimodular change of unknowns."""
    generator, names, size = random.Random(seed), [], 0
    while size < dimension:
        names.append(generator.choice([name for name, own in BLOCKS.items() if len(own) - 1 <= dimension - size]))
        size += len(BLOCKS[names[-1]]) - 1
    matrix = sp.diag(*(companion(BLOCKS[name]) for name in names))
    if names[1:] and generator.random() < 0.5:
        matrix[0, size - 1] = generator.choice([1, x, 1 / x])
    for _ in range(generator.randint(1, 2 * size)):
        i, j = generator.sample(range(size), 2)
        multiple = generator.choice([1, -1, 2]) * x ** generator.choice([0, 0, 1, 1, 2])
        matrix[i, :] += multiple.subs(x, x + 1) * matrix[j, :]
        matrix[:, j] -= multiple * matrix[:, i]
    return names, matrix.applyfunc(sp.cancel)


def exponential_parts(basis):
    def rounded(value):
        value = complex(value.xreplace({root: root.eval_approx(20) for root in value.atoms(sp.CRootOf)}))
        return round(value.real, 8) + 0, round(value.imag, 8) + 0

    return Counter((own.slope, rounded(own.constant), rounded(own.exponential.subs(x, 7))) for own in basis)


def test_catalan_numbers_and_stirlings_series():
    (catalan,) = hf.formal_solutions("(n+2)*a(n+1) = (4n+2)*a(n)")
    assert catalan.series == 1 - R(9, 8) / n + R(145, 128) / n**2 - R(1155, 1024) / n**3
    assert (catalan.slope, catalan.constant, catalan.exponential, catalan.index) == (0, 4, 0, R(-3, 2))
    (factorial,) = hf.formal_solutions("a(n+1) = (n+1)*a(n)")
    assert factorial.as_expr() == n * sp.gamma(n)


def test_harmonic_numbers_have_the_bernoulli_numbers():
    one, harmonic = hf.formal_solutions(HARMONIC, 21)
    assert one.as_expr() == 1
    assert harmonic.as_expr() == sp.log(n) + 1 / (2 * n) - sum(sp.bernoulli(k) / (k * n**k) for k in range(2, 21))


def test_involutions_follow_their_ramified_solution():
    dominant, alternating = hf.formal_solutions(INVOLUTIONS, 6)
    assert (dominant.ramification, dominant.slope, dominant.exponential) == (2, R(1, 2), sp.sqrt(n))
    assert (alternating.constant, alternating.exponential) == (-1, -sp.sqrt(n))
    terms = [1, 1]
    for m in range(2, 401):
        terms.append(terms[-1] + (m - 1) * terms[-2])
    constant = (2 * sp.pi * sp.E) ** R(-1, 4) / sp.sqrt(2)
    assert abs((constant * dominant.as_expr().subs(n, sp.Float(400, 40)) / terms[400]).n(30) - 1) < 1e-15


@pytest.mark.long
def test_many_terms_give_aperys_constant_factor():
    growing = max(hf.formal_solutions(APERY, 60), key=lambda own: own.constant)
    term = sum((sp.binomial(500, k) * sp.binomial(500 + k, k)) ** 2 for k in range(501))
    constant = (1 + sp.sqrt(2)) ** 2 / (2 ** R(9, 4) * sp.pi ** R(3, 2))
    assert abs((constant * growing.as_expr().subs(n, 500) / term).n(130) - 1) < 1e-100


@pytest.mark.parametrize("name", sliced(BLOCKS, quick=["late logarithm", "subexponential"]))
def test_an_operator_and_its_companion_system_agree(name):
    matrix = companion(BLOCKS[name])
    of_system, of_operator = hf.formal_solutions(matrix, 3), hf.formal_solutions(operator(BLOCKS[name]), 3)
    assert_basis(matrix, of_system, 3)
    assert exponential_parts(of_system) == exponential_parts(of_operator)
    coefficients = numbers(sp.Matrix(BLOCKS[name]))
    with mpmath.workdps(120):
        for y in (numbers(member.as_expr()) for member in of_operator):
            terms = [a * y(10**15 + k) for k, a in enumerate(coefficients(10**15))]
            assert abs(sum(terms)) <= max(map(abs, terms)) * 1e-50


@pytest.mark.parametrize("seed", sliced(range(24), quick=[0]))
def test_planted_systems(seed):
    names, matrix = planted(seed, 3 + seed % 4)
    basis = hf.formal_solutions(matrix, 3)
    assert_basis(matrix, basis, 3)
    expected = [member for name in names for member in hf.formal_solutions(operator(BLOCKS[name]), 1)]
    assert exponential_parts(basis) == exponential_parts(expected)


def test_each_entry_has_its_own_order_and_zero_is_exact():
    # The solutions are 2^x·(1, 1/(x^30 + x^29)) and 3^x·(0, 1).
    small = 1 / (x**30 + x**29)
    matrix = sp.Matrix([[2, 0], [2 * small.subs(x, x + 1) - 3 * small, 3]])
    series = {member.constant: list(member.series) for member in hf.formal_solutions(matrix, 2)}
    assert series == {2: [1, x**-30 - x**-31], 3: [0, 1]}


def test_columns_that_start_alike_get_more_terms():
    change = sp.Matrix([[1, x**6], [1, x**6 + 1]])
    matrix = (change.subs(x, x + 1) * sp.diag(2, 3) * change.inv()).applyfunc(sp.cancel)
    series = {member.constant: list(member.series) for member in hf.formal_solutions(matrix, 2)}
    assert series == {2: [1, 1], 3: [1, 1 + x**-6]}


def test_coupled_equations_give_the_unknowns_that_they_name():
    basis = hf.formal_solutions("a(n+2) = a(n+1) + b(n); b(n) = (n+1)*a(n)", 2)
    scalar = hf.formal_solutions(INVOLUTIONS, 2)
    assert len(basis) == 2
    for member in basis:
        (same,) = (own for own in scalar if own.constant == member.constant)
        assert member.index == same.index + 1
        assert sp.expand(member.series[0] * n) == same.series


def test_parameters():
    z, a = sp.symbols("z a")
    laguerre = hf.formal_solutions("(n+1)*y(n+1) = (2n+1+a-z)*y(n) - (n+a)*y(n-1)", 1)
    assert {(own.exponential**2, own.index) for own in laguerre} == {(-4 * z * n, a / 2 - R(1, 4))}
    matrix = sp.Matrix([[z, 1 / x], [a, 1]])
    values = {a: R(2, 7), z: 5}
    columns = [own.as_expr().subs(values) for own in hf.formal_solutions(matrix, 3)]
    for own in hf.formal_solutions(matrix.subs(values), 3):
        assert any((own.as_expr() - column).applyfunc(sp.simplify).is_zero_matrix for column in columns)


@pytest.mark.long
def test_algebraic_coefficients_and_another_step():
    matrix = sp.Matrix([[0, 1], [sp.sqrt(2) * x, sp.I]])
    assert_basis(matrix, hf.formal_solutions(matrix, 2), 2)
    for step in (2, -0.5):
        matrix, field = sp.Matrix([[0, 1, 0], [x + 1, 1, 1], [0, 0, 2 + 1 / x]]), hf.ShiftField("x", step=R(step))
        assert_basis(matrix, hf.formal_solutions(matrix, 2, field=field), 2, step)


def test_roots_are_radicals_or_numbered():
    assert {own.constant for own in hf.formal_solutions("a(n+3) = 2*a(n)", 1)} == {sp.root(2, 3, k) for k in range(3)}
    constants = [own.constant for own in hf.formal_solutions("a(n+3) = a(n+1) + a(n)", 1)]
    assert pickle.loads(pickle.dumps(constants)) == constants == sp.Poly(x**3 - x - 1).all_roots()
    for constant in constants:
        value = constant.evalf(200)
        assert abs((value**3 - value - 1).expand()) < 1e-198
        assert abs(value - sp.CRootOf(*constant.args).evalf(3)) < 0.01


def test_an_expansion_may_give_its_own_formal_solutions_or_none():
    class Doubling(hf.fields.ShiftExpansion):
        def formal_solutions(self, problem, order, readout=None):
            return super().formal_solutions(problem, 2 * order, readout)

    assert hf.formal_solutions(HARMONIC, 1, expansion=Doubling)[1].series == sp.log(n) + 1 / (2 * n)
    methods = ("exponents", "fit", "constraints", "generalized_exponents", "exterior")
    bare = type("Bare", (), {name: getattr(hf.fields.ShiftExpansion(), name) for name in methods})()
    assert len(hf.hypergeometric_solutions(HARMONIC, expansion=bare)) == 1
    with pytest.raises(hf.FieldError, match="Bare has none"):
        hf.formal_solutions(HARMONIC, expansion=bare)


@pytest.mark.long
@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (list, None),
        (lambda basis: basis[1:], "in the dimension"),
        (lambda basis: [dataclasses.replace(own, index=own.index + 1) for own in basis], "is no solution"),
    ],
)
def test_the_conformance_kit_checks_own_formal_solutions(change, fault):
    class Changed(hf.fields.ShiftExpansion):
        def formal_solutions(self, problem, order, readout=None):
            return change(super().formal_solutions(problem, order, readout))

    with pytest.raises(hf.ConformanceError, match=fault) if fault else contextlib.nullcontext():
        assert hf.testing.check_expansion(Changed(), hf.ShiftField(), rounds=1, budget=None).left_out == {}


@pytest.mark.parametrize("problem", ["a(n+1) = a(n) + 1", "a(n+1) = 2*a(n); a(0) = 1"])
def test_a_single_sequence_is_refused(problem):
    with pytest.raises(hf.InputError, match="ask for its asymptotics"):
        hf.formal_solutions(problem)


def test_text_latex_and_pickles():
    basis = hf.formal_solutions("[[1, 1/x], [0, 1]]", 2) + hf.formal_solutions(INVOLUTIONS, 1)
    assert list(map(repr, basis)) == [
        "[1 + ..., 0]",
        "[log(x) - 1/(2*x) + ..., 1 + ...]",
        "sqrt(gamma(n))*exp(sqrt(n))*n^(1/4)*(1 + 7/(24*sqrt(n)) + ...)",
        "sqrt(gamma(n))*(-1)^n*exp(-sqrt(n))*n^(1/4)*(1 - 7/(24*sqrt(n)) + ...)",
    ]
    assert basis[2]._repr_latex_().endswith(r"\left(1 + \frac{7}{24 \sqrt{n}} + \cdots\right)$")
    assert [own.as_expr() for own in pickle.loads(pickle.dumps(basis))] == [own.as_expr() for own in basis]


def test_ramified_exponents():
    assert hf.generalized_exponents(INVOLUTIONS) == []
    exponents = pickle.loads(pickle.dumps(hf.generalized_exponents(INVOLUTIONS, ramified=True)))
    assert [(e.s, e.c, e.d, e.ramification) for e in exponents] == [(-0.5, 1, R(3, 8), 2), (-0.5, -1, R(3, 8), 2)]
    assert exponents[1].as_expr() == -sp.sqrt(n) * (1 - 1 / (2 * sp.sqrt(n)) + R(3, 8) / n)
    block = companion(BLOCKS["cube root"])
    system = sp.diag(block, block, 2)
    assert sorted(e.multiplicity for e in hf.generalized_exponents(system, ramified=True)) == [1, 2, 2, 2]
    assert sorted(e.multiplicity for e in hf.generalized_exponents(system, False, ramified=True)) == [1, 2]


@pytest.mark.parametrize("step", [2, -3])
def test_ramified_exponents_of_another_step(step):
    equation = hf.Operator("S^2 - S - x", hf.ShiftField("x", step=step))
    ratios = [e.as_expr() for e in hf.generalized_exponents(equation, ramified=True)]
    assert len(set(ratios)) == 2
    for ratio in ratios:  # λ·τ(λ) - λ - x vanishes up to the constant term
        assert abs((ratio * ratio.subs(x, x + step) - ratio - x).subs(x, step * 10**12).n(30)) < 1e-5


@pytest.mark.parametrize("name", ["q", "2,3", "mixed", "parabolic", "harmonic"])
def test_other_fields_are_refused(name):
    with pytest.raises(hf.FieldError, match="formal solutions need the shift"):
        hf.formal_solutions([["x"]], field=FIELDS[name])


@pytest.mark.parametrize("order", [0, -1, 2.5, "3"])
def test_the_order_is_a_positive_integer(order):
    with pytest.raises(hf.InputError, match="the order must be a positive integer"):
        hf.formal_solutions(INVOLUTIONS, order)


@pytest.mark.parametrize("problem", [APERY, "[[0, 1], [x, 1]]"])
def test_a_wrong_term_is_caught(problem, monkeypatch):
    term = Frobenius._term
    monkeypatch.setattr(Frobenius, "_term", lambda *given: {p: 2 * c for p, c in term(*given).items()})
    with pytest.raises(hf.VerificationError, match="check by substitution"):
        hf.formal_solutions(problem)
