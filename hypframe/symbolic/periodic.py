"""A periodic sequence, as the list of its values."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import sympy as sp
from sympy.printing.printer import Printer

from hypframe.base.errors import InputError
from hypframe.base.storing import stored
from hypframe.symbolic.at_infinity import Bounded, WithLimit, undecided
from hypframe.symbolic.numerics import elementwise


@stored
class Periodic(WithLimit, sp.Function):
    """`Periodic((v_0, ..., v_(p-1)), n)` is v_j, where j is the remainder of n modulo p.

    Examples:
        >>> Periodic((1, 0, 5), 11)
        5
    """

    nargs = 2

    @classmethod
    def eval(cls, values: sp.Basic, n: sp.Expr) -> sp.Expr | None:
        """Pick the value when n is an integer."""
        if not (isinstance(values, sp.Tuple) and values):
            raise InputError("Periodic takes a tuple of values, and then the index")
        residue = n % len(values) if n.is_integer else n
        return values[int(residue)] if residue.is_Integer else None

    @staticmethod
    def _imp_(values: Sequence[object], n: Any) -> object:
        return elementwise(lambda index: values[index % len(values)], n)

    def _eval_evalf(self, prec: int) -> None:
        return None

    def _expansion(self, n: sp.Symbol) -> sp.Expr:
        """A limit that depends on real values shows their range, as SymPy does for sin(n)."""
        values = self.args[0].args
        if any(value.has(n) for value in values):
            raise undecided(self)
        bounds = sp.AccumBounds(min(values), max(values)) if all(value.is_comparable for value in values) else None
        sign = [kind for kind in ("positive", "negative") if all(getattr(value, f"is_{kind}") for value in values)]
        return Bounded.of(self, bounds, **dict.fromkeys(sign, True))

    def _eval_rewrite_as_Piecewise(self, values: sp.Tuple, n: sp.Expr, **_: object) -> sp.Expr:  # noqa: N802
        cases = [(value, sp.Eq(sp.Mod(n, len(values)), j)) for j, value in enumerate(values[:-1])]
        return sp.Piecewise(*cases, (values[-1], True))

    def _latex(self, printer: Printer, exp: str | None = None) -> str:
        values, n = self.args
        listed = ", ".join(map(printer._print, values.args))
        return rf"\left[{listed}\right]_{{{printer._print(n)}}}" + (f"^{{{exp}}}" if exp else "")


def periodic(values: Sequence[sp.Expr], n: sp.Expr) -> sp.Expr:
    """The sequence with its least period, and with its common factor outside."""
    period = next(p for p in range(1, len(values) + 1) if list(values) == list(values[:p]) * (len(values) // p))
    if period <= 2:
        return (values[0] + values[period - 1]) / 2 + (-1) ** n * (values[0] - values[period - 1]) / 2
    content = sp.gcd_list([value.as_content_primitive()[0] for value in values[:period] if value])
    return content * Periodic(tuple(value / content for value in values[:period]), n)
