"""No name is cut in two unnoticed, and nothing that holds the index or has an argument becomes a constant."""

import pytest
import sympy as sp

import hypframe as hf

pytestmark = pytest.mark.filterwarnings("error")
n, k, x = sp.symbols("n k x")


@pytest.mark.parametrize("name", ["beta", "delta", "lambda", "data", "extra"])
def test_a_name_that_ends_in_the_unknown_stays_whole(name):
    given = sp.Function(name)
    assert hf.rsolve(f"a(n+1) = a(n) + {name}(n), a(0) = 0", "a(n)").subs(n, 2).doit() == given(0) + given(1)
    with pytest.raises(hf.InputError, match="name the unknown"):
        hf.rsolve(f"a(n+1) = a(n) + {name}(n)")


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (r"a_{n+1} = \gamma_n a_n, a_0 = 1", "gamma"),
        (r"a_{n+1} = \beta_{n} a_n, a_0 = 1", "beta"),
        ("a(n+1) = sign_n*a(n), a(0) = 1", "sign"),
        ("$a_{n+1} = p_1(n) a_n$, $a_0 = 1$", "p_1"),
        ("Subscript[a, n + 1] == Subscript[b, n] Subscript[a, n], Subscript[a, 0] == 1", "b"),
    ],
)
def test_a_coefficient_with_the_index_is_a_given_function(text, name):
    given = sp.Function(name)
    assert hf.rsolve(text, "a_n").subs(n, 2).doit() == given(0) * given(1)
    with pytest.raises(hf.InputError, match="name the unknown"):
        hf.hypergeometric_solutions(text)


def test_a_name_before_one_other_in_brackets_is_a_function():
    assert hf.rsolve(r"a_{n+1} = \alpha(x) a_n, a_0 = 1") == sp.Function("alpha")(x) ** n
    assert hf.rsolve(r"a_0 = 0, a_{n+1} = a_n + \vartheta\left(3\right)") == sp.Function("theta")(3) * n
    assert hf.rsolve("a(n+1) = a(n) + exp(b(n)), a(0) = 0", "a(n)").subs(n, 1).doit() == sp.exp(sp.Function("b")(0))


