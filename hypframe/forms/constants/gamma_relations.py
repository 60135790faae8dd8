"""The relations among q-Pochhammer symbols whose lengths are symbolic.

With a function G that has G(q·x) = (1 - x)·G(x), the symbol (a; q)_m is G(a·q^m)/G(a). So arguments that differ by
a power of q need one unknown value of G between them.
"""

from __future__ import annotations

from typing import Any

import sympy as sp

from hypframe.algebra import exact_logarithm
from hypframe.base.errors import InputError
from hypframe.reading.context import exact_constants
from hypframe.symbolic.functions import QPochhammer


def in_q_gammas(value: Any) -> Any:
    """With as few values of G as are evidently needed. If the result is zero, so is the value."""
    symbols = sorted(value.atoms(QPochhammer), key=sp.default_sort_key)
    known = {base: {base: sp.S.One} for _, base, _ in (symbol.args for symbol in symbols)}

    def gamma(argument: Any, base: Any) -> Any:
        for anchor, at_anchor in known[base].items():
            if (steps := steps_between(anchor, argument, base)) is not None:
                return at_anchor * QPochhammer(anchor, base, steps)
        return known[base].setdefault(argument, sp.Function("<q-gamma>")(argument, base))

    quotients = {}
    for symbol in symbols:
        first, base, length = symbol.args
        quotient = gamma(first * base**length, base) / gamma(first, base)
        if quotient != 0 and not quotient.has(sp.nan, sp.zoo):  # at a pole of G, the symbol stays as it is
            quotients[symbol] = quotient
    return value.xreplace(quotients)


def steps_between(low: Any, high: Any, base: Any) -> int | None:
    """The integer j with high = low·base^j, if exact arithmetic shows one."""
    try:
        below, above, step = exact_constants(low, high, base)
        return exact_logarithm(above / below, step) if below and above else None
    except InputError:  # such as a base that is a root of unity; the two values of G then stay unrelated
        return None
