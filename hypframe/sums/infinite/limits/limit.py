"""The limit of an exact form, from its expansion at infinity.

Scales of different rates are independent. So the limit exists exactly if the leading term of each rate tends to
zero, apart from the constant term, and then it is that constant.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import NamedTuple

import sympy as sp
from sympy.logic.boolalg import Boolean

from hypframe.base.errors import UndecidedError
from hypframe.base.names import ASSUMED
from hypframe.forms.exact.form import Branch, Form
from hypframe.forms.exact.words import Word
from hypframe.sums.infinite.constants.spelling import spelled_constant
from hypframe.sums.infinite.constants.unnamed import Unnamed
from hypframe.sums.infinite.constants.words import constant_of
from hypframe.sums.infinite.limits.convergence import Assuming, infinite_limit, no_limit, vanishing
from hypframe.sums.infinite.limits.expansions import CONSTANT, STEADY, AtInfinity, Rate, Scale
from hypframe.sums.infinite.limits.terms import TermExpander, single_terms
from hypframe.sums.infinite.numbers import is_zero

_LENGTHS = (1, 2, 4, 8, 16, 32, 64)  # of the expansions; a longer one is tried where all known terms cancel


class FormLimit(NamedTuple):
    """Under the condition on the parameters, the sequence tends to the constant, which may be ±oo.

    The constant is not yet in its final spelling, so that those of several limits can be added.
    """

    constant: sp.Expr
    condition: Boolean = sp.true

    @property
    def is_infinite(self) -> bool:
        return bool(self.constant.has(sp.oo, -sp.oo))

    def value(self, integers: Collection[sp.Symbol] = ()) -> sp.Expr | None:
        """None if the limit is finite, but has no known name. The symbols in `integers` stand for integers."""
        if self.is_infinite:
            return self.constant
        spelled = spelled_constant(self.constant, frozenset(integers))
        return None if spelled.has(Unnamed) else spelled


def limit_of(form: Form, assumed: Mapping[sp.Symbol, sp.Symbol] | None = None) -> FormLimit:
    """For general values of the parameters. `assumed` has the caller's own symbols, if the ring has not.

    Raises:
        NoLimitError: If it is proved that there is no finite limit, and no signed infinite one is seen.
        UndecidedError: For a form outside the shift case, or with a factor that has no recurrence.
    """

    assuming = {**dict(form.branches[0].base.symbols.get(ASSUMED, ())), **(assumed or {})}
    first, *others = limits = [_BranchLimit(branch, assuming).limit() for branch in form.branches]
    for other in others:
        if first.is_infinite or other.is_infinite:
            is_same = first.constant == other.constant
        else:
            is_same = _vanishes(first.constant - other.constant)
        if not is_same:
            raise no_limit("tend to different values on the residue classes of the index")
    return FormLimit(first.constant, sp.And(*(own.condition for own in limits)))


def _vanishes(constant: sp.Expr) -> bool:
    spelled = constant if constant.is_Rational else spelled_constant(constant, frozenset())
    if spelled.has(Unnamed):
        raise UndecidedError("the limit is not decided, since it depends on whether a sum without a name is zero")
    return is_zero(spelled)


class _BranchLimit:
    """The constants of words are symbols at first, since most of them are never needed."""

    def __init__(self, branch: Branch, assuming: Assuming) -> None:
        self._branch, self._assuming = branch, assuming
        self._symbols: dict[Word, sp.Symbol] = {}

    def number(self, value: sp.Expr) -> sp.Expr:
        return value

    def constant(self, word: Word, rest: AtInfinity) -> sp.Expr:
        return self._symbols.setdefault(word, sp.Dummy())

    def _named(self, c: sp.Expr) -> sp.Expr:
        present = c.free_symbols
        return c.xreplace({s: constant_of(word) for word, s in self._symbols.items() if s in present})

    def limit(self) -> FormLimit:
        terms = single_terms(self._branch)
        for length in _LENGTHS:
            expansion = TermExpander(self, length).terms(terms, self._branch.anchor)
            if (found := self._from(expansion, length)) is not None:
                return found
        raise UndecidedError(f"the limit is not decided, since the first {_LENGTHS[-1]} orders of its terms cancel")

    def _from(self, expansion: AtInfinity, length: int) -> FormLimit | None:
        """None if the expansion is too short."""
        leading, small = [], []
        for rate in expansion.rates:
            if (lead := self._lead(expansion, rate)) is not None:
                leading.append(lead)
            elif rate in expansion.errors:
                error = Scale(rate, expansion.errors[rate])
                if not self._is_small(error) and (length < _LENGTHS[2] or self._condition([error]) == sp.false):
                    return None
                small.append(error)
        condition = vanishing([*(scale for scale, _ in leading), *small])
        if condition.xreplace(self._assuming) != sp.false:
            return FormLimit(self._named(expansion.terms.get(CONSTANT, sp.S.Zero)), condition)
        if not all(map(self._is_small, small)) or all(self._condition([scale]) != sp.false for scale, _ in leading):
            raise no_limit("settle for no general values of the parameters")
        lasting = [(scale, spelled_constant(self._named(c), frozenset())) for scale, c in leading]
        return FormLimit(infinite_limit(lasting, self._assuming))

    def _lead(self, expansion: AtInfinity, rate: Rate) -> tuple[Scale, sp.Expr] | None:
        """The largest term that is neither zero nor the constant, unless it surely tends to zero."""
        for scale, c in expansion.known(rate):
            if scale == CONSTANT or self._is_small(scale):
                return None
            if c != 0 and not self._is_zero(c, is_decisive=self._condition([scale]) == sp.false):
                return scale, c
        return None

    def _is_zero(self, c: sp.Expr, is_decisive: bool) -> bool:
        """A condition stays sufficient if it is asked of a term that is not there."""
        if is_decisive:
            return _vanishes(self._named(c))
        return not c.has(sp.Dummy) and sp.cancel(c) == 0

    def _condition(self, scales: list[Scale]) -> Boolean:
        return vanishing(scales).xreplace(self._assuming)

    def _is_small(self, scale: Scale) -> bool:
        return scale.order < 0 if scale.rate == STEADY else self._condition([scale]) == sp.true
