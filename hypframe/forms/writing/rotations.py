"""A pair of complex conjugates in real functions: a radius, a cosine and a sine."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from math import prod
from typing import NamedTuple

import sympy as sp

from hypframe.algebra import Element, Ring
from hypframe.algebra.number_fields.extensions import relative_norm, trace
from hypframe.forms.exact.terms import Term, in_base, split_constant
from hypframe.forms.exact.words import Letter, lower_limit
from hypframe.forms.writing.notation import Notation
from hypframe.forms.writing.powers import power
from hypframe.forms.writing.sums import index_at_depth
from hypframe.symbolic.values import symbol, to_expr, with_assumptions

_TURNS = (0, 1, -1, 2, -2, 3, -3)


class Rotation(NamedTuple):
    """The constant α = radius·exp(i·angle) of a ratio α·rest, where `rest` lies in the base.

    `imaginary` is radius·sin(angle).
    """

    constant: Element
    rest: Element
    radius: sp.Expr
    angle: sp.Expr
    imaginary: sp.Expr

    def along_axes(self, weight: Element, exponent: sp.Expr) -> list[tuple[sp.Expr, Element]]:
        """Tr(c·α^m) = radius^m·(Tr(c)·cos(m·angle) + Tr(c·(α - Re α))/Im α·sin(m·angle))."""
        base, size = self.rest.ring, power(self.radius, exponent)
        vertical = self.constant - trace(self.constant, base) / 2
        return [
            (size * sp.cos(exponent * self.angle), trace(weight, base)),
            (size * sp.sin(exponent * self.angle) / self.imaginary, trace(weight * vertical, base)),
        ]


def rotated(term: Term, notation: Notation) -> list[Term] | None:
    """The trace of a term as real terms, if its ratio and those of its letters are real but for powers of one α."""
    base, anchor = notation.base, notation.branch.anchor
    ratios = [term.ratio, *(term.ring(letter.ratio) for letter in term.word)]
    rotation = next(filter(None, (rotation_of(ratio, base) for ratio in ratios)), None)
    if rotation is None:
        return None
    alpha = rotation.constant
    splits = [next(((k, rest) for k in _TURNS if (rest := in_base(r / alpha**k, base))), None) for r in ratios]
    if None in splits:
        return None
    turns, (ratio, *rests) = zip(*filter(None, splits), strict=True)
    weight = term.rational * alpha ** (-anchor * sum(turns))
    if notation.branch.holds_word_of(term):
        parts = rotation.along_axes(weight, turns[0] * notation.index)
        return [Term(term.outer * turning, ratio, term.word, c, is_single=True) for turning, c in parts if c]
    # The cosine and the sine depend on all the indices, and stand in the innermost sum.
    exponent = sp.Add(*(k * index_at_depth(depth) for depth, k in enumerate(turns)))
    real: list[Term] = []
    choices = (_real_letters(letter, rest, alpha) for letter, rest in zip(term.word, rests, strict=True))
    for choice in product(*choices):
        letters = [letter for letter, _ in choice]
        opaque, low = letters.pop().opaque if term.word[-1].opaque is not None else None, lower_limit(term.word[-1:])
        for turning, c in _joined(rotation.along_axes(weight * prod(factor for _, factor in choice), exponent)):
            leaf = Letter(base.one, base.one, low, anchor, opaque=turning * (1 if opaque is None else opaque))
            real.append(Term(term.outer, ratio, (*letters, leaf), c, is_single=True))
    return real


def _real_letters(letter: Letter, ratio: Element, alpha: Element) -> Iterator[tuple[Letter, Element]]:
    """Letters over the base with this ratio, and constants with which their rational factors add up to the letter's."""
    base, rational = ratio.ring, alpha.ring(letter.rational)
    if (single := split_constant(rational, base)) is not None:
        parts = [single]
    else:
        vertical = alpha - trace(alpha, base) / 2
        parts = [(unit, trace(rational / unit, base) / 2) for unit in (alpha.ring.one, vertical)]
    for constant, function in parts:
        yield replace(letter, ratio=ratio, rational=function, pole=None, _terms={}), constant


def _joined(parts: list[tuple[sp.Expr, Element]]) -> list[tuple[sp.Expr, Element]]:
    """One sum serves for the cosine and the sine, if their factors differ by a constant."""
    (cosine, c), (sine, s) = parts
    if c and s and (s / c).is_constant():
        return [(sp.factor_terms(cosine + to_expr(s / c) * sine), c)]
    return [part for part in parts if part[1]]


def rotation_of(ratio: Element, base: Ring) -> Rotation | None:
    """If the ratio's constant and its one conjugate are known to be a complex pair, or hold a cosine as one would."""
    parts = split_constant(ratio, base) if ratio.ring.degree == 2 * base.degree else None
    if parts is None or in_base(parts[0], base) is not None:
        return None
    real, norm = trace(parts[0], base) / 2, relative_norm(parts[0], base)
    for name, parameter in zip(base.parameters, base.parameter_elements, strict=True):
        if isinstance(cosine := symbol(base, name), sp.cos) and norm in _norms(real, parameter, cosine):
            radius, angle = to_expr(real / parameter), cosine.args[0]
            return Rotation(*parts, radius, angle, radius * sp.sin(angle))
    if not norm.is_rational() and (ratio_of_squares := real * real / norm).is_rational():
        # α is a rational function of the parameters times a number, so any sign of that function will do.
        radius = sp.powdenest(sp.sqrt(sp.factor(to_expr(norm))), force=True)
        cosine = sp.cancel(to_expr(real) / radius)
        if (
            radius.is_rational_function()
            and not radius.has(sp.I)
            and cosine.is_number
            and 0 <= to_expr(ratio_of_squares) < 1
        ):
            return Rotation(*parts, radius, sp.acos(cosine), radius * sp.sqrt(1 - cosine**2))
    square = to_expr(norm - real * real)
    if not (with_assumptions(square, base).is_positive and with_assumptions(to_expr(real), base).is_real):
        return None
    radius = sp.sqrt(to_expr(norm))
    return Rotation(*parts, radius, sp.acos(to_expr(real) / radius), sp.sqrt(square))


def _norms(real: Element, parameter: Element, cosine: sp.Expr) -> list[Element]:
    """The squared radius of a number with this real part and this cosine, also as cos² + sin²."""
    ring, squared = real.ring, (real / parameter) ** 2
    pairs = zip(ring.parameters, ring.parameter_elements, strict=True)
    sines = [sine for name, sine in pairs if symbol(ring, name) == sp.sin(*cosine.args)]
    return [squared, *(squared * (parameter**2 + sine**2) for sine in sines)]
