"""From the arguments of `rsolve` to terms that can be unrolled, by rewriting where the input fits no field."""

from __future__ import annotations

import copy
from collections.abc import Callable
from typing import NamedTuple, cast

import sympy as sp

from hypframe.base.errors import (
    InitialValueError,
    InputError,
    LimitError,
    SingularSystemError,
    UndecidedError,
    is_beyond_the_fields,
)
from hypframe.base.types import EquationsLike, InitialValuesLike, Symbol
from hypframe.operators.operator import Operator
from hypframe.operators.system import System
from hypframe.reading.equations import Recurrence, recurrence_of
from hypframe.reading.series_notation import without_orders
from hypframe.reading.statements import Reading
from hypframe.reading.towers import has_far_sums
from hypframe.recurrences.rewriting.assembly import foreign_coefficient, recurrence_from
from hypframe.recurrences.rewriting.assumptions import PlainSymbols
from hypframe.recurrences.rewriting.halving import on_powers
from hypframe.recurrences.rewriting.history import replace_sums
from hypframe.recurrences.rewriting.posed import Posed, posed_of, posed_with_definitions
from hypframe.recurrences.rewriting.products import first_order_terms, has_the_order_one
from hypframe.recurrences.rewriting.residues import has_periodic_coefficients, join_sections, split_by_residues
from hypframe.recurrences.rewriting.square_roots import Rescaled, rescaled
from hypframe.recurrences.rewriting.stepwise import stepped_terms
from hypframe.recurrences.unrolling.indexing import Indexing
from hypframe.recurrences.unrolling.sequences import Sequences
from hypframe.recurrences.unrolling.vectors import as_scalar_equations

MAY_BE_RELATED = "the constants in the coefficients may satisfy a relation"


class Prepared(NamedTuple):
    """The terms do not yet meet the conditions of `posed`, which is the rewritten problem if there is one.

    Over coefficients such as n!, a single equation of order 1 is also given `as_product`, which needs no field.
    Square roots may leave the coefficients of a `multiple` of the sequence.
    """

    view: Indexing
    posed: Posed | None = None
    may_be_related: bool = False
    as_product: Prepared | None = None
    multiple: tuple[Prepared, Rescaled] | None = None


def prepared(
    equations: EquationsLike | Operator | System,
    unknowns: EquationsLike | None,
    init: InitialValuesLike | None,
    expanded: Callable[[Recurrence], Sequences] | None = None,
) -> Prepared:
    """For a series, `expanded` makes the terms."""
    given = as_scalar_equations(equations, unknowns, init)
    symbols = PlainSymbols(*map(without_orders, given) if expanded else given)
    reading = Reading(symbols.equations, symbols.unknowns, symbols.init, in_series=expanded is not None)
    unrolled = expanded or Sequences
    try:
        recurrence = recurrence_of(reading, True, symbols.originals)
    except InputError as refusal:
        posed = _posed_after(refusal, reading)
    else:
        sequences = unrolled(recurrence)
        return Prepared(Indexing(sequences, symbols.originals, sequences.floor))
    if len(posed.equations) < len(posed.names):
        raise SingularSystemError(reading.missing_equation(posed.names))
    join_sections(posed)
    reading.require_equations_for(posed.names, len(posed.equations))
    powers = on_powers(posed)
    replace_sums(posed)
    posed.settle_ranges()
    found = rewritten(posed, reading, symbols.originals, unrolled)
    found.view.powers = powers
    return found


def _posed_after(refusal: InputError, reading: Reading) -> Posed:
    """A product of two sequences is linear after all, if one of them is defined by itself."""
    try:
        if is_beyond_the_fields(refusal):
            return posed_of(reading)
    except InputError as other:
        refusal = other
    if (posed := posed_with_definitions(reading)) is None:
        raise refusal
    return posed


def rewritten(
    posed: Posed,
    reading: Reading,
    originals: dict[Symbol, Symbol],
    unrolled: Callable[[Recurrence], Sequences] = Sequences,
) -> Prepared:
    """For a problem whose terms are shifts, and whose equations have their first indices."""
    if foreign_coefficient(posed) is None:
        return _in_a_field(posed, reading, originals, unrolled)
    is_product, found = has_the_order_one(posed), None
    is_costly = is_product and has_far_sums(sp.Tuple(*posed.equations[0].terms.values()), posed.n)
    try:
        found = _in_a_field(posed, reading, originals, unrolled) if unrolled is Sequences and not is_costly else None
    except (InputError, UndecidedError, LimitError) as error:
        is_refusal = isinstance(error, InputError) and is_beyond_the_fields(error)
        if isinstance(error, InitialValueError) or not (is_product or is_refusal):
            raise
    if is_product:
        terms = first_order_terms(posed, 0 if found is None else cast(Sequences, found.view.terms).regular)
        terms.reading, terms.function = reading, reading.functions.get(posed.names[0], terms.function)
        as_product = Prepared(Indexing(terms, originals, terms.floor), posed)
        return as_product if found is None else found._replace(as_product=as_product)
    if found is not None:
        return found
    if unrolled is not Sequences:
        raise unsolved_coefficient(posed)
    stepped = stepped_terms(posed, reading.functions)
    stepped.reading = reading
    stepped.check_initial_values()
    multiple = None
    if (without_roots := rescaled(posed, stepped, originals)) is not None:
        multiple = rewritten(without_roots.posed, reading, originals), without_roots
    return Prepared(Indexing(stepped, originals, stepped.floor), posed, multiple=multiple)


def unsolved_coefficient(posed: Posed) -> InputError:
    return InputError(
        f"the coefficient {foreign_coefficient(posed)} is of no kind that is solved past one equation of order 1. "
        f"Those are rational in {posed.n} and in powers such as q^{posed.n}, and in one of these: periodic terms; "
        "products and sums such as factorials and harmonic numbers; Fibonacci numbers and their like; square roots "
        "that a factor of the sequence removes. RecurrenceSequence gives the terms for any coefficients"
    )


def _in_a_field(
    posed: Posed, reading: Reading, originals: dict[Symbol, Symbol], unrolled: Callable[[Recurrence], Sequences]
) -> Prepared:
    own = copy.deepcopy(posed)
    if foreign_coefficient(own) is None and has_periodic_coefficients(own):
        split_by_residues(own)
    recurrence, may_be_related = recurrence_from(own, originals)
    recurrence.reading, recurrence.functions = reading, reading.functions
    try:
        sequences = unrolled(recurrence)
    except InitialValueError as error:
        if may_be_related:
            raise UndecidedError(f"{MAY_BE_RELATED}; if they do not, {error}") from None
        raise
    return Prepared(Indexing(sequences, originals, sequences.floor), posed, may_be_related)
