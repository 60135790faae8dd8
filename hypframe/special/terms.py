"""Special functions as terms of a form. Each is an opaque letter, the last factor of a word."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

import sympy as sp

from hypframe.algebra import Element, Ring
from hypframe.algebra.linear.matrices import dot, sparse
from hypframe.algebra.polynomials.fractions import integer_scale, without_content
from hypframe.forms.exact.form import Branch, Form
from hypframe.forms.exact.terms import Term, in_base
from hypframe.forms.exact.words import Letter
from hypframe.forms.writing.writer import written
from hypframe.special.solutions import SpecialPart
from hypframe.symbolic.values import to_expr

_LARGE = 10**6


def terms_of(parts: Sequence[SpecialPart], row: Sequence[Element], branch: Branch) -> list[Term]:
    """row·Σ parts over the base of the branch, where each function is the last letter of a word.

    An algebraic number of the parts stands for one of its conjugates alone, so terms that hold one become one function.
    """
    base, inside, outside = branch.base, [], []
    for outer, ratio, function, rational in _joined(parts, row, base):
        if rational:
            lowered = [in_base(value, base) for value in (ratio, rational)]
            if lowered[0] and lowered[1]:
                inside.append(Term(outer, lowered[0], word_of(function, branch), lowered[1]))
            else:
                outside.append(Term(outer, ratio, word_of(function, branch), rational, is_single=True))
    if outside:
        inside.append(Term(sp.S.One, base.one, word_of(as_function(outside, branch), branch), base.one))
    return inside


def _joined(
    parts: Sequence[SpecialPart], row: Sequence[Element], base: Ring
) -> Iterator[tuple[sp.Expr, Element, sp.Expr, Element]]:
    """The functions of one solution stand in one bracket, with coprime polynomials before them."""
    groups: dict[tuple[sp.Expr, Ring, Element], dict[sp.Expr, Element]] = defaultdict(dict)
    for outer, ratio, function, column in parts:
        own, ring = groups[outer, ratio.ring, ratio], ratio.ring
        own[function] = own.get(function, ring.zero) + dot(sparse(map(ring, row)), column, ring)
    for (outer, ring, ratio), own in groups.items():
        if not (present := {function: c for function, c in own.items() if c}):
            continue
        given = list(present.values())
        weights = without_content([c / given[0] for c in given], ring)
        scale = integer_scale(weights[::-1])
        terms = (_multiple(function, weight * scale, base) for function, weight in zip(present, weights, strict=True))
        yield outer, ratio, sp.Add(*terms), given[0] / (weights[0] * scale)


def _multiple(function: sp.Expr, polynomial: Element, base: Ring) -> sp.Expr:
    """An algebraic number that all coefficients share stands in front."""
    lead = polynomial.ring(polynomial.leading_coefficient())
    if not lead.is_algebraic() or (rest := in_base(polynomial / lead, base)) is None:
        return to_expr(polynomial, times=function)
    scale = integer_scale([rest])
    return to_expr(lead / scale) * to_expr(rest * scale, times=function)


def word_of(function: sp.Expr, branch: Branch) -> tuple[Letter]:
    """Equal functions are one letter."""
    one, anchor = branch.base.one, branch.anchor
    return (branch.base.memo((word_of, function, anchor), lambda: Letter(one, one, anchor, anchor, opaque=function)),)


def as_function(terms: Sequence[Term], branch: Branch) -> sp.Expr:
    return written(Form((branch.with_terms(terms),)))


def may_degenerate(form: sp.Expr, n: sp.Symbol) -> bool:
    """Whether a function in it has parameters, and is no polynomial in them."""
    for function in form.atoms(sp.hyper, sp.besseli, sp.besselj, sp.besselk, sp.bessely):
        indices = {n} | (function.free_symbols - form.free_symbols)
        critical: sp.Basic = function
        if isinstance(function, sp.hyper) and _terminates(function, indices):
            critical = function.bq
        if critical.free_symbols - indices:
            return True
    return False


def _terminates(series: sp.hyper, indices: set[sp.Symbol]) -> bool:
    """Whether some upper parameter is a negative integer, at a large even index and at the next."""
    points = (dict.fromkeys(indices, sp.Integer(index)) for index in (_LARGE, _LARGE + 1))
    return all(any(a.is_Integer and a <= 0 for a in series.ap.xreplace(point)) for point in points)
