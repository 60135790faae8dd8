"""A sequence as a SymPy function, so that it can stand in a summand."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from weakref import WeakValueDictionary

import sympy as sp

from hypframe.algebra.difference import ore
from hypframe.algebra.difference.annihilators import Annihilator
from hypframe.algebra.difference.sequences import first_regular_index
from hypframe.algebra.linear.pencils import uncouple
from hypframe.base.errors import InputError
from hypframe.recurrences.unrolling.indexing import Indexing
from hypframe.recurrences.unrolling.sequences import Sequences
from hypframe.symbolic.known_recurrences import POSITION, SequenceTerm
from hypframe.symbolic.values import sequence_expr

# By the id of its sequence. A function keeps its sequence alive, so the id is not reused while it is listed.
_FUNCTIONS: WeakValueDictionary[int, type[SequenceTerm]] = WeakValueDictionary()


def scalar_recurrence(view: Indexing) -> tuple[list[sp.Expr], int]:
    """An operator for the one unknown of a problem, and the index from which it holds."""
    (operator, start), n = _annihilator(view), view.terms.n
    return [sequence_expr(c, operator[-1].ring, n) for c in operator], start


def _annihilator(view: Indexing) -> Annihilator:
    sequences = view.terms
    if not isinstance(sequences, Sequences) or view.powers or sequences.forcing.opaque or sequences.recurrence.offsets:
        raise InputError("this is not known to satisfy a recurrence with rational coefficients")
    if sequences.count > 1:
        raise InputError("a coupled system has several sequences; compare one at a time")
    ring, system = sequences.recurrence.ring, sequences.system
    operator = ore.primitive(uncouple(system.matrix, system.readout[0], ring))
    return Annihilator([ring.adopt(c) for c in operator], sequences.regular)


def as_function(view: Indexing, owner: Callable[[sp.Expr], sp.Expr]) -> type[SequenceTerm]:
    """Its terms are pickled as calls of the `owner`."""
    if (known := _FUNCTIONS.get(id(owner))) is None:
        known = _FUNCTIONS[id(owner)] = _new_function(view, owner)
    return known


def _new_function(view: Indexing, owner: Callable[[sp.Expr], sp.Expr]) -> type[SequenceTerm]:
    if view.terms.count > 1:
        raise InputError("a coupled system has several sequences, and so is no function of its index")

    def value_at(index: int) -> sp.Expr:
        if index < view.first:
            return sp.nan
        ((value,),) = view.terms.values(range(index, index + 1))
        return view.own(value)

    @cache
    def recurrence() -> tuple[tuple[sp.Expr, ...], int]:
        (operator, start), n = _annihilator(view), view.terms.n
        ring, lowest = operator[-1].ring, ore.lowest_power(operator)
        if not ring.is_shift:
            raise InputError("a sequence in a summand needs a recurrence with polynomial coefficients")
        # A sequence that ends in zeros is constant from there on.
        *lower, lead = ore.without_left_shifts(operator) if operator[lowest + 1 :] else [-ring.one, ring.one]
        start = first_regular_index([lead, lower[0]], start + lowest)
        weights = (view.own(sequence_expr(-c / lead, ring, n).xreplace({n: POSITION})) for c in lower)
        return tuple(weights), max(start, view.first)

    members = {"value_at": staticmethod(value_at), "recurrence": staticmethod(recurrence)}
    name = view.terms.name(0, view.terms.n)
    stem = str(name.base if isinstance(name, sp.Indexed) else name.func)
    return type(stem, (SequenceTerm,), members | {"__reduce_ex__": lambda term, _: (owner, term.args)})
