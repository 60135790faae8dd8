"""The scale of a free constant that comes with a sum."""

from __future__ import annotations

from typing import Any

import sympy as sp

from hypframe.recurrences.unrolling.constants import Constants
from hypframe.symbolic.harmonic import NESTED_SUMS
from hypframe.symbolic.printing import plain

_SUMS = (sp.Sum, sp.harmonic, *NESTED_SUMS)


def without_stray_factors(forms: list[Any], constants: Constants) -> list[Any]:
    """Each free constant takes in the number that stands beside it in its term with the longest sums."""
    former = {}
    terms = [term for form in forms for term in sp.Add.make_args(form) if term.has(*_SUMS)]
    for symbol in constants.symbols:
        own = [term for term in terms if symbol in sp.Mul.make_args(term)]
        if own and (factor := max(own, key=_weight).as_coeff_Mul()[0]) != 1:
            former[symbol] = symbol / factor
    constants.substitute(former)
    return [form.xreplace(former) for form in forms]


def _weight(term: Any) -> tuple[int, Any]:
    return sum(len(plain(factor)) for factor in sp.Mul.make_args(term) if factor.has(*_SUMS)), sp.default_sort_key(term)
