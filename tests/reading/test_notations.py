"""LaTeX, calls of other systems, OEIS lines and ranges; and the warnings where text is doubtful."""

import random
import warnings
from contextlib import suppress

import pytest

import hypframe as hf

DOUBLING_PLUS_ONE = [
    r"Let $a_0 = 0$ and $a_n = 2a_{n-1} + 1$ for $n \ge 1$.",
    r"\[ {a}_{n+1} = \frac{4}{2} \cdot a_n + \binom{n}{0} \qquad (n \geq 0), \quad a_0 = 0 \tag{3} \] % remark",
    r"a_n = \begin{cases} 0, & n = 0, \\ 2a_{n-1} + 1, & \text{otherwise.} \end{cases}",
    r"\begin{aligned} \pi_{n} &= 2\pi_{n-1} \\[2pt] &\quad + \sqrt[3]{1} \\ \pi_0 &= 0 \end{aligned}",
    r"\left\{ \begin{array}{l} u_0 = 0 \\ u\left(n+1\right) = 2u_n + 1 \end{array} \right.",
    r"b_n = n + \sum_{k=0}^{n-1} b_k, \; n = 1, 2, \ldots, \; b_0 = 0",
    "RSolve[{a[n] == 2 a[n - 1] + 1 && a[0] == 0}, a[n], n] // Simplify",
    "a[0] = 0; a[n_] := a[n] = 2 a[n - 1] + 1",
    "> rec := u(n+1) = 2*u(n) + 1:\n> rsolve({rec} union {u(0) = 0}, u);",
    "rec := {w(n+1) - 2*w(n) - 1, w(0) = 0}:",
    "load(solve_rec)$\nrec: a[n] = 2*a[n-1] + 1$\nsolve_rec(rec, a[n], a[0] = 0);",
    "rsolve(Eq(y(n+1), 2*y(n) + 1), y(n), {y(0): 0})",
    "%F A000225 Recurrence: a(n) = 2*a(n-1) + 1 for n > 0, with a(0) = 0. - _A. U. Thor_, Nov 24 2012",
    "%F\u00a0A000225 a(n) = 2*a(n-1) + 1, a(0) = 0. - _A. U. Thor_, Nov 24 2012 Edited by Zoë Roe-Doe",
    "a(0) = 0. For n >= 1, a(n) = 2a(n-1) + C(n, 0).",
    "a(n) = n for n < 2; a(n) = 3a(n-1) - 2a(n-2) otherwise",
    "a(0) = 0, a(1) = 1; thereafter a(n) = c*a(n-1) + 1, where c = 2",
    "a(n) = 2a(n-1) + 1 for all positive integers n, a(0) = 0  // towers of Hanoi",
    r"P_n = {\begin{cases}0&{\mbox{if }}n=0;\\2P_{n-1}+1&{\mbox{otherwise.}}\end{cases}}",
    r"Consider $P_{n+1}(x) = 2P_n(x) + 1$ $n \ge 0$ (1.2) is my recurrence. If $P_0(x) = 0$ then what?",
    r"$$a_0 = 0$$ $$a_n = 2a_{n-1} + 1 \; \forall n \in \mathbb{N}^* \qquad (1)$$",
    "Hence a(n) = 2*a(n-1) + p + q (with a(0) = 0), where p + q = 1",
    "a(n) = 2a(n-1) + 1 + 0^n   (2)\na(0) = 0",
    "a(n) = 2a(n-1) + 1 if n is odd, 1 + 2a(n-1) otherwise; a(0) = 0",
    "rsolve({f(n+1) = 2*f(n) + 1, f(0) = 0}, f(k));",
    "a_n = n + ∑_{0≤k<n} a_k (n ≥ 1), a_0 = 0",
]


