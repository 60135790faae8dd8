"""A binomial and its like at integers: the parts of a region in which the same Gamma functions have poles.

Its value there is the limit in its first argument, but a binomial with a negative bottom is 0 in any case.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import sympy as sp

from hypframe.forms.regions.region import Region
from hypframe.reading.atoms import gamma_factors
from hypframe.symbolic.functions import QPochhammer
from hypframe.symbolic.q_binomials import QBinomial


class SignCase(NamedTuple):
    """The arguments and powers of the Gamma functions that have `poles` in all of the region, and of the others."""

    region: Region
    poles: tuple[tuple[sp.Expr, int], ...] = ()
    regular: tuple[tuple[sp.Expr, int], ...] = ()

    def cuts_off(self, function: sp.Expr) -> bool:
        """Whether it is a binomial with a negative bottom."""
        return isinstance(function, (sp.binomial, QBinomial)) and (function.args[1] + 1, -1) in self.poles

    def order(self, function: sp.Expr) -> int:
        """That of the pole at the integers; negative at a zero."""
        return -1 if self.cuts_off(function) else sum(power for _, power in self.poles)


def sign_cases(function: sp.Expr, region: Region) -> list[SignCase]:
    """Together they cover the region. A q-analogue counts as the binomial, or the rising factorial, of exponents."""
    factors = gamma_factors(function)
    if isinstance(function, QBinomial):
        factors = gamma_factors(sp.binomial(function.args[0], function.args[1], evaluate=False))
    if isinstance(function, QPochhammer) and (first := exponent_of(*function.args[:2])) is not None:
        factors = [(first + function.args[2], 1), (first, -1)]
    cases = [SignCase(region)]
    for factor in factors:
        cases = [part for case in cases for part in _split(case, factor)]
    return cases


def exponent_of(value: sp.Expr, base: sp.Expr) -> sp.Expr | None:
    """The x with value = base^x, if the spelling shows one."""
    root, power = base.as_base_exp()
    powers = [factor.as_base_exp() for factor in sp.Mul.make_args(value) if factor != 1]
    ratios = [sp.S.One if own == root else sp.log(own, root) if own.is_Integer else sp.nan for own, _ in powers]
    if not all(ratio.is_Rational for ratio in ratios):
        return None
    return sp.Add(*(ratio * exponent for ratio, (_, exponent) in zip(ratios, powers, strict=True))) / power


def _split(case: SignCase, factor: tuple[sp.Expr, int]) -> Iterator[SignCase]:
    argument, _ = factor
    for region, is_integer in case.region.by_integrality(argument):
        if is_integer and not (at_poles := region.where(-argument)).is_empty():
            yield SignCase(at_poles, (*case.poles, factor), case.regular)
        if not (elsewhere := region.where(argument - 1) if is_integer else region).is_empty():
            yield SignCase(elsewhere, case.poles, (*case.regular, factor))
