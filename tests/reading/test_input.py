"""Input as it is really typed, and the errors for what is not."""

import fractions
import io

import gmpy2
import pytest
import sympy as sp
from hypothesis import example, given, settings
from hypothesis import strategies as st
from support import n, ratios, sliced, x

import hypframe as hf
from hypframe.reading.text.files import read_text

REFERENCE = hf.Operator.from_recurrence("a(n) - 2*n*(n+1)^2*a(n-1)")


@pytest.mark.parametrize(
    "text",
    [
        "a(n) = 2n(n+1)^2 a(n-1)",
        "a[n] == 2*n*(n + 1)**2*a[n - 1];",
        "a_n = 2n(n+1)² a_{n−1}.",
        "aₙ = 2·n·(n+1)²·aₙ₋₁",
        "# a comment\na(n) = 2.0 n *  (* another *)\n  (n+1)^2 a(n-1)\n",
        "a(n)\n  - 2n(n+1)^2 a(n-1)\n  = 0",
        "\ufeff{a(n) = 0.2e1 (n^3 + 2n^2 + n) a(-1 + n)}\r\n",
        "gamma(n) = 2n(n+1)^2 gamma(n-1)",
        "I(n) = 4*binomial(n+1, 2)*(n+1)*I(n-1)",
    ],
)
def test_typed_forms(text):
    assert hf.Operator.from_recurrence(text) == REFERENCE


@pytest.mark.parametrize("name", ["E", "S", "N", "lambda", "gamma", "θ", "k_1"])
def test_any_name_is_a_parameter(name):
    assert ratios(f"a(n+1) = {name}*a(n)") == [sp.Symbol(name)]


def test_i_is_the_imaginary_unit_unless_declared():
    assert ratios("a(n+1) = I^2*a(n)") == [-1]
    assert ratios("parameters: I\na(n+1) = I^2*a(n)") == [sp.Symbol("I") ** 2]


def test_numbers_are_exact():
    entries = [gmpy2.mpq(1, 10), fractions.Fraction(1, 10), 0.1, "0.1", sp.Float("0.1"), "1e-1"]
    assert hf.Operator([*entries, gmpy2.mpz(3)]).coefficients == [sp.Rational(1, 10)] * 6 + [3]


@pytest.mark.parametrize(
    "matrix",
    [
        "[[x + 1, -1], [0, 1/2]]",
        "M := Matrix([[x + 1, -1], [0, 1/2]]);",
        "{{x + 1, -1},\n {0, 0.5}}",
        '[["x + 1", "-1"], ["0", "1/2"]]',
        "x + 1  -1\n0  1/2\n",
        "x + 1\t-1\t\r\n\r\n0\t1/2\t",
        '"x + 1",-1\n0,1/2',
        "x + 1;-1\n0;1/2",
        "| x + 1 | -1 |\n| 0 | 1/2 |",
        "[x + 1, -1; 0, 1/2]",
        sp.Matrix([[x + 1, -1], [0, sp.Rational(1, 2)]]),
    ],
)
def test_matrix_forms(matrix):
    assert hf.System(matrix).matrix == sp.Matrix([[x + 1, -1], [0, sp.Rational(1, 2)]])
    assert len(hf.hypergeometric_solutions(matrix)) == 1


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be"]
)
def test_file_encodings(encoding):
    assert read_text(io.BytesIO("a(n) −\r\nθ".encode(encoding)), "f") == "a(n) −\nθ"


def test_a_legacy_code_page_is_not_guessed():
    with pytest.raises(hf.InputError, match="line 2: byte 0xb2"):
        read_text(io.BytesIO("a\nn²".encode("cp1252")), "f")


@pytest.mark.parametrize(
    ("text", "cause", "column"),
    [
        ("a(n+1) = a(n)^2", "not linear", 10),
        ("a(n+1) = a(n)*a(n-1)", "not linear", 10),
        ("a(n+1) = exp(a(n))", "not linear", 14),
        ("a(n+1) = a(n)/2n", "ambiguous", 16),
        ("a(n+1) = q^2n*a(n)", "ambiguous", 13),
        ("a(n+1) = k(n+1)*a(n) + k", "ambiguous", 10),
        ("a(n+1) = (a(n)", "never closed", 10),
        ("a(n+1) = a(n) $ 2", "unexpected", 15),
        ("a(n+1) = sin(n)*a(n)", "neither rational", 10),
        ("a(n+1) = a(n)/(n - n)", "division by zero", 16),
        ("a(n+1) = __import__('os').getcwd()", "unexpected", 10),
    ],
)
def test_errors_name_the_cause_and_point_at_it(text, cause, column):
    with pytest.raises(hf.ParseError, match=cause) as caught:
        hf.hypergeometric_solutions(text)
    assert (caught.value.line, caught.value.column) == (1, column)


@pytest.mark.parametrize(
    ("rows", "error", "cause"),
    [
        ([[1, "x"], [2, "2x"]], hf.SingularSystemError, "singular"),
        ([[1, 2], [3]], hf.InputError, "row 2 has 1"),
        ([[1, sp.sin(x)], [0, 1]], hf.InputError, r"row 1, column 2: sin\(x\)"),
        ([[1, 0], ["x +", 1]], hf.ParseError, "row 2, column 1"),
        ([[float("nan")]], hf.InputError, "finite"),
        ([[None]], hf.InputError, "None"),
        ([["u", "v"], [0, 1]], hf.InputError, "which of u, v"),
        ("1;0,5\n0;1", hf.InputError, "decimals with a point"),
        ([], hf.InputError, "empty"),
    ],
)
def test_bad_matrices(rows, error, cause):
    with pytest.raises(error, match=cause):
        hf.System(rows)


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("a(n+1) = n^(10^9)*a(n)", "degree"),
        ("a(n+10^9) = a(n)", "order"),
        ("a(n+1) = " + "(" * 10**4 + "a(n)" + ")" * 10**4, "nesting"),
        ("n*a(n+1) = (n + 10^9)*a(n)", "dispersion"),
        ("(n - 10^9)*a(n+1) = a(n)", "dispersion"),
        ("a(n+1) = 10^10^10*a(n)", "digits"),
        ("a(n+1) = (n + u + v + w)^2000*a(n)", "terms"),
        ("a(n+1) = a(n) + factorial(10^9)", "degree"),
        ("a(n+2) - (n + 2 - 10^8)*a(n+1) + (n + 1)*a(n) = 0", "degree_bound"),
    ],
    ids=lambda value: value[:30],
)
def test_limits_refuse_at_once(text, limit):
    with pytest.raises(hf.LimitError) as caught:
        hf.rsolve(text)
    assert caught.value.limit == limit


