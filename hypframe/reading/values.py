"""One value of a user as a tree, be it text, a number or a SymPy expression."""

from __future__ import annotations

import numbers
import operator
from collections.abc import Callable, Collection
from decimal import Decimal
from itertools import count

import gmpy2

from hypframe.algebra import Element, Rational
from hypframe.base.locking import exclusive
from hypframe.base.names import variable_name
from hypframe.base.types import Expr, is_sympy
from hypframe.reading.text.expressions import parse_expression
from hypframe.reading.tree import Kind, Node, Source, Symbols


def as_tree(value: object, label: str, symbols: Symbols, plain: Collection[str] = ()) -> Node:
    """Text, a number or a SymPy expression as a tree. SymPy symbols are recorded in `symbols`."""
    if isinstance(value, str):
        return parse_expression(value, label, plain)
    if isinstance(value, Node):
        return value
    at = Node(Kind.NUMBER, None, (), 0, Source(None, label))
    if is_sympy(value):
        from hypframe.reading.sympy_trees import from_sympy, without_polys

        return from_sympy(without_polys(value), at, symbols)
    if isinstance(value, Rational):
        return at.made(Kind.NUMBER, value)
    if not isinstance(value, (bool, Element)) and hasattr(value, "numerator") and hasattr(value, "denominator"):
        return at.made(Kind.NUMBER, Rational(int(value.numerator), int(value.denominator)))
    if isinstance(value, (numbers.Real, Decimal)) and not isinstance(value, bool):
        if not Decimal(str(value)).is_finite():
            raise at.error(f"{value} is not a finite value")
        return parse_expression(_shortest_decimal(value), label)
    raise at.error(f"{value!r} is not text, a rational number or a SymPy expression")


def _shortest_decimal(number: object) -> str:
    """The decimal that a float was typed as. Only gmpy2 prints more digits than it takes to read back."""
    if not isinstance(number, gmpy2.mpfr):
        return str(number)
    decimals = (format(number, f".{digits}g") for digits in count(1))
    return next(text for text in decimals if gmpy2.mpfr(text, number.precision) == number)


def scaled_variable(variable: object, base: object) -> Expr | str:
    return _combined(variable, base, "base", f"({base})*{variable}", operator.mul)


def translated_variable(variable: object, step: object) -> Expr | str:
    return _combined(variable, step, "step", f"{variable} + ({step})", operator.add)


def _combined(
    variable: object, constant: object, role: str, text: str, combine: Callable[[Expr, Expr], Expr]
) -> Expr | str:
    """As text where both are, so that no SymPy is needed."""
    if not (is_sympy(variable) or is_sympy(constant)):
        as_tree(constant, f"the {role} of {variable}", {})
        return text
    from hypframe.reading.sympy_trees import to_sympy

    symbols: Symbols = {}
    trees = [as_tree(value, f"the {role} of {variable}", symbols) for value in (variable, constant)]
    with exclusive():
        return combine(to_sympy(trees[0], symbols, [variable_name(variable)]), to_sympy(trees[1], symbols))
