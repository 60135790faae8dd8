"""Constants such as 1/m! joined with the rising factorials beside them.

With generic parameters, the sum of binomial(k, m) comes out as a multiple of n!/(m!·(-m)!·(1 - m)_n). That is
0/0 at each positive integer m, while n!/(m!·(n - m)!) has the right value there, and is what a person writes.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from itertools import combinations
from typing import Any

import sympy as sp

from hypframe.algebra import Element
from hypframe.algebra.polynomials.unknowns import by_name
from hypframe.base.errors import InputError
from hypframe.core.orbits import factored
from hypframe.forms.writing.combinations import shorter
from hypframe.reading.context import exact_constant
from hypframe.sums.closing.integer_symbols import is_q_factorial
from hypframe.sums.summands.plane import Linear, Plane
from hypframe.sums.summands.reader import read_terms
from hypframe.sums.summands.shapes import NeedsSections
from hypframe.sums.summands.summand import Gamma, Summand
from hypframe.symbolic.closed_forms import ClosedForm
from hypframe.symbolic.functions import QPochhammer
from hypframe.symbolic.values import fresh_symbol, to_expr

_SLOPES = (0, 1, -1, 2, -2, 3, -3, 4, -4)
_READABLE = (sp.factorial, sp.gamma, sp.binomial, sp.rf, QPochhammer)


def respelled(form: Any, n: Any, start: int) -> Any:
    """An expression that is equal for n ≥ start and generic parameters."""
    if isinstance(form, sp.Piecewise) or not any(_is_constant_gamma(part, n) for part in form.atoms(sp.Function)):
        return form
    if form.is_Add:
        return sp.Add(*(respelled(term, n, start) for term in form.args))
    factors = sp.Mul.make_args(form)
    for factor in factors:
        # Beside a q-Pochhammer symbol, q^n - 1 is rational too.
        is_in_q = form.has(QPochhammer) and not factor.atoms(sp.Function, sp.Sum, sp.Product)
        if factor.is_Add and not (factor.is_rational_function(n) or is_in_q):
            rest = sp.Mul(*(other for other in factors if other is not factor))
            return sp.Add(*(respelled(rest * term, n, start) for term in factor.args))
    # With a second index in its argument, a constant Gamma function is read as one more atom.
    k = sp.Symbol("<second index>")
    marked = {}
    for factor in factors:
        base, power = factor.as_base_exp()
        if _is_constant_gamma(base, n) and power.is_Integer:
            marked[factor] = base.func(*base.args[:-1], base.args[-1] + k) ** power
    readable, others = sp.sift(factors, lambda factor: factor in marked or _is_readable(factor, n), binary=True)
    try:
        term, *further = read_terms(sp.Mul(*(marked.get(factor, factor) for factor in readable)), n, k)
    except (InputError, NeedsSections):
        return form
    if further or not term.kernel_at(start, 0):
        return form
    joined, inner = _joined(term, start), next((factor for factor in others if isinstance(factor, sp.Sum)), None)
    constant, moving = joined.as_independent(n, as_Add=False)
    factorials = constant.atoms(sp.factorial, QPochhammer)
    is_zero_at_integers = any(f.args[-1].could_extract_minus_sign() for f in factorials)
    if is_zero_at_integers and inner is not None and len(inner.limits) == 1 and inner.limits[0][1].is_Integer:
        # The zero of 1/(-m)! may cancel a pole inside the sum.
        index, low, _ = inner.limits[0]
        outside, body = respelled(constant * inner.function, index, int(low)).as_independent(index, as_Add=False)
        others[others.index(inner)], joined = inner.func(body, *inner.limits), moving * outside
    return _with_binomials(joined, n) * sp.Mul(*others)


def substituted(form: Any, n: Any, value: Any) -> Any:
    """The form at n = value. The index of a sum in it gets another name, if the value has that one."""
    incoming = {symbol.name for symbol in value.free_symbols}
    for index in {index for loop in form.atoms(sp.Sum, sp.Product) for index in loop.variables}:
        if index.name in incoming:
            form = form.xreplace({index: sp.Symbol(fresh_symbol("j", form, value).name, integer=True)})
    return form.subs(n, value)


def in_binomials(form: Any) -> Any:
    """With binomial(a + n - 1, n) for (a)_n/n!."""

    def rewritten(product: Any) -> Any:
        for base, power in product.as_powers_dict().items():
            if isinstance(base, sp.rf) and not base.args[0].is_number:
                first, length = base.args
                if power * product.as_powers_dict().get(sp.factorial(length), 0) < 0:
                    product *= (sp.binomial(first + length - 1, length) * sp.factorial(length) / base) ** sp.sign(power)
        return product

    return form.replace(lambda part: part.is_Mul, rewritten)


def doubled(form: Any) -> Any:
    """By Legendre's duplication: (a)_n·(a + 1/2)_n is (2a)_2n/4^n, and the same for binomials."""

    def rewritten(product: Any) -> Any:
        for base, power in product.as_powers_dict().items():
            if isinstance(base, (sp.rf, sp.binomial)) and not base.args[0].is_number:
                first, length = base.args
                partner = base.func(first + (sp.S.Half if base.func == sp.rf else -sp.S.Half), length)
                if product.as_powers_dict().get(partner) == power:
                    scale = 2 ** (2 * length) if 2 in product.as_powers_dict() else 4**length
                    pair = base.func(2 * first, 2 * length) / scale
                    pair *= sp.binomial(2 * length, length) if base.func == sp.binomial else 1
                    product *= (pair / (base * partner)) ** power
        return product

    return shorter(form, form.replace(lambda part: part.is_Mul, rewritten))