def test_limits_are_adjustable():
    text = "n*a(n+1) = (n + 50)*a(n)"
    with hf.limits(dispersion=49), pytest.raises(hf.LimitError, match="is 50"):
        hf.hypergeometric_solutions(text)
    with hf.limits(input_size=10), pytest.raises(hf.LimitError, match="input_size"):
        hf.hypergeometric_solutions(text)
    with pytest.raises(hf.InputError, match="no limit 'speed'"), hf.limits(speed=1):
        pass
    (solution,) = hf.hypergeometric_solutions(text)
    assert solution.as_expr() == sp.binomial(n + 49, 50)


ATOMS = st.one_of(
    st.sampled_from(sp.symbols("x u lambda")),
    st.fractions(max_denominator=9, min_value=-20, max_value=20).map(sp.Rational),
)
EXPRESSIONS = st.recursive(
    ATOMS,
    lambda inner: st.one_of(
        st.builds(sp.Add, inner, inner), st.builds(sp.Mul, inner, inner), st.builds(sp.Pow, inner, st.integers(-2, 3))
    ),
    max_leaves=10,
).filter(lambda expr: not sp.cancel(expr).has(sp.zoo, sp.nan))


@settings(max_examples=150)
@given(EXPRESSIONS, st.sampled_from([str, sp.mathematica_code, sp.maple_code]))
def test_printed_values_read_back(expr, printer):
    text = printer(expr).replace("lambda_", "lambda")
    assert sp.cancel(hf.Operator([text, 1], hf.ShiftField("x")).coefficients[0] - expr) == 0


FRAGMENTS = [
    "a(n)",
    "a(n+1)",
    "a[n-1]",
    "b(n)",
    "a_",
    "a(0)",
    "n",
    "q",
    "0",
    "1",
    "2",
    ".5",
    "I",
    "S",
    "x",
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "+",
    "-",
    "*",
    "/",
    "^",
    "=",
    "==",
    ",",
    ";",
    ".",
    "!",
    "_",
    "#",
    "\n",
    "²",
    "ₙ",
]
FUNCTIONS = ["sqrt", "binomial(", "gamma(", "CRootOf(", "exp(", "q^n", "2^n", " "]


@pytest.mark.parametrize("count", sliced([200, 1500], quick=[200]))
@pytest.mark.filterwarnings("ignore::hypframe.ReadingWarning")
def test_arbitrary_text_gives_an_answer_or_one_of_our_errors(count):
    fragments = st.lists(st.sampled_from(FRAGMENTS + FUNCTIONS), max_size=10).map("".join)

    @settings(max_examples=count)
    @given(st.one_of(st.text(max_size=20), fragments), st.booleans())
    @example("\x00", False)
    def check(text, as_right_side):
        for function in (hf.rsolve, hf.hypergeometric_solutions, hf.Operator):
            try:
                result = function(f"a(n+1) = a(n)*{text}" if as_right_side else text)
            except hf.HypframeError as error:
                result = str(error)
            assert result is not None

    check()


@pytest.mark.parametrize("text", ["a(n+1) = 0,5*a(n)", "a(n+1) = 2\na(n)"])
def test_a_stray_separator_makes_no_second_equation(text):
    with pytest.raises(hf.ParseError, match="more equations than sequences"):
        hf.rsolve(text)


def test_one_expression_is_an_operator_and_never_a_matrix():
    assert sorted(ratios("τ^2 - 3τ + 2")) == [1, 2]
    with pytest.raises(hf.InputError, match="no recurrence"):
        hf.hypergeometric_solutions("x + 1")


@pytest.mark.parametrize(
    "text", ["-x^2 + 3*x*g - 007*g^2*x-1", "(-2*x^2 + x - 1)/(4*x^3 - g)", "-3*x^0 + 12345678901234567890123"]
)
def test_expanded_entries_take_a_short_cut_to_the_same_value(text):
    assert hf.Operator([text, 1]) == hf.Operator([f"0 + ({text})", 1])
    with pytest.raises(hf.ParseError, match="division by zero"):
        hf.Operator(["(x^2 + x + 1)/(x - x)", 1])


def test_a_long_integer_in_text_reaches_sympy():
    assert hf.rsolve("a(n) = a(n-1)", init=["12345678901234567890"]) == 12345678901234567890


def test_a_function_without_its_argument_is_refused_in_an_expanded_entry_too():
    with pytest.raises(hf.ParseError):
        hf.Operator(["x^2 + 3*exp^2 + 1234", "1"])


@pytest.mark.parametrize("text", ["a(n) = 2*a(n/2)", "a(2n) = a(n)", "a(n+1) = n!*a(n)"])
def test_a_scaled_index_or_a_factorial_chooses_its_field(text):
    (solution,) = hf.hypergeometric_solutions(text)
    assert solution.verify()