@pytest.mark.parametrize(
    "text",
    [
        r"\mathbb{E}X_{n+1} = 2\mathbb{E}X_n + 1, \mathbb{E}X_0 = 0",
        r"\mathbb{E}[X_{n+1}] = 2\,\mathbb{E}\left[X_n\right] + 1, \mathbb{E}[X_0] = 0",
        r"\operatorname{Var}(X_{n+1}) = 2\operatorname{Var} X_n + 1, \operatorname{Var} X_0 = 0",
        r"\Bbb{E}\{\xi_{n+1}\} = 2\Bbb{E}\xi_n + 1, \Bbb{E}[\xi_0] = 0",
        r"\Pr(A_{n+1}) = 2\Pr(A_n) + 1, \Pr(A_0) = 0",
        r"\det A_{n+1} = 2\det A_n + 1, \det A_0 = 0",
        "E[X_{n+1}] = 2E[X_n] + 1, E[X_0] = 0",
        r"\mathbf{E}\big[Z_{n+1}\big] = 2\mathbf{E}\big[Z_n\big] + 1, \mathbf{E}\big[Z_0\big] = 0",
        r"a[n + 1] == \[Lambda] (a[n] + 1) - 1, a[0] == 0, \[Lambda] == 2",
        "Var(X(n+1)) = 2 Var(X(n)) + 1, Var(X(0)) = 0",
        "$cost[n+1] = 2cost[n] + 1$, $cost[0] = 0$",
        r"a_{n+1} = 2\,a_n + 1, a_0 = 0",
        "Out[3]= DifferenceRoot[Function[{y, m}, {y[m + 1] == 2 y[m] + 1, y[0] == 0}]][n]",
        r"\bar{x}_{n+1} = 2\bar x_n + 1, \bar{x}_0 = 0",
        r"\[Delta]x[n + 1] == 2 \[Delta]x[n] + 1, \[Delta]x[0] == 0",
        "RSolve[{Subscript[x, 1][n+1] == 2 Subscript[x, 1][n] + 1, Subscript[x, 1][0] == 0}, Subscript[x, 1][n], n]",
        r"\gamma_{n+1} = 2\gamma_n + 1, \gamma_0 = 0",
        "$y_1(n+1) = 2y_1(n) + 1$, $y_1(0) = 0$",
        "RSolve[{Subscript[a, 1 + n] == 2 Subscript[a, n] + 1, Subscript[a, 0] == 0}, Subscript[a, n], n]",
        r"\[Beta][n + 1] == 2 \[Beta][n] + 1, \[Beta][0] == 0",
        r"DifferenceRoot[Function[{\[FormalY], \[FormalN]}, {-1 - 2 \[FormalY][\[FormalN]] + "
        r"\[FormalY][1 + \[FormalN]] == 0, \[FormalY][0] == 0}]][n]",
        "{{a[n] -> DifferenceRoot[Function[{y, n}, {y[n + 1] == 2 y[n] + 1, y[0] == 0}]][n]}}",
        "K(n) = 2; a(n+1) = K(n)*a(n) + 1; a(0) = 0",
        "a(n+1) = 2a(n) + K(n+1) - n, a(0) = 0, where K(m) = m",
        "K(n) = n + 1; L(n) = K(n)/(n+1); a(n+1) = 2*L(n)*a(n) + 1; a(0) = 0",
        r"\gamma_n = 2, a_{n+1} = \gamma_n a_n + 1, a_0 = 0",
        "k[n_] := 2; RSolve[{a[n + 1] == k[n] a[n] + 1, a[0] == 0}, a[n], n]",
        "K := n -> 2; rsolve({a(n+1) = K(n)*a(n) + 1, a(0) = 0}, a(n));",
        r"a{\left(n + 1 \right)} = 2 a{\left(n \right)} + 1, a{\left(0 \right)} = 0",
        "(n+1)a_{n+1} = 2a_n(n+1) + n + 1, a_0 = 0",
        "p(n+1) = p*p(n) + 1, p(0) = 0, p = 2",
    ],
)
def test_notations_for_one_sequence(text):
    assert hf.rsolve(text) == 2**n - 1


def test_an_expectation_is_one_sequence_in_all_arguments():
    equation = "E[X_{n+1}] = 2E[X_n] + 1"
    assert hf.rsolve([equation, "E[X_0] = 0"]) == hf.rsolve(equation, init="E[X_0] = 0") == 2**n - 1
    assert hf.rsolve(r"\mathbb{E}X_{n+1} = 2\mathbb{E}X_n + 1", "X(n)", [0]) == 2**n - 1
    assert len(hf.rsolve("E[X_{n+1}] = 2E[X_n], Var(X_{n+1}) = Var(X_n) + 1")) == 2
    with pytest.warns(hf.ReadingWarning, match="one name"), pytest.raises(hf.InputError, match="no term"):
        hf.rsolve("Px(n+1) = 2*Px(n) + 1", "x(n)")


def test_round_brackets_only_group_in_mathematica():
    assert hf.rsolve("RSolve[{a[n+1] == x (n+1) a[n], a[0] == 1}, a[n], n]") == x**n * sp.factorial(n)
    assert hf.rsolve("a[n+1] == x (n + 1) a[n], a[0] == 1") == x**n * sp.factorial(n)
    assert hf.summation("Sum[x (2 k - 1), {k, 1, n}]") == x * n**2
    assert hf.rsolve("a[0] == 0, a[n] == a[n-1] + x (n >= 1)") == x * n
    with pytest.raises(hf.InputError, match="F is no function"):
        hf.summation("Sum[F(2 k), {k, 1, n}]")
    assert hf.rsolve("RSolve[{a (n+1) == 2a (n), a(0) == 1}, a(n), n]") == 2**n


