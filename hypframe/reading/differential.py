"""A linear differential equation with rational coefficients, from SymPy or from text such as f''(z) = z*f(z)."""

from __future__ import annotations

import re

import sympy as sp
from sympy.core.function import AppliedUndef

from hypframe.base.errors import InputError
from hypframe.base.limits import require_within
from hypframe.base.names import fresh_name
from hypframe.reading.sympy_trees import to_sympy
from hypframe.reading.text.expressions import parse_expression
from hypframe.reading.text.tokens import cleaned

_NAME = r"[^\W\d]\w*"
_PRIMED = re.compile(rf"({_NAME})\s*'+\s*[(\[]\s*({_NAME})\s*[)\]]")
_DIFF = rf"(?:diff|Derivative)\(\s*({_NAME})\(\s*({_NAME})\s*\)\s*,\s*\2\s*(?:[,$]\s*(\d{{1,9}})\s*)?\)"


def read_differential(equation: object) -> tuple[sp.Expr, list[sp.Expr], sp.Expr]:
    """(z, c, r) for the equation Σ c[j]·f^(j)(z) + r = 0, in SymPy."""
    if not isinstance(equation, (str, sp.Expr, sp.Eq)):
        raise InputError(f"a differential equation is text or a SymPy equation, not {equation!r}")
    expr, z, derivatives = _from_text(equation) if isinstance(equation, str) else _from_sympy(equation)
    require_within("order", len(derivatives) - 1, "the order of the differential equation")
    coefficients = [expr.diff(derivative) for derivative in derivatives]
    if any(c.has(*derivatives) for c in coefficients):
        raise InputError("the differential equation is not linear")
    return z, coefficients, expr.xreplace(dict.fromkeys(derivatives, sp.S.Zero))


def _from_sympy(equation: sp.Expr | sp.Eq) -> tuple[sp.Expr, sp.Expr, list[sp.Expr]]:
    expr = (equation.lhs - equation.rhs if isinstance(equation, sp.Eq) else equation).doit()
    functions = expr.atoms(AppliedUndef)
    if len(functions) != 1 or len((f := functions.pop()).args) != 1 or not f.args[0].is_Symbol:
        raise InputError("a differential equation needs one unknown function of one variable, such as f(z)")
    order = max((int(derivative.derivative_count) for derivative in expr.atoms(sp.Derivative)), default=0)
    symbols: list[sp.Expr] = [sp.Dummy() for _ in range(order + 1)]
    return expr.xreplace({f.diff(f.args[0], j): symbol for j, symbol in enumerate(symbols)}), f.args[0], symbols


def _from_text(text: str) -> tuple[sp.Expr, sp.Expr, list[sp.Expr]]:
    text = cleaned(text).replace("′", "'").replace("″", "''")
    match = _PRIMED.search(text) or re.search(_DIFF, text)
    if match is None or text.count("=") > 1:
        raise InputError("write one differential equation, with derivatives such as f'(z) or diff(f(z), z, 2)")
    name, z, stem, orders = match[1], match[2], fresh_name(f"{match[1]}_derivative", text), [0]

    def symbol(order: int) -> str:
        require_within("order", order, "the order of the differential equation")
        orders.append(order)
        return f" {stem}{order} "

    text = re.sub(_DIFF, lambda m: symbol(int(m[3] or 1)) if (m[1], m[2]) == (name, z) else m[0], text)
    if re.search(r"\b(?:diff|Derivative)\(", text):
        raise InputError(f"in text, only {name}({z}) itself can be differentiated; use SymPy for other derivatives")
    text = re.sub(rf"(?<![^\W\d]){name}\s*('*)\s*[(\[]\s*{z}\s*[)\]]", lambda m: symbol(len(m[1])), text)
    if re.search(rf"(?<![^\W\d]){name}\b", text):
        raise InputError(f"write the unknown function with its variable, as {name}({z}) or {name}'({z})")
    left, right, *_ = (to_sympy(parse_expression(side, "", [z]), {}) for side in (*text.split("="), "0"))
    return left - right, sp.Symbol(z), [sp.Symbol(f"{stem}{j}") for j in range(max(orders) + 1)]