def _is_constant_gamma(part: Any, n: Any) -> bool:
    is_gamma = isinstance(part, (sp.factorial, sp.gamma)) or is_q_factorial(part)
    return is_gamma and not (part.has(n) or part.args[-1].is_Rational)


def _is_readable(factor: Any, n: Any) -> bool:
    functions = factor.atoms(sp.Function, sp.Sum, sp.Product, sp.Lambda)
    return all(isinstance(function, _READABLE) and function.has(n) for function in functions)


def _joined(term: Summand, start: int) -> Any:
    """Each constant Γ(x) becomes the Γ(x + slope·n) that leaves the fewest other factors."""
    plane, axis = term.plane, term.plane.n_axis()
    ratio, value, gammas = term.kernel_ratio(1, 0), term.kernel_at(start, 0), list[Gamma]()
    assert value is not None

    def without(gamma: Gamma) -> Element:
        return ratio / gamma.run(plane, gamma.position, gamma.position.n) ** gamma.power

    def factors_without(gamma: Gamma) -> int:
        return sum(map(abs, factored(axis.field, axis(without(gamma))).local_types().values()))

    for constant in _constant_gammas(term):
        gammas.append(min((constant._replace(position=Linear(s, 0, 0)) for s in _SLOPES), key=factors_without))
        ratio = without(gammas[-1])
        value /= gammas[-1].finite_part(plane, gammas[-1].position.at(start, 0)) ** constant.power
    rest = ClosedForm(factored(axis.field, axis(ratio)), axis.ring, start, axis(term.rational))
    rational = term.rational * value * by_name(rest.rational / rest.at_start, plane.ring)
    constants = (
        f for f in sp.Mul.make_args(term.constant) if not _is_constant_gamma(f.as_base_exp()[0], plane.n_symbol)
    )
    written = [rest.special, *constants]
    for gamma in gammas:
        moved, rational = _absorbing(plane, gamma, rational)
        written.append(_factorial(term, moved) ** moved.power)
    return to_expr(rational, times=sp.Mul(*written))


def _constant_gammas(term: Summand) -> Iterator[Gamma]:
    """Each Gamma function or q-factorial in the term's constant, with the power 1 or -1."""
    powers: Counter[Gamma] = Counter()
    for gamma in term.gammas():
        is_symbolic = not gamma.anchor.is_rational() if gamma.base is None else _q_length(term, gamma) is not None
        powers[gamma._replace(position=Linear(0, 0, 0), power=0)] += gamma.power * is_symbolic
    for gamma, power in powers.items():
        yield from [gamma._replace(power=1 if power > 0 else -1)] * abs(power)


def _q_length(term: Summand, gamma: Gamma) -> Any:
    """The m of the (q; q)_m in the term's constant that belongs to this anchor, which is q^(m + 1); or None."""
    assert gamma.base is not None
    anchor, q = to_expr(gamma.anchor), to_expr(gamma.base)
    lengths = (f.args[2] for f in term.constant.atoms(QPochhammer) if f.args[:2] == (q, q))
    return next((m for m in lengths if not exact_constant(anchor - q ** (m + 1))), None)


def _factorial(term: Summand, gamma: Gamma) -> Any:
    """The Gamma function at its position, times the constant one at its anchor."""
    steps = term.plane.linear(gamma.position)
    if gamma.base is None:
        return sp.factorial(to_expr(gamma.anchor + steps - 1, factored=False))
    q = to_expr(gamma.base)
    return QPochhammer(q, q, _q_length(term, gamma) + to_expr(steps, factored=False))


def _absorbing(plane: Plane, gamma: Gamma, rational: Element) -> tuple[Gamma, Element]:
    """Move the argument by steps for as long as that takes a factor out of the rational function."""

    def degree(value: Element) -> int:
        return int(value.num.total_degree() + value.den.total_degree())

    for step in (1, -1):
        while degree(rest := rational / gamma.run(plane, gamma.position, step) ** gamma.power) < degree(rational):
            gamma, rational = gamma._replace(position=gamma.position.plus(step)), rest
    return gamma, rational


def _with_binomials(product: Any, n: Any) -> Any:
    """With binomial(a + b, a) for (a + b)!/(a!·b!)."""
    powers = {base: power for base, power in product.as_powers_dict().items() if sp.S(power).is_Integer}
    below = [base.args[0] for base, power in powers.items() if isinstance(base, sp.factorial) and power < 0]
    for a, b in combinations(
        sorted(below, key=lambda argument: (argument.has(n), len(str(argument)), str(argument))), 2
    ):
        top = sp.factorial(a + b)
        if powers.get(top, 0) > 0 or ((a + b).is_Integer and a + b >= 0):
            return _with_binomials(product * sp.factorial(a) * sp.factorial(b) / top * sp.binomial(a + b, a), n)
    return product
