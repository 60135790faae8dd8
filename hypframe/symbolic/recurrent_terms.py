"""A sequence that a problem defines by a constant recurrence, as a SymPy function under the name that it has there."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp
from sympy.printing.printer import Printer

from hypframe.base.storing import stored
from hypframe.symbolic.at_infinity import WithLimit
from hypframe.symbolic.numerics import Lambdified
from hypframe.symbolic.unrolled import Unrolled


def companion(rule: Sequence[sp.Basic | int]) -> sp.Matrix:
    """For f(m + d) = Σ rule[j]·f(m + j), the matrix that moves d consecutive terms on by one."""
    return sp.Matrix([*sp.eye(len(rule)).tolist()[1:], list(rule)])


@stored
class RecurrentTerm(WithLimit, Lambdified, sp.Function):
    """The arguments are the index, the name, the rule of `companion`, and the terms from the index 0 on."""

    nargs = 4
    is_commutative = True

    @classmethod
    def eval(cls, index: sp.Expr, _name: sp.Basic, rule: sp.Tuple, values: sp.Tuple) -> sp.Expr | None:
        return sp.expand((companion(rule.args) ** index * sp.Matrix(values.args))[0]) if index.is_Integer else None

    def _indices(self) -> tuple[sp.Expr, ...]:
        return self.args[:1]

    def _sympystr(self, printer: Printer) -> str:
        return f"{self.args[1]}({printer._print(self.args[0])})"

    def _latex(self, printer: Printer, exp: str | None = None) -> str:
        term = sp.Function(str(self.args[1]))(self.args[0])
        return printer._print(term) if exp is None else rf"{{{printer._print(term)}}}^{{{exp}}}"

    def _code(self, printer: Printer) -> str:
        index, _, rule, values = self.args
        k, *earlier = (sp.Dummy() for _ in range(len(rule.args) + 1))
        step = sp.Lambda((k, *earlier), sp.Add(*(c * term for c, term in zip(rule.args, earlier, strict=True))))
        return printer._print(Unrolled(step, values, 0, index))