def test_each_small_letter_is_a_subscript_or_an_exponent():
    assert hf.rsolve("yₜ₊₁ = yₜ + 2ᵗ, y₀ = 1") == 2 ** sp.Symbol("t")


def test_clear_names_cause_no_doubt():
    assert hf.rsolve("x_{n+1} = 2x_n, x_0 = x") == 2**n * x
    assert hf.rsolve("#2.3\nx(n+1) = 2x(n), x(0) = 1 #OK!") == 2**n
    assert hf.summation(r"\sum_{k=1}^n \bar{x}") == n * sp.Symbol("xbar")
    assert hf.summation(r"\sum_{k=1}^n x_{\max}") == n * sp.Symbol("x_max")


def test_a_formal_index_is_not_the_parameter_of_the_same_letter():
    root = r"DifferenceRoot[Function[{y, \[FormalN]}, {y[\[FormalN] + 1] == n y[\[FormalN]], y[0] == 1}]][m]"
    assert hf.RecurrenceSequence(root).terms(3) == [1, n, n**2]


def test_a_parameter_may_share_the_name_of_the_sequence():
    p, i = sp.symbols("p i")
    ruin = hf.rsolve("p(i) = p*p(i+1) + (1-p)*p(i-1), p(0) = 0, p(3) = 1")
    assert ruin.subs({p: sp.Rational(2, 3), i: 1}) == sp.Rational(4, 7)
    assert hf.RecurrenceSequence("p(i+1) = p(1-p)*p(i), p(0) = 1").terms(2)[1].expand() == p - p**2


def test_definitions_in_sympy_reach_into_functions():
    a, f, q = sp.Function("a"), sp.Function("f"), sp.Symbol("q")
    equations = [sp.Eq(f(n), sp.factorial(n)), sp.Eq(a(n + 1), a(n) + f(n + 1) - f(n))]
    assert hf.rsolve(equations, a(n), [1]) == sp.factorial(n)
    assert hf.rsolve([sp.Eq(q, 9), sp.Eq(a(n + 1), sp.sqrt(q) * a(n))], a(n), [1]) == 3**n


def test_a_linear_system_keeps_the_sequence_that_it_defines():
    assert len(hf.rsolve("K(n) = n + 1; a(n+1) = a(n) + K(n)")) == 2


@pytest.mark.parametrize(
    "text",
    [
        r"$$\sum^n_{k=0} k$$",
        r"\[ S_n = \sum\limits^{n}_{k=0} k. \]",
        r"$$ S(n) := \sum_{k=0}^n k, $$",
        r"Evaluate the sum $\displaystyle\sum_{k=0}^n k$ in closed form.",
        r"$\sum_{k=0}^n k$ for all $n \ge 1$.",
        r"\sum_{k=0}^n k \cdot 1^{(k+1)}",
        "∑^n_{k=0} k",
        r"\sum_{k=1}^n k \quad (n \ge 1)",
        r"\sum_{k=1}^n [k^2/2 - k(k-2)/2]",
        r"$$\sum_{k=0}^n k = ?$$",
        "a(n) = Sum_{k=0..n} k. - _A. U. Thor_, Jan 01 2020",
        "Sum[1, {i, 1, n}, {j, 1, i}]",
        "Sum[1, {i, n}, {j, i}, {k, 1}, {l, 1}]",
        "Sum(1, (j, 1, i), (i, 1, n))",
    ],
)
def test_notations_for_one_sum(text):
    assert hf.summation(text) == n * (n + 1) / 2


