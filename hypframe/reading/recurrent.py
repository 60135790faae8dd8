"""Coefficients such as fibonacci(n), as the variables of a `RecurrentField`.

A sequence of the order d brings d consecutive terms as variables, and the powers of its determinant as one more.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

import sympy as sp

from hypframe.base.limits import require_within
from hypframe.base.names import fresh_name
from hypframe.symbolic.recurrent_terms import RecurrentTerm, companion

# The c_j in f(m + d) = Σ c_j·f(m + j), given the further arguments of f.
_RULES: dict[type, Callable[..., Sequence[sp.Expr | int]]] = {
    sp.fibonacci: lambda: (1, 1),
    sp.lucas: lambda: (1, 1),
    sp.tribonacci: lambda: (1, 1, 1),
    sp.chebyshevt: lambda x: (-1, 2 * x),
    sp.chebyshevu: lambda x: (-1, 2 * x),
    RecurrentTerm: lambda _name, rule, _values: rule.args,
}
_RELATIVES = {sp.fibonacci: sp.lucas, sp.lucas: sp.fibonacci}  # each may shorten an answer in the other


def is_recurrent(atom: sp.Expr, n: sp.Symbol) -> bool:
    if type(atom) not in _RULES or sp.Tuple(*atom.args[1:]).has(n):
        return False
    slope, start = atom.args[0].diff(n), atom.args[0].subs(n, 0)
    is_polynomial = isinstance(atom, (sp.fibonacci, sp.tribonacci)) and len(atom.args) > 1  # SymPy's start at 1
    return not is_polynomial and bool(slope.is_Integer and slope > 0 and start.is_Integer)


class RecurrentVariables:
    """The `labels` are what the variables stand for, and `values` has each atom in the variables."""

    def __init__(self, n: sp.Symbol, taken: set[str]) -> None:
        self._n, self._taken = n, taken
        self.images: dict[sp.Symbol, sp.Expr] = {n: n + 1}
        self.labels: dict[sp.Symbol, sp.Expr] = {}
        self.values: dict[sp.Expr, sp.Expr] = {}
        self._blocks: dict[sp.Expr, tuple[sp.Matrix, sp.Matrix]] = {}

    def takes(self, atoms: Sequence[sp.Expr]) -> bool:
        """Whether each is such a sequence or a power. They are then known here."""
        n = self._n
        sequences = [atom for atom in atoms if is_recurrent(atom, n)]
        if not sequences and not any(atom.as_base_exp()[0].is_rational is False for atom in atoms):
            return False  # powers of rational numbers are for a multibasic field, or a tower
        for atom in sorted(sequences, key=lambda atom: atom.args[0].diff(n)):
            self.values[atom] = self._sequence(atom)
        for kind in sorted({_RELATIVES[type(atom)] for atom in sequences if type(atom) in _RELATIVES}, key=str):
            self._sequence(kind(n))
        for atom in (atom for atom in atoms if atom not in sequences):
            base, exponent = atom.as_base_exp()
            if base.has(n) or base == 0 or exponent.diff(n).has(n):
                return False
            self.values[atom] = atom.subs(n, 0) * self._powers(base ** exponent.diff(n))
        return bool(self.labels)

    def _sequence(self, atom: sp.Expr) -> sp.Expr:
        slope, (index, *others) = atom.args[0].diff(self._n), atom.args
        steps, residue = divmod(int(index.subs(self._n, 0)), int(slope))
        require_within("order", abs(steps) + int(slope), "the index of a sequence in a coefficient")
        first = atom.func(slope * self._n + residue, *others)
        if first not in self._blocks:
            rule = companion(_RULES[type(atom)](*others)) ** slope
            self._blocks[first] = self._block(first, [-c for c in rule.charpoly().all_coeffs()[:0:-1]])
        matrix, variables = self._blocks[first]
        return sp.expand((matrix**steps * variables)[0])

    def _block(self, first: sp.Expr, rule: Sequence[sp.Expr]) -> tuple[sp.Matrix, sp.Matrix]:
        matrix = companion(rule)
        names = [self._variable(first.subs(self._n, self._n + j)) for j in range(len(rule))]
        variables = sp.Matrix(names)
        self.images |= dict(zip(names, matrix * variables, strict=True))
        self._powers(sp.expand(matrix.det()))
        return matrix, variables

    def _powers(self, base: sp.Expr) -> sp.Expr:
        if base == 1:
            return sp.S.One
        if (known := next((v for v, label in self.labels.items() if label == base**self._n), None)) is not None:
            return known
        variable = self._variable(base**self._n)
        self.images[variable] = base * variable
        return variable

    def _variable(self, label: sp.Expr) -> sp.Symbol:
        variable = sp.Symbol(fresh_name("t", {*self._taken, self._n.name, *map(str, self.labels)}))
        self.labels[variable] = label
        return variable
