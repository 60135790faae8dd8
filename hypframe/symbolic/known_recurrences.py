"""The recurrences of functions in one integer argument: harmonic numbers, orthogonal polynomials, and so on."""

from __future__ import annotations

from collections.abc import Callable
from typing import ClassVar, NamedTuple

import sympy as sp

POSITION = sp.Dummy("m")
_Rule = tuple[sp.Expr | int, ...]


class KnownRecurrence(NamedTuple):
    """u(m + order) = Σ coefficients[i]·u(m + i) + increment for m ≥ first, where u(m) is the `term` at POSITION.

    Attributes:
        first: None if it holds at all integers at which its coefficients have values.
        is_special: Whether an answer is best given in the function itself.
        angle: For a sine or a cosine, by how much it turns in one step.
    """

    term: sp.Expr
    coefficients: tuple[sp.Expr, ...]
    increment: sp.Expr = sp.S.Zero
    first: int | None = None
    is_special: bool = False
    angle: sp.Expr | None = None

    def at(self, position: sp.Expr) -> sp.Expr:
        try:
            value = self.term.xreplace({POSITION: position})
        except ValueError:  # as SymPy refuses hermite(-1, x)
            return sp.nan
        if self.angle is not None:
            return value.replace(lambda part: isinstance(part, (sp.sin, sp.cos)), _with_short_angle)
        return value.doit() if isinstance(value, sp.Product) and position.is_Integer else value


class SequenceTerm(sp.Function):
    """A term of a sequence that its user has defined. Each such sequence has a subclass."""

    nargs = 1
    value_at: ClassVar[Callable[[int], sp.Expr]]
    recurrence: ClassVar[Callable[[], tuple[tuple[sp.Expr, ...], int]]]  # the coefficients at POSITION, and first

    @classmethod
    def eval(cls, index: sp.Expr) -> sp.Expr | None:
        """Give the value when the index is an integer."""
        return cls.value_at(int(index)) if index.is_Integer else None

    def _eval_evalf(self, prec: int) -> None:
        return None


def _laguerre(m: sp.Expr, a: sp.Expr | int, x: sp.Expr) -> _Rule:
    return -(m + 1 + a) / (m + 2), (2 * m + 3 + a - x) / (m + 2)


def _gegenbauer(m: sp.Expr, a: sp.Expr, x: sp.Expr) -> _Rule:
    return -(m + 2 * a) / (m + 2), 2 * (m + 1 + a) * x / (m + 2)


def _jacobi(m: sp.Expr, a: sp.Expr, b: sp.Expr, x: sp.Expr) -> _Rule:
    s = 2 * m + a + b + 2
    lead = 2 * (m + 2) * (m + a + b + 2) * s
    return -2 * (m + 1 + a) * (m + 1 + b) * (s + 2) / lead, (s + 1) * (s * (s + 2) * x + a**2 - b**2) / lead


# By the name of the function: its coefficients, from its arguments. The first argument is the index.
_AT_ANY_INDEX: dict[str, Callable[..., _Rule]] = {
    **dict.fromkeys(("besselj", "bessely", "hankel1", "hankel2"), lambda m, z: (-1, 2 * (m + 1) / z)),
    **dict.fromkeys(("jn", "yn"), lambda m, z: (-1, (2 * m + 3) / z)),
    "besseli": lambda m, z: (1, -2 * (m + 1) / z),
    "besselk": lambda m, z: (1, 2 * (m + 1) / z),
}
# The same at integers only, with the first of them.
_AT_INTEGERS: dict[str, tuple[Callable[..., _Rule], int | None]] = {
    **dict.fromkeys(("chebyshevt", "chebyshevu"), (lambda _, x: (-1, 2 * x), None)),
    **dict.fromkeys(("uppergamma", "lowergamma"), (lambda m, x: (-m * x, m + 1 + x), 1)),
    "legendre": (lambda m, x: _gegenbauer(m, sp.S.Half, x), 0),
    "gegenbauer": (_gegenbauer, 0),
    "jacobi": (_jacobi, 0),
    "laguerre": (lambda m, x: _laguerre(m, 0, x), 0),
    "assoc_laguerre": (_laguerre, 0),
    "hermite": (lambda m, x: (-2 * (m + 1), 2 * x), 0),
    "hermite_prob": (lambda m, x: (-(m + 1), x), 0),
    "subfactorial": (lambda m: (m + 1, m + 1), 0),
    "tribonacci": (lambda _, x=1: (1, x, x**2), 0),
    "fibonacci": (lambda _, x: (1, x), 1),  # the polynomials
}
_IN_LAST_ARGUMENT = (sp.polygamma, sp.zeta)