@pytest.mark.parametrize(
    ("call", "arguments", "cause"),
    [
        (hf.summation, [r"\sum_{k=1}^n F_k"], "F_k depends on k"),
        (hf.summation, ["Sum[Subscript[F, k], {k, 1, n}]"], "F_k depends on k"),
        (hf.summation, ["k*x_2n", "k=1..n"], "x_2n depends on n"),
        (hf.summation, ["Fₖ", "k"], "F_k depends on k"),
        (hf.summation, ["pⱼ", "j=0..m"], "p_j depends on j"),
        (hf.summation, [r"\sum_{k=1}^n \phi^2(k)"], "argument of phi"),
        (hf.summation, [r"\sum_{k=1}^n \mu^k \mu(k)"], "argument of mu"),
        (hf.summation, [r"\sum_{k=1}^n f_1(k)"], "f_1 is no function"),
        (hf.summation, [r"\sum_{k=1}^n \operatorname{ord} k"], "argument of ord"),
        (hf.summation, ["Sum[k, {k, {1, 2, 5}}]"], "write the limits"),
        (hf.summation, ["Sum[x^k x[k + 1], {k, 0, n}]"], "x is also used without an argument"),
        (hf.summation, ["Sum[k, {k, 1, 3}] // Sqrt"], r"write Sqrt\["),
        (hf.summation, [r"\sum_{k=0}^n k \text{ for } k \text{ even}"], "the word 'for'"),
        (hf.rsolve, ["x_{n+1} = P(x_n)"], "not linear"),
        (hf.rsolve, ["DifferenceRoot[Function[{y, m}, {y[m + 1] == n y[m]}]][n]"], "both the index and a parameter"),
        (hf.telescope, ["binomial(n,k)*x_n", "k", "n"], "x_n depends on n"),
        (hf.prove_equal, [r"\sum_{k=1}^n F_k", "n*F_k"], "F_k depends on k"),
        (hf.prove_equal, ["n*F_n", "Sum(1, (k, 1, n))"], "F_n depends on n"),
        (hf.prove_equal, ["a(m+1) = a(m), a(0) = 1", "F_m"], "F_m depends on m"),
        (hf.rsolve, ["a(n+1) = a(n) + b_2n"], "b_2n depends on n"),
        (hf.rsolve, ["a_{n+1} = a_n + J_n(x)", "a(n)"], "argument of J"),
        (hf.rsolve, ["a_{n+1} = f(a_n)"], "not linear"),
        (hf.rsolve, ["a(n+1) = a^2(n)", "a(n)"], "argument of a"),
        (hf.rsolve, ["$P_{n+1}(x) = P_n(x+1)$"], "argument of P"),
        (hf.rsolve, [r"\mathbb{E}X_{n+1}^2 = \mathbb{E}X_n^2 + 1"], "argument of E"),
        (hf.rsolve, ["DifferenceRoot[Function[{y, n}, {y[n + 1] == y[n]}]][n + 1]"], "index that is a name"),
        (hf.rsolve, ["K(n) = Sum(n*k, (k, 1, n)); a(n) = Sum(K(k)*a(k), (k, 0, n-1))"], "rename one"),
        (hf.Operator, ["S - k(x)", hf.ShiftField("x")], "k is no function"),
        (hf.System, ["x, NaN\n0, 1"], "missing value"),
        (hf.System, ["x, 1\n0, #REF!"], "spreadsheet"),
    ],
)
def test_refusals(call, arguments, cause):
    with pytest.raises(hf.InputError, match=cause):
        call(*arguments)


