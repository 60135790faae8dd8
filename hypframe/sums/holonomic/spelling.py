"""A sum that has telescoped, in the functions of its summand."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import reduce

import sympy as sp

from hypframe.algebra import Element
from hypframe.forms.writing.combinations import shorter
from hypframe.forms.writing.powers import with_joined_powers
from hypframe.sums.holonomic.affine import Affine
from hypframe.sums.holonomic.atoms import ExactRecurrence, SequenceAtom
from hypframe.sums.holonomic.combinations import Combination, Monomial, added, monomial_shown, moved, shown
from hypframe.sums.holonomic.cones import Cone, NoValue
from hypframe.sums.holonomic.frame import Frame
from hypframe.symbolic.finite_values import finite_value
from hypframe.symbolic.known_recurrences import POSITION
from hypframe.symbolic.printing import plain
from hypframe.symbolic.values import to_expr

_FARTHEST = 3  # steps by which a pair of terms is moved in search of a shorter one
_ANCHORS = (-1, 0, 1)  # indices at which a range may be empty


def spelled(value: Combination, frame: Frame) -> sp.Expr:
    """Its constant is written as a value of the rest where that is shorter, as in T(n) - T(0)."""
    moving = {m: c for m, c in value.items() if m.atoms or m.bases or not c.is_constant()}
    constant = {m: c for m, c in value.items() if m not in moving}
    form, constants = _in_few_terms(moving, frame), [shown(constant, frame)]
    for index in _ANCHORS if constant else ():
        try:
            there = added([moved(moving, (Affine((), index),), Cone(frame)), constant])
        except NoValue:
            continue
        if (own := finite_value(form, frame.indices[0], index)) is not None:
            constants.append(shown(there, frame) - own)
    totals = [form + own for own in constants]
    ways = (with_joined_powers(way) for total in totals for way in (total, sp.factor_terms(total, sign=True)))
    return reduce(shorter, ways)


def _in_few_terms(value: Combination, frame: Frame) -> sp.Expr:
    """Two neighbouring terms of a sequence with constant coefficients may be one, as F(n) + F(n + 1) is."""
    pairs: dict[tuple[ExactRecurrence, Affine, Monomial], list[Element]] = defaultdict(lambda: [frame.ring.zero] * 2)
    rest = {}
    for monomial, c in value.items():
        atoms = [a for a, e in monomial.atoms if isinstance(a, SequenceAtom) and e == 1 and _can_move(a.recurrence)]
        if len(atoms) == 1:
            (atom,) = atoms
            others = monomial._replace(atoms=tuple(pair for pair in monomial.atoms if pair[0] is not atom))
            pairs[atom.recurrence, atom.position.homogeneous, others][int(atom.position.constant)] = c
        else:
            rest[monomial] = c
    parts = [shown(rest, frame)]
    for (recurrence, position, others), (a, b) in pairs.items():
        ways = _ways(recurrence, frame.shown(position), a, b)
        parts.append(min(ways, key=lambda way: len(plain(way))) * monomial_shown(others, frame))
    return sp.Add(*parts)


def _can_move(recurrence: ExactRecurrence) -> bool:
    is_constant = all(c.is_constant() for c in recurrence.coefficients)
    return len(recurrence.coefficients) == 2 and is_constant and recurrence.known.first is None


def _ways(recurrence: ExactRecurrence, m: sp.Expr, a: Element, b: Element) -> Iterator[sp.Expr]:
    """To write a·u(m) + b·u(m + 1)."""
    p, q = recurrence.coefficients
    for _ in range(_FARTHEST):
        m, a, b = m - 1, b * p, a + b * q
    for _ in range(2 * _FARTHEST + 1):
        yield from _of_pair(recurrence, m, a, b)
        m, a, b = m + 1, b - a * q / p, a / p


def _of_pair(recurrence: ExactRecurrence, m: sp.Expr, a: Element, b: Element) -> Iterator[sp.Expr]:
    """A difference of two waves is one, a quarter of a turn ahead."""
    known, cosine = recurrence.known, recurrence.coefficients[1] / 2
    terms = [to_expr(a, times=known.at(m)), to_expr(b, times=known.at(m + 1))]
    yield shorter(sp.Add(*terms), sp.factor_terms(sp.Add(*terms)))
    if (t := known.angle) is None or not b:
        return
    ahead = known._replace(term=known.term.diff(POSITION) / t)
    halves = {sp.cos(t) - 1: -2 * sp.sin(t / 2) ** 2, sp.cos(t) + 1: 2 * sp.cos(t / 2) ** 2}
    if a == -b:
        yield to_expr(b).xreplace(halves) * 2 * sp.sin(t / 2) * ahead.at(m + sp.S.Half)
    if a == b:
        yield to_expr(b).xreplace(halves) * 2 * sp.cos(t / 2) * known.at(m + sp.S.Half)
    if a == -b * cosine and (sines := 1 - cosine**2):
        yield to_expr(b * sines) / sp.sin(t) * ahead.at(m)
