"""Symbols that stand for integers, but that a proof has treated as generic parameters.

That happens to the further symbols in the bounds of a sum, and to the outer indices of an inner one. The result
carries over to the integers where the summand is continuous in them.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any

import sympy as sp

from hypframe.reading.sums import Limit
from hypframe.symbolic.functions import QPochhammer


def is_never_negative(linear: Any, limits: Sequence[Limit] = ()) -> bool:
    """Inside the limits, and for other symbols that are not negative. A linear function is least at a bound."""
    if linear.has(sp.oo, -sp.oo, sp.nan):
        return not linear.has(-sp.oo, sp.nan)
    if not limits:
        parts = sp.expand(linear).as_coefficients_dict()
        return all((part.is_Symbol or part.is_Integer) and c >= 0 for part, c in parts.items())
    (k, low, high), *further = limits
    if not linear.has(k):
        return is_never_negative(linear, further)
    # Where the range is not empty, its length is not negative either.
    return low is not None and all(
        any(is_never_negative(linear.subs(k, bound) - slack, further) for slack in (0, high - low))
        for bound in (low, high)
    )


def jumping_factor(summand: Any, generic: Collection[Any], integers: Collection[Any], limits: Sequence[Limit]) -> Any:
    """A factor whose value at integers may not be its limit in the generic symbols; None if there is none.

    Those values are limits in the first argument. That is the same unless the last one moves too, and the Gamma
    function of the first can have a pole.
    """
    for function in summand.atoms(sp.binomial, sp.rf, sp.ff, QPochhammer):
        first, last = function.args[0], function.args[-1]
        if isinstance(function, QPochhammer):
            base = function.args[1]
            has_no_pole = first == base or first.free_symbols - base.free_symbols - set(integers)
        else:
            has_no_pole = first.free_symbols - set(integers) or is_never_negative(
                first - int(function.func == sp.rf), limits
            )
        if last.has(*generic) and not has_no_pole:
            return function
    return None


def in_bottoms(summand: Any) -> set[Any]:
    """The symbols in the bottoms of binomials. Those of q-binomials are in q-factorials below the bar alone."""
    bottoms = {symbol for binomial in summand.atoms(sp.binomial) for symbol in binomial.args[1].free_symbols}
    below, above = set[Any](), set[Any]()
    for base, power in summand.as_powers_dict().items():
        if is_q_factorial(base):
            (below if sp.S(power).is_negative else above).update(base.args[2].free_symbols)
    return bottoms | (below - above)


def hides_poles(form: Any, summand: Any, symbols: Collection[Any]) -> bool:
    """Whether a sum in the form may have poles in the symbols that the summand lacks.

    A zero before that sum cancels them only in the limit. SymPy takes the product for 0, and gives a wrong value.
    """

    def has_poles(expr: Any) -> bool:
        powers = (part.as_base_exp() for part in sp.Mul.make_args(expr) if part.as_base_exp()[0].has(*symbols))
        return any(_is_factorial(base) != bool(exponent.is_negative) for base, exponent in powers)

    return not has_poles(summand) and any(has_poles(inner.function) for inner in form.atoms(sp.Sum))


def natural_bounds(summand: Any, limit: Limit, integers: Collection[Any]) -> tuple[list[Any], list[Any]]:
    """Lower and upper bounds beyond which the summand is zero, if those symbols are integers and not negative."""
    k, powers = limit.symbol, summand.as_powers_dict()

    def bounds(conditions: list[Any]) -> tuple[list[Any], list[Any]]:
        linear = [c for c in map(sp.expand, conditions) if c.free_symbols <= {k, *integers} and is_integer_linear(c)]
        ordered = sorted(set(linear), key=sp.default_sort_key)
        return [k - c for c in ordered if c.coeff(k) == 1], [c + k for c in ordered if c.coeff(k) == -1]

    # The summand is zero where one of the conditions is negative.
    binomials = [base for base, power in powers.items() if isinstance(base, sp.binomial) and power.is_positive]
    below = [base for base, power in powers.items() if power.is_negative and _is_factorial(base)]
    conditions = [function.args[-1] for function in (*binomials, *below)]
    ranges = [[limit._replace(low=low)] for low in (limit.low, *bounds(conditions)[0])]
    for top, bottom in (binomial.args for binomial in binomials):
        conditions += [top - bottom] * any(is_never_negative(top, limits) for limits in ranges)
    return bounds(conditions)


def is_q_factorial(function: Any) -> bool:
    return isinstance(function, QPochhammer) and bool(function.args[0] == function.args[1])


def _is_factorial(function: Any) -> bool:
    return is_q_factorial(function) or isinstance(function, sp.factorial)


def is_integer_linear(expr: Any) -> bool:
    return all((p.is_Symbol or p.is_Integer) and sp.S(c).is_Integer for p, c in expr.as_coefficients_dict().items())
