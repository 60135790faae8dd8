"""SymPy's own `limit` and `limit_seq`, on the functions in hypframe's closed forms."""

import pytest
import sympy as sp
from support import n, sliced

import hypframe as hf
from hypframe.symbolic.functions import Product, Sum
from hypframe.symbolic.twins import hyper

a, k, z = sp.symbols("a k z")
PERRIN = hf.RootSum(z**3 - z - 1, sp.Lambda(z, z**n))
NESTED = hf.HarmonicSum((2, 1), n)
SLOW = Sum(1 / (k**3 + k + 1), (k, 0, n))

LIMITS = {
    "alternating harmonic": (hf.HarmonicSum((-1,), n), -sp.log(2)),
    "nested": (NESTED, 2 * sp.zeta(3)),
    "its tail": ((NESTED - 2 * sp.zeta(3)) * n / sp.log(n), -1),
    "divergent": (hf.HarmonicSum((1, 1), n) / sp.log(n) ** 2, sp.S.Half),
    "weighted": (hf.GeneralizedHarmonicSum((1,), (sp.S.Half,), n), sp.log(2)),
    "cyclotomic": (hf.CyclotomicHarmonicSum(((2, 1, 1),), (-1,), n), sp.pi / 4 - 1),
    "parameter": (Sum(a**k / sp.factorial(k), (k, 0, n)), sp.exp(a)),
    "exponential": (Sum(2**k / k, (k, 1, n)) * n / 2**n, 2),
    "factorial": (Sum(sp.factorial(k), (k, 0, n)) / sp.factorial(n), 1),
    "product": (Product(k**2 + 1, (k, 1, n)) / sp.factorial(n) ** 2, sp.sinh(sp.pi) / sp.pi),
    "no closed form": (SLOW, sp.Sum(SLOW.function, (k, 0, sp.oo))),
    "its constant cancels": ((SLOW.subs(n, 2 * n) - SLOW) * n, 0),
    "roots": (PERRIN.subs(n, n + 1) / PERRIN, sp.CRootOf(z**3 - z - 1, 0)),
    "roots below 2": (PERRIN / 2**n, 0),
    "roots above 5/4": (PERRIN / sp.Rational(5, 4) ** n, sp.oo),
    "periodic": (hf.Periodic((1, 0, 5), n), sp.AccumBounds(0, 5)),
    "periodic and small": (hf.Periodic((1, 0, 5), n) / n, 0),
    "periodic and negative": (hf.Periodic((-1, -2, -5), n) * n, -sp.oo),
}


def test_a_finite_point_is_refused():
    with pytest.raises(NotImplementedError, match="cannot take this limit"):
        sp.limit(NESTED, n, 3)


@pytest.mark.long
def test_q_products_and_terminating_series():
    half = sp.S.Half
    assert abs(sp.limit(hf.QPochhammer(half, half, n), n, sp.oo).n() - 0.2887880950866) < 1e-12
    assert sp.limit(hf.QPochhammer(4, half, n) * n, n, sp.oo) == 0
    assert sp.limit(hf.QPochhammer(3, half, n - 1) * n, n, sp.oo) == sp.oo
    assert sp.limit(hf.QPochhammer(-2, 2, n + 1) / hf.QPochhammer(-2, 2, n) / 2**n, n, sp.oo) == 2
    assert sp.limit(hf.QBinomial(n, 2, 2) / 4**n, n, sp.oo) == sp.Rational(1, 6)
    motzkin = hyper((-n / 2, (1 - n) / 2), (2,), 4)
    assert sp.limit(motzkin.subs(n, n + 1) / motzkin, n, sp.oo) == 3


@pytest.mark.parametrize("name", sliced(LIMITS, quick=["alternating harmonic", "periodic"]))
def test_limits(name):
    expr, expected = LIMITS[name]
    assert sp.limit(expr, n, sp.oo) == expected
    assert sp.limit_seq(expr, n) == expected


def test_the_share_of_derangements():
    derangements = hf.rsolve("a(n) = n*a(n-1) + (-1)^n", init=[1])
    (index,) = derangements.free_symbols
    assert sp.limit(derangements / sp.factorial(index), index, sp.oo) == 1 / sp.E


UNDECIDED = {
    "waves": (hf.HarmonicSum((-1,), n) + sp.log(2)) * n,
    "complex roots": hf.RootSum(z**3 + z + 1, sp.Lambda(z, z**n)),
    "below the error": (Sum(1 / sp.factorial(k), (k, 0, n)) - sp.E) * sp.factorial(n + 1),
    "a zero below": 1 / (n * hf.Periodic((1, 0, 5), n)),
    "a zero of a difference below": 1 / (n * hf.Periodic((1, 2, 5), n) - 2 * n + 1),
    "a zero of a square below": 1 / (n * (hf.Periodic((1, 2, 5), n) ** 2 - 4) + 1),
    "a q-product that changes its sign": hf.QPochhammer(sp.Rational(1, 3), 2, n),
    "a symbolic base": hf.QPochhammer(2, a, n),
}


@pytest.mark.parametrize("name", sliced(UNDECIDED, quick=["a zero below"]))
def test_what_the_expansion_does_not_decide_is_refused(name):
    with pytest.raises(NotImplementedError, match=r"try hypframe\.limit_seq"):
        sp.limit(UNDECIDED[name], n, sp.oo)


def test_a_limit_in_a_parameter_is_left_to_sympy():
    assert sp.limit(NESTED * sp.sin(a) / a, a, 0) == NESTED
    assert sp.limit(hyper((1, 1), (2,), a), a, 0) == 1
