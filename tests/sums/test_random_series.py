"""Seeded series of each kind, against numerical summation that does not use hypframe."""

import random

import mpmath
import pytest
import sympy as sp
from sympy import Rational, factorial, harmonic, oo, rf
from sympy.abc import k

import hypframe as hf
from hypframe.sums.infinite.constants.known_series import KNOWN_SERIES
from hypframe.sums.infinite.constants.spelling import spelled_constant
from hypframe.symbolic.values import to_expr

DIGITS = 15


def fraction(rng, denominators=(1, 1, 2, 2, 3, 4, 5, 6)):
    return Rational(rng.randint(1, 9), rng.choice(denominators))


def small(rng):
    return rng.choice([1, -1]) * Rational(rng.randint(1, 2), rng.randint(4, 6))


def polynomial(rng, degree):
    return k**degree + sum(rng.randint(-3, 3) * k**j for j in range(degree))


def poles(rng, count, denominators=(1, 1, 2, 2, 3, 4, 5, 6)):
    return sp.Mul(*((k + fraction(rng, denominators)) ** -rng.choice([1, 1, 2]) for _ in range(count)))


def rational(rng):
    quadratic = k**2 + rng.randint(0, 2) * k + rng.randint(2, 5) if rng.random() < 0.4 else k + fraction(rng)
    return rng.choice([1, -1]) ** k * polynomial(rng, rng.randint(0, 1)) * poles(rng, 2) / quadratic


def geometric(rng):
    return small(rng) ** k * polynomial(rng, rng.randint(0, 3)) * poles(rng, rng.randint(0, 2))


def hypergeometric(rng):
    lowers = [fraction(rng, (1, 1, 2, 2, 3)) for _ in range(rng.randint(1, 2))]
    uppers = [fraction(rng, (1, 2, 2, 3)) for _ in range(rng.randint(0, len(lowers)))]
    term = sp.Mul(*(rf(a, k) for a in uppers)) / sp.Mul(*(rf(b, k) for b in lowers))
    return small(rng) ** k * term * polynomial(rng, rng.randint(0, 2)) * poles(rng, rng.randint(0, 1), (1, 2))


def at_one(rng):
    a, b = fraction(rng), fraction(rng)
    return rf(a, k) * rf(b, k) / (factorial(k) * rf(a + b + rng.randint(2, 3), k)) * polynomial(rng, rng.randint(0, 1))


def harmonic_powers(rng):
    numbers = sp.Mul(*(harmonic(k + rng.randint(0, 2), rng.randint(1, 2)) for _ in range(rng.randint(1, 2))))
    return rng.choice([small(rng), Rational(1, 2)]) ** k * numbers * poles(rng, rng.randint(0, 1), (1,))


def alternating_euler(rng):
    number = harmonic(rng.choice([1, 1, 2]) * k + rng.randint(0, 2), rng.randint(1, 2))
    return (-1) ** k * number * poles(rng, rng.randint(1, 2), (1, 1, 2))


def recurrent(rng):
    angle = fraction(rng) * k + rng.randint(0, 2)
    factor = rng.choice(
        [sp.fibonacci(k + rng.randint(0, 3)), sp.lucas(k), sp.cos(angle), sp.sin(angle), sp.floor(k / 3)]
    )
    return factor * (small(rng) * 2 / 3) ** k * rng.choice([1, k, 1 / (k + 1), 1 / factorial(k)])


def two_sided(rng):
    return rng.choice([1, -1]) ** k / (
        ((k + fraction(rng)) ** 2 + rng.randint(1, 4)) * (k + Rational(1, rng.randint(2, 5))) ** rng.randint(0, 2)
    )


def numerically(summand, low, method):
    def term(index):
        return mpmath.mpf(sp.N(summand.subs(k, int(index)).doit(), mpmath.mp.dps))

    with mpmath.workdps(2 * DIGITS):
        if method == "direct":
            return mpmath.fsum(map(term, range(low, 110)))
        if method == "alternating":
            return mpmath.nsum(term, [low, mpmath.inf], method="alternating", tol=10.0**-DIGITS)
        f = sp.lambdify(k, summand.rewrite(sp.gamma), "mpmath")
        return mpmath.nsum(lambda j: f(2 * j) + f(2 * j + 1), [low, mpmath.inf], method="richardson")


KINDS = [
    (rational, 0, "richardson"),
    (two_sided, -oo, "richardson"),
    (at_one, 0, "richardson"),
    (geometric, 0, "direct"),
    (hypergeometric, 0, "direct"),
    (harmonic_powers, 0, "direct"),
    (recurrent, 0, "direct"),
    (alternating_euler, 0, "alternating"),
]


def check(kind, low, method, seed):
    summand = kind(random.Random(seed))
    got = sp.N(hf.summation(summand, (k, low, oo)), DIGITS)
    expected = numerically(summand, low if low == 0 else -mpmath.inf, method)
    assert abs(complex(got) - expected) < 1e-11 * (1 + abs(expected)), summand


@pytest.mark.long
@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(("kind", "low", "method"), KINDS, ids=[kind.__name__ for kind, *_ in KINDS])
def test_random_series(kind, low, method, seed):
    check(kind, low, method, seed)


def by_levin(uppers, lowers, z):
    with mpmath.workdps(60):
        terms = [mpmath.mpf(1)]
        for j in range(40 if abs(z) == 1 else 100):
            ratio = z * sp.Mul(*(a + j for a in uppers)) / sp.Mul(*(b + j for b in lowers))
            terms.append(terms[-1] * ratio.p / ratio.q)
        return mpmath.levin(method="levin", variant="u").update(terms)[0] if abs(z) == 1 else mpmath.fsum(terms)


@pytest.mark.long
@pytest.mark.parametrize("position", range(len(KNOWN_SERIES)))
def test_each_known_sum_is_that_of_its_series(position):
    known, (ring_one,) = KNOWN_SERIES[position], [hf.algebra.Ring(["k"]).one]
    # The first parameter is large, and in Watson's and Whipple's series the last, so that the series converges at 1.
    choices = [[ring_one * p / q for p, q in own][: known.free] for own in FREE]
    checked = 0
    for free in choices[: 1 if not known.free else None]:
        uppers, lowers = ([to_expr(ring_one * a) for a in part] for part in known.parameters(*free))
        for z in [Rational(3, 7), Rational(-2, 5)] if known.at is None else [to_expr(ring_one * known.at)]:
            value = known.value(z, *map(to_expr, free))
            if value is not None and (abs(z) < 1 or sum(lowers) - sum(uppers) > (1 if z == 1 else 0)):
                expected = by_levin(uppers, lowers, z)
                assert abs(complex(sp.N(spelled_constant(value, frozenset()))) - expected) < 1e-10 * abs(expected)
                checked += 1
        if checked:
            break
    assert checked


FREE = [
    [(22, 5), (1, 3), (2, 7), (1, 11)],
    [(2, 7), (1, 3), (22, 5), (1, 11)],
    [(2, 7), (22, 5), (1, 3), (1, 11)],
    [(-22, 7)],
]
