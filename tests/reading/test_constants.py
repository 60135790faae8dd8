"""Constants that could be misread: branches, disguises, floats and characteristic p."""

import gmpy2
import mpmath
import pytest
import sympy as sp
from support import n, x

import hypframe as hf
from hypframe import Operator

a = sp.Function("a")
p, u = sp.Symbol("p", positive=True), sp.Symbol("u")


def test_a_constant_in_disguise_is_no_parameter():
    assert hf.rsolve("a(n+2) = (cos((u+1)^2-u^2-2u-1) - 1)*n*a(n+1) + 4a(n)", init=[1, 2]) == 2**n
    assert hf.rsolve("a(n+1) = ((u+1)^2-u^2-2u)^m*a(n)", init=[3]) == 3


@pytest.mark.parametrize(
    "coefficient",
    [
        "sqrt((u-20)^2)",
        "sqrt((u-10^30)^2)",
        "((u-10^30)^3)^(1/3)",
        "sqrt(u+10^30)*sqrt(v+10^30) + sqrt((u+10^30)*(v+10^30))",
        "sqrt(u^2 + 2*10^60 - 2*10^30*sqrt(2)*u)",
        "sqrt(u + 10^60 - 2*10^30*sqrt(u))",
        sp.sqrt(p - 2 * sp.sqrt(p) + 1),
        sp.sqrt(1 - 4 * p * (1 - p)),
    ],
)
def test_no_sample_chooses_a_branch(coefficient):
    with pytest.raises(hf.InputError, match="branch"):
        Operator([coefficient, 1], hf.ShiftField("n"))


def test_a_branch_that_the_assumptions_fix_is_read():
    assert hf.rsolve(a(n + 1) - sp.sqrt(p**2 + 2 * p + 1) * a(n), a(n), [1]) == (p + 1) ** n
    assert hf.rsolve("a(n+1) = (sqrt(4u+4) - 2sqrt(u+1) + u^(1/2) - u^(1/4)*u^(1/4) + 2)*a(n)", init=[1]) == 2**n


@pytest.mark.parametrize(
    "call",
    [
        lambda one: hf.is_irreducible([one, 0, one]),
        lambda one: hf.System([[one]]),
        lambda one: hf.rsolve("a(n+1) = a(n)", init=[one]),
        Operator("S - 1"),
        lambda one: hf.rsolve(sp.Poly(a(n + 2) + a(n), domain=one.domain), a(n)),
    ],
)
@pytest.mark.parametrize("domain", [sp.GF(5), sp.GF(5)[u]])
def test_characteristic_p_is_refused(call, domain):
    with pytest.raises(hf.InputError, match="modulo 5"):
        call(sp.Poly(1, x, domain=domain))


def test_symbols_that_do_not_commute_are_refused():
    with pytest.raises(hf.InputError, match="commute"):
        hf.rsolve(a(n + 1) - sp.Symbol("A", commutative=False) * a(n), a(n))


@pytest.mark.parametrize("tenth", [gmpy2.mpfr("0.1"), gmpy2.mpfr("0.1", 20), gmpy2.mpfr("0.1", 300), mpmath.mpf("0.1")])
def test_floats_are_the_decimals_that_were_typed(tenth):
    assert Operator([tenth, 1]) == Operator("S + 1/10")
