"""One equation of the first order with any coefficient: a(n + 1) = ratio(n)·a(n) + rest(n)."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from hypframe.base.errors import InitialValueError, UndecidedError
from hypframe.base.limits import require_within
from hypframe.base.names import fresh_name
from hypframe.forms.constants.zero_test import decide_zero
from hypframe.reading.sympy_trees import SequenceHead
from hypframe.recurrences.rewriting.posed import Posed
from hypframe.symbolic.finite_values import finite_value, gaps_of
from hypframe.symbolic.functions import Product, Sum


@dataclass
class FirstOrderTerms:
    """`given` holds the terms from `floor` on; the equation leads on from the last."""

    n: sp.Symbol
    function: SequenceHead
    ratio: sp.Expr
    rest: sp.Expr
    floor: int
    given: list[sp.Expr]
    symbols: list[sp.Symbol]
    reading: object = ""
    count = 1

    @property
    def start(self) -> int:
        return self.floor + len(self.given) - 1

    def name(self, unknown: int, index: sp.Expr | int) -> sp.Expr:
        return self.function[index] if isinstance(self.function, sp.IndexedBase) else self.function(index)

    def value(self, unknown: int, n: int) -> sp.Expr:
        return self.values(range(n, n + 1))[0][unknown]

    def values(self, positions: range) -> list[list[sp.Expr]]:
        require_within("dispersion", positions.stop - self.floor, "the distance from the initial values")
        terms = list(self.given)
        for k in range(self.start, positions.stop - 1):
            terms.append(self.step(k, terms[-1]))
        return [[terms[n - self.floor]] for n in positions]

    def step(self, k: int, term: sp.Expr) -> sp.Expr:
        return self.ratio.subs(self.n, k).doit() * term + self.rest.subs(self.n, k).doit()

    def fix(self, values: dict[sp.Symbol, sp.Expr]) -> None:
        self.given = [value.xreplace(values) for value in self.given]
        self.symbols = [symbol for symbol in self.symbols if symbol not in values]

    def closed_form(self) -> sp.Expr:
        """Nothing is divided by the ratio, which may vanish."""
        taken = {symbol.name for symbol in sp.Tuple(self.n, self.ratio, self.rest, *self.given).atoms(sp.Symbol)}
        j, k = (sp.Symbol(fresh_name(name, taken), integer=True) for name in "jk")
        n, ratio, rest = self.n, self.ratio.subs(self.n, self.n - 1), self.rest.subs(self.n, self.n - 1)
        shift = 0 if sp.count_ops((ratio, rest)) <= sp.count_ops((self.ratio, self.rest)) else 1
        ratio, rest, low, high = ratio.subs(n, n + shift), rest.subs(n, n + shift), self.start + 1 - shift, n - shift

        def product(index: sp.Symbol, first: sp.Expr | int) -> sp.Expr:
            return Product(ratio.subs(n, index), (index, first, high)) if ratio.has(n) else ratio ** (high - first + 1)

        driven = Sum(rest.subs(n, k) * product(j, k + 1), (k, low, high)) if rest != 0 else 0
        return self.given[-1] * product(k, low) + driven


def has_the_order_one(posed: Posed) -> bool:
    steps = sorted(posed.place(term)[1] for equation in posed.equations for term in equation.terms)
    return len(posed.names) == len(posed.equations) == 1 and len(steps) == 2 and steps[1] - steps[0] == 1


def first_order_terms(posed: Posed, regular: int = 0) -> FirstOrderTerms:
    """The one equation has the order 1, and its first index. Each step before `regular` is tried for a gap."""
    n, (equation,) = posed.n, posed.equations
    (lowest, early), (_, late) = sorted((posed.place(term)[1], term) for term in equation.terms)
    parts = [part.subs(n, n - lowest) for part in (equation.terms[late], equation.terms[early], equation.rest)]
    ratio, rest = (-part / parts[0] for part in parts[1:])
    assert equation.holds.low is not None
    begin = equation.holds.low + lowest
    gaps = {*gaps_of(ratio, n, begin, regular), *gaps_of(rest, n, begin, regular)}
    start = max(gaps, default=begin - 1) + 1
    known = {position: value for _, position, value in posed.initial}
    floor = min(known, default=start)
    terms = FirstOrderTerms(n, sp.Function(posed.names[0]), ratio, rest, floor, [], [])
    taken = {symbol.name for symbol in sp.Tuple(n, ratio, rest, *known.values(), *posed.conditions).free_symbols}
    for k in range(floor, max(start, *known, floor) + 1):
        holds = k > max(floor, begin) and k - 1 not in gaps
        terms.given.append(_term(terms, known.get(k), terms.step(k - 1, terms.given[-1]) if holds else None, taken))
        if k in gaps:
            _constrain(terms, *(finite_value(part, n, k) for part in parts))
    return terms


def _constrain(terms: FirstOrderTerms, late: sp.Expr | None, early: sp.Expr | None, rest: sp.Expr | None) -> None:
    """Where only the coefficient of the next term vanishes, the equation is a condition on the last one."""
    if late is None or early is None or rest is None:
        return
    relation = early * terms.given[-1] + rest
    for symbol in terms.symbols:
        if decide_zero(weight := relation.diff(symbol)) is False:
            terms.fix({symbol: -relation.subs(symbol, 0) / weight})
            return
    if (verdict := decide_zero(relation)) is None:
        raise UndecidedError(f"cannot decide whether the recurrence holds at the index {terms.start}")
    if not verdict:
        raise InitialValueError(f"the initial values contradict the recurrence near the index {terms.start}")


def _term(terms: FirstOrderTerms, given: sp.Expr | None, following: sp.Expr | None, taken: set[str]) -> sp.Expr:
    if (value := following if given is None else given) is None:
        name = next(f"C{i}" for i in range(len(taken) + 1) if f"C{i}" not in taken)
        taken.add(name)
        terms.symbols.append(sp.Symbol(name))
        return terms.symbols[-1]
    if given is not None and following is not None:
        where = f"the value {given} at the index {terms.floor + len(terms.given)}"
        if following.has(*terms.symbols) or (verdict := decide_zero(given - following)) is None:
            raise UndecidedError(f"cannot decide whether {where} fits the earlier ones")
        if not verdict:
            raise InitialValueError(f"{where} contradicts the recurrence")
    return value
