"""hypframe changes nothing in SymPy, and its forms give numbers all the same."""

import pickle
import subprocess
import sys

import pytest
import sympy as sp

import hypframe as hf

n = sp.Symbol("n")
COMPARISON = """
import sys, mpmath, sympy as sp

def state():
    modules = [module for name, module in list(sys.modules.items()) if name.split(".")[0] == "sympy"]
    classes = {c for m in modules for c in vars(m).values() if isinstance(c, type) and c.__module__[:6] == "sympy."}
    return {(c, name): value for c in classes for name, value in vars(c).items()}

before, tables = state(), (len(sp.core.sympify.__globals__["converter"]), mpmath.mp.prec)
import hypframe as hf
for name in hf.__all__:
    getattr(hf, name)
sp.lambdify(sp.Symbol("n"), hf.rsolve("a(n) = a(n-1) + 1/n", init=[0]))
hf.summation("binomial(n,k)*(-1)^k/k", "k=1..n")
known = {c for c, _ in before} - {sp.Dummy}  # which counts its instances
print([key for key, value in state().items() if key[0] in known and before.get(key) is not value])
print(tables == (len(sp.core.sympify.__globals__["converter"]), mpmath.mp.prec))
x = sp.Symbol("x")
print(sp.lambdify(x, sp.harmonic(x), "sympy")(3))
"""


def test_no_class_of_sympy_gains_or_changes_an_attribute():
    output = subprocess.run([sys.executable, "-c", COMPARISON], capture_output=True, text=True, check=True).stdout
    assert output.split() == ["[]", "True", "11/6"]


@pytest.mark.parametrize(
    "ask",
    [
        lambda: hf.summation("(-1)^(k+1)*binomial(n,k)/k^2", "k=1..n"),
        lambda: hf.rsolve(sp.Function("a")(n) - sp.Function("a")(n - 1) - sp.harmonic(n) / n, init=[0]),
    ],
)
def test_harmonic_numbers_equal_those_of_sympy_and_have_code(ask):
    expected = sp.harmonic(n) ** 2 / 2 + sp.harmonic(n, 2) / 2
    form = ask()
    assert sp.expand(form - expected) == 0
    assert {*form.atoms(sp.harmonic)} == {sp.harmonic(n), sp.harmonic(n, 2)}
    assert {sp.lambdify(n, h, "sympy")(2) for h in form.atoms(sp.harmonic)} == {sp.Rational(3, 2), sp.Rational(5, 4)}
    for module in ("math", "mpmath", "numpy"):
        assert float(sp.lambdify(n, form, module)(3)) == pytest.approx(85 / 36)
    assert pickle.loads(pickle.dumps(form)) == form
