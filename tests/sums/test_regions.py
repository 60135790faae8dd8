"""Regions against their points, and the zero test at integers against SymPy's values."""

import random
from itertools import product

import pytest
import sympy as sp
from sympy import binomial as C  # noqa: N812
from sympy import factorial, gamma, rf

from hypframe import QPochhammer as Q
from hypframe.forms.constants.zero_test import decide_zero
from hypframe.forms.regions.region import Region

m, r, s = sp.symbols("m r s", integer=True)
count = sp.Symbol("p", integer=True, nonnegative=True)
a, length = sp.symbols("a L")


@pytest.mark.parametrize("seed", range(40))
def test_a_region_never_denies_one_of_its_points(seed):
    rng = random.Random(seed)
    reach = 1 + seed % 3
    rows = [[*(rng.randint(-reach, reach) for _ in range(3)), rng.randint(-3, 2)] for _ in range(4)]
    *conditions, form = (i * m + j * r + k * s + c for i, j, k, c in rows)
    region = Region.of([m, r, s], -3).where(*(3 - x for x in (m, r, s)), *conditions)
    values = ([i * x + j * y + k * z + c for i, j, k, c in rows] for x, y, z in product(range(-3, 4), repeat=3))
    reached = [row[-1] for row in values if min(row[:-1]) >= 0]
    if reached:
        assert not region.is_empty()
        assert region.greatest(form) >= max(reached)
        assert not region.implies(form - min(reached) - 1)
    elif reach == 1:
        assert region.is_empty()


def test_what_only_integers_imply():
    region = Region.of([m, count])
    assert region.where(2 * m - 1, 1 - 2 * m).is_empty()
    assert region.with_range(r, sp.S.Zero, sp.floor(count / 2)).implies(count - 2 * r)
    assert region.with_range(r, sp.ceiling(m / 3), sp.oo).implies(3 * r - m)
    assert not region.implies(m)
    assert region.where(5 - m - count).greatest(2 * m) == 10
    assert region.greatest(m) is None


@pytest.mark.parametrize(
    "value",
    [
        C(count + 3, count) - C(count + 3, 3),
        C(m + 1, r + 1) - C(m, r) - C(m, r + 1),
        (r + 1) * C(m + 1, r + 1) - (m + 1) * C(m, r),
        C(m, r) - (-1) ** r * C(r - m - 1, r),
        C(m, r) * C(r, s) - C(m, s) * C(m - s, r - s),
        C(a, m + 1) * (m + 1) - C(a, m) * (a - m),
        m * C(0, m),
        C(2, m) * m * (m - 1) * (m - 2),
        C(1, m - r) - C(0, m - r) - C(0, r - m + 1),
        factorial(m + 1) - (m + 1) * factorial(m),
        1 / gamma(m / 2) - m / 2 / gamma(m / 2 + 1),
        gamma(2 * count + 1) - 4**count * gamma(count + sp.S.Half) * factorial(count) / sp.sqrt(sp.pi),
        rf(m, count) - (-1) ** count * sp.ff(-m, count),
        sp.catalan(count) - C(2 * count, count) / (count + 1),
        C(a + 3, a) - C(a + 3, 3),
        Q(a, -1, length + 2) - Q(a, -1, length) * (1 - a * (-1) ** length) * (1 + a * (-1) ** length),
    ],
    ids=str,
)
def test_identities_at_all_integers(value):
    assert decide_zero(value) is True


@pytest.mark.parametrize(
    "value",
    [
        C(m + 3, m) - C(m + 3, 3),
        C(m + 30, m) - C(m + 30, 30),
        C(m, r) - C(m, m - r),
        C(m / 2 + 1, m / 2) - m / 2 - 1,
        C(m**2 - 4, m**2 - 5) - m**2 + 4,
        C(count - 1, count - 2) - count + 1,
        C(2, m) * m * (m - 1),
        sp.catalan(m) * (m + 1) - C(2 * m, m) + C(0, m + 7),
        sp.sin(C(m + 1, m)) - sp.sin(m + 1),
        sp.Sum(C(m + s + 1, m + s) - m - s - 1, (s, 0, count)),
        *(Q(a, base, length) - Q(a, base, length + 12) for base in (-1, sp.I, (-1) ** m, sp.exp(sp.pi * sp.I / 3))),
    ],
    ids=str,
)
def test_what_fails_at_some_integer_is_no_identity(value):
    assert decide_zero(value) is not True


@pytest.mark.parametrize("seed", range(30))
def test_an_identity_between_binomials_is_proved_exactly_if_it_holds(seed):
    rng = random.Random(seed)
    top, bottom = (rng.randint(-1, 2) * m + rng.randint(0, 1) * count + rng.randint(-2, 2) for _ in range(2))
    top = top if top.free_symbols else count
    value = C(top, bottom) - C(top, top - bottom)
    holds = all(value.xreplace({m: sp.S(i), count: sp.S(j)}) == 0 for i in range(-9, 10) for j in range(9))
    assert bool(decide_zero(value)) == holds
