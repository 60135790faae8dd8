"""A term of a recurrence as a SymPy function, for the special values at which no closed form is known."""

from __future__ import annotations

import sympy as sp
from sympy.printing.printer import Printer

from hypframe.base.storing import stored
from hypframe.symbolic.at_infinity import WithLimit
from hypframe.symbolic.numerics import Lambdified, call_code, unrolled_term, unrolled_terms


@stored
class Unrolled(WithLimit, Lambdified, sp.Function):
    """`Unrolled(step, values, first, n)` is a(n), where a(first), a(first + 1), ... are the given values.

    Each further term a(k) is the `step` of k and of the terms just before it, the oldest first.

    Examples:
        >>> from sympy import Lambda, symbols
        >>> k, a, b = symbols("k a b")
        >>> Unrolled(Lambda((k, a, b), a + b), (0, 1), 0, 10)
        55
    """

    nargs = 4
    is_commutative = True

    @classmethod
    def eval(cls, step: sp.Lambda, values: sp.Tuple, first: sp.Expr, n: sp.Expr) -> sp.Expr | None:
        """Compute the term once n is an integer."""
        if not (n.is_Integer and first.is_Integer):
            return None
        order = len(step.variables) - 1
        term: sp.Expr = unrolled_term(lambda *given: _tidy(step(*given)), order, values.args, int(first), int(n))
        return term if n >= first else sp.nan

    def _code(self, printer: Printer) -> str:
        step, values, first, n = self.args
        assert isinstance(step, sp.Lambda)
        function = f"lambda {', '.join(map(printer._print, step.variables))}: {printer._print(step.expr)}"
        listed = f"[{', '.join(map(printer._print, values.args))}]"
        order = str(len(step.variables) - 1)
        return call_code(printer, unrolled_terms, function, order, listed, printer._print(first), printer._print(n))


def _tidy(term: sp.Expr) -> sp.Expr:
    return sp.cancel(term) if term.free_symbols and not term.has(sp.nan, sp.zoo) else sp.expand(term)
