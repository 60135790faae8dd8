"""Typed equations that choose a field of another kind: f(x + h), f(q·x + w), or coefficients such as n!."""

from __future__ import annotations

from collections.abc import Sequence
from math import gcd
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from hypframe.base.names import INDEX
from hypframe.core.field import DifferenceField
from hypframe.fields import MobiusField, QShiftField, ShiftField
from hypframe.reading.recurrent import RecurrentVariables
from hypframe.reading.statements import Reading, difference_of
from hypframe.reading.sympy_trees import to_sympy
from hypframe.reading.towers import Tower, moving_atoms
from hypframe.recurrent.field import RecurrentField

_MOST_ITERATES = 6


class Choice(NamedTuple):
    """The equations with each term as f(x + k) for τ^k(f), and what the field's further variables stand for."""

    field: DifferenceField
    equations: list[sp.Expr]
    labels: dict[str, sp.Expr]
    start: Sequence[sp.Expr] = ()  # the values of the variables at the index 0, for a `RecurrentField`
    exact_from: int | None = None  # before this index, the coefficients as typed have other values


def other_field(reading: Reading, may_recur: bool) -> Choice | None:
    """None if the equations are of no such kind. Only closed forms are found over sequences such as fibonacci(n)."""
    x = reading.symbols.get(reading.index, sp.Symbol(reading.index))
    equations = [
        to_sympy(difference_of(s), reading.symbols, [reading.index], with_terms=True) for s in reading.equations
    ]
    terms = {t for equation in equations for t in equation.atoms(AppliedUndef) if t.func.__name__ in reading.sequences}
    offsets = {term: sp.expand(term.args[0] - x) for term in terms}
    factors = {term: sp.expand(term.args[0] / x) for term in terms}
    if all(offset.is_Integer for offset in offsets.values()):
        return _with_sequences(equations, x, terms, may_recur)
    if not any(offset.has(x) for offset in offsets.values()):
        unit, steps = _in_one_unit({t: offset.as_content_primitive() for t, offset in offsets.items() if offset})
        field: DifferenceField | None = unit and ShiftField(x, step=unit[0] * unit[1])
    elif not any(factor.has(x) or not factor for factor in factors.values()):
        unit, steps = _in_one_unit({t: _as_power(factor) for t, factor in factors.items() if factor != 1})
        field = unit and QShiftField(x, unit[1] ** unit[0])
    else:
        field, steps = _with_iterates(x, terms)
    shifted = {term: term.func(x + steps.get(term, 0)) for term in terms}
    return Choice(field, [equation.xreplace(shifted) for equation in equations], {}) if field else None


def _as_power(factor: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """(exponent, base), with 2 as the base of 1/4."""
    if not factor.is_Rational:
        base, exponent = factor.as_base_exp()
        return exponent, base
    base, exponent = map(sp.sympify, (sp.perfect_power(factor) if factor > 0 else None) or (factor, 1))
    return (exponent, base) if abs(base) > 1 else (-exponent, 1 / base)


def _in_one_unit(
    multiples: dict[sp.Expr, tuple[sp.Expr, sp.Expr]],
) -> tuple[tuple[sp.Expr, sp.Expr] | None, dict[sp.Expr, int]]:
    """For pairs (rational, part) with one part up to sign: their greatest common pair, and the multiples."""
    part = min((part for _, part in multiples.values()), key=lambda part: part.could_extract_minus_sign())
    numbers = {
        term: number * own / part for term, (number, own) in multiples.items() if sp.expand(own**2 - part**2) == 0
    }
    numbers = {term: sp.cancel(number) for term, number in numbers.items()}
    if len(numbers) < len(multiples) or not all(number.is_Rational for number in numbers.values()):
        return None, {}
    scale = sp.ilcm(1, *(sp.Rational(number).q for number in numbers.values()))
    unit = sp.Rational(gcd(*(int(number * scale) for number in numbers.values())), scale)
    return (unit, part), {term: int(number / unit) for term, number in numbers.items()}


def _with_sequences(
    equations: Sequence[sp.Expr], n: sp.Symbol, terms: set[AppliedUndef], may_recur: bool
) -> Choice | None:
    everything = sp.Tuple(*equations).xreplace({term: sp.Dummy() for term in terms})
    taken = {symbol.name for symbol in everything.atoms(sp.Symbol)}
    recurrent, tower = RecurrentVariables(n, taken), Tower(n, taken)
    if may_recur and recurrent.takes(moving_atoms(everything, n)):
        field: DifferenceField = RecurrentField({v.name: image for v, image in recurrent.images.items()})
        labels, values = recurrent.labels, recurrent.values
        start = [sp.expand(label.subs(n, 0)) for label in (n, *labels.values())]
    elif tower.takes(everything) and tower.labels:
        field, labels, values, start = tower.field, tower.labels, tower.values, []
    else:
        return None
    names = {v.name: label for v, label in labels.items()} | {INDEX: n}
    return Choice(field, [equation.xreplace(values) for equation in equations], names, start, tower.exact_from)


def _with_iterates(x: sp.Symbol, terms: set[AppliedUndef]) -> tuple[DifferenceField | None, dict[sp.Expr, int]]:
    """For arguments that are iterates of one Möbius map, such as q·x + w. The shortest of them that will do is τ."""
    arguments = {term: sp.cancel(term.args[0]) for term in terms}
    for image in sorted(set(arguments.values()) - {x}, key=lambda own: (sp.count_ops(own), str(own))):
        parts = sp.fraction(image)
        if not all(part.is_polynomial(x) and sp.degree(part, x) <= 1 for part in parts) or not image.has(x):
            return None, {}
        matrix = sp.Matrix([[part.diff(x), part.subs(x, 0)] for part in parts])
        iterates = {}
        for steps in range(-_MOST_ITERATES, _MOST_ITERATES + 1):
            above, below = (matrix if steps > 0 else matrix.adjugate()) ** abs(steps) * sp.Matrix([x, 1])
            iterates[sp.cancel(above / below)] = steps
        if all(argument in iterates for argument in arguments.values()):
            typed = next(term.args[0] for term in sp.ordered(terms) if arguments[term] == image)
            return MobiusField(x, typed), {term: iterates[argument] for term, argument in arguments.items()}
    return None, {}
