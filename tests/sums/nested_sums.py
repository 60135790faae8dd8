"""Random sums of terms with recurrences and random sums of sums, checked against their terms as SymPy adds them."""

import sympy as sp

import hypframe as hf

n, k, j, x = sp.symbols("n k j x")
C, H, AT = sp.binomial, sp.harmonic, {x: sp.Rational(2, 7)}


def term_by_term(summand, limits, values):
    """The limits run from the inside out, and an empty range gives 0."""
    if not limits:
        return sp.sympify(summand).xreplace(values).doit()
    index, low, high = (sp.sympify(part).xreplace(values) for part in limits[-1])
    points = map(sp.Integer, range(sp.ceiling(low), sp.floor(high) + 1))
    return sp.Add(*(term_by_term(summand, limits[:-1], values | {index: point}) for point in points))


def verdict(summand, *limits, indices=(0, 1, 2, 3, 4, 5, 8, 11)):
    """What hypframe says, after its form or its recurrence has been checked."""

    def value(index):
        return term_by_term(summand, limits, AT | {n: sp.Integer(index)})

    try:
        form = hf.summation(summand, *limits)
    except hf.NoClosedFormError as error:
        if not str(error).startswith("with"):
            terms = (c.subs(AT).subs(n, 9) * value(9 + i) for i, c in enumerate(error.recurrence.coefficients))
            assert _is_tiny(sp.Add(*terms))
        return "none"
    gaps = [form.subs(AT).subs(n, i).doit() - own for i in indices if not (own := value(i)).has(sp.nan, sp.zoo)]
    assert gaps
    assert all(map(_is_tiny, gaps)), form
    return "closed"


def _is_tiny(gap):
    return abs(sp.N(gap + 1, 50) - 1) < 1e-20


def with_a_recurrence(rng):
    index = rng.choice([k, k, k, k + 1, 2 * k, n + k, n - k])
    kinds = [
        H(index),
        H(index, 2),
        sp.fibonacci(index),
        sp.lucas(index - 1),
        sp.sin(index * x),
        sp.cos(sp.pi * index / 3),
        sp.floor(index / rng.choice([2, 3])),
        sp.Abs(n - 2 * k + rng.randint(-1, 1)),
        sp.KroneckerDelta(k, rng.choice([2, n - 1, n - k])),
        sp.Min(k, rng.choice([3, n - k])),
        sp.factorial(k / 2) / sp.factorial((k + 1) / 2),
        rng.choice([sp.legendre, sp.hermite, sp.chebyshevu, sp.laguerre])(k, x),
    ]
    weight = rng.choice([1, 1, k, 2 * k + 1, 1 / (k + 1), C(n, k), C(n, k), C(n + k, k), n - k])
    high = rng.choice([n, n, n, n - 1, sp.floor(n / 2)])
    return rng.choice(kinds) * weight * rng.choice([1, 1, (-1) ** k, 2**k]), (k, rng.choice([0, 0, 1, 2]), high)


def of_two_indices(rng):
    factors = [
        rng.choice([1, C(k, j), C(n, j), C(k + j, j), 1 / (j + 1), 1 / (j + k + 1), sp.Abs(k - j), sp.Max(j, k)]),
        rng.choice([1, 1, C(n, k), k, 1 / (k + 1), 2**k]),
        rng.choice([1, 1, 1, j, (-1) ** j, 2**j]),
    ]
    low = rng.choice([0, 0, 1, k, k + 2, sp.Max(0, 2 * k - n)])
    high = rng.choice([k, k - 1, n, n - k, 2 * k, sp.Min(k, n - k), sp.floor(k / 2)])
    return sp.Mul(*factors), (j, low, high), (k, rng.choice([0, 1]), rng.choice([n, n, n - 1, 2 * n]))
