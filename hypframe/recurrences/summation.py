"""Sums of hypergeometric terms: closed where they close, harmonic numbers where those fit."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import sympy as sp

from hypframe.algebra import Element, Ring, as_integer, factor
from hypframe.algebra.difference.sequences import first_regular_index, point
from hypframe.base.limits import require_within
from hypframe.core.field import DifferenceField
from hypframe.core.orbits import factored
from hypframe.core.problem import Problem
from hypframe.recurrences.spelling import Sample, Summand, spelled
from hypframe.solvers.parts import engine_for
from hypframe.solvers.rational import rational_solutions
from hypframe.strategies.versions import VersionII
from hypframe.symbolic.closed_forms import sequence_expr, summation_index
from hypframe.symbolic.functions import Sum
from hypframe.symbolic.values import index_symbol

_LONGEST_ADDED = 50  # terms of a harmonic number that is written out as a fraction


def summed(field: DifferenceField, samples: Sequence[Sample], term: Summand, start: int) -> Iterator[Summand]:
    """The sum of the term from `start` to n - 1."""
    outer, ratio, rational = term
    ring = ratio.ring
    if not outer.has(index_symbol(ring)):
        function = factored(field, ratio).as_function(field)
        first = _value(function, start) if function else None
        if function and first:
            # hyp(ratio) = function/first, so the term is rational, and harmonic numbers can sum its poles.
            ratio, rational = ring.one, rational * function / first
            for order, offset, residue in _harmonic_parts(rational, start):
                rational -= residue / (ring.generators[-1] + offset) ** order
                yield from _harmonic_sum(outer, residue, ring, order, offset, start)
        if not rational:
            return
        certificate = _antidifference(field, ratio, rational, start)
        if certificate is not None:
            # The sum telescopes to hyp(ratio)·certificate, less its value at the start.
            yield Summand(outer, ratio, certificate)
            yield Summand(outer, ring.one, -certificate.substitute(point(ring, start)))
            return
    yield _open_sum(field, samples, Summand(outer, ratio, rational), start)


def _harmonic_sum(outer: Any, residue: Element, ring: Ring, order: int, offset: int, start: int) -> Iterator[Summand]:
    """outer·residue times Σ 1/(k + offset)^order over start ≤ k < n.

    That sum is H(n + offset - 1) - H(start + offset - 1), for the harmonic numbers H of this order.
    """
    yield Summand(outer * sp.harmonic(index_symbol(ring) + offset - 1, order), ring.one, residue)
    require_within("dispersion", start + offset, "the argument of a harmonic number")
    if start + offset > _LONGEST_ADDED:
        yield Summand(outer * sp.harmonic(start + offset - 1, order, evaluate=False), ring.one, -residue)
    else:
        before = sum((ring(j) ** -order for j in range(1, start + offset)), ring.zero)
        yield Summand(outer, ring.one, -residue * before)


def _open_sum(field: DifferenceField, samples: Sequence[Sample], term: Summand, start: int) -> Summand:
    """The sum as an unevaluated `Sum`, with its constant factors in front."""
    ring = term.ratio.ring
    n = index_symbol(ring)
    outer, form, rational = spelled(field, samples, term, start)
    constant, varying = outer.as_independent(n, as_Add=False)
    scale = form.tidy_scale(rational)
    k = summation_index(ring, varying * form.special)
    body = (varying * form.special).subs(n, k) * sequence_expr(form.rational * rational * scale, ring, k)
    return Summand(constant * Sum(body, (k, start, n - 1)), ring.one, 1 / scale)


def _value(function: Element, n: int) -> Element | None:
    """The value at n, if the function has neither zeros nor poles from there on."""
    is_regular = first_regular_index([function.numerator, function.denominator], n) == n
    return function.substitute(point(function.ring, n)) if is_regular else None


def _harmonic_parts(function: Element, start: int) -> list[tuple[int, int, Element]]:
    """(m, a, c) such that function - Σ c/(n + a)^m has no net pole of any order at the integers."""
    ring = function.ring
    x, variable = ring.generators[-1], len(ring.generators) - 1
    has_powers = any(any(part.degrees()[:variable]) for part in (function.numerator, function.denominator))
    if has_powers or ring.shift_variable != variable:
        return []
    residues: dict[int, dict[int, Element]] = {}
    for prime, multiplicity in factor(function.denominator):
        if sum(prime.degrees()) != 1:
            continue
        offset = as_integer(ring(prime.monic().coefficients(variable)[0]).unboxed())
        if offset is None:
            continue
        # Partial fractions at n = -offset, from the highest order down.
        for order in range(multiplicity, 0, -1):
            residue = (function * (x + offset) ** order).substitute([*ring.generators[:-1], ring(-offset)])
            if residue:
                residues.setdefault(order, {})[offset] = residue
                function -= residue / (x + offset) ** order
    # 1/(n + a)^m - 1/(n + b)^m telescopes, so the residues of one order can be gathered at any one pole.
    parts = []
    for order, poles in residues.items():
        total = sum(poles.values(), ring.zero)
        if total:
            gathered_at = min(poles) if len(poles) == 1 or start < 0 else 1
            parts.append((order, gathered_at, total))
    return parts


def _antidifference(field: DifferenceField, ratio: Element, rational: Element, start: int) -> Element | None:
    """Gosper's f with ratio·τ(f) - f = rational, if there is one without poles from `start` on."""
    ring = ratio.ring
    # The equation, made homogeneous: τ(f) = (f + rational·weight)/ratio and τ(weight) = weight.
    problem = Problem.from_matrix(field, ring, [{0: 1 / ratio, 1: rational / ratio}, {1: ring.one}])
    engine = engine_for(field)
    for certificate, weight in rational_solutions(
        problem, VersionII().bounds(problem), engine.expansion, engine.solver
    ):
        if weight and first_regular_index([certificate.denominator], start) == start:
            return certificate / weight
    return None
