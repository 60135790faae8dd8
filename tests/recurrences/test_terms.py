"""From closed forms and recurrences to numbers."""

import pickle

import numpy as np
import pytest
import sympy as sp

import hypframe as hf

n = sp.Symbol("n")
MOTZKIN = "(n+2)*a(n) = (2n+1)*a(n-1) + 3(n-1)*a(n-2)"
WITHOUT_GAMMA = [
    ("a(n) = a(n-1) + a(n-2) + a(n-3)", [0, 0, 1]),
    ("a(n) = a(n-3)", [1, 2, 7]),
    ("a(n) = a(n-1) + 1/n^2 + 1/n", [0]),
    ("a(n) = a(n-1) + (-1)^n/(2n+1)", [0]),
    ("a(n) = a(n-1) + a(n-2) + 1/n", [0, 0]),
    ("a(n) = (1 - 2^n)*a(n-1)", [1]),
    ("a(n) = (n^2+1)*a(n-1) + 1", [1]),
    ("a(n) = a(n-2) + 1/n", [0, 0]),
]


@pytest.mark.parametrize(("equation", "init"), [*WITHOUT_GAMMA, ("a(n) = n*a(n-3) + 1", [1, 1, 1])])
def test_every_form_gives_floats(equation, init):
    found = hf.solve_recurrence(equation, init=init)
    form, terms = pickle.loads(pickle.dumps(found.as_expr())), pytest.approx(list(map(float, found.terms(7))))
    assert [float(form.subs(n, k)) for k in range(7)] == terms
    for module in ("math", "mpmath", "numpy"):
        assert [float(sp.lambdify(n, form, module)(k)) for k in range(7)] == terms
    assert "HarmonicSum" not in sp.latex(form)


@pytest.mark.parametrize(("equation", "init"), WITHOUT_GAMMA)
def test_forms_take_arrays(equation, init):
    found = hf.solve_recurrence(equation, init=init)
    assert list(sp.lambdify(n, found.as_expr())(np.arange(7))) == pytest.approx(list(map(float, found.terms(7))))


@pytest.mark.parametrize(
    ("equation", "init"),
    [
        (MOTZKIN, [1, 1]),
        ("a(n) = a(n-1) + a(n-2)", None),
        ("(n-2)*a(n+1) = a(n)/3 + (n-2)*2^n", {3: "pi"}),
        ("a(n) = u*a(n-1) + b(n-1); b(n) = b(n-1) + 1", "a(0) = 1, b(0) = 0"),
        ("a(n) = (1 + 2^n)*a(n-1) + sqrt(2)", [1]),
    ],
)
def test_a_far_term_is_the_unrolled_one(equation, init):
    sequence = hf.RecurrenceSequence(equation, init=init)
    far = sp.Matrix([*sequence.terms(3, 130), sequence.term(131)])
    unrolled = sequence.terms(130, 3)
    assert sp.expand(far - sp.Matrix([*unrolled[-3:], unrolled[-2]])).is_zero_matrix


def test_the_constants_do_not_depend_on_which_term_is_asked_first():
    assert str(hf.RecurrenceSequence("a(n+2) = a(n+1) + a(n)").term(5)) == "3*C0 + 5*C1"


@pytest.mark.long
def test_the_error_leads_to_the_terms(tmp_path):
    with pytest.raises(hf.NoClosedFormError, match=r"\.sequence") as caught:
        hf.rsolve(MOTZKIN, init=[1, 1])
    sequence = pickle.loads(pickle.dumps(caught.value)).sequence
    assert sequence.terms(6) == [1, 1, 2, 4, 9, 21]
    figure = sequence.plot(5, path=tmp_path / "motzkin.svg")
    assert list(figure.axes[0].lines[0].get_ydata()) == [1, 1, 2, 4, 9]
    assert "log10" in sequence.plot(1000).axes[0].get_ylabel()


def test_terms_with_symbols_are_not_plotted():
    with pytest.raises(hf.InputError, match="only real numbers"):
        hf.solve_recurrence("a(n) = 2a(n-1)").plot()
