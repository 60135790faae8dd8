"""Special values of textbook problems, and the result that holds them."""

import json
import pickle
from fractions import Fraction

import pytest
import sympy as sp
from support import n, same, vanishes, x

import hypframe as hf
from hypframe.cli import main

a, b, c, q, w = sp.symbols("a b c q w")
HYDROGEN = "(n+3)*(n+2)*a(n+2) + 2*a(n+1) = 2*w*a(n)"
HERMITE = "(n+1)*(n+2)*a(n+2) = (2*n - w)*a(n)"
# The forward and the backward coefficient, and the eigenvalue of the polynomial of degree j.
EIGENVALUES = {
    "Charlier": ("a", "n", lambda j: -j),
    "Meixner": ("c*(n+b)", "n", lambda j: j * (c - 1)),
    "Krawtchouk": ("a*(N-n)", "n*(1-a)", lambda j: -j),
    "Hahn": ("(n+a+1)*(n-N)", "n*(n-b-N-1)", lambda j: j * (j + a + b + 1)),
    "q-Hahn": (
        "(1-c*q^n)*(1-a*q^(n+1))",
        "a*q*(1-q^n)*(b-c*q^(n-1))",
        lambda j: (q**-j - 1) * (1 - a * b * q ** (j + 1)),
    ),
    "little q-Jacobi": ("a*(b*q^(n+1)-1)/q^n", "1-q^(-n)", lambda j: (q**-j - 1) * (1 - a * b * q ** (j + 1))),
    "Al-Salam-Carlitz": ("a/q^(2*n+1)", "(1-q^n)*(a-q^n)/q^(2*n)", lambda j: q**-j - 1),
    "base 2": ("3/2^(2*n+1)", "(1-2^n)*(3-2^n)/4^n", lambda j: Fraction(1, 2**j) - 1),
    "algebraic constant": ("sqrt(2)*(n+sqrt(a))", "n", lambda j: j * (sp.sqrt(2) - 1)),
}


@pytest.mark.parametrize("name", EIGENVALUES)
def test_the_eigenvalues_of_orthogonal_polynomials(name):
    forward, backward, eigenvalue = EIGENVALUES[name]
    values = hf.special_values(f"({forward})*(y(n+1) - y(n)) + ({backward})*(y(n-1) - y(n)) = w*y(n)", "w", 2)
    assert [eigenvalue(j) in values for j in range(3)] == [True] * 3
    assert not values.generic
    assert all(solution.verify() for _, solutions in values.items() for solution in solutions)


def test_the_list_grows_with_the_degree():
    for degree in (0, 3):
        levels = [sp.Rational(1, 2 * j**2) for j in range(degree + 1, 0, -1)]
        assert list(hf.special_values(HYDROGEN, "w", degree)) == [0, *levels]


@pytest.mark.parametrize(
    ("problem", "expected"),
    [
        ("(n+1)*a(n+1) = (2*n+1)*w*a(n) - n*a(n-1)", [-1, 1]),  # the exponents meet
        ("(w-3)*a(n+2) + a(n+1) = n*a(n)", [3]),  # the order falls
        ("a(n+2) + a(n+1) = (w^2-2)*n*a(n)", ["sqrt(2)", "-sqrt(2)"]),
        ("a(n+2) = ((w-a)*n + 1)*a(n)", [a]),  # a slope that was no integer
        ("[[0, 1], [(w-1)*x + 1, 1]]", [1]),
        ("[[0, 1], [(w-1)*x, 1]]", [1]),  # the matrix is singular
        ("a(n+1) = b(n); b(n+1) = (w-1)*n*a(n) + b(n)", [1]),
        ("a(n+1) = b(n); (w-5)*b(n+1) = n*a(n) + b(n)", [5]),  # an equation becomes a constraint
        ("a(n+2) = w*a(n+1) - a(n)", []),
    ],
)
def test_values_at_which_the_problem_changes_its_shape(problem, expected):
    assert same(hf.special_values(problem, "w", 1), expected)


def test_a_value_that_leaves_a_sequence_free_is_undefined():
    assert hf.special_values("a(n+1) = b(n); (w-5)*(b(n+1) - n*a(n)) = 0", "w").undefined == [5]


def test_only_solutions_beyond_the_generic_ones_count():
    charlier = hf.Operator("2*S^2 - (3 + x - w)*S + x + 1")
    values = hf.special_values(charlier * hf.Operator("S - 1"), "w", 2)
    assert len(values.generic) == 1
    assert {0, 1} <= set(values)
    assert all(len(solutions) > 1 for _, solutions in values.items())
    assert "a generic w has 1 hypergeometric solution" in repr(values)