@pytest.mark.parametrize(
    ("call", "arguments", "doubt"),
    [
        (hf.rsolve, ["x(n+1) = rx(n)"], r"rx is read as r\*x"),
        (hf.rsolve, ["x(n+1) = x(n) + dx(n)", "x(n)"], "dx is read as one name"),
        (hf.rsolve, ["a_{n+1} = f(a_n + 1)"], "f is read as a factor"),
        (hf.rsolve, ["$EX_{n+1} = 2EX_n + 3$"], "E is read as a factor"),
        (hf.rsolve, ["D y(n+1) = 2 D y(n) + 3"], "D is read as a factor"),
        (hf.rsolve, ["a(n+1) = a(n) + sgn n"], "sgn is read as a factor"),
        (hf.rsolve, ["a(n+1) = a(n) + a"], "a without an index"),
        (hf.rsolve, [r"a_{n+1} = a_n + \gamma(n)"], "Gamma function"),
        (hf.rsolve, [r"$x_{n+1} = rate \cdot x_n$"], r"r\*a\*t\*e"),
        (hf.summation, [r"\sum_{k=0}^n x^{(k)}"], "read as a power"),
        (hf.rsolve, ["RSolve[a[n + 1] == a[n] + gamma[n], a[n], n]"], "Gamma function"),
        (hf.rsolve, ["a(n+1) = a(n) + beta(n) + gamma(n)", "a(n)"], "Gamma function"),
        (hf.rsolve, ["ax(t+1) = ax(t) + tax(t)"], r"tax is read as t\*ax"),
        (hf.rsolve, ["a(n+1) = a(n) + exp(inx)"], r"i\*n\*x"),
        (hf.rsolve, ["a(n+1) = a(n) + Fibn"], r"Write Fib\(n\)"),
        (hf.rsolve, ["a_{n+1} = a_n + r^n_1"], "n_1 is read as the exponent"),
        (hf.rsolve, ["a(n+1) = K(n)*a(n). K(n) = n + 1 for n >= 3."], "also used below 3"),
        (hf.summation, ["nCk", "k=0..n"], r"binomial\(n, k\)"),
        (hf.summation, [r"\sum_{k=1}^n \frac{d}{dx} x^k"], "no derivative"),
        (hf.summation, [r"\sum_{k=1}^n \Delta k^2"], "Delta is read as a factor"),
        (hf.summation, [r"\sum_{k=1}^n [k/2]"], "only group"),
        (hf.summation, ["Sum(k, (k, 1, n)) approximately"], "read as a factor"),
        (hf.is_irreducible, ["N^2 - n*N - 1"], "N is not read as the shift"),
        (hf.rsolve, [r"y_t = \phi y_{t-1} + \varphi"], "the same name"),
        (hf.rsolve, ["$B_{t+1} = 2B_t - PMT$"], r"P\*M\*T"),
        (hf.rsolve, ["RSolve[a[n+1] == x(n+1) a[n], a[n], n]"], "is read as a function"),
        (hf.rsolve, [["x(n+1) = y(n)", "y(n+1) = bx(n)"], ["x(n)", "y(n)"]], r"bx is read as b\*x"),
        (hf.summation, ["x_ik", "k=0..n"], "x_ik is read as a constant"),
        (hf.summation, ["logk", "k=1..n"], r"Write log\(k\)"),
        (hf.summation, ["nk", "k=0..n"], "nk is read as one name"),
        (hf.summation, ["Sum(1, (i, 0, 5), (j, 0, i))"], "inside out"),
        (hf.is_irreducible, ["S^2 - a^2"], "a is read as the variable"),
        (hf.hypergeometric_solutions, [[[sp.Symbol("q")]]], "q is read as the variable"),
        (hf.Operator, ["S^2 - xS - 1", hf.ShiftField("x")], "xS is read as one name"),
        (hf.Operator, ["S - n*a_n"], "a_n is read as a constant"),
        (hf.System, ["x, (1)\n0, 1"], "read as positive"),
        (hf.System, ["[[cx]]", hf.ShiftField("x")], "cx is read as one name"),
    ],
)
def test_doubts(call, arguments, doubt):
    with pytest.warns(hf.ReadingWarning, match=doubt):
        call(*arguments)


def test_a_declaration_or_a_field_ends_the_doubt():
    assert hf.summation("parameters: F_k, I\nF_k*I", "k=1..n") == n * sp.Symbol("F_k") * sp.Symbol("I")
    assert hf.summation(sp.Symbol("F_k"), (k, 1, n)) == n * sp.Symbol("F_k")
    assert not hf.is_irreducible(hf.Operator("S^2 - a^2", hf.ShiftField("x")))
    assert hf.Operator("parameters: k_x\nS - x*k_x").order == hf.Operator("S - m").order == 1
