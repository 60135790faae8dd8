"""What the functions that `lambdify` makes call for the parts of closed forms.

They compute in floats, or in mpmath if the index is one of its numbers. An array is taken entry by entry.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import nan, prod
from typing import Any

import mpmath
from sympy.printing.printer import Printer

from hypframe.base.errors import InputError
from hypframe.base.locking import exclusive


class Lambdified:
    """A base for SymPy classes that print their own code, by `_code`, for each of `lambdify`'s printers."""

    __slots__ = ()

    def _code(self, printer: Printer) -> str:
        raise NotImplementedError

    def _pythoncode(self, printer: Printer) -> str:
        return self._code(printer)

    _lambdacode = _mpmathcode = _numpycode = _pythoncode


def call_code(printer: Printer, function: Callable[..., object], *arguments: str) -> str:
    """The code of a call to a function of this module, which `lambdify` then imports."""
    return f"{printer._module_format(f'{__name__}.{function.__name__}')}({', '.join(arguments)})"


def is_mpmath(number: object) -> bool:
    return type(number).__module__.startswith("mpmath")


def elementwise(function: Callable[[int], Any], index: Any) -> Any:
    """A function of an integer, at a number or at each entry of an array."""
    if getattr(index, "ndim", 0):
        return _entry_by_entry(lambda entry: elementwise(function, entry), index)
    if index != int(index):
        raise InputError(f"this closed form has values at integers only, not at {index}")
    return function(int(index))


def harmonic_number(n: Any, order: Any = 1) -> Any:
    if getattr(n, "ndim", 0):
        return _entry_by_entry(lambda entry: harmonic_number(entry, order), n)
    if n < 0 and n == int(n):
        return nan  # NumPy also evaluates a branch that it then drops
    with exclusive():
        value = mpmath.harmonic(n) if order == 1 else mpmath.zeta(order) - mpmath.zeta(order, n + 1)
    return value if is_mpmath(n) else float(value) if isinstance(value, mpmath.mpf) else complex(value)


def gaussian_binomial(top: Any, bottom: Any, q: Any) -> Any:
    if getattr(top, "ndim", 0):
        return _entry_by_entry(gaussian_binomial, top, bottom, q)

    def value(count: int) -> Any:
        return prod((1 - q ** (top - j)) / (1 - q ** (j + 1)) for j in range(count)) * (count >= 0)

    return elementwise(value, bottom)


def added_up(body: Callable[..., Any], low: Any, high: Any, *rest: Any) -> Any:
    """The sum of body(k, *rest) over low ≤ k ≤ high."""
    return _looped(lambda terms, is_reversed: -sum(terms) if is_reversed else sum(terms), body, low, high, *rest)


def multiplied_out(body: Callable[..., Any], low: Any, high: Any, *rest: Any) -> Any:
    return _looped(lambda terms, is_reversed: 1 / prod(terms) if is_reversed else prod(terms), body, low, high, *rest)


def summed_over_roots(coefficients: Sequence[Any], function: Callable[[Any], Any], in_mpmath: bool) -> Any:
    with exclusive():
        roots = mpmath.polyroots(coefficients, maxsteps=50 * len(coefficients), extraprec=4 * mpmath.mp.prec)
    terms = [function(mpmath.mpc(root) if in_mpmath else complex(root)) for root in roots]
    total, noise = sum(terms), sum(map(abs, terms)) * 1000 * (mpmath.eps if in_mpmath else 2.0**-52)
    is_real = abs(total.imag) <= noise
    return total.real if getattr(is_real, "all", lambda: is_real)() else total


def _looped(combine: Callable[[list[Any], bool], Any], body: Callable[..., Any], *limits: Any) -> Any:
    if any(getattr(limit, "ndim", 0) for limit in limits):
        return _entry_by_entry(lambda *entries: _looped(combine, body, *entries), *limits)
    low, high, *rest = limits
    # NumPy also evaluates the branch for another residue, at a fraction, and then drops it.
    start, stop, kind = round(float(low)), round(float(high)) + 1, type(high) if is_mpmath(high) else int
    return combine([body(kind(k), *rest) * 1.0 for k in range(min(start, stop), max(start, stop))], stop < start)


def _entry_by_entry(function: Callable[..., Any], *arguments: Any) -> Any:
    arrays = next(argument for argument in arguments if getattr(argument, "ndim", 0)).__array_namespace__()
    return arrays.asarray(arrays.vectorize(function, otypes=[object])(*arguments).tolist()) * 1.0


def unrolled_term(step: Callable[..., Any], order: int, values: Sequence[Any], first: int, n: int) -> Any:
    terms = list(values)
    for k in range(first + len(terms), n + 1):
        terms.append(step(k, *terms[len(terms) - order :]))
    return terms[max(n - first, 0)]


def unrolled_terms(step: Callable[..., Any], order: int, values: Sequence[Any], first: int, n: Any) -> Any:
    """For `lambdify`, where n may be an array."""
    return elementwise(lambda index: unrolled_term(step, order, values, first, index), n)
