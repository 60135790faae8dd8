"""Sums of hypergeometric terms: closed where they close, harmonic numbers where those fit."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import sympy as sp

from hypframe.algebra import Element, as_integer, factor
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
    n = index_symbol(ring)
    if not outer.has(n):
        if (function := factored(field, ratio).as_function(field)) and (first := _value(function, start)):
            ratio, rational = ring.one, rational * function / first
            for order, offset, residue in _harmonic_parts(rational, start):
                rational -= residue / (ring.generators[-1] + offset) ** order
                yield Summand(outer * sp.harmonic(n + offset - 1, order), ring.one, residue)
                require_within("dispersion", start + offset, "the argument of a harmonic number")
                if start + offset > _LONGEST_ADDED:
                    yield Summand(outer * sp.harmonic(start + offset - 1, order, evaluate=False), ring.one, -residue)
                else:
                    before = sum((ring(j) ** -order for j in range(1, start + offset)), ring.zero)
                    yield Summand(outer, ring.one, -residue * before)
        if not rational:
            return
        if (certificate := _antidifference(field, ratio, rational, start)) is not None:
            yield Summand(outer, ratio, certificate)
            yield Summand(outer, ring.one, -certificate.substitute(point(ring, start)))
            return
    outer, form, rational = spelled(field, samples, Summand(outer, ratio, rational), start)
    constant, varying = outer.as_independent(n, as_Add=False)
    scale = form.tidy_scale(rational)
    k = summation_index(ring, varying * form.special)
    body = (varying * form.special).subs(n, k) * sequence_expr(form.rational * rational * scale, ring, k)
    yield Summand(constant * Sum(body, (k, start, n - 1)), ring.one, 1 / scale)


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
        offset = (
            as_integer(ring(prime.monic().coefficients(variable)[0]).unboxed()) if sum(prime.degrees()) == 1 else None
        )
        if offset is None:
            continue
        for order in range(multiplicity, 0, -1):
            if residue := (function * (x + offset) ** order).substitute([*ring.generators[:-1], ring(-offset)]):
                residues.setdefault(order, {})[offset] = residue
                function -= residue / (x + offset) ** order
    parts = [
        (order, min(poles) if len(poles) == 1 or start < 0 else 1, sum(poles.values(), ring.zero))
        for order, poles in residues.items()
    ]
    return [part for part in parts if part[2]]


def _antidifference(field: DifferenceField, ratio: Element, rational: Element, start: int) -> Element | None:
    """Gosper's f with ratio·τ(f) - f = rational, if there is one without poles from `start` on."""
    ring = ratio.ring
    problem = Problem.from_matrix(field, ring, [{0: 1 / ratio, 1: rational / ratio}, {1: ring.one}])
    engine = engine_for(field)
    for certificate, weight in rational_solutions(
        problem, VersionII().bounds(problem), engine.expansion, engine.solver
    ):
        if weight and first_regular_index([certificate.denominator], start) == start:
            return certificate / weight
    return None
