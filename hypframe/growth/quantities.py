"""The expression whose limit is asked for, with the sequences in it and their expansions."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from functools import reduce

import sympy as sp
from sympy.core.function import AppliedUndef

from hypframe.algebra.number_fields.balls import working_digits
from hypframe.base.errors import InputError, LimitError, UndecidedError
from hypframe.base.names import fresh_name
from hypframe.base.types import InitialValuesLike, ValueLike
from hypframe.forms.constants.zero_test import decide_zero
from hypframe.growth.continued_fractions import ContinuedFraction
from hypframe.growth.finding.analysis import Analysis
from hypframe.growth.finding.shares import MemberShare, member_expansion
from hypframe.growth.forced.sequences import ForcedSequence
from hypframe.growth.numbers import Abbreviation, Enclosed
from hypframe.growth.posing import (
    PosedSequences,
    SequenceLike,
    as_formula,
    posed_sequences,
    sequence_of_formula,
    sequence_of_part,
)
from hypframe.growth.scales.expansions import Expansion
from hypframe.growth.scales.functions import ExpressionExpander
from hypframe.growth.sequences import ScalarSequence
from hypframe.reading.sequence_expressions import read_in_sequences
from hypframe.recurrences.results.sequence import indexing_of
from hypframe.symbolic.printing import plain, text


class Quantity:
    """`expr` is in plain symbols. It holds the sequences at indices that are linear in n, by their names."""

    def __init__(
        self,
        expr: sp.Expr,
        n: sp.Symbol,
        sequences: Mapping[str, ScalarSequence | ForcedSequence],
        originals: dict[sp.Symbol, sp.Symbol],
        reading: str,
    ) -> None:
        self.expr, self.n, self.originals = expr, n, originals
        self.reading = f"{reading}\nthe limit of {text(expr)}".strip()
        self._sequences: dict[str | sp.Expr, ScalarSequence | ForcedSequence] = dict(sequences.items())
        self._analyses: dict[tuple[str | sp.Expr, int], Analysis] = {}
        self._constants: dict[tuple[object, sp.Expr], sp.Expr] = {}
        self._doubts: dict[int, dict[str, None]] = {}

    def expander(self, length: int, digits: int) -> ExpressionExpander:
        return ExpressionExpander(self.n, length, digits, self._expansion)

    def doubts(self, digits: int) -> list[str]:
        """About the sequences that were expanded with these digits."""
        return list(self._doubts.get(digits, ()))

    def _expansion(self, expand: ExpressionExpander, part: sp.Expr) -> Expansion:
        key, argument = (part.func.__name__, part.args[0]) if isinstance(part, AppliedUndef) else (part, self.n)
        if (key, expand.digits) not in self._analyses:
            self._analyses[key, expand.digits] = Analysis(self._sequence(key), expand.digits)
        shares, unproved = self._analyses[key, expand.digits].growth(expand.length)
        if unproved:
            name = plain(part.func(self.n) if key != part else part)
            doubt = f"a constant in the expansion of {name} is zero to over {expand.digits} digits; that is not proved"
            self._doubts.setdefault(expand.digits, {})[doubt] = None
        terms = [
            expand.scaled(
                member_expansion(expand, share.member, argument, expand.length), self._constant(share, expand)
            )
            for share in shares
        ]
        return expand.total(terms)

    def _constant(self, share: MemberShare, expand: ExpressionExpander) -> sp.Expr:
        """Conjugate members get conjugate values, so that a real sequence stays real."""
        member, factor = share.member, share.factor
        if share.exact is None and not share.ball.is_finite():
            raise InputError(
                "the limit needs a constant that depends on the parameters and has no closed form; put in numbers"
            )
        if (member, factor) not in self._constants and share.exact is not None:
            self._constants[member, factor] = Abbreviation.of(share.exact)
        elif (member, factor) not in self._constants:
            with working_digits(expand.digits + 20):
                made = Enclosed.of(share.ball, share.is_real and member.conjugate is member)
            if share.is_real:
                self._constants[member.conjugate, factor] = sp.conjugate(made)
            self._constants[member, factor] = made
        return factor * self._constants[member, factor]

    def _sequence(self, key: str | sp.Expr) -> ScalarSequence | ForcedSequence:
        if key not in self._sequences:
            assert isinstance(key, sp.Expr)
            refusal = f"{plain(key)} has no known expansion"
            if key.atoms(AppliedUndef):
                raise InputError(
                    f"{refusal}; a sequence may stand in powers, exp, log, Abs, gamma and the circular functions"
                )
            try:
                self._sequences[key] = sequence_of_part(key, self.n)
            except InputError as error:
                raise InputError(f"{refusal}: {error}") from None
        return self._sequences[key]

    def with_joined_parts(self, expr: sp.Expr) -> sp.Expr:
        """Each largest sum or section that has a recurrence becomes a sequence of its own."""
        if not expr.has(self.n) or expr.is_polynomial(self.n):
            return expr
        if expr.is_Add or (isinstance(expr, AppliedUndef) and expr.args[0].diff(self.n) != 1):
            parts = {}
            for part in sp.Add.make_args(expr):
                with suppress(InputError, LimitError, UndecidedError):
                    parts[part] = self._as_sequence(part)
            if parts:
                name = fresh_name("part", {key for key in self._sequences if isinstance(key, str)})
                self._sequences[name] = reduce(ScalarSequence.plus, parts.values())
                others = (self._with_joined_arguments(part) for part in sp.Add.make_args(expr) if part not in parts)
                return sp.Add(sp.Function(name)(self.n), *others)
        return self._with_joined_arguments(expr)

    def _with_joined_arguments(self, expr: sp.Expr) -> sp.Expr:
        is_open = expr.is_Mul or isinstance(expr, (sp.Pow, sp.exp, sp.log, sp.Abs))
        return expr.func(*map(self.with_joined_parts, expr.args)) if is_open else expr

    def _as_sequence(self, expr: sp.Expr) -> ScalarSequence:
        if isinstance(expr, AppliedUndef):
            step, sequence = int(expr.args[0].diff(self.n)), self._sequences[expr.func.__name__]
            if isinstance(sequence, ForcedSequence):
                raise InputError(f"{expr} has no homogeneous recurrence")
            return sequence.section(step, int(expr.args[0] - step * self.n))
        if not expr.atoms(AppliedUndef):
            return sequence_of_formula(expr, self.n)
        if expr.is_Add or expr.is_Mul:
            return reduce(
                ScalarSequence.plus if expr.is_Add else ScalarSequence.times, map(self._as_sequence, expr.args)
            )
        if isinstance(expr, sp.Pow) and expr.exp.is_Integer and expr.exp > 0:
            return reduce(ScalarSequence.times, [self._as_sequence(expr.base)] * int(expr.exp))
        raise InputError(f"{expr} is no polynomial in sequences")


def posed_quantity(problem: SequenceLike, init: InitialValuesLike | None, of: ValueLike | None) -> Quantity:
    if init is None and of is None and (formula := as_formula(problem)) is not None:
        return Quantity(formula[0], formula[1], {}, formula[2], "")
    posed = posed_sequences(problem, init)
    terms = list(posed.unknowns)
    sequences = {_name_of(term): sequence for term, sequence in posed.unknowns.items()}
    own = [sp.Function(name)(posed.n) for name in sequences]
    if of is not None:
        expr = _at_positions(read_in_sequences(of, list(sequences), posed.n), posed)
    elif terms[1:] and not isinstance(problem, ContinuedFraction):
        raise InputError(f'there are several sequences; name the expression, such as of="{terms[0]}/{terms[1]}"')
    else:
        homogeneous = [sequence for sequence in sequences.values() if isinstance(sequence, ScalarSequence)]
        expr = _convergent(own[0], own[1], *homogeneous) if own[1:] else own[0]
    return Quantity(expr, posed.n, sequences, posed.originals, posed.reading)


def _convergent(above: sp.Expr, below: sp.Expr, p: ScalarSequence, q: ScalarSequence) -> sp.Expr:
    """A fraction ends where a numerator is zero. From there on p and q are proportional, however they oscillate."""
    start = max(p.start, q.start)
    (p0, p1), (q0, q1) = ((own.value(start), own.value(start + 1)) for own in (p, q))
    if q.is_zero() or not decide_zero(p0 * q1 - p1 * q0):
        return above / below
    return p1 / q1 if decide_zero(q0) else p0 / q0


def _name_of(term: sp.Expr) -> str:
    return str(term.base if isinstance(term, sp.Indexed) else term.func)


def _at_positions(expr: sp.Expr, posed: PosedSequences) -> sp.Expr:
    """Single terms become their values. For a recurrence on the powers of b, n becomes the exponent."""
    n, view, names = posed.n, indexing_of(posed.sequence), list(map(_name_of, posed.unknowns))
    table: dict[sp.Basic, sp.Basic] = {} if view.powers is None else {n: view.powers.scale * view.powers.base**n}
    for term in expr.atoms(AppliedUndef):
        (index,) = term.args
        if index.is_Integer:
            table[term] = view.terms.value(names.index(_name_of(term)), view.position_of(int(index)))
        elif view.powers is not None:
            if not (steps := sp.log(index / n, view.powers.base)).is_Integer:
                raise InputError(f"the index of {term} must be n times a power of {view.powers.base}")
            table[term] = term.func(n + steps)
        elif not ((step := index.diff(n)).is_Integer and step > 0 and sp.expand(index - step * n).is_Integer):
            raise InputError(f"the index of {term} must be a positive multiple of {n} plus an integer")
    return expr.xreplace(table)
