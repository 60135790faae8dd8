"""Results show as mathematics in a notebook, and are plain containers in all else."""

import copy
import pickle

import pytest
import sympy
from latex2mathml.converter import convert

import hypframe as hf

RESULTS = {
    "factors": (lambda: hf.factor("S^2 - (x + 2)*S + x"), r"\left(\tau - 1\right) \left(\tau - x\right)"),
    "rational solutions": (lambda: hf.rational_solutions("(x + 1)*S - x"), r"\left[\frac{1}{x}\right]"),
    "polynomial solutions": (lambda: hf.polynomial_solutions("x*S - x - 1"), r"\left[x\right]"),
    "a right-hand side": (lambda: hf.polynomial_solutions("y(x+1) = 2*y(x) + 3"), r"\left[-3\right]"),
    "equal sequences": (
        lambda: hf.prove_equal("Sum(binomial(n, k), (k, 0, n))", "2^n"),
        r"\text{and each later term of both follows from }\tau - 2\text{.}",
    ),
    "a sequence": (
        lambda: hf.RecurrenceSequence("a(n) = n*a(n-1)", init=[1]),
        r"a{\left(n \right)} = n a{\left(n - 1 \right)} \\ a{\left(n \right)} = 1,\ 1,\ 2,\ 6,",
    ),
    "a system": (
        lambda: hf.rsolve("a(n+1) = a(n) + b(n), b(n+1) = b(n), a(0) = 0, b(0) = 2"),
        r"a{\left(n \right)} &= 2 n \\ b{\left(n \right)} &= 2",
    ),
}


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_shows_as_mathematics(name):
    compute, shown = RESULTS[name]
    latex = compute()._repr_latex_()
    assert shown in latex
    assert latex.count("$") == 2
    assert "<math" in convert(latex.strip("$"))


@pytest.mark.parametrize(("name", "plain"), [("factors", list), ("rational solutions", list), ("a system", dict)])
def test_a_rendered_container_is_stored_as_a_plain_one(name, plain):
    result = RESULTS[name][0]()
    for twin in (pickle.loads(pickle.dumps(result)), copy.copy(result)):
        assert (type(twin), twin, repr(twin)) == (plain, result, repr(result))


def test_a_plot_shows_without_pyplot():
    assert hf.RecurrenceSequence("a(n+1) = 2*a(n)", init=[1]).plot(4)._repr_png_().startswith(b"\x89PNG")


def test_the_proof_of_a_sum_has_its_formulas_in_latex_and_keeps_them_when_stored():
    proof = hf.explain("Sum(binomial(n, k), (k, 0, n))")
    for own in (proof, pickle.loads(pickle.dumps(proof))):
        assert str(own).startswith("Claim: for n >= 0, Sum(binomial(n, k), (k, 0, n)) = 2^n.")
        assert r"$\displaystyle n \ge 0$, $\displaystyle \sum_{k=0}^{n} {\binom{n}{k}} = 2^{n}$" in own._repr_html_()


def test_a_name_stays_text_in_a_proof():
    k, n, odd = sympy.Symbol("k"), sympy.Symbol("n"), sympy.Symbol("<b>$")
    shown = hf.explain(sympy.binomial(n, k) * odd**k, (k, 0, n))._repr_html_()
    assert "<b>" not in shown
    assert r"b\textgreater{}\$" in shown
