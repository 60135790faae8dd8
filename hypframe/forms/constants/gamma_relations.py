"""The relations among Gamma functions and q-Pochhammer symbols whose arguments are symbolic.

Arguments that differ by an integer need one unknown value of Γ between them. With a function G that has
G(q·x) = (1 - x)·G(x), the symbol (a; q)_m is G(a·q^m)/G(a), and the same holds for G and the powers of q.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

import sympy as sp

from hypframe.algebra import exact_logarithm
from hypframe.base.errors import InputError
from hypframe.forms.regions.poles import SignCase, sign_cases
from hypframe.forms.regions.region import Region
from hypframe.reading.atoms import gamma_factors
from hypframe.reading.context import exact_constant, exact_constants
from hypframe.symbolic.functions import QPochhammer

_WIDEST_SLICED = 200  # hyperplanes in a thin region; with more, the question stays open


def at_integers_in(value: sp.Expr) -> list[sp.Expr]:
    """The binomials and their like in which a Gamma function can meet its poles as the integer symbols vary."""
    region = Region.of(symbol for symbol in value.free_symbols if symbol.is_integer)
    functions = sorted(value.atoms(sp.Function), key=sp.default_sort_key) if region.symbols else []
    bound = {symbol for loop in value.atoms(sp.Sum, sp.Product) for symbol in loop.args[1].free_symbols}
    arguments = {f: [argument.free_symbols for argument, _ in gamma_factors(f)] for f in functions}
    return [f for f in functions if any(own & region.symbols and own <= region.symbols | bound for own in arguments[f])]


def vanishes_in_each_case(value: sp.Expr, region: Region, is_zero: Callable[[sp.Expr], object]) -> bool:
    """Whether the value is 0 wherever it has one. `is_zero` is asked about Gamma functions away from their poles."""
    functions = at_integers_in(value)
    if any(not function.free_symbols <= value.free_symbols for function in functions):
        loops = {loop: sp.Dummy() for loop in value.atoms(sp.Sum, sp.Product) if loop.has(*functions)}
        return bool(loops) and vanishes_in_each_case(value.xreplace(loops), region, is_zero)

    def vanishes_on_slices(part: Region) -> bool:
        """Between two close edges, the value may vanish only because there are so few points."""
        points = [dict([pair]) for pair in part.slices(part.symbols, _WIDEST_SLICED)]
        slices = ((value.xreplace(at), part.substituted(at)) for at in points)
        return bool(points) and all(own.is_empty() or vanishes_in_each_case(v, own, is_zero) for v, own in slices)

    cases = _without_poles(value, functions, region)
    return all(rest.has(sp.zoo, sp.nan) or is_zero(rest) or vanishes_on_slices(part) for part, rest in cases)


def _without_poles(value: sp.Expr, functions: Sequence[sp.Expr], region: Region) -> Iterator[tuple[Region, sp.Expr]]:
    """The value on each part of the region. The outermost functions go first, so that the others stay whole."""
    if not functions:
        yield region, value
        return
    function = max(functions, key=sp.count_ops)
    for case in sign_cases(function, region):
        others = [other for other in functions if other != function]
        yield from _without_poles(value.xreplace({function: _limit(function, case)}), others, case.region)


def _limit(function: sp.Expr, case: SignCase) -> sp.Expr:
    """At an integer x ≤ 0, the residue of Γ is (-1)^x/Γ(1 - x)."""
    if order := case.order(function):
        return sp.zoo if order > 0 else sp.S.Zero
    residues = (((-1) ** x / _GAMMA(sp.expand(1 - x))) ** power for x, power in case.poles)
    scale = 4 ** function.args[0] / sp.sqrt(sp.pi) if isinstance(function, sp.catalan) else 1
    return sp.Mul(scale, *residues, *(_GAMMA(sp.expand(x)) ** power for x, power in case.regular))


_GAMMA = sp.Function("<gamma>")  # Γ at an argument that is no pole


def in_few_gammas(value: sp.Expr) -> sp.Expr:
    """For a value without poles: each Γ is a polynomial times the lowest one at an integer distance."""
    arguments = {gamma: gamma.args[0] for gamma in value.atoms(_GAMMA)}

    def lowered(x: sp.Expr) -> sp.Expr:
        steps = max(x - other for other in arguments.values() if (x - other).is_Integer)
        return sp.gamma(x) if x.is_number else _GAMMA(x - steps) * sp.rf(x - steps, steps)

    return value.xreplace({gamma: lowered(x) for gamma, x in arguments.items()})


def for_generic_symbols(value: sp.Expr) -> sp.Expr:
    """Away from the poles, an identity between Gamma functions for all symbols holds for integers too."""
    return value.xreplace({symbol: sp.Dummy() for symbol in value.free_symbols}).replace(_GAMMA, sp.gamma)


def in_q_gammas(value: sp.Expr) -> sp.Expr:
    """With as few values of G as are evidently needed. If the result is zero, so is the value."""
    symbols = sorted(value.atoms(QPochhammer), key=sp.default_sort_key)
    # There is no G at a root of unity. But what holds for a generic base holds there too.
    stand_ins = {base: base if _has_a_gamma(base) else sp.Dummy() for base in {symbol.args[1] for symbol in symbols}}
    known = {base: {base: sp.S.One} for base in stand_ins.values()}

    def gamma(argument: sp.Expr, base: sp.Expr) -> sp.Expr:
        for anchor, at_anchor in known[base].items():
            if (steps := steps_between(anchor, argument, base)) is not None:
                return at_anchor * QPochhammer(anchor, base, steps)
        return known[base].setdefault(argument, sp.Dummy())

    quotients = {}
    for symbol in symbols:
        first, given, length = symbol.args
        base = stand_ins[given]
        quotient = (gamma(first * base**length, base) / gamma(first, base)).xreplace({base: given})
        if quotient != 0 and not quotient.has(sp.nan, sp.zoo):  # at a pole of G, the symbol stays as it is
            quotients[symbol] = quotient
    return value.xreplace(quotients)


def _has_a_gamma(base: sp.Expr) -> bool:
    """Whether the base is proved to be neither 0 nor a root of unity, for all but a few values of its symbols."""
    if base.is_number:
        return bool(abs(base).is_nonzero and (abs(base) - 1).is_nonzero)
    root, exponent = base.as_base_exp()
    if not exponent.is_Integer:
        return exponent.is_polynomial() is True and _has_a_gamma(root)
    with suppress(InputError):
        exact = exact_constant(base)
        return all(name.isidentifier() for name in exact.ring.parameters) and not exact.is_rational()
    return False


def steps_between(low: sp.Expr, high: sp.Expr, base: sp.Expr) -> int | None:
    """The integer j with high = low·base^j, if exact arithmetic shows one."""
    try:
        below, above, step = exact_constants(low, high, base)
        return exact_logarithm(above / below, step) if below and above else None
    except InputError:  # the two values of G then stay unrelated
        return None