@pytest.mark.parametrize("text", DOUBLING_PLUS_ONE)
@pytest.mark.filterwarnings("error")
def test_every_notation_gives_the_same_sequence(text):
    assert hf.RecurrenceSequence(text).terms(6) == [0, 1, 3, 7, 15, 31]


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("d_n = nd_{n-1} + 1, d_0 = 1", [1, 2, 5, 16]),
        ("a(n) = 2a(n-1) for n >= 3, a(0) = 7, a(1) = 1, a(2) = 4", [7, 1, 4, 8]),
        ("a(n) = a(n-1) + 1 for 1 <= n <= 2; a(n) = 3a(n-1) for n > 2; a(0) = 0", [0, 1, 2, 6]),
        ("a(2n) = a(2n-1) + 1, a(2n+1) = 2a(2n), a(0) = 1", [1, 2, 3, 6]),
        ("LinearRecurrence[{1, 2}, {1, 3}, 20]", [1, 3, 5, 11]),
        ("a(n+1) = a(n) + cos(nπ), a(0) = 0", [0, 1, 0, 1]),
        ("T(n) = 2T(n/2) + n lg n, T(1) = 0, where n is a power of 2", [0, 2, 12, 48]),
        (r"$T(n) = 2T(n/2) + n\lg n$, $T(1) = 0$", [0, 2, 12, 48]),
        (r"a_n = a_{n-1} + \sin n\pi/2, a_0 = 0", [0, 1, 1, 0]),
        pytest.param("a(n) = a(n-1) + floor(n/100) + n, a(0) = 0", [0, 1, 3, 6], marks=pytest.mark.long),
        ("a(n) = a(n-1) + n // 2 + n mod 2, a(0) = 0", [0, 1, 2, 4]),
        (r"a_n = a_{n-1} + \lfloor n/2 \rfloor \log_2 4, a_0 = 0", [0, 0, 2, 4]),
        ("sum(n) = sum(n-1) + a(n); a(n) = 2a(n-1); a(0) = sum(0) = 1", [(1, 1), (2, 3), (4, 7), (8, 15)]),
        (
            r"\begin{pmatrix} a_{n+1} \\ b_{n+1} \end{pmatrix} = \begin{pmatrix} 1 & 1 \\ 0 & 2 \end{pmatrix}"
            r"\begin{pmatrix} a_n \\ b_n \end{pmatrix} + \begin{pmatrix} 1 \\ n \end{pmatrix}, a_0 = b_0 = 0",
            [(0, 0), (1, 0), (2, 1), (4, 4)],
        ),
    ],
)
@pytest.mark.filterwarnings("error")
def test_what_is_clear_is_read_without_a_warning(text, terms):
    assert hf.RecurrenceSequence(text).terms(4) == terms


@pytest.mark.parametrize(
    ("text", "doubt", "remedy"),
    [
        ("T(n) = T(n-1) + cn", r"c\*n", "\nparameters: cn"),
        ("B(n+1) = B(n)*(1 + I) - P", "imaginary unit", "\nparameters: I"),
        ("a(n) = a(n-1) + 1 approximately", "factor", "\nparameters: approximately"),
        ("a(n) = a(n-1) + 0.428571428571429", "not as 3/7", "0"),
        ("a(n) = a(n-1) + Heaviside(n - 2", "1/2", ", 1"),
    ],
)
def test_a_doubtful_reading_warns_and_says_what_to_write(text, doubt, remedy):
    closing = ")" * (text.count("(") - text.count(")"))
    with pytest.warns(hf.ReadingWarning, match=doubt) as caught:
        hf.rsolve(text + closing)
    assert caught[0].filename == __file__
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        hf.rsolve(text + remedy + closing)


@pytest.mark.parametrize(
    "text", ["a(n) = a(n-1) + [n/2]", "Δ y(n) = y(n+1)", "a_n = 2a_n-1 + 3, a_0 = -2", "Soit a(n) = a(n-1)"]
)
def test_notations_with_a_second_meaning_warn(text):
    with pytest.warns(hf.ReadingWarning):
        hf.solve_recurrence(text)


