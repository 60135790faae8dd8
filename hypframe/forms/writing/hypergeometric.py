"""One hypergeometric term in SymPy: powers, factorials, binomials, q-Pochhammer symbols and products."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count, permutations
from math import factorial, prod
from typing import NamedTuple

import sympy as sp

from hypframe.algebra import Element
from hypframe.algebra.polynomials.factoring import rational_factors
from hypframe.algebra.polynomials.fractions import height_in_bits
from hypframe.forms.exact.gammas import GammaQuotient
from hypframe.forms.exact.products import GammaProduct, PrimeProduct
from hypframe.forms.writing.arrangement import Binomial, arranged, symbolic_length
from hypframe.forms.writing.notation import Notation
from hypframe.forms.writing.powers import power
from hypframe.symbolic.functions import Product, QPochhammer
from hypframe.symbolic.q_binomials import QBinomial
from hypframe.symbolic.values import is_worth_factoring, presentable, to_expr

_FARTHEST_EXPONENT = 6
_SHORTEST_RUN = 8  # consecutive linear factors that are written as one function


class Spelled(NamedTuple):
    """outer·special·rational. The rational factor stays exact, so that like terms can still be added."""

    outer: sp.Expr
    special: sp.Expr
    rational: Element


def spelled(outer: sp.Expr, product: GammaProduct, notation: Notation, over_roots: bool = False) -> Spelled:
    """With `over_roots`, the algebraic numbers are symbols in a sum over their conjugates."""
    outer, product, binomials = arranged(outer, _with_plain_primes(product), notation.branch)
    product, runs = _without_runs(product, notation)
    base, quadratic = product.bases()
    is_composite = base.size() > 2 or base.is_algebraic() or base.num.total_degree() + base.den.total_degree() > 1
    steps = _exponent_taken_in(product.rational, base) if is_composite and not over_roots else 0
    factors = [
        *_powers(to_expr(base), to_expr(quadratic), notation.index, steps),
        *_functions(product.gammas, notation),
        *(_binomial(binomial, notation) for binomial in binomials),
        *_products(product.products, notation, outer),
        *runs,
    ]
    return Spelled(outer, sp.Mul(*factors), product.rational / base**steps)


def _with_plain_primes(product: GammaProduct) -> GammaProduct:
    """The factors of an unevaluated product get integer coefficients."""
    products = []
    for prime, exponent, low in product.products:
        scale = (prime / presentable(prime)) ** exponent
        product = product.times(scale**-low)._replace(geometric=product.geometric * scale)
        products.append(PrimeProduct(presentable(prime), exponent, low))
    return product._replace(products=tuple(products))


def _without_runs(product: GammaProduct, notation: Notation) -> tuple[GammaProduct, list[sp.Expr]]:
    """Many consecutive factors n + j are a binomial, if the number beside them has its factorial."""
    rational, runs = product.rational, list[sp.Expr]()
    if not rational.ring.is_shift or rational.is_algebraic():
        return product, runs
    n = rational.ring.generators[0]
    for part, sign in ((rational.numerator, 1), (rational.denominator, -1)):
        if part.degree() < _SHORTEST_RUN or not is_worth_factoring(part):
            continue
        offsets = {j for prime, _ in rational_factors(part) if (j := (prime.monic() - n).integer()) is not None}
        for first in sorted(j for j in offsets if j - 1 not in offsets):
            if (length := next(steps for steps in count() if first + steps not in offsets)) < _SHORTEST_RUN:
                continue
            rest = rational / prod((n + first + j for j in range(1, length)), start=n + first) ** sign
            if height_in_bits(scaled := rest * rest.ring(factorial(length)) ** sign) < height_in_bits(rest):
                rational = scaled
                runs.append(sp.binomial(notation.index + first + length - 1, length) ** sign)
    return product._replace(rational=rational), runs


def _exponent_taken_in(rational: Element, base: Element) -> int:
    """The k for which base^(n + k) has the plainest coefficient, as n + 1 has in Binet's formula."""

    def length(value: Element) -> tuple[int, int]:
        degree = 0 if base.is_algebraic() else int(value.num.total_degree() + value.den.total_degree())
        return value.size(), degree

    best, least = 0, length(rational)
    for direction in (1, -1):
        rest, factor = rational, base**-direction
        for steps in range(direction, direction * (_FARTHEST_EXPONENT + 1), direction):
            previous, rest = rest, rest * factor
            if length(rest) < least:
                best, least = steps, length(rest)
            if length(rest) > length(previous):
                break
    return best


