"""Typed equations that choose a field of another kind: f(x + h), f(q·x), or coefficients such as n! and harmonic(n)."""

from __future__ import annotations

from collections.abc import Sequence
from math import gcd
from typing import NamedTuple

import sympy as sp
from sympy.core.function import AppliedUndef

from hypframe.algebra import Element
from hypframe.base.errors import FieldError, InputError
from hypframe.base.names import fresh_name
from hypframe.core.field import DifferenceField
from hypframe.fields import QShiftField, ShiftField
from hypframe.reading.atoms import term_ratio
from hypframe.reading.context import field_context
from hypframe.reading.statements import Reading, difference_of
from hypframe.reading.sympy_trees import to_sympy
from hypframe.reading.values import as_tree
from hypframe.symbolic.values import to_expr
from hypframe.towers.field import TowerField
from hypframe.towers.level import TowerLevel, below

_SAMPLE_INDEX = 23


class Choice(NamedTuple):
    """The equations with each term as f(x + k) for τ^k(f), and what the field's further variables stand for."""

    field: DifferenceField
    equations: list[sp.Expr]
    labels: dict[str, sp.Expr]


def other_field(reading: Reading) -> Choice | None:
    """None if the equations are of neither kind."""
    x = reading.symbols.get(reading.index, sp.Symbol(reading.index))
    equations = [
        to_sympy(difference_of(s), reading.symbols, [reading.index], with_terms=True) for s in reading.equations
    ]
    terms = {t for equation in equations for t in equation.atoms(AppliedUndef) if t.func.__name__ in reading.sequences}
    offsets = {term: sp.expand(term.args[0] - x) for term in terms}
    factors = {term: sp.expand(term.args[0] / x) for term in terms}
    if all(offset.is_Integer for offset in offsets.values()):
        return _with_tower(equations, x, terms)
    if not any(offset.has(x) for offset in offsets.values()):
        unit, steps = _in_one_unit({t: offset.as_content_primitive() for t, offset in offsets.items() if offset})
        field: DifferenceField | None = unit and ShiftField(x, step=unit[0] * unit[1])
    elif not any(factor.has(x) or not factor for factor in factors.values()):
        unit, steps = _in_one_unit({t: _as_power(factor) for t, factor in factors.items() if factor != 1})
        field = unit and QShiftField(x, unit[1] ** unit[0])
    else:
        return None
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


def _with_tower(equations: Sequence[sp.Expr], n: sp.Symbol, terms: set[AppliedUndef]) -> Choice | None:
    """Each product or sum in the coefficients becomes a variable, unless it is a function of the earlier ones."""
    everything = sp.Tuple(*equations).xreplace(dict.fromkeys(terms, sp.Dummy()))
    powers = (p for p in everything.atoms(sp.Pow) if p.exp.has(n))
    atoms = [atom for atom in (*everything.atoms(sp.Function, sp.Product), *powers) if atom.has(n)]
    taken = {symbol.name for symbol in everything.atoms(sp.Symbol)}
    images, labels, values = {n: n + 1}, dict[sp.Symbol, sp.Expr](), dict[sp.Expr, sp.Expr]()
    for atom in sorted(
        atoms, key=lambda atom: (isinstance(atom, sp.harmonic), sp.count_ops(atom), sp.default_sort_key(atom))
    ):
        variable = sp.Symbol(fresh_name("t", {*taken, *map(str, images)}))
        image = _image(atom, variable, n, values)
        if image is None:
            return None
        try:
            TowerField(images | {variable: image})
        except FieldError:
            values[atom] = _in_earlier_ones(
                atom, image.subs(variable, int(not isinstance(atom, sp.harmonic))), images, labels
            )
        else:
            images[variable], labels[variable], values[atom] = image, atom, variable
    if not labels:
        return None
    return Choice(
        TowerField(images), [e.xreplace(values) for e in equations], {v.name: atom for v, atom in labels.items()}
    )


def _image(atom: sp.Expr, variable: sp.Expr, n: sp.Symbol, values: dict[sp.Expr, sp.Expr]) -> sp.Expr | None:
    if isinstance(atom, sp.harmonic):
        upper, slope, order = atom.args[0], atom.args[0].diff(n), (*atom.args, sp.S.One)[1]
        is_sum = slope.is_Integer and 0 < slope < 100 and order.is_Integer
        return variable + sp.Add(*((upper + k) ** -order for k in range(1, int(slope) + 1))) if is_sum else None
    base, exponent = atom.as_base_exp()
    try:
        is_geometric = not base.has(n) and not exponent.diff(n).has(n)
        ratio = base ** exponent.diff(n) if is_geometric else term_ratio(atom, n, as_tree(0, "", {})).xreplace(values)
    except InputError:
        return None
    return ratio * variable if ratio.is_rational_function(n) else None


def _in_earlier_ones(
    atom: sp.Expr, change: sp.Expr, images: dict[sp.Symbol, sp.Expr], labels: dict[sp.Symbol, sp.Expr]
) -> sp.Expr:
    """`change` is its ratio, or its difference if it is a sum. One value fixes the constant that those leave open."""
    n, *_ = images
    field = TowerField(images) if labels else ShiftField(n)
    context = field_context(field)
    tree = context.add(as_tree(change, "", context.symbols))
    value, is_sum = context.evaluator(field)(tree), isinstance(atom, sp.harmonic)
    function = _antidifference(value) if is_sum else TowerLevel(len(labels)).eigenvector(value)
    if function is None:
        raise FieldError(f"a power of {atom} is a function of the other coefficients, so they make no difference field")
    expr = to_expr(function)
    own, other = (part.subs(n, _SAMPLE_INDEX).doit() for part in (atom, expr.xreplace(labels)))
    return expr + sp.expand_func(own - other) if is_sum else expr * sp.cancel(sp.combsimp(own / other))


def _antidifference(value: Element) -> Element | None:
    found = below(len(value.ring.variables), value.ring).summable_multiple(value, value.ring.zero)
    return None if found is None else found[1]