def test_a_result_shows_how_its_input_was_read():
    found = hf.solve_recurrence(r"T(n) = 2T(n-1) + \frac{c n}{2} \text{ for } n > 1, T(1) = 1")
    assert found.reading == "T(n) = 2*T(n - 1) + (c*n)/2   for n >= 2\nT(1) = 1\nindex: n\nparameters: c"
    assert "parameters: u" in hf.hypergeometric_solutions("[[x + u]]").reading


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (r"a_{n+1} = \int a_n", r"\\int is not read"),
        (r"a_{n+1} = \frac{a_n}{2", "should follow"),
        (r"a_{n+1} = \sin^{-1} n + a_n", "ambiguous"),
        ("a(n) = 1 + Sum_{k=0..n-1} a(k) + k", "outside its sum"),
        (r"a_n = a_{n-1} + \sin (n+1)\theta", "ambiguous"),
        (r"a_n = a_{n-1} + \log n/2", "ambiguous"),
        (r"a_n = 1\frac{1}{2} a_{n-1}", "mixed number"),
        (r"a_n \equiv 2a_{n-1} + 1 \pmod{5}", "modulo"),
        ("a(n) = 5a(n-1) + 3 mod 16", "modulo"),
        (r"$B_n = B_{n-1} + 5% B_{n-1}$", "comment"),
        (r"$a_n = 2a_{n-1}$ except for $n = 3$", "except"),
        ("a(n) = 2a(n-1), a0 = 1", "nowhere else"),
        ("T(n) = 2T(n/2) + O(1)", "order of growth"),
        ("n even: a(n) = 2a(n-1)", "each residue"),
        ("a(n) = a(n-1) + ... + a(0)", "dots"),
        ("a(n) = a(n-1) + 1 for m > 2", "no range"),
        ("a(n) = a(n-1) + 1 for n != 2", "range is not read"),
        ("a(n) = a(n-1) + 1 n >= 2", "a range follows"),
        ("a(n) = a(n-1) for n even", "each residue"),
        ("2*RSolve[a[n] == a[n-1], a[n], n]", "only the call"),
        ("a(n) = a(n-1) + Sum(Sum(1/(j+k), (j, 1, 900)), (k, 1, n)) + Sum(k, (k, 1, 10^7))", "limit"),
        ("a(n) = a(n-1) + " + r"\frac{1}{" * 200 + "2" + "}" * 200, "depth"),
    ],
)
def test_a_refusal_names_its_cause(text, cause):
    with pytest.raises(hf.HypframeError, match=cause):
        hf.rsolve(text)


@pytest.mark.parametrize(
    "text", [r"$M(x) = \begin{pmatrix} x & \frac{1}{2} \\ 0 & 2x \end{pmatrix}$", "// M\n,x,1/2\n,0,2*x"]
)
def test_matrices(text):
    assert hf.System(text).matrix == hf.System([["x", "1/2"], [0, "2x"]]).matrix


@pytest.mark.parametrize("text", ["My matrix\nx, 1\n0, 2", "Transfer matrix\n[[x, 1], [0, 2]]"])
def test_a_title_above_a_matrix_is_named(text):
    with pytest.raises(hf.InputError, match="title"):
        hf.System(text)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.filterwarnings("ignore::hypframe.ReadingWarning")
def test_damaged_text_raises_only_our_errors(seed):
    generator, refused = random.Random(seed), 0
    for _ in range(150):
        text, other = generator.choice(DOUBLING_PLUS_ONE), generator.choice(DOUBLING_PLUS_ONE)
        for _ in range(generator.randint(1, 3)):
            cut, start = generator.randrange(len(text) + 1), generator.randrange(len(other))
            text = text[:cut] + other[start : start + generator.randint(0, 7)] + text[cut + generator.randint(0, 5) :]
        refused += 1
        with suppress(hf.HypframeError), hf.limits(order=30, dispersion=60):
            assert hf.RecurrenceSequence(text).reading
            refused -= 1
    assert 0 < refused < 150


@pytest.mark.parametrize("summand", ["a(k+1) - a(k)", "a[k+1] - a[k]", "a_{k+1} - a_k"])
def test_a_summand_may_hold_an_unknown_sequence(summand):
    assert str(hf.summation(summand, "k=0..n")) == "-a(0) + a(n + 1)"
