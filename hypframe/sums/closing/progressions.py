"""Fibonacci and Lucas numbers along a progression m·k + r whose step m is a symbol. It stands for an integer.

They satisfy u(k + 2) = L(m)·u(k + 1) - (-1)^m·u(k). The sum is taken for a general recurrence of that shape.
"""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

import sympy as sp

from hypframe.forms.regions.region import is_linear
from hypframe.symbolic.known_recurrences import SequenceTerm
from hypframe.symbolic.values import fresh_symbol


class Progression(NamedTuple):
    """The `summand` has general sequences for the numbers. `terms` and `meanings` lead back to those."""

    summand: sp.Expr
    terms: dict[type[SequenceTerm], sp.Lambda]
    meanings: dict[sp.Symbol, sp.Expr]

    def restored(self, form: sp.Expr) -> sp.Expr:
        for general, own in self.terms.items():
            form = form.replace(general, own)
        return form.xreplace(self.meanings)


def step_of(summand: sp.Expr, k: sp.Symbol, n: sp.Symbol) -> sp.Expr | None:
    """The step that all Fibonacci and Lucas numbers with k share, if it holds a parameter."""
    calls = _numbers_in(summand, k)
    step, *others = {sp.expand(call.args[0]).diff(k) for call in calls} or [sp.S.One]
    is_whole = step.free_symbols and not step.has(k) and is_linear(step, whole=True)
    return step if is_whole and not others and not any(call.args[1:] or call.has(n) for call in calls) else None


def in_general_sequences(summand: sp.Expr, k: sp.Symbol, step: sp.Expr, n: sp.Symbol, sign: int | None) -> Progression:
    """`sign` is (-1)^step, or None to leave that general."""
    meanings: dict[sp.Symbol, sp.Expr] = {}

    def named(value: sp.Expr) -> sp.Expr:
        if not value.is_number:
            meanings[symbol := fresh_symbol("t", summand, n, *meanings)] = value
            return symbol
        return value

    trace, norm = named(sp.lucas(step)), named((-1) ** step if sign is None else sp.Integer(sign))
    terms, general = dict[type[SequenceTerm], sp.Lambda](), summand
    for call in _numbers_in(summand, k):
        sequence = _sequence(f"u{len(terms)}", trace, norm, named(call.subs(k, 0)), named(call.subs(k, 1)))
        terms[sequence], general = sp.Lambda(k, call), general.xreplace({call: sequence(k)})
    return Progression(general, terms, meanings)


def _numbers_in(summand: sp.Expr, k: sp.Symbol) -> list[sp.Expr]:
    return [call for call in sp.ordered(summand.atoms(sp.fibonacci, sp.lucas)) if call.has(k)]


def _sequence(name: str, trace: sp.Expr, norm: sp.Expr, *initial: sp.Expr) -> type[SequenceTerm]:
    @cache
    def value_at(index: int) -> sp.Expr:
        if index < 0:
            return sp.expand((trace * value_at(index + 1) - value_at(index + 2)) / norm)
        return initial[index] if index < 2 else sp.expand(trace * value_at(index - 1) - norm * value_at(index - 2))

    members = {"value_at": staticmethod(value_at), "recurrence": staticmethod(lambda: ((-norm, trace), None))}
    return type(name, (SequenceTerm,), members)