def _powers(base: sp.Expr, quadratic: sp.Expr, index: sp.Expr, steps: int) -> Iterator[sp.Expr]:
    """The q in (a·q)^n·q^(n(n-1)/2) stands apart from the a, so that its two powers can be joined."""
    shared = {factor.as_base_exp()[0] for factor in sp.Mul.make_args(quadratic)}
    apart = [factor for factor in sp.Mul.make_args(base) if factor.as_base_exp()[0] in shared]
    yield from (power(factor, index + steps) for factor in (*apart, base / sp.Mul(*apart)))
    yield from (power(factor, index * (index - 1) / 2) for factor in sp.Mul.make_args(quadratic))


def _length(gamma: GammaQuotient, notation: Notation) -> sp.Expr:
    at_zero = symbolic_length(gamma)
    assert at_zero is not None
    return gamma.slope * notation.index + at_zero


def _functions(gammas: Sequence[GammaQuotient], notation: Notation) -> Iterator[sp.Expr]:
    """rf(t, a)/rf(t, b) is 0/0 at t = 0, so it is written as rf(t + b, a - b)."""
    rising = [g for g in gammas if g.base is None and g.slope > 0 and not (g.is_factorial or g.ends)]
    for long, short in permutations(rising, 2):
        if long.origin == short.origin and long.power == -short.power and not long.origin.is_rational():
            length = sp.expand(_length(long, notation) - _length(short, notation))
            if long.slope > short.slope or (long.slope == short.slope and not length.could_extract_minus_sign()):
                yield sp.rf(to_expr(short.origin, factored=False) + _length(short, notation), length) ** long.power
                others = list(gammas)
                others.remove(long)
                others.remove(short)
                yield from _functions(others, notation)
                return
    yield from (_function(gamma, notation) for gamma in gammas)


def _function(gamma: GammaQuotient, notation: Notation) -> sp.Expr:
    length = _length(gamma, notation)
    # Inverting the base is an identity only for a length that is an integer.
    if gamma.base is not None and gamma.slope < 0 and not gamma.is_factorial and len(length.free_symbols) == 1:
        return QPochhammer(to_expr(gamma.origin / gamma.base), to_expr(1 / gamma.base), -length) ** -gamma.power
    if gamma.base is not None:
        return QPochhammer(to_expr(gamma.origin), to_expr(gamma.base), length) ** gamma.power
    if gamma.slope < 0 and (gamma.ends or not gamma.is_factorial):
        return sp.ff(to_expr(gamma.origin - 1, factored=False), -length) ** -gamma.power
    if not gamma.is_factorial:
        return sp.rf(to_expr(gamma.origin, factored=False), length) ** gamma.power
    # Python's own factorial refuses the floats that a fraction would become.
    is_whole = all(sp.S(c).is_Integer for c in length.as_coefficients_dict().values())
    is_shorter = gamma.height(0) is None and length.as_coeff_Add()[0] == -1
    return (sp.factorial(length) if is_whole and not is_shorter else sp.gamma(length + 1)) ** gamma.power


def _binomial(binomial: Binomial, notation: Notation) -> sp.Expr:
    top, bottom, base = _length(binomial.top, notation), _length(binomial.bottom, notation), binomial.top.base
    return (sp.binomial(top, bottom) if base is None else QBinomial(top, bottom, to_expr(base))) ** binomial.top.power


def _products(products: tuple[PrimeProduct, ...], notation: Notation, outer: sp.Expr) -> Iterator[sp.Expr]:
    """Those with one lower limit are one product. It ends at n or at n - 1, whichever has the plainer factor."""
    by_limit: dict[int, list[Element]] = defaultdict(list)
    for prime, exponent, low in products:
        by_limit[low].append(prime**exponent)
    for low, factors in by_limit.items():
        body = prod(factors[1:], start=factors[0])
        k, late = next(notation.bound_symbols(outer)), int(body.shift(-1).size() < body.size())
        yield Product(notation.inside(k, low).value(body.shift(-late)), (k, low + late, notation.index - 1 + late))
