"""Text reads the special functions that answers hold."""

import pickle

import pytest
import sympy as sp
from sympy.abc import a, b, c, n, x

import hypframe as hf
from hypframe.algebra.number_fields.balls import working_digits
from hypframe.symbolic.enclosures import enclosure
from hypframe.symbolic.twins import hyper


def read(text):
    return hf.rsolve(f"y(n+1) = y(n); y(0) = {text}")


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("besselj(0, x)", sp.besselj(0, x)),
        ("BesselK[1/3, x]", sp.besselk(sp.S(1) / 3, x)),
        ("LaguerreL[a, b, x]", sp.assoc_laguerre(a, b, x)),
        ("assoc_laguerre(a, b, x)", sp.assoc_laguerre(a, b, x)),
        ("jacobi(a, b, c, x)", sp.jacobi(a, b, c, x)),
        ("hyper((a,), (b,), x)", sp.hyper([a], [b], x)),
        ("hypergeom([], [b], x)", sp.hyper([], [b], x)),
        ("HypergeometricPFQ[{a, b}, {}, x]", sp.hyper([a, b], [], x)),
        ("Hypergeometric2F1[a, b, c, x]", sp.hyper([a, b], [c], x)),
        ("hyper([-2, 3], [1], -1)", 13),
        ("zeta(3) + polylog(2, x)", sp.zeta(3) + sp.polylog(2, x)),
    ],
)
def test_names_are_read(text, value):
    assert read(text) == value


@pytest.mark.parametrize("text", ["hyper(a, b, x)", "hyper([a], x)", "hyper([a], [b], x, 1)", "hyper([a,, b], [], x)"])
def test_a_malformed_series_is_refused(text):
    with pytest.raises(hf.ParseError):
        read(text)


def test_a_polynomial_of_huge_degree_is_refused():
    with pytest.raises(hf.LimitError):
        read("jacobi(9000, a, b, x)")


def test_a_series_is_added_up_once_it_terminates():
    series = hyper([-n, n + 1], [1], -1)
    assert series == sp.hyper([-n, n + 1], [1], -1)
    assert pickle.loads(pickle.dumps(series)).subs(n, 3) == 63
    assert hyper([-n, 1], [-b], 1).subs(b, 2).subs(n, 2) == 3


@pytest.mark.parametrize("text", ["[1/3, 2/5], [], -2", "[1/3, 2/5], [], 2", "[1/3, 2], [7/2], 4", "[1/3], [7/2], 4"])
def test_enclosures_of_series_agree_with_sympy(text):
    value = read(f"hyper({text})")
    with working_digits(30):
        assert complex(enclosure(value, {})) == pytest.approx(complex(value.evalf(20)))
