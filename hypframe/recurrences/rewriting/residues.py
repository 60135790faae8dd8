"""Periodic coefficients. A sequence is the sum of its parts on the residue classes, and those have plain equations."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp
from sympy.core.function import AppliedUndef

from hypframe.base.errors import InputError
from hypframe.reading.text.ranges import Range
from hypframe.recurrences.rewriting.periodicity import listed, on_residue, period_of, with_periodic_atoms
from hypframe.recurrences.rewriting.posed import Equation, Posed


def join_sections(posed: Posed) -> None:
    """Equations for a(2n) and a(2n + 1) are one equation with periodic coefficients."""
    n, terms = posed.n, [term for equation in posed.equations for term in equation.terms]
    slopes = {
        term.args[0].diff(n) if isinstance(term, AppliedUndef) and term.args[0].is_polynomial(n) else None
        for term in terms
    }
    slope = slopes.pop() if len(slopes) == 1 else None
    if len(slopes) > 1 and len(posed.equations) > len(posed.names):
        raise InputError(
            "equations that lead from a(n) to both a(2n) and a(2n + 1) are not solved; give that for a(2n)"
        )
    if slope is None or not (slope.is_Integer and slope > 1):
        return
    period = int(slope)
    tops = [
        max(term.args[0].subs(n, 0) for term in equation.terms)
        for equation in posed.equations
        if all(t.args[0].subs(n, 0).is_Integer for t in equation.terms)
    ]
    if len(posed.names) > 1 or sorted(top % period for top in tops) != list(range(period)):
        raise InputError(f"each residue of the index modulo {period} needs one equation, for a single sequence")
    joined = Equation({}, sp.S.Zero, Range(is_rest=True))
    for equation, top in zip(posed.equations, tops, strict=True):
        own, gate = (
            equation.substituted(n, (n - top) / period),
            listed([int(r == top % period) for r in range(period)], n),
        )
        joined.rest += gate * own.rest
        for term, c in own.terms.items():
            key = term.func(sp.expand(term.args[0]))
            joined.terms[key] = joined.terms.get(key, 0) + gate * c
        if equation.holds.low is not None:
            first = int(period * (equation.holds.low - 1) + top + 1)
            joined.holds = Range(low=first if joined.holds.low is None else max(first, joined.holds.low))
    posed.equations = [joined]


def has_periodic_coefficients(posed: Posed) -> bool:
    return period_of(_coefficients(posed), posed.n) > 1


def split_by_residues(posed: Posed) -> None:
    """With a_r(n) = a(n) for n = r modulo the period, and 0 elsewhere. The equations have their first indices."""
    n, period, count = posed.n, period_of(_coefficients(posed), posed.n), len(posed.names)
    parts = [[posed.add_unknown() for _ in range(period)] for _ in range(count)]
    posed.classes = {count + j * period + r: (period, r) for j in range(count) for r in range(period)}
    starts = [
        e.holds.low + posed.place(term)[1] for e in posed.equations for term in e.terms if e.holds.low is not None
    ]
    equations = []
    for equation in posed.equations:
        for residue in range(period):
            terms: dict[sp.Expr, sp.Expr] = {}
            for term, c in equation.terms.items():
                j, steps = posed.place(term)
                if (value := sp.together(on_residue(with_periodic_atoms(c, n), n, residue))) != 0:
                    terms[parts[j][(residue + steps) % period](n + steps)] = value
            if not terms or any(value.has(sp.nan, sp.zoo) for value in terms.values()):
                raise InputError(f"where {n} is {residue} modulo {period}, an equation has no terms or no value")
            gate = listed([int(r == residue) for r in range(period)], n)
            equations.append(replace(equation, terms=terms, rest=gate * equation.rest))
    everywhere = Range(low=min(*starts, *(position for _, position, _ in posed.initial)))
    for name, own in zip(posed.names, parts, strict=False):
        total: dict[sp.Expr, sp.Expr] = {sp.Function(name)(n): sp.S.One} | {part(n): -sp.S.One for part in own}
        equations.append(Equation(total, sp.S.Zero, everywhere))
    posed.equations = equations


def _coefficients(posed: Posed) -> list[sp.Expr]:
    return [with_periodic_atoms(c, posed.n) for equation in posed.equations for c in equation.terms.values()]
