"""The order in which a person would put the factors of one term.

Each Gamma function takes in the linear factors beside it, and three of them make a binomial where they can. Those with
parameters go into binomials only if all of them do; otherwise they stay rising factorials.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from itertools import permutations
from typing import NamedTuple

import sympy as sp

from hypframe.algebra import Element, exact_logarithm, valuation
from hypframe.algebra.difference.sequences import affine_maps, first_regular_index, point
from hypframe.algebra.polynomials.fractions import integer_scale
from hypframe.forms.exact.form import Branch
from hypframe.forms.exact.gammas import GammaQuotient
from hypframe.forms.exact.outer_factors import Joined, in_ring, joined
from hypframe.forms.exact.products import GammaProduct
from hypframe.symbolic.values import symbol, to_expr, with_assumptions


class Binomial(NamedTuple):
    """The factorial `top` over the factorials `bottom` and `rest`, to the power of the top."""

    top: GammaQuotient
    bottom: GammaQuotient
    rest: GammaQuotient


class Arranged(NamedTuple):
    """outer·product·Π binomials."""

    outer: sp.Expr
    product: GammaProduct
    binomials: tuple[Binomial, ...]

    def functions(self) -> int:
        """The number of functions that it shows."""
        return len(self.outer.atoms(sp.binomial)) + len(self.product.gammas) + len(self.binomials)


def arranged(outer: sp.Expr, product: GammaProduct, branch: Branch) -> Arranged:
    product = _without_monomial(product)
    together = joined(outer, product)
    if together is None:
        return _arranged(Joined(outer, product), branch)
    if not product.gammas:
        whole = _arranged(together, branch)
        is_plainer = len(together.product.gammas) == 1 and whole.product.rational.is_rational()
        is_a_gain = not whole.product.gammas or (is_plainer and not product.rational.is_rational())
        return whole if is_a_gain else Arranged(outer, product, ())
    # A binomial in three unrelated symbols hides no pole, so it may as well stay apart.
    parts = [f.args for f in outer.atoms(sp.binomial) - together.outer.atoms(sp.binomial)]
    may_stay = parts and not any(x.is_number for top, bottom in parts for x in (top, bottom, top - bottom))
    options = [together, Joined(outer, product)] if may_stay else [together]
    return min((_arranged(option, branch) for option in options), key=Arranged.functions)


def stray_constant(product: GammaProduct, branch: Branch) -> Element:
    """The constant that a free multiple of the term is divided by, so that it shows none."""
    shown = _arranged(Joined(sp.S.One, _without_monomial(product)), branch, moves_origins=False).product.rational
    return leading_constant(shown)


def leading_constant(function: Element) -> Element:
    """What is left after division by it has coprime integer coefficients, or is monic."""
    lead = function.ring(function.numerator.leading_coefficient() / function.denominator.leading_coefficient())
    monic = function / lead
    return lead * integer_scale([monic.denominator]) / integer_scale([monic])


def symbolic_length(gamma: GammaQuotient) -> sp.Expr | None:
    """The number of steps from the origin to the argument at n = 0, in the parameters."""
    ring, argument = gamma.argument.ring, gamma.argument_at(0)
    if gamma.base is None:
        return to_expr(argument - gamma.origin, factored=False)
    rest, length = argument / gamma.origin, sp.Add()
    for position, (name, parameter) in enumerate(zip(ring.parameters, ring.parameter_elements, strict=True)):
        # A power such as q^m is a parameter of its own.
        (root, exponent), degree = symbol(ring, name).as_base_exp(), rest.degree(len(ring.variables) + position)
        own = in_ring(root, ring) if degree and not exponent.is_number else None
        if own and own not in (1, -1) and (steps := exact_logarithm(gamma.base, own)):
            rest, length = rest / parameter**degree, length + exponent * degree / steps
    whole = exact_logarithm(rest, gamma.base)
    return None if whole is None else length + whole


def _arranged(given: Joined, branch: Branch, moves_origins: bool = True) -> Arranged:
    outer, product, bottoms = given
    product = _placed(product.without_constant_quotients(), branch, moves_origins)
    if (whole := _in_factorials(product)) is not None:
        rest, binomials = _without_binomials(whole, branch, bottoms)
        if not any(map(_has_parameters, rest.gammas)) and not any(gamma.ends for gamma in rest.gammas):
            return Arranged(outer, rest, binomials)
    for position, gamma in enumerate(product.gammas):
        # (-1)^n·(-m)_n is the falling factorial of m.
        if gamma.base is None and gamma.slope % 2 and _is_negative(product.geometric) and _is_falling(gamma):
            product = product.reflected(position)
        elif gamma.base is not None and not gamma.ends and _is_falling(gamma):
            # Likewise, (q^m; 1/q)_n is (q^-m; q)_n with a power of q^(n²).
            mirrored = product.reflected(position)
            product = mirrored if mirrored.bases()[1] == 1 else product
    return Arranged(outer, *_without_binomials(product, branch, bottoms))


def _without_monomial(product: GammaProduct) -> GammaProduct:
    """A power of q^n in the rational factor joins the geometric term."""
    ring, rational = product.rational.ring, product.rational
    is_geometric = [not b for _, b in affine_maps(ring)]
    if not any(is_geometric):
        return product
    above, below = (part.term_content().degrees()[ring.span] for part in (rational.num, rational.den))
    monomial = ring.one
    for variable, counts, up, down in zip(ring.generators, is_geometric, above, below, strict=True):
        monomial *= variable ** int(counts * (up - down))
    return product._replace(rational=rational / monomial, geometric=product.geometric * monomial.shift() / monomial)


def _growth(rational: Element, factor: Element, sign: int) -> Fraction:
    """From -1, if multiplying by factor^sign cancels the whole factor, to 1, if it cancels nothing."""
    if factor.is_algebraic():
        return Fraction(-1 if not factor.is_constant() and sign * valuation(rational, factor.numerator) < 0 else 1)
    degree = int(factor.num.total_degree())
    shared = int(factor.num.gcd(rational.den if sign > 0 else rational.num).total_degree())
    return Fraction(degree - 2 * shared, degree) if degree else Fraction(1)


def _best_steps(rational: Element, factor: Callable[[int], Element], power: int, lowest: int | None = None) -> int:
    """The move that leaves the fewest factors. Going up from k divides the rational function by factor(k)^power."""
    best, least = 0, Fraction(0)
    for direction in (1, -1):
        rest, steps, growth = rational, 0, Fraction(0)
        while growth <= least + 1 and (direction > 0 or lowest is None or steps > lowest):
            if not (crossed := factor(min(steps, steps + direction))):
                break
            growth += _growth(rest, crossed, -direction * power) or Fraction(1, 8)
            rest, steps = rest / crossed ** (direction * power), steps + direction
            best, least = (steps, growth) if growth < least else (best, least)
    return best


def _lowest_move(gamma: GammaQuotient, branch: Branch) -> int | None:
    """A factorial gets no negative argument. Above the bar it may at an early index, where it takes in a pole."""
    height = gamma.height(branch.anchor if gamma.power > 0 else min(branch.first, branch.anchor))
    return None if height is None else min(-height, 0)


def _placed(product: GammaProduct, branch: Branch, moves_origins: bool) -> GammaProduct:
    for position, gamma in sorted(enumerate(product.gammas), key=lambda pair: not pair[1].slope):
        if gamma.ends or abs(gamma.power) > 1:
            continue
        factor, lowest = partial(gamma.factor, gamma.argument), _lowest_move(gamma, branch)
        steps = _best_steps(product.rational, factor, gamma.power, lowest)
        if gamma.power < 0 and steps == lowest and (further := _best_steps(product.rational, factor, -1)) < steps - 1:
            steps = further  # a run of early zeros is worth it: 1/(n - 6)! has them
        product = product.moved(position, steps)
        if not gamma.is_factorial and gamma.slope:
            product = product.with_origin_moved(position, steps)  # so that it has n factors
            factor = partial(gamma.factor, product.gammas[position].origin)
            if moves_origins and _has_parameters(gamma):
                product = product.with_origin_moved(position, _best_steps(product.rational, factor, -gamma.power))
    products = list(product.products)
    for position, (prime, power, low) in enumerate(products):
        steps = _best_steps(product.rational, prime.shift, power)
        if steps and all(first_regular_index([own], low) == low for own in (prime, prime.shift(steps))):
            products[position] = products[position]._replace(prime=prime.shift(steps))
            for crossed in map(prime.shift, range(min(steps, 0), max(steps, 0))):
                moving = crossed / crossed.substitute(point(prime.ring, low))
                product = product.times(moving ** (-power if steps > 0 else power))
    return product._replace(products=tuple(products))


def _has_parameters(gamma: GammaQuotient) -> bool:
    """Whether it is a quotient of factorials of symbols, as (a)_n and (q^m; q)_n are and (1/3)_n is not."""
    if gamma.base is None:
        argument = gamma.argument
        return any(d > 0 for part in (argument.num, argument.den) for d in part.degrees()[argument.ring.span.stop :])
    length = symbolic_length(gamma.split()[0])
    return length is not None and not length.is_number


def _is_negative(geometric: Element) -> bool:
    return bool(geometric.num.leading_coefficient() < 0)


def _is_falling(gamma: GammaQuotient, if_in_doubt: bool = False) -> bool:
    """Whether it is (-m)_n or (q^-m; q)_n, for an m that one would take to be positive."""
    if gamma.ends or not gamma.slope or gamma.distance(gamma.origin, gamma.argument_at(0)) is None:
        return gamma.ends
    offset = symbolic_length(gamma.split()[1])
    if offset is None or offset.is_number or with_assumptions(offset + 1, gamma.origin.ring).is_positive:
        return False
    signs = {part.could_extract_minus_sign() for part in sp.Add.make_args(offset) if not part.is_number}
    return if_in_doubt if len(signs) > 1 else signs.pop()


def _in_factorials(product: GammaProduct) -> GammaProduct | None:
    """With each rising factorial in parameters as a quotient of two factorials; None if there is none."""
    positions = [i for i, g in enumerate(product.gammas) if g.ends or (not g.is_factorial and _has_parameters(g))]
    for position in reversed(positions):
        gamma = product.gammas[position]
        if gamma.base is not None and symbolic_length(gamma.split()[1]) is None:
            return None
        if _is_falling(gamma, if_in_doubt=bool(gamma.slope % 2) and _is_negative(product.geometric)):
            product = product.reflected(position)
        product = product.replaced(position, *product.gammas[position].split())
    return product.without_constant_quotients() if positions else None


def _without_binomials(
    product: GammaProduct, branch: Branch, bottoms: tuple[Element, ...]
) -> tuple[GammaProduct, tuple[Binomial, ...]]:
    """Take out each (a + b)!/(a!·b!), allowing one linear factor for it."""
    binomials = []
    while best := min(_closed_triples(product, branch), key=lambda triple: triple[0], default=None):
        _, product, positions = best
        top, *below = (product.gammas[i] for i in positions)
        binomials.append(Binomial(top, *sorted(below, key=lambda gamma: _as_bottom(gamma, bottoms))))
        product = product._replace(gammas=tuple(g for i, g in enumerate(product.gammas) if i not in positions))
    return product, tuple(binomials)


def _as_bottom(gamma: GammaQuotient, given: tuple[Element, ...]) -> tuple[int, ...]:
    """The user's own bottom comes first, and then an integer: at those, a binomial has a value for any top."""
    is_given = any(gamma.distance(gamma.argument_at(0), bottom) is not None for bottom in given)
    size = gamma.argument.size(), gamma.height(0) or 0
    return not is_given, _has_parameters(gamma), gamma.slope < 0, gamma.slope, *size


