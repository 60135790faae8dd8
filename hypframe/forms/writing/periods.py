"""Powers of roots of unity as lists of values."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import lcm

import sympy as sp

from hypframe.algebra import Element, Ring
from hypframe.algebra.number_fields.extensions import cyclotomic_order, trace
from hypframe.algebra.polynomials.fractions import common_denominator
from hypframe.forms.exact.terms import Term, split_constant
from hypframe.forms.exact.words import Word
from hypframe.forms.writing.notation import Notation
from hypframe.symbolic.periodic import periodic
from hypframe.symbolic.values import to_expr

_LONGEST_PERIOD = 400

Turning = tuple[Term, Element, int]  # a term, the root of unity in its ratio, and the order of that


def order_of_unity(constant: Element, base: Ring) -> int | None:
    """The order of a root of unity over the rationals; None for any other constant."""
    if constant in (1, -1):
        return 1 if constant == 1 else 2
    return cyclotomic_order(constant) if base.degree == 1 and constant.ring.degree > 1 else None


def with_periods(terms: Sequence[Term], notation: Notation) -> list[Term] | None:
    """The same sum with all roots of unity in lists of values; None if there are none but ±1."""
    base, listed = notation.base, list[Term]()
    groups: dict[tuple[Element, Word], list[Turning]] = defaultdict(list)
    for term in terms:
        is_plain = notation.branch.holds_word_of(term) and (not term.is_single or term.ring is base)
        parts = split_constant(term.ratio, base) if is_plain else None
        if parts and (order := order_of_unity(parts[0], base)):
            groups[parts[1], term.word].append((term, parts[0], order))
        else:
            listed.append(term)
    periods = {key: lcm(*(order for *_, order in members)) for key, members in groups.items()}
    if not any(2 < period <= _LONGEST_PERIOD for period in periods.values()):
        return None
    for key, members in groups.items():
        is_listed = 2 < periods[key] <= _LONGEST_PERIOD
        listed += _periodic_terms(*key, members, periods[key], notation) if is_listed else (own for own, *_ in members)
    return listed


def _periodic_terms(
    ratio: Element, word: Word, members: Sequence[Turning], period: int, notation: Notation
) -> Iterator[Term]:
    """Each monomial of the rational factor gets the list of its coefficients on the residues."""
    base = notation.base
    residues: dict[sp.Expr, list[Element]] = defaultdict(lambda: [base.zero] * period)
    for term, root, order in members:
        value = term.rational * root ** (-notation.branch.anchor % order)
        for residue in range(order):
            own = trace(value, base)
            for j in range(residue, period, order):
                residues[term.outer][j] += own
            value *= root
    below = common_denominator((value for values in residues.values() for value in values), base)
    lists: dict[tuple[tuple[int, ...], sp.Expr], list[sp.Expr]] = defaultdict(lambda: [sp.S.Zero] * period)
    for outer, values in residues.items():
        constant, moving = outer.as_independent(notation.n, as_Add=False)
        for j, value in enumerate(values):
            for monomial, c in (value * below).terms().items():
                lists[monomial, moving][j] += constant * to_expr(c)
    for (monomial, moving), entries in lists.items():
        yield Term(moving * periodic(entries, notation.index), ratio, word, base.monomial(monomial) / below, True)
