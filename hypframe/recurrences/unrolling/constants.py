"""The SymPy values behind linear forms: initial values, forcing values and free constants."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence

import sympy as sp

from hypframe.algebra import Element, Ring, Scalar
from hypframe.algebra.difference.unrolling import KNOWN
from hypframe.algebra.linear.matrices import ONE, Echelon, Row, echelon
from hypframe.base.errors import UndecidedError
from hypframe.base.names import ASSUMED
from hypframe.forms.constants.zero_test import decide_zero
from hypframe.forms.exact.outer_factors import in_ring
from hypframe.symbolic.printing import plain
from hypframe.symbolic.values import to_expr


class Constants:
    """Column KNOWN + i of a form stands for values[i]; lower columns are terms that are still free."""

    def __init__(self, ring: Ring, values: Iterable[sp.Expr], generic: Collection[sp.Expr] = ()) -> None:
        """No value is found to be zero by the assumptions on a `generic` symbol."""
        self.ring = ring
        self._generic = generic
        self.values = list(values)
        self.symbols: list[sp.Symbol] = []
        self._named = Echelon(KNOWN, ordered=True)
        self._taken = {*ring.variables, *ring.parameters, *ring.symbols}
        self._taken |= {str(symbol) for value in self.values for symbol in value.free_symbols}
        self._split: dict[int, list[tuple[sp.Expr, Element]]] = {}

    def new_symbol(self) -> sp.Symbol:
        name = next(name for i in range(len(self._taken) + 1) if (name := f"C{i}") not in self._taken)
        self._taken.add(name)
        self.symbols.append(sp.Symbol(name))
        return self.symbols[-1]

    def are_free(self, forms: Sequence[Row]) -> bool:
        """Whether the forms can take any values, independently."""
        return len(echelon(map(self._named.reduce, forms), KNOWN)) == len(forms)

    def are_any_free(self, forms: Sequence[Row]) -> bool:
        return any(self.are_free([form]) for form in forms)

    def assign(self, form: Row, value: sp.Expr) -> None:
        """Spend one free term on making the form equal to `value`."""
        self.values.append(value)
        self._named.add({**form, KNOWN + len(self.values) - 1: -ONE})

    def settle(self, form: Row) -> None:
        """Make the form a new constant, unless it is already determined."""
        if self.are_free([form]):
            self.assign(form, self.new_symbol())

    def choices(self) -> list[tuple[Row, list[tuple[Scalar, sp.Expr]]]]:
        """What has been assigned: forms in the free terms, each with its value as pairs (factor, SymPy value)."""
        return [
            (
                {column: c for column, c in row.items() if column < KNOWN},
                [(-c, self.values[column - KNOWN]) for column, c in row.items() if column >= KNOWN],
            )
            for row in self._named.basis()
        ]

    def adopt_symbols(self, symbols: Iterable[sp.Symbol]) -> None:
        """Count these among the free constants."""
        self.symbols += symbols
        self._taken |= set(map(str, self.symbols))

    def absorb(self, amounts: Mapping[sp.Symbol, sp.Expr]) -> bool:
        """Let each symbol stand for its old value plus its amount, unless a form has been written in one."""
        if any(self.values[column - KNOWN].has(*amounts) for column in self._split):
            return False
        former = {symbol: symbol - amount for symbol, amount in amounts.items()}
        self.values = [value.xreplace(former) for value in self.values]
        return True

    def substitute(self, values: Mapping[sp.Symbol, sp.Expr]) -> None:
        """Replace symbols in all values, once no closed form is being written."""
        if values:
            self.values = [value.xreplace(values) for value in self.values]
            self._split.clear()

    def reserve(self, symbols: Iterable[sp.Expr]) -> None:
        """No constant gets the name of one of these."""
        self._taken |= set(map(str, symbols))

    def parts(self, form: Row) -> dict[sp.Expr, Element]:
        """A determined form as Σ atom·element, where the atoms are what the ring does not hold."""
        totals: dict[sp.Expr, Element] = defaultdict(lambda: self.ring.zero)
        for column, c in self._named.reduce(form).items():
            if column not in self._split:
                self._split[column] = self.split_value(self.values[column - KNOWN])
            for atom, factor in self._split[column]:
                totals[atom] += factor * c
        return {atom: total for atom, total in totals.items() if total}

    def value(self, form: Row) -> sp.Expr:
        self.settle(form)
        return sp.Add(*(atom * to_expr(c) for atom, c in self.parts(form).items()))

    def decide_zero(self, form: Row) -> bool | None:
        """Whether the form is zero for all values of the free terms and the symbols; None if that is open."""
        if self.are_free([form]):
            return False
        if (atoms := self.parts(form).keys()) <= {1}:
            return not atoms
        value = self.value(form)
        assumed = {symbol: own for symbol, own in self.ring.symbols.get(ASSUMED, ()) if symbol not in self._generic}
        return decide_zero(value.xreplace(assumed))

    def are_zero(self, forms: Sequence[Row]) -> bool:
        """Whether all the forms are zero. Either answer is proved."""
        verdicts = [self.decide_zero(form) for form in forms]
        if None in verdicts and False not in verdicts:
            raise UndecidedError(f"cannot decide whether {plain(self.value(forms[verdicts.index(None)]))} is zero")
        return False not in verdicts

    def split_value(self, value: sp.Expr) -> list[tuple[sp.Expr, Element]]:
        if (whole := in_ring(value, self.ring)) is not None:
            return [(sp.S.One, whole)]
        parts = []
        for term in sp.Add.make_args(sp.expand_mul(value)):
            atom, element = sp.S.One, self.ring.one
            for factor in sp.Mul.make_args(term.replace(_is_sign, _with_plain_sign)):
                inner = in_ring(factor, self.ring)
                atom, element = (atom * factor, element) if inner is None else (atom, element * inner)
            parts.append((atom, element))
        return parts


def _is_sign(part: sp.Expr) -> bool:
    return isinstance(part, sp.Pow) and part.base == -1


def _with_plain_sign(sign: sp.Expr) -> sp.Expr:
    """So that (-1)^(m + 1) and (-1)^m are one atom."""
    number, rest = sign.args[1].as_coeff_Add()
    return (-1) ** number * (-1) ** rest if number.is_Integer else sign