def _closed_triples(
    product: GammaProduct, branch: Branch
) -> Iterator[tuple[tuple[Fraction | int, ...], GammaProduct, tuple[int, int, int]]]:
    """(cost, product, positions of a top and two bottoms) for each way to make a binomial by one move at most."""
    factorials = {i: gamma for i, gamma in enumerate(product.gammas) if gamma.is_factorial and abs(gamma.power) == 1}
    for (t, top), (a, one) in permutations(factorials.items(), 2):
        if top.base != one.base:
            continue
        if (integer := _integer_completing(top, one)) is not None:
            whole = product.times(integer.run(integer.unit, integer.length(0)) ** -integer.power)
            new = len(product.gammas)
            positions = (t, a, new) if top.power != one.power else (new, t, a)
            yield (1, 0, 0), whole._replace(gammas=(*product.gammas, integer)), positions
        for b, other in factorials.items():
            if b <= a or not (one.power == other.power != top.power and other.base == top.base):
                continue
            gap = top.distance(top.argument, _argument_of_sum(one, other))
            is_plain = not any(map(_has_parameters, (top, one, other))) if gap in (-1, 0, 1) else False
            if gap == 0:
                yield (is_plain, 0, 0), product, (t, a, b)
            for position, steps in ((t, gap), (a, -gap), (b, -gap)) if gap in (-1, 1) else ():
                if (cost := _cost_of_move(product, position, steps, top.power, branch)) is not None:
                    yield (is_plain, 1, *cost), product.moved(position, steps), (t, a, b)


