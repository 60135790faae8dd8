"""Failures at a few values of an index. The terms there, computed directly, are right for all parameters."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

import sympy as sp

from hypframe.base.errors import InputError, LimitError, UndecidedError
from hypframe.forms.cases.family import Case, Family, Locus, Values, branches_of
from hypframe.forms.cases.hypersurfaces import hypersurfaces
from hypframe.forms.cases.outline import atoms_of_polynomial, outline
from hypframe.forms.constants.zero_test import decide_zero
from hypframe.forms.regions.region import Region
from hypframe.reading.context import exact_constant
from hypframe.symbolic.values import to_expr

_MOST_LISTED = 40  # terms; more are treated as a whole
_MOST_FURTHER = 2  # parameters beside that of a level; with more, the term is listed without a trial


def index_values(family: Family, region: Region) -> Sequence[Values] | None:
    """Values of one index that cover the region; None unless there are few."""
    options = [(symbol, region.values_of(symbol)) for symbol in sp.ordered(family.domain.symbols)]
    few = [(symbol, values) for symbol, values in options if values is not None and len(values) <= _MOST_LISTED]
    return min(([{symbol: sp.Integer(value)} for value in values] for symbol, values in few), key=len, default=None)


def at_indices(
    family: Family, points: Sequence[Values], levels: Sequence[Locus], misleads: bool, are_flat: bool = False
) -> Iterator[Locus]:
    """If the failure is on these `levels` of the parameters alone, an exact trial may show that it is harmless."""
    form = outline(family.form) if are_flat else family.form
    for point in points if family.has_a_start else ():
        ((index, value),) = point.items()
        locus = Locus(sp.Eq(index, value), point, misleads=misleads)
        for level in levels:
            is_wrong = misleads and not _is_harmless(form, level, point, family.parameters)
            yield locus._replace(misleads=is_wrong, cause=level.test)
        yield from [] if levels else [locus]


def with_shared_terms_first(family: Family, cases: list[Case]) -> list[Case]:
    """Where several cases list the same early terms, one case for all parameters does."""
    tests = [test for _, test in (*cases, *branches_of(family.form))]
    counts = Counter(part for test in tests for part in test.atoms(sp.Rel) if isinstance(part, (sp.Eq, sp.Le)))
    shared: list[Case] = []
    for part in sp.ordered(counts) if family.has_a_start and len(family.domain.symbols) == 1 else ():
        is_shared = counts[part] > 1 and part.lhs in family.domain.symbols and part.rhs.is_Integer
        if is_shared and (term := _common_term(family, family.domain.split_by(part)[0])) is not None:
            shared.append((term, part))
    done = {part: sp.false for _, part in shared}
    return [*shared, *((value, test.xreplace(done)) for value, test in cases)]


def _common_term(family: Family, region: Region) -> sp.Expr | None:
    """The value at all indices of the region, if it is one polynomial. That has no special case of its own."""
    try:
        specials = [family.at(point) for point in index_values(family, region) or ()]
    except (InputError, UndecidedError, LimitError):
        return None
    terms = {sp.nan if special is None else special.form for special in specials}
    return terms.pop() if len(terms) == 1 and all(map(atoms_of_polynomial, terms)) else None


def _is_harmless(form: sp.Expr, level: Locus, point: Values, parameters: set[sp.Symbol]) -> bool:
    """True is proved. A zero in the further parameters may swallow the pole that makes it so, and is tried too."""
    if level.values is None:
        return False
    further = parameters - level.values.keys()
    if len(further) > _MOST_FURTHER or _depends_on_the_order(form, level.values, point):
        return False
    for zero in _zeros_of_numerators(form, level.values, point, further):
        if zero.values is None:
            return False
        inner = level._replace(values={symbol: own.xreplace(zero.values) for symbol, own in level.values.items()})
        if not _is_harmless(form.subs(zero.values), inner, point, parameters - zero.values.keys()):
            return False
    return True


def _zeros_of_numerators(form: sp.Expr, level: Values, point: Values, further: set[sp.Symbol]) -> Iterator[Locus]:
    powers = {factor.as_base_exp() for product in form.atoms(sp.Mul) for factor in product.args}
    polynomials = (base for base, power in powers if power.is_positive and base.is_polynomial())
    for factor in sp.ordered({sp.expand(base.xreplace(point).xreplace(level)) for base in polynomials if further}):
        if factor.free_symbols and factor.free_symbols <= further:
            yield from hypersurfaces(factor, lambda *_: False)


def _depends_on_the_order(form: sp.Expr, parameters: Values, point: Values) -> bool:
    """Whether the form gives a number when the parameters come first, and it is not the limit at that index."""
    early = form.subs(parameters).subs(point).doit()
    if early.has(sp.nan, sp.zoo):
        return False
    term = form.subs(point).doit()
    if term.is_rational_function() and not term.has(sp.nan, sp.zoo):
        term = to_expr(exact_constant(term))
    return not decide_zero(early - term.xreplace(parameters))
