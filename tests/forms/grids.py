"""Random sums and recurrences with parameters, and their values on a grid by direct computation."""

import itertools

import sympy as sp

n, k, m, r, x, w, q = sp.symbols("n k m r x w q")
GRID = [sp.Integer(value) for value in (0, 1, -1, 2, -2, 3, -3)] + [sp.S.Half, -sp.S.Half]
LAST = 4


def is_finite(value):
    return not value.has(sp.nan, sp.zoo, sp.oo, -sp.oo)


def random_summand(rng):
    a, b = rng.randint(0, 2), rng.randint(-1, 2)
    plain = [sp.binomial(n, k), (-1) ** k, k + b, 1 / (k + 1), 1 / sp.factorial(k), 2**k, sp.binomial(n + k, k)]
    with_parameters = [
        *(x**k, x**k * w ** (n - k), (x + b) ** k, k + w, 1 / (k + w + b), 1 / ((k + w) * (k + w + a + 1))),
        *(sp.rf(w + b, k), sp.rf(w, k) / sp.rf(r, k), sp.rf(w, k) / sp.factorial(k), w / (k + w)),
        *(sp.binomial(r, k), sp.binomial(r, n - k), sp.binomial(k + r, k), sp.binomial(k + a, m)),
        *(sp.binomial(m + k, m), sp.binomial(m - k, m + b), sp.binomial(n - k, m), sp.binomial(r, m - k)),
        *(sp.binomial(n, k + m), sp.binomial(2 * m, k - m), 1 / sp.binomial(r, k), sp.binomial(m, k)),
    ]
    return sp.Mul(*rng.sample(plain, rng.randint(0, 2)), *rng.sample(with_parameters, rng.choice([1, 1, 2])))


def sum_values(summand, low, high):
    """Each point of the grid at which the sum has a value, with that value."""
    symbols = sorted(sp.Tuple(summand, low, high).free_symbols - {n, k}, key=str)
    in_bounds = sp.Tuple(low, high).free_symbols
    for numbers in itertools.product(*(range(4) if symbol in in_bounds else GRID for symbol in symbols)):
        for index in range(LAST + 1):
            point = dict(zip([*symbols, n], map(sp.S, [*numbers, index]), strict=True))
            indices = range(int(sp.S(low).xreplace(point)), int(sp.S(high).xreplace(point)) + 1)
            terms = [term_at(summand, point | {k: sp.Integer(j)}) for j in indices]
            if None not in terms and (terms or term_at(summand, point | {k: sp.Rational(22, 7)}) is not None):
                yield point, sp.Add(*terms)


def term_at(expr, point):
    """None if one of its factors has no value."""
    factors = [factor.xreplace(point) for factor in sp.Mul.make_args(expr)]
    return sp.Mul(*factors) if all(map(is_finite, factors)) else None


def random_recurrence(rng):
    """The coefficients of a(n), a(n + 1), ... in a(n + order), the rest, and the initial values."""
    a, b = rng.randint(0, 2), rng.randint(-1, 2)
    ratios = [r, x, sp.S(1), sp.S(-1), sp.S(2), n + w, (n + w) / (n + 1), (n + w) / (n + w + a + 1), r * q**n]
    ratios += [(n + w + a + 1) / (n + w), (n + r) / (n + w), r / (n + 1), (2 * n + w) / (n + 2), 1 - r * q**n]
    ratios += [(n**2 + w) / ((n + 1) ** 2 + w), (1 - r * q**n) / (1 - r * q ** (n + 1)), (n + 1) / (w - n)]
    rest = rng.choice([sp.S(0), sp.S(0), sp.S(1), x**n, n + b, 1 / (n + 1), w, 1 / (n + w), q**n, n * r**n])
    first, start = rng.choice(ratios), [sp.S(rng.choice([0, 1, 1, 2, w])) for _ in range(2)]
    if rng.random() < 0.6:
        return [first], rest, start[:1]
    second = rng.choice(ratios[:7])
    return [-first * second, first + second.subs(n, n + 1)], rest, start


def recurrence_values(coefficients, rest, start):
    symbols = sorted(sp.Tuple(*coefficients, rest, *start).free_symbols - {n}, key=str)
    for numbers in itertools.product(GRID, repeat=len(symbols)):
        point = dict(zip(symbols, numbers, strict=True))
        terms = [value.xreplace(point) for value in start]
        for index in range(LAST + 1 - len(start)):
            parts = [part.xreplace(point | {n: sp.Integer(index)}) for part in (*coefficients, rest)]
            if not all(map(is_finite, parts)):
                break
            terms.append(sp.Add(*(c * term for c, term in zip(parts, [*terms[index:], 1], strict=True))))
        if all(is_finite(part.xreplace(point)) for part in (*coefficients, rest)):
            yield from ((point | {n: sp.Integer(index)}, term) for index, term in enumerate(terms))


def recurrence_of(coefficients, rest, start):
    a = sp.Function("a")
    equation = sp.Eq(a(n + len(start)), sp.Add(rest, *(c * a(n + i) for i, c in enumerate(coefficients))))
    return equation, a(n), start


def failures(form, points, rng, is_complete, most=60):
    """The points at which the form is wrong, or has no value although it is to be complete."""
    points = list(points)
    for point, term in rng.sample(points, min(most, len(points))):
        others = rng.sample([symbol for symbol in point if symbol != n], len(point) - 1)
        for order in ([*others, n], [n, *others]):
            value = form.subs([(symbol, point[symbol]) for symbol in order]).doit()
            if abs(sp.N(value - term, 30)) > 1e-15 if is_finite(value) else is_complete:
                yield point, order, value, term