def _argument_of_sum(one: GammaQuotient, other: GammaQuotient) -> Element:
    """That of (a + b)!, given a! and b!."""
    return one.argument + other.argument - 1 if one.base is None else one.argument * other.argument / one.base


def _integer_completing(first: GammaQuotient, second: GammaQuotient) -> GammaQuotient | None:
    """The factorial of an integer with which two others make a binomial, as 5! does with 1/(n!·(5 - n)!)."""
    if not (first.slope or _has_parameters(first)) or first.slope * first.power != -second.slope * second.power:
        return None
    if first.power == second.power:
        height, power = first.distance(first.unit, _argument_of_sum(first, second)), -first.power
    else:
        height, power = first.distance(second.argument, first.argument), second.power
    if height is None or height < 0:
        return None
    return GammaQuotient(first.step(first.unit, height), first.unit, first.base, 0, power)


def _cost_of_move(
    product: GammaProduct, position: int, steps: int, power: int, branch: Branch
) -> tuple[Fraction | int, ...] | None:
    """Worst is a new factor in the parameters that only cancels against the binomial: there the value is 0/0."""
    gamma, lowest = product.gammas[position], _lowest_move(product.gammas[position], branch)
    if gamma.ends:
        return None
    sign = -steps * gamma.power
    growth = _growth(product.rational, gamma.factor(gamma.argument, min(steps, 0)), sign)
    takes_in_a_zero = gamma.power < 0 < power and growth < 0  # as the bottom of binomial(2n, n - 1) does
    if lowest is not None and steps < lowest and not takes_in_a_zero:
        return None
    is_needless = growth > 0 and sign != power and _has_parameters(gamma)
    height = gamma.height(0) or 0
    lowers_the_top = steps < 0 and gamma.power == power and _has_parameters(gamma)  # to -1, where a parameter is 0
    return is_needless, growth, lowers_the_top, gamma.slope != 0, abs(height + steps) - abs(height)
