"""Sentences with formulas in them, written once and shown both as plain text and as mathematics.

`formula` puts both spellings of a value into the string, between marks that no name can hold. A sentence is then
an ordinary f-string, and `as_plain`, `as_html` or `as_latex` keeps one spelling.
"""

from __future__ import annotations

import html
import re
from collections.abc import Callable, Iterable

import sympy as sp

from hypframe.symbolic.printing import escape_latex, latex, ordered_sum, text

# Unicode reserves these three code points for a program's own use.
_OPEN, _MIDDLE, _CLOSE = "\ufdd0", "\ufdd1", "\ufdd2"
_FORMULA = re.compile(f"{_OPEN}(.*?){_MIDDLE}(.*?){_CLOSE}", re.DOTALL)
_SIGNS = {" = ": " = ", " >= ": r" \ge ", " <= ": r" \le ", " + ": " + ", " - ": " - ", "*": r"\,", "/": "/"}
_JOINT = re.compile(f"{_CLOSE}({'|'.join(map(re.escape, _SIGNS))}){_OPEN}.*?{_MIDDLE}", re.DOTALL)


def spelled(plain: str, typeset: str) -> str:
    without_marks = str.maketrans("", "", _OPEN + _MIDDLE + _CLOSE)
    return f"{_OPEN}{plain.translate(without_marks)}{_MIDDLE}{typeset.translate(without_marks)}{_CLOSE}"


def formula(value: sp.Basic | int) -> str:
    return spelled(text(value), latex(sp.Integer(value) if isinstance(value, int) else value))


def formula_of_terms(terms: Iterable[sp.Expr]) -> str:
    """Their sum, in the given order."""
    listed = list(terms)
    return spelled(ordered_sum(listed), ordered_sum(listed, latex))


def formula_of_sum(summand: sp.Expr, k: sp.Expr, low: sp.Expr | int, high: sp.Expr) -> str:
    """SymPy's `Sum` would rewrite the summand."""
    body = rf"\left({latex(summand)}\right)" if summand.is_Add else latex(summand)
    typeset = rf"\sum_{{{latex(k)}={latex(sp.sympify(low))}}}^{{{latex(high)}}} {body}"
    return spelled(f"Sum({text(summand)}, ({k}, {text(low)}, {text(high)}))", typeset)


def term_of(name: str, index: sp.Expr | int) -> str:
    return formula(sp.Function(name)(index))


def difference_of(name: str, index: sp.Expr) -> str:
    return f"{term_of(name, index + 1)} - {term_of(name, index)}"


def at_least(index: sp.Expr, start: int) -> str:
    return f"{formula(index)} >= {formula(start)}"


def as_plain(prose: str) -> str:
    return _FORMULA.sub(r"\1", prose)


def as_html(prose: str) -> str:
    """Notebooks typeset what stands between dollar signs."""

    def words(part: str) -> str:
        return html.escape(part).replace("$", "<span>$</span>")

    body = _typeset(prose, words, lambda part: rf"$\displaystyle {html.escape(part)}$")
    return f'<div style="white-space: pre-wrap">{body}</div>'


def as_latex(prose: str) -> str:
    """Each line becomes one of a displayed formula."""

    def words(part: str) -> str:
        return rf"\text{{{escape_latex(part)}}}" if part else ""

    lines = (_typeset(line, words, str) for line in prose.split("\n"))
    return r"$\begin{array}{l}" + r" \\ ".join(lines) + r"\end{array}$"


def _typeset(prose: str, words: Callable[[str], str], mathematics: Callable[[str], str]) -> str:
    """Formulas with only a sign between them become one."""
    parts = _FORMULA.split(_JOINT.sub(lambda joint: _SIGNS[joint[1]], prose))
    formulas = [*map(mathematics, parts[2::3]), ""]
    return "".join(words(before) + shown for before, shown in zip(parts[::3], formulas, strict=True))
