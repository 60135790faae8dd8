"""The terms of a recurrence whose coefficients fit no field. Each equation is evaluated at one index after another."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count

import sympy as sp

from hypframe.base.errors import InitialValueError, UndecidedError
from hypframe.base.limits import require_within
from hypframe.forms.constants.zero_test import decide_zero
from hypframe.reading.sympy_trees import SequenceHead
from hypframe.recurrences.rewriting.posed import Posed
from hypframe.symbolic.finite_values import finite_value
from hypframe.symbolic.printing import plain

_Place = tuple[int, int]  # the sequence, and the position or the shift
_Relation = tuple[dict[_Place, sp.Expr], sp.Expr]  # Σ coefficient·term + rest = 0

_LONGEST_EXPANDED = 64  # summands; with coefficients such as sin(n), their number grows exponentially
_AHEAD = 8  # steps past the initial values, in which a vanishing coefficient may still fix a free term


@dataclass
class SteppedTerms:
    """Each of the `equations` holds from its entry of `lows` on, wherever its coefficients have values.

    Those at the indices below `reached` have been used. The first `count` sequences are the caller's.
    """

    n: sp.Symbol
    functions: list[SequenceHead]
    count: int
    equations: list[_Relation]
    lows: list[int]
    floor: int
    known: dict[_Place, sp.Expr]
    reached: int
    symbols: list[sp.Symbol] = field(default_factory=list)
    reading: object = ""

    def name(self, unknown: int, index: sp.Expr | int) -> sp.Expr:
        function = self.functions[unknown]
        return function[index] if isinstance(function, sp.IndexedBase) else function(index)

    def value(self, unknown: int, n: int) -> sp.Expr:
        require_within("dispersion", n - self.floor, "the distance from the initial values")
        lowest = min(steps for terms, _ in self.equations for _, steps in terms)
        while (unknown, n) not in self.known and self.reached + lowest <= n:
            self._step()
        return self.known[unknown, n] if (unknown, n) in self.known else self._new_constant((unknown, n))

    def values(self, positions: range) -> list[list[sp.Expr]]:
        """A later equation may still fix a constant, so the last term comes first."""
        for j in range(self.count if positions else 0):
            self.value(j, positions[-1])
        return [[self.value(j, n) for j in range(self.count)] for n in positions]

    def fix(self, values: Mapping[sp.Symbol, sp.Expr]) -> None:
        self.known = {place: _tidy(value.xreplace(values)) for place, value in self.known.items()}
        self.symbols = [symbol for symbol in self.symbols if symbol not in values]

    def go_on_from(self, values: Mapping[int, sp.Expr], symbols: Sequence[sp.Symbol]) -> None:
        """For one sequence: these consecutive terms, with their free constants, replace all from their first on."""
        earlier = {place: value for place, value in self.known.items() if self.floor <= place[1] < min(values)}
        self.known = earlier | {(0, n): _tidy(value) for n, value in values.items()}
        kept = sp.Tuple(*self.known.values()).free_symbols
        self.symbols = list(dict.fromkeys([*(symbol for symbol in self.symbols if symbol in kept), *symbols]))
        self.reached = max(values) + 1 - max(steps for _, steps in self.equations[0][0])

    def check_initial_values(self) -> None:
        end = max((position for _, position in self.known), default=self.floor) + _AHEAD
        while self.reached <= end:
            self._step()

    def _new_constant(self, place: _Place) -> sp.Symbol:
        parts = (part for terms, rest in self.equations for part in (*terms.values(), rest))
        taken = {symbol.name for symbol in sp.Tuple(*parts, *self.known.values()).free_symbols}
        self.symbols.append(sp.Symbol(next(f"C{i}" for i in count() if f"C{i}" not in taken)))
        self.known[place] = self.symbols[-1]
        return self.symbols[-1]

    def _step(self) -> None:
        """The equations at one index give its latest terms. Those that they leave open become constants."""
        n, solved = self.reached, list[tuple[_Place, _Relation]]()
        for equation in (equation for equation, low in zip(self.equations, self.lows, strict=True) if n >= low):
            if (relation := self._at(equation, n)) is None:
                continue
            for place, other in solved:
                relation = _without(relation, place, other)
            if terms := {place: c for place, c in relation[0].items() if not _is_zero(c)}:
                solved.append((max(terms, key=lambda place: place[::-1]), (terms, relation[1])))
            else:
                self._require_zero(relation[1], n)
        for place, (terms, rest) in reversed(solved):
            others = sorted(terms.keys() - {place}, key=lambda own: own[::-1])
            parts = (terms[own] * (self.known[own] if own in self.known else self._new_constant(own)) for own in others)
            self.known[place] = _tidy(-sp.Add(rest, *parts) / terms[place])
        self.reached += 1

    def _at(self, equation: _Relation, n: int) -> _Relation | None:
        terms, parts = {}, [finite_value(equation[1], self.n, n)]
        for (j, steps), coefficient in equation[0].items():
            if (value := finite_value(coefficient, self.n, n)) is None or (j, n + steps) in self.known:
                parts.append(None if value is None else value * self.known[j, n + steps])
            else:
                terms[j, n + steps] = value
        present = [part for part in parts if part is not None]
        return (terms, sp.Add(*present)) if len(present) == len(parts) else None

    def _require_zero(self, value: sp.Expr, n: int) -> None:
        for symbol in reversed(self.symbols):
            if not _is_zero(weight := value.diff(symbol)):
                self.fix({symbol: -value.subs(symbol, 0) / weight})
                return
        if not _is_zero(value):
            raise InitialValueError(f"the initial values contradict the recurrence near the index {n}")


def _without(relation: _Relation, place: _Place, other: _Relation) -> _Relation:
    factor = relation[0].get(place, sp.S.Zero) / other[0][place]
    places = (own for own in {**relation[0], **other[0]} if own != place)
    terms = {own: relation[0].get(own, 0) - factor * other[0].get(own, 0) for own in places}
    return terms, relation[1] - factor * other[1]


def _is_zero(value: sp.Expr) -> bool:
    if (verdict := decide_zero(value)) is None:
        raise UndecidedError(f"cannot decide whether {plain(value)} is zero")
    return verdict


def _tidy(value: sp.Expr) -> sp.Expr:
    return sp.expand_mul(value) if _summands(value, _LONGEST_EXPANDED) <= _LONGEST_EXPANDED else value


def _summands(value: sp.Expr, most: int) -> int:
    """Their number once it is multiplied out, or some number above `most`."""
    total = int(not value.is_Add)
    for part in value.args if value.is_Add or value.is_Mul else ():
        total = total + _summands(part, most) if value.is_Add else total * _summands(part, most)
        if total > most:
            break
    return total


def stepped_terms(posed: Posed, functions: Mapping[str, SequenceHead]) -> SteppedTerms:
    """Each equation has its first index."""
    equations = [({posed.place(term): c for term, c in e.terms.items()}, e.rest) for e in posed.equations]
    lows = [equation.holds.low or 0 for equation in posed.equations]
    firsts = (low + steps for (terms, _), low in zip(equations, lows, strict=True) for _, steps in terms)
    known = {(j, position): value for j, position, value in posed.initial}
    floor = min((position for _, position in known), default=min(firsts))
    heads = [functions.get(name) or sp.Function(name) for name in posed.names]
    return SteppedTerms(posed.n, heads, len(heads) - posed.hidden, equations, lows, floor, known, min(lows))
