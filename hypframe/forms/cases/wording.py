"""Conditions on parameters in words, as in "r ≠ 1 and w not in {-1, -2, ...}"."""

from __future__ import annotations

from collections.abc import Callable, Iterable

import sympy as sp
from sympy.logic.boolalg import Boolean

from hypframe.symbolic.printing import latex, text

_Printer = Callable[[sp.Basic], str]
_PLAIN = {"==": "=", "!=": "≠", "<=": "≤", ">=": "≥", "in": "∈", "out": "∉", "&": " and ", "|": " or "}
_PLAIN |= {"set": "{%s}", "...": "...", "integers": "ℤ"}
_LATEX = {"==": "=", "!=": r"\ne", "<=": r"\le", ">=": r"\ge", "in": r"\in", "out": r"\notin"}
_LATEX |= {"&": r" \text{ and } ", "|": r" \text{ or } ", "set": r"\{%s\}", "...": r"\ldots", "integers": r"\mathbb{Z}"}


def condition_text(conditions: Iterable[Boolean]) -> str:
    return _Wording(_PLAIN, text).of_all(list(conditions), "&")


def when(test: Boolean, always: str) -> str:
    """What follows the value of a case."""
    return always if test == sp.true else f"   for {condition_text([test])}"


def condition_latex(conditions: Iterable[Boolean]) -> str:
    return _Wording(_LATEX, latex).of_all(list(conditions), "&")


class _Wording:
    def __init__(self, signs: dict[str, str], printer: _Printer) -> None:
        self._signs, self._print = signs, printer

    def of_all(self, tests: list[Boolean], joint: str) -> str:
        parts = [self._of(test) for test in tests]
        other = self._signs["|" if joint == "&" else "&"]
        return self._signs[joint].join(f"({part})" if other in part and len(parts) > 1 else part for part in parts)

    def _of(self, test: Boolean, holds: bool = True) -> str:
        if isinstance(test, sp.Not):
            return self._of(test.args[0], not holds)
        if isinstance(test, sp.Ne) and _integer_in(~test) is not None:
            return self._of(~test, not holds)
        if (progression := self._progression(test.args if isinstance(test, sp.And) else (test,), holds)) is not None:
            return progression
        if isinstance(test, (sp.And, sp.Or)):
            parts = [part if holds else ~part for part in self._grouped(test)]
            return self.of_all(parts, "&" if isinstance(test, sp.And) == holds else "|")
        test = test if holds else ~test
        if not isinstance(test, sp.Rel):
            return self._print(test)
        return f"{self._print(test.lhs)} {self._signs.get(test.rel_op, test.rel_op)} {self._print(test.rhs)}"

    def _grouped(self, test: sp.And | sp.Or) -> list[Boolean]:
        """The tests on one integer stay together."""
        if isinstance(test, sp.Or):
            return list(test.args)
        integers = [value.free_symbols for part in test.args if (value := _integer_in(part)) is not None]
        groups = sp.sift(test.args, lambda p: integers.index(p.free_symbols) if p.free_symbols in integers else p)
        return list(test.args) if len(groups) == 1 else [sp.And(*group) for group in groups.values()]

    def _progression(self, parts: tuple[Boolean, ...], holds: bool) -> str | None:
        """For the statement that a value is an integer, perhaps with one bound."""
        values = [value for part in parts if (value := _integer_in(part)) is not None]
        bounds = [part for part in parts if _integer_in(part) is None]
        if len(values) != 1 or len(bounds) > 1 or not all(isinstance(bound, (sp.Le, sp.Ge)) for bound in bounds):
            return None
        sign = self._signs["in" if holds else "out"]
        if not bounds:
            return f"{self._print(values[0])} {sign} {self._signs['integers']}"
        (bound,) = bounds
        assert isinstance(bound, sp.Rel)
        if not (slope := sp.cancel(values[0].as_coeff_Add()[1] / bound.lhs)).is_Rational or not bound.rhs.is_number:
            return None
        step = (1 if isinstance(bound, sp.Ge) else -1) / abs(slope)
        members = ", ".join([*(self._print(bound.rhs + j * step) for j in range(3)), self._signs["..."]])
        return f"{self._print(bound.lhs)} {sign} {self._signs['set'] % members}"


def _integer_in(test: sp.Basic) -> sp.Expr | None:
    """The x of Mod(x, 1) = 0."""
    if isinstance(test, sp.Eq) and isinstance(test.lhs, sp.Mod) and test.lhs.args[1] == 1 and test.rhs == 0:
        return test.lhs.args[0]
    return None
