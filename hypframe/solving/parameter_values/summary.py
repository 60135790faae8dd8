"""How special values print: a line for each value, in text or in LaTeX."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from hypframe.algebra import Element
from hypframe.base.types import Expr, Symbol
from hypframe.solving.results import Solution, Solutions, vector_size

_LONGEST_VECTOR = 12  # terms; of a longer P, only the degree is given
_LARGEST_RADICAL = 2  # the roots of a longer polynomial stand together, as that polynomial


class Summary(NamedTuple):
    """What is printed. In `special` and `endings`, each value comes with its minimal polynomial."""

    parameter: Symbol
    degree: int
    generic_count: int
    special: Sequence[tuple[Element, Element, Solutions]]
    undefined: Sequence[Element]
    endings: Sequence[tuple[Element, Element]]


def headline(summary: Summary) -> str:
    count = _counted(len(summary.special), "special value")
    return f"{count} of {summary.parameter}, complete up to degree {summary.degree}"


def summary_text(summary: Summary) -> str:
    from hypframe.symbolic.printing import plain

    def outline(solution: Solution) -> str:
        degree, terms = vector_size(solution)
        return repr(solution) if terms <= _LONGEST_VECTOR else f"hyp({plain(solution.ratio)}) * (P of degree {degree})"

    rows = [f"  {left}: {', '.join(right)}" for left, right in _rows(summary, plain, str, outline)]
    return "\n".join([headline(summary) + ":" * bool(rows), *rows, *remarks_text(summary)])


def remarks_text(summary: Summary) -> list[str]:
    from hypframe.symbolic.printing import plain

    return [f"{sentence}{', '.join(equations)}" for sentence, equations in _remarks(summary, plain)]


def summary_latex(summary: Summary) -> str:
    from hypframe.symbolic.printing import escape_latex, latex

    def words(sentence: str) -> str:
        return rf"\text{{{escape_latex(sentence)}}}"

    def outline(solution: Solution) -> str:
        degree, terms = vector_size(solution)
        if terms <= _LONGEST_VECTOR:
            return solution._repr_latex_().strip("$")
        return rf"\operatorname{{hyp}}\left({latex(solution.ratio)}\right) (P \text{{ of degree {degree}}})"

    def array(columns: str, lines: Sequence[str]) -> str:
        return rf"\begin{{array}}{{{columns}}} " + r" \\ ".join(lines) + r" \end{array}"

    listed = r",\quad ".join
    rows = [f"{left} & {listed(right)}" for left, right in _rows(summary, latex, words, outline)]
    remarks = [words(sentence) + listed(equations) for sentence, equations in _remarks(summary, latex)]
    return array("l", [words(headline(summary)), *[array("ll", rows)] * bool(rows), *remarks])


def _rows(
    summary: Summary, show: Callable[[Expr], str], words: Callable[[str], str], outline: Callable[[Solution], str]
) -> Iterator[tuple[str, list[str]]]:
    rows = {
        _equation(summary, value, polynomial, show): (polynomial, own) for value, polynomial, own in summary.special
    }
    for equation, (polynomial, solutions) in rows.items():
        if polynomial.degree() <= _LARGEST_RADICAL:
            yield equation, list(map(outline, solutions))
        else:
            yield equation, [words(f"{_counted(len(solutions), 'solution')} at each root")]


def _remarks(summary: Summary, show: Callable[[Expr], str]) -> Iterator[tuple[str, list[str]]]:
    """What holds at the other values: the start of a sentence, and the equations that end it."""
    from hypframe.symbolic.values import to_expr

    if summary.generic_count:
        yield f"a generic {summary.parameter} has {_counted(summary.generic_count, 'hypergeometric solution')}", []
    if undefined := [f"{show(summary.parameter)} = {show(to_expr(value))}" for value in summary.undefined]:
        yield "the problem is undefined for ", undefined
    if endings := dict.fromkeys(_equation(summary, *ending, show) for ending in summary.endings):
        yield f"a solution terminates by the index {summary.degree} for ", list(endings)


def _equation(summary: Summary, value: Element, polynomial: Element, show: Callable[[Expr], str]) -> str:
    import sympy

    from hypframe.symbolic.values import to_expr

    if polynomial.degree() <= _LARGEST_RADICAL:
        return f"{show(summary.parameter)} = {show(to_expr(value))}"
    terms = (to_expr(c, times=summary.parameter**power) for power, c in enumerate(polynomial.coefficients()))
    return f"{show(sympy.Add(*terms))} = 0"


def _counted(count: int, noun: str) -> str:
    return f"{count or 'no'} {noun}{'s' * (count != 1)}"
