"""The factors of long polynomials, as they are found for display."""

import pytest

from hypframe.algebra.polynomials import raw
from hypframe.algebra.polynomials.nesting import primes_of

x, y, z, w = raw.context(4).gens()
LONG = (x + 2 * y + 3 * z + w + 1) ** 9 + x * w - 5


@pytest.mark.parametrize("cofactor", [x**0 / 7, -3 * (x + y) ** 2 * w, x + y + z + w, LONG + 1])
def test_the_primes_are_those_of_flint(cofactor):
    polynomial = LONG * cofactor
    content, primes = primes_of(polynomial)
    expected_content, expected = polynomial.factor()
    assert content == expected_content
    assert sorted(map(str, primes)) == sorted(str((prime, int(power))) for prime, power in expected)
