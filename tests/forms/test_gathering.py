"""Long combinations of harmonic sums as a few nested sums, and the way back."""

import pytest
import sympy as sp

import hypframe as hf
from hypframe.forms.writing import gathering
from hypframe.symbolic.functions import Sum
from hypframe.symbolic.named_sums import with_named_sums

K, J, N = sp.symbols("k j n")


@pytest.mark.parametrize("step", ["1/n + 3/n^2", "1/n + (-1)^n*x/n^2", "1/(2*n + 1) + 2/n", "2^n/n + 1/n"])
def test_a_gathered_form_has_the_values_of_the_listed_one(step, monkeypatch):
    problem = f"a(n) = a(n-1) + ({step})*b(n); b(n) = b(n-1) + ({step})*c(n); c(n) = c(n-1) + {step} + eps/n"
    problem += "; a(0) = zeta(3); b(0) = 0; c(0) = 0"
    listed = next(iter(hf.rsolve(problem, series=("eps", 1)).values())).removeO()
    monkeypatch.setattr(gathering, "_MOST_LISTED", 3)
    monkeypatch.setattr(gathering, "_CLEARLY_SHORTER", 2)
    short = next(iter(hf.rsolve(problem, series=("eps", 1)).values())).removeO()
    named, (n,) = with_named_sums(short), (s for s in short.free_symbols if s.name == "n")
    assert short.has(Sum) and not listed.has(Sum) and not named.has(Sum)
    assert [sp.expand((form - listed).subs(n, 4).doit()) for form in (short, named)] == [0, 0]


def test_the_exports_name_the_sums():
    total = Sum((-1) ** K * (2 * Sum(1 / J + 1 / J**2, (J, 1, K)) + 1) / K, (K, 1, N))
    assert hf.to_form(total) == "S(R(-1),n) + 2*S(R(-1,1),n) + 2*S(R(-1,2),n)"


@pytest.mark.parametrize(
    "total",
    [
        Sum(1 / K, (K, 2, N)),
        Sum(1 / sp.factorial(K), (K, 1, N)),
        Sum(1 / (K + 1), (K, 1, N)),
        Sum(sp.harmonic(K) ** 2 / K, (K, 1, N)),
        Sum(sp.harmonic(K + 1) / K, (K, 1, N)),
        Sum(Sum(K**J / J, (J, 1, K)) / K, (K, 1, N)),
    ],
)
def test_other_sums_stay(total):
    assert with_named_sums(total) == total
