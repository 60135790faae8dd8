"""Guessing: the least order, what confirms it, what is excluded, and the forms in which terms come."""

import pickle
import random
from fractions import Fraction
from math import comb, factorial, isqrt

import pytest
import sympy as sp

import hypframe as hf
from hypframe import Operator
from hypframe.algebra.modular.reductions import word_primes

CATALAN = [comb(2 * n, n) // (n + 1) for n in range(12)]
CATALAN_OPERATOR = Operator("(n+2)*S - 4n - 2")
APERY = Operator("(n+2)^3*S^2 - (2n+3)*(17n^2+51n+39)*S + (n+1)^3")
q, x, a = sp.symbols("q x a")


def apery(count):
    return [sum((comb(n, k) * comb(n + k, k)) ** 2 for k in range(n + 1)) for n in range(count)]


def test_it_is_marked_as_a_guess_and_reads_back():
    found = pickle.loads(pickle.dumps(hf.guess(CATALAN)))
    assert found == CATALAN_OPERATOR == Operator(str(found))
    assert (found.confirmed, found.initial_values) == (8, {0: 1})
    assert all("a guess, confirmed by 8 spare terms" in shown for shown in (str(found), found._repr_latex_()))
    assert hf.rsolve(found, init=found.initial_values).subs("n", 20) == comb(40, 20) // 21
    assert type(found * found) is Operator


@pytest.mark.parametrize("seed", range(6))
def test_planted_recurrences(seed):
    rng = random.Random(seed)
    order, degree, start = rng.randint(1, 4), rng.randint(0, 5), rng.randint(0, 3)
    rows = [[rng.randint(1, 10 ** rng.randint(1, 30)) for _ in range(degree + 1)] for _ in range(order + 1)]
    terms = [Fraction(rng.randint(1, 9)) for _ in range(order)]
    for n in range(start, start + (order + 1) * (degree + 1) + 4):
        *lower, lead = (sum(c * n**e for e, c in enumerate(row)) for row in rows)
        terms.append(-sum(c * term for c, term in zip(lower, terms[-order:], strict=True)) / lead)
    planted = Operator([sum(c * sp.Symbol("n") ** e for e, c in enumerate(row)) for row in rows], hf.ShiftField("n"))
    assert hf.guess(terms, start) == planted.primitive()


def test_order_is_traded_against_degree():
    """The operator has more coefficients than there are terms."""
    expected = APERY.symmetric_power(4)
    found = hf.guess([term**4 for term in apery(250)])
    assert found == expected
    assert 6 * (sp.degree(expected.coefficients[0]) + 1) > 250


def test_a_lower_order_of_high_degree_is_not_hidden_by_an_early_multiple():
    terms = [sum(comb(40, k) * comb(j, k) * 2**k for k in range(41)) for j in range(100)]
    assert hf.guess(terms[:30]).order == 2
    lower, lead = hf.guess(terms).coefficients
    assert -(lower / lead).subs("n", 98) * terms[98] == terms[99]


@pytest.mark.parametrize(
    ("terms", "order"),
    [
        ([n % 10 for n in range(100)], 10),
        ([n % 23 for n in range(60)], 23),
        ([n // 9 for n in range(60)], 9),
        ([100 - 5 * n for n in range(30)], 1),
        ([(n - 12) * factorial(n) for n in range(20)], 1),
    ],
)
def test_long_periods_and_late_zeros(terms, order):
    assert hf.guess(terms).order == order


def test_a_polynomial_needs_only_its_own_coefficients():
    squares = hf.guess([1, 4, 9, 16, 25, 36, 49])
    assert (squares, squares.confirmed) == (Operator("(n+1)^2*S - (n+2)^2"), 4)
    for terms, start in ([[comb(n, 3) for n in range(8)], 0], [[a * n**2 - n for n in range(-3, 4)], -3]):
        found = hf.guess(terms, start)
        assert hf.RecurrenceSequence(found, init=found.initial_values).terms(7)[6].expand() == terms[6]
    assert hf.guess([4**n - 2**n + 1 for n in range(7)], field=hf.QShiftField("x", 2)).confirmed == 4
    with pytest.raises(hf.NoGuessError, match="polynomial of degree 2 fits with 3 to spare"):
        hf.guess([1, 4, 9, 16, 25, 36])
    with pytest.raises(hf.NoGuessError):
        hf.guess([1, 4, 9, 16, 25, 36, 49 + next(word_primes())])


def test_a_first_term_is_not_taken_for_a_heading():
    assert hf.guess("\n".join(f"{2**j}*x" if j else "x" for j in range(7))).initial_values == {0: x}
    with pytest.warns(hf.ReadingWarning, match="heading"):
        assert hf.guess("y\n1\n2\n4\n8\n16\n32").initial_values == {0: 1}


def test_early_exceptions_are_told():
    found = hf.guess([1, *(2**j for j in range(12))])
    assert (found, found.exceptions, found.initial_values) == (Operator("n*S - 2n"), [0], {0: 1, 1: 1})
    assert "exception at 0" in repr(found)


def test_the_q_case_and_parameters():
    terms = [sp.S.One, sp.S.One]
    for n in range(12):
        terms.append(sp.expand(terms[-1] + q ** (n + 1) * terms[-2]))
    assert hf.guess(terms) == Operator("S^2 - S - q*x", hf.QShiftField("x", "q"))
    field = hf.QShiftField("y", "1/2")
    assert hf.guess([t.subs(q, sp.S.Half) for t in terms], field=field) == Operator("2*S^2 - 2*S - y", field)
    gegenbauer = [sp.expand(sp.gegenbauer(n, a, x)) for n in range(12)]
    assert hf.guess(gegenbauer) == Operator("(n+2)*S^2 - 2*x*(n+a+1)*S + n + 2*a", hf.ShiftField("n"))
    assert hf.guess([sp.sqrt(2) ** n * factorial(n) for n in range(9)]) == Operator("S - sqrt(2)*(n+1)")


def test_an_unlucky_prime_neither_invents_nor_hides_a_recurrence():
    prime = next(word_primes())
    with pytest.raises(hf.NoGuessError):
        hf.guess([2**n + prime * sp.prime(n + 1) for n in range(14)])
    with pytest.raises(hf.NoGuessError):
        hf.guess([2**n + prime * (n == 30) for n in range(50)])
    assert hf.guess([2**n + prime * 3**n for n in range(14)]) == Operator("S^2 - 5S + 6", hf.ShiftField("n"))
    assert hf.guess([Fraction(c, prime**n) for n, c in enumerate(CATALAN)]) == Operator(f"{prime}*(n+2)*S - 4n - 2")


def test_failures_say_what_is_excluded():
    with pytest.raises(hf.NoGuessError, match="order 1 with degree 11; order 2 with degree 6") as raised:
        hf.guess(list(sp.primerange(100)))
    assert pickle.loads(pickle.dumps(raised.value)).excluded[10] == 0
    with pytest.raises(hf.NoGuessError, match="fits with 3 to spare"):
        hf.guess([1, 2, 4, 8, 16])
    with pytest.raises(hf.NoGuessError, match="zeros, which confirm nothing"):
        hf.guess([1] + [0] * 20)
    assert hf.guess([1, 2, 4, 8, 16], spare=3).order == 1
    with pytest.raises(hf.NoGuessError) as raised:
        hf.guess(apery(40), max_order=1)
    assert raised.value.excluded == {1: 18}
    with pytest.raises(hf.NoGuessError, match="among the terms 48 to 52; one of those may be wrong"):
        hf.guess([term + (n == 50) for n, term in enumerate(apery(70))])


@pytest.mark.parametrize("period", [2, 3, 7])
def test_zeros_and_repetitions_confirm_nothing(period):
    rng = random.Random(period)
    for terms in ([rng.randint(1, 99) * (n % period == 0) for n in range(70)], [isqrt(period * n) for n in range(70)]):
        with pytest.raises(hf.NoGuessError):
            hf.guess(terms)


LISTED = ", ".join(map(str, CATALAN))
B_FILE = "# A000108\n\n" + "".join(f"{n} {c}\n" for n, c in enumerate(CATALAN))


@pytest.mark.parametrize(
    "terms",
    [
        *(f"{before}{LISTED}{after}" for before, after in ["[]", "{}", ("", ", ..."), ("", "."), ("%S A000108 ", "")]),
        *(LISTED.replace(", ", separator) for separator in (",", " ", "\n", ";", "\t", ",\n")),
        f"A000108 ,{LISTED.replace(' ', '')},",
        f"[{LISTED.replace(',', '')} ...]",
        "".join(f"{n};{c};\n" for n, c in enumerate(CATALAN)),
        B_FILE,
        "n,a(n)\n" + "".join(f'{n},"{c}"\n' for n, c in enumerate(CATALAN)),
        "Catalan numbers,\nTable 1,\n,\nn,a(n)\n" + "".join(f"{n},{c}\n" for n, c in enumerate(CATALAN)),
        *(
            f"{heading}\n" + LISTED.replace(", ", "\n")
            for heading in ("terms", "a(n)", "a_n", "My data\nvalue", "2024 data\nterm")
        ),
        "| n | a(n) |\n|---|---|\n" + "".join(f"| {n} | {c} |\n" for n, c in enumerate(CATALAN)),
        "".join(f"{n:.18e} {c:.18e}\n" for n, c in enumerate(CATALAN)),
        *(f"term\n{unit}\n" + LISTED.replace(", ", "\n") for unit in ("-", "[count]")),
        "term,\n" + LISTED.replace(", ", ",\n"),
        f"The Catalan numbers\n{LISTED}",
        *(
            top + "".join(f"{n},{c}\n" for n, c in enumerate(CATALAN))
            for top in (",0\n", "sep=,\nn,term\n", "n,4^n*c(n)\n", "(Catalan numbers)\nn,term\n")
        ),
        f"n, {', '.join(map(str, range(len(CATALAN))))}\na(n), {LISTED}",
        f"n: {', '.join(map(str, range(len(CATALAN))))}\nterm: {LISTED}",
        dict(enumerate(CATALAN)),
        map(str, CATALAN),
        [sp.Integer(c) for c in CATALAN],
    ],
)
def test_forms_of_input(terms):
    assert hf.guess(terms) == CATALAN_OPERATOR


def test_a_formula_above_a_column_of_numbers_is_its_name():
    with pytest.warns(hf.ReadingWarning, match="heading"):
        assert hf.guess("C(2n)/(n+1)\n" + LISTED.replace(", ", "\n")) == CATALAN_OPERATOR


def test_a_b_file_gives_the_first_index(tmp_path):
    (path := tmp_path / "b000108.txt").write_text("".join(f"{n + 1} {c}\r\n" for n, c in enumerate(CATALAN)), "utf-16")
    assert hf.guess(path) == hf.guess(CATALAN, 1) == Operator("(n+1)*S - 4n + 2")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([B_FILE.replace("5 42\n", "")], "line 8 has the index 6, where 5 must follow"),
        ([B_FILE.replace("5 42\n", "42\n")], "line 8 is no index with a term"),
        ([B_FILE, 1], "start at the index 0"),
        ([LISTED.replace("1430", "1,430")], "comma inside a number"),
        (['"1","10","100","1,000"'], "comma inside a number"),
        (["1; 1,5; 2; 2,5"], "comma inside a number"),
        ([LISTED.replace("1430", "1 430")], "term 9 of the list"),
        ([LISTED.replace(", ", "\n").replace("1430", "1 430")], "term 9 of the list"),
        ([f"[{LISTED}"], "never closed"),
        (["term\nNaN\n1\n2\n4\n8"], "missing value"),
        (['term\n""\n1\n2\n4\n8'], "line 2 is an empty cell"),
        (["term\nabout 1\n2\n4\n8\n16"], "stands before the terms"),
        (["term,n\n1,0\n1,1\n2,2\n5,3"], "second column"),
        (["1.2345E+09\n1\n2"], "looks rounded"),
        (["1\n2\n-\n8\n16"], "missing value"),
        (["1\n2\n4\n#####\n16"], "too narrow"),
        (["n,term"], "there are no terms"),
        (["Catalan numbers\nn;a(n)\n"], "there are no terms"),
        (["1\n2\n#REF!\n8\n16"], "spreadsheet"),
        ([B_FILE + "#N/A 5"], "spreadsheet"),
        (["1, 2, 4, 8, 16, 32, #DIV/0!, 5"], "spreadsheet"),
        *(([f"1\n2\n4\n{cell}\n16"], "spreadsheet") for cell in ("#BLOCKED!", "#ЗНАЧ!", "#N/B", "#DEEL/0!", "#n/a")),
        (["term\n#####\n2\n4\n8"], "too narrow"),
        (["n,0,1,2,3\nterm,1,2,,8"], "no gap"),
        (["1, 2, NaN, 8"], "missing value"),
        (["q\n2 q^2\n3 q^3\n4 q^4"], "line 1 is no index"),
        ([[1 / factorial(n) for n in range(9)]], "looks rounded"),
        ([[3.0**n for n in range(50)]], "looks rounded"),
        (["n,term\n1,\n2,\n3,\n4,"], "no terms"),
        (["0,1,7\n1,2,7\n2,4,7\n3,8,7"], "more than two columns"),
        (["1, 2, , 8"], "empty place"),
        (["terms: 1, 2, 4, 8, 16"], "stands before the terms"),
        (["# nothing"], "no terms"),
        ([{1, 2, 3}], "come as a list"),
        ([["1", "x"], 0, hf.ShiftField("x")], "the variable of the field"),
        ([CATALAN, 0, hf.MultibasicField({"x": 2, "y": 3})], "one variable"),
        ([CATALAN, 0.5], "start must be an integer"),
    ],
)
def test_refusals(arguments, cause):
    with pytest.raises(hf.InputError, match=cause):
        hf.guess(*arguments)


def test_a_guess_that_fits_around_a_mistyped_term_names_it():
    terms = [sum(comb(n, k) ** 2 * comb(2 * k, k) for k in range(n + 1)) for n in range(30)]
    assert "predict" not in str(hf.guess(terms))
    terms[18] += 1
    assert str(hf.guess(terms)).endswith("; it does not predict the term at 18")
