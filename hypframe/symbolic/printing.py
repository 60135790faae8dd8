"""Text that reads back, and LaTeX in which a user's names stay plain text."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TypeVar

import sympy as sp
from sympy.core.function import AppliedUndef

from hypframe.base.locking import exclusive

_T = TypeVar("_T")

_LATEX_ESCAPES = {character: f"\\{character}" for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "]": "{]}",
    "\n": " ",
}


def escape_latex(text: str) -> str:
    return "".join(_LATEX_ESCAPES.get(character, character) for character in text)


@contextmanager
def _long_integers() -> Iterator[None]:
    """Python refuses to print integers of over 4300 digits, but hypframe has its own limit."""
    change = getattr(sys, "set_int_max_str_digits", lambda _: None)
    with exclusive():
        limit = getattr(sys, "get_int_max_str_digits", lambda: 0)()
        change(0)
        try:
            yield
        finally:
            change(limit)


@_long_integers()
def plain(value: _T, show: Callable[[_T], str] = str) -> str:
    return show(value)


@_long_integers()
def latex(expr: sp.Basic | sp.MatrixBase) -> str:
    """SymPy passes names through as LaTeX, so those that are not plain are escaped."""
    odd = {s: rf"\text{{{escape_latex(s.name)}}}" for s in expr.atoms(sp.Symbol) if not re.fullmatch(r"\w+", s.name)}
    for term in expr.atoms(AppliedUndef):
        if not re.fullmatch(r"\w+", name := term.func.__name__):
            expr = expr.replace(term.func, sp.Function(re.sub(r"\W", "", name) or "a"))
    return sp.latex(expr, symbol_names=odd)


def latex_list(values: Iterable[sp.Basic | sp.MatrixBase]) -> str:
    return r"\left[" + r",\ ".join(map(latex, values)) + r"\right]"


def latex_product(factor: sp.Expr, column: Sequence[sp.Expr]) -> str:
    in_front = "" if factor == 1 else rf"\left({latex(factor)}\right) " if factor.is_Add else f"{latex(factor)} "
    return in_front + latex(sp.Matrix(column))


def text(expr: object) -> str:
    """As SymPy prints it, but with ^ for powers."""
    return plain(expr).replace("**", "^")


def operator_text(coefficients: Sequence[sp.Expr], shift: str) -> str:
    return _operator(coefficients, text, lambda k: shift if k == 1 else f"{shift}^{k}", "({})", "*")


def operator_latex(coefficients: Sequence[sp.Expr]) -> str:
    return _operator(coefficients, latex, lambda k: r"\tau" if k == 1 else rf"\tau^{{{k}}}", r"\left({}\right)", " ")


@exclusive()
def _operator(
    coefficients: Sequence[sp.Expr],
    show: Callable[[sp.Expr], str],
    power: Callable[[int], str],
    bracket: str,
    times: str,
) -> str:
    terms = []
    for k, a in reversed(list(enumerate(coefficients))):
        if a != 0 and k == 0:
            terms.append(show(a))
        elif a != 0:
            sign, size = ("-", -a) if a.could_extract_minus_sign() else ("", a)
            shown = bracket.format(show(size)) if size.is_Add else show(size)
            terms.append(sign + ("" if size == 1 else shown + times) + power(k))
    return _joined(terms)


def ordered_sum(terms: Iterable[sp.Expr], show: Callable[[sp.Expr], str] = text) -> str:
    """SymPy would sort the terms by their spelling."""
    return _joined([show(term) for term in terms if term != 0])


def _joined(terms: Sequence[str]) -> str:
    first, *rest = terms or ["0"]
    return first + "".join(f" - {term[1:].lstrip()}" if term[0] == "-" else f" + {term}" for term in rest)