def index_of(call: sp.Expr) -> sp.Expr | None:
    """The argument in which the function may have a recurrence."""
    if isinstance(call, sp.Product):
        return call.limits[-1][2]
    if isinstance(call, _IN_LAST_ARGUMENT):
        return call.args[1] if call.args[1:] else None
    name = type(call).__name__
    is_known = isinstance(call, (sp.harmonic, sp.lucas, SequenceTerm)) or call.func is getattr(sp, name, None)
    is_listed = isinstance(call, (sp.harmonic, sp.lucas, SequenceTerm)) or name in _AT_INTEGERS or name in _AT_ANY_INDEX
    return call.args[0] if is_known and is_listed else None


def known_recurrence(call: sp.Expr, anchor: sp.Expr) -> KnownRecurrence | None:
    """For the function with anchor + m in place of its `index_of`. The rational part of the anchor is in [0, 1)."""
    m, is_whole, name = anchor + POSITION, anchor == 0, type(call).__name__
    if isinstance(call, sp.Product):
        return _of_product(call) if is_whole else None
    if isinstance(call, _IN_LAST_ARGUMENT):
        order = call.args[0]
        if not order.is_Integer:
            return None
        step = -(m**-order) if isinstance(call, sp.zeta) else (-1) ** order * sp.factorial(order) / m ** (order + 1)
        return KnownRecurrence(call.func(order, m), (sp.S.One,), step, 1 if is_whole else None)
    term, others = call.func(m, *call.args[1:], evaluate=False), call.args[1:]
    if isinstance(call, sp.harmonic):
        order = (*others, sp.S.One)[0]
        return (
            KnownRecurrence(term, (sp.S.One,), (m + 1) ** -order, 0 if is_whole else None) if order.is_Integer else None
        )
    if name in _AT_ANY_INDEX:
        return KnownRecurrence(term, tuple(map(sp.S, _AT_ANY_INDEX[name](m, *others))), is_special=True)
    if isinstance(call, (sp.fibonacci, sp.lucas)) and not others:
        return KnownRecurrence(term, (sp.S.One, sp.S.One))
    if not is_whole:
        return None
    if isinstance(call, SequenceTerm):
        coefficients, start = type(call).recurrence()
        return KnownRecurrence(term, coefficients, first=start)
    rule, first = _AT_INTEGERS[name]
    return KnownRecurrence(term, tuple(map(sp.S, rule(m, *others))), first=first, is_special=True)


def wave(function: Callable[[sp.Expr], sp.Expr], angle: sp.Expr, phase: sp.Expr) -> KnownRecurrence:
    """The sine or the cosine of angle·m + phase."""
    return KnownRecurrence(function(angle * POSITION + phase), (sp.S.NegativeOne, 2 * sp.cos(angle)), angle=angle)


def _with_short_angle(call: sp.Expr) -> sp.Expr:
    return call.func(sp.factor_terms(sp.expand(call.args[0]), clear=False))


def _of_product(call: sp.Product) -> KnownRecurrence | None:
    j, low, _ = call.limits[-1]
    if call.limits[1:] or not low.is_Integer or not call.function.is_rational_function(j):
        return None
    term = call.func(call.function, (j, low, POSITION))
    return KnownRecurrence(term, (call.function.xreplace({j: POSITION + 1}),), first=int(low) - 1)