def test_each_conjugate_has_its_own_solutions():
    values = hf.special_values("w*y(n+1) - (n + 1 - w^3 + w)*y(n) + n*y(n-1) = 0", "w", 1)
    assert sum(value.has(sp.CRootOf) for value in values) >= 3
    for value, (solution, *_) in values.items():
        step = solution.ratio * solution.vector[0].subs(n, n + 1) / solution.vector[0]
        assert vanishes(value * step - (n + 1 - value**3 + value) + n / step.subs(n, n - 1))
    assert "= 0: 1 solution at each root" in repr(values)


def test_a_series_that_ends():
    hermite = hf.special_values(HERMITE, "w", 4)
    assert not hermite
    assert list(hermite.terminating) == [0, 2, 4, 6, 8]
    assert hermite.terminating[8] == [[1, 0, -4, 0, sp.Rational(4, 3)]]
    heun = "t*(n+1)*(n+c)*a(n+1) - (n*((n-1+c)*(1+t) + t*d + b-c-d) + w)*a(n) + (n-2)*(n-1+b)*a(n-1) = 0"
    ending = hf.special_values(heun, "w", 3).terminating
    assert len(ending) == 2
    assert all(vanishes(terms[1] - value / (sp.Symbol("t") * c)) for value, (terms,) in ending.items())
    coupled = hf.special_values("(n+1)*a(n+1) = b(n); (n+1)*b(n+1) = (2*n - w)*a(n)", "w", 2)
    assert coupled.terminating[4] == [[sp.Matrix([1, 0]), sp.Matrix([0, -4]), sp.Matrix([-2, 0])]]
    assert list(hf.special_values("(1 - q^(n+1))*a(n+1) = (1 - w*q^n)*a(n)", "w", 1).terminating) == [1, 1 / q]


def test_the_result():
    energy, y = sp.Symbol("E", positive=True), sp.Function("y")
    values = hf.special_values(2 * y(x + 1) - (2 + x - 1 / energy) * y(x) + x * y(x - 1), energy, 2)
    assert (values.parameter, values.degree, values.undefined) == (energy, 2, [0])
    assert all(half in values for half in ("1/2", 0.5, Fraction(1, 2), sp.Rational(1, 2)))
    assert 7 not in values
    assert values.solutions(1)[0].as_expr() == x - 2
    with pytest.raises(hf.InputError, match="7 is not among"):
        values.solutions(7)
    assert repr(values).startswith("5 special values of E, complete up to degree 2:\n  E = -1: ")
    assert repr(values).endswith("undefined for E = 0")
    assert r"E = 1 & \operatorname{hyp}\left(1\right)\left(x - 2\right)" in values._repr_latex_()
    for result in (values, hf.special_values(HERMITE.replace("w", "w^2"), "w", 1)):
        stored = pickle.loads(pickle.dumps(result))
        assert (repr(stored), stored.terminating) == (repr(result), result.terminating)


@pytest.mark.parametrize(
    ("problem", "parameter", "error", "message"),
    [
        (HYDROGEN, "v", hf.InputError, "its parameters are w"),
        (HYDROGEN, "n", hf.InputError, "not a parameter"),
        (HYDROGEN, ["w"], hf.InputError, "one name"),
        (HYDROGEN + " + 1", "w", hf.InputError, "not homogeneous"),
        ("a(n+2) = (w + 2^w)*a(n+1) + n*a(n)", "w", hf.UndecidedError, "rational in w"),
        ("a(n+2) = sqrt(w)*a(n+1) + n*a(n)", "w", hf.UndecidedError, "root of an expression"),
        ("a(n+2) = w^n*a(n+1) + a(n)", "w", hf.UndecidedError, "part of the base"),
        ("a(n+2) = w*2^n*a(n+1) + n*a(n)", "w", hf.UndecidedError, "in one variable"),
    ],
)
def test_refusals(problem, parameter, error, message):
    with pytest.raises(error, match=message):
        hf.special_values(problem, parameter)


@pytest.mark.long
def test_the_command(capsys):
    assert main(["special-values", HYDROGEN, "w", "--degree", "1", "--json"]) == 0
    document = json.loads(capsys.readouterr().out)["special_values"]
    assert [entry["value"] for entry in document["values"]] == ["0", "1/8", "1/2"]
    assert document["values"][-1]["solutions"] == [{"ratio": "-1/(n + 1)", "vector": ["1"]}]
    assert main(["special-values", HERMITE, "w", "--full"]) == 0
    assert "  w = 4: [1, 0, -2]\n" in capsys.readouterr().out
