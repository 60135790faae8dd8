"""A sequence as a notebook shows it: its equations as they were given, and its first terms."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from hypframe.reading.statements import Reading
from hypframe.reading.sympy_trees import to_sympy
from hypframe.recurrences.unrolling.indexing import Indexing
from hypframe.symbolic.printing import escape_latex, latex

_MOST_TERMS = 8
_LINE = 80  # characters of LaTeX, after which no further term is added


def sequence_latex(view: Indexing) -> str:
    lines = [*_equations(view.terms.reading), *_first_terms(view)]
    return r"$\begin{array}{l}" + r" \\ ".join(lines) + r"\end{array}$"


def _equations(reading: object) -> Iterator[str]:
    """A stored sequence keeps only their text, and shows none."""
    if isinstance(reading, Reading):
        for statement in reading.equations:
            sides = [latex(to_sympy(side, reading.symbols, with_terms=True)) for side in statement]
            holds = statement.range.text(reading.index) if statement.range else ""
            yield " = ".join([*sides, "0"][:2]) + rf" \quad \text{{for {escape_latex(holds)}}}" * bool(holds)


def _first_terms(view: Indexing) -> Iterator[str]:
    shown: list[list[str]] = [[] for _ in range(view.terms.count)]
    for position in range(view.first, view.first + _MOST_TERMS):
        (row,) = view.terms.values(range(position, position + 1))
        for own, value in zip(shown, row, strict=True):
            own.append(latex(view.own(value)))
        if max(sum(map(len, own)) for own in shown) > _LINE:
            break
    indices = ", ".join(latex(sp.sympify(view.index_at(view.first + k))) for k in range(3))
    for unknown, own in enumerate(shown):
        name, values = latex(view.terms.name(unknown, view.index)), r",\ ".join([*own, r"\ldots"])
        yield rf"{name} = {values} \qquad ({latex(view.index)} = {indices}, \ldots)"
