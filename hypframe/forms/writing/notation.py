"""Exact values in SymPy, at the index in which a branch of a form is written."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import sympy as sp

from hypframe.algebra import Element, Ring
from hypframe.algebra.difference.sequences import affine_maps
from hypframe.base.names import fresh_name
from hypframe.forms.exact.form import Branch
from hypframe.forms.writing.powers import power
from hypframe.symbolic.values import index_symbol, to_expr


@dataclass(frozen=True)
class Notation:
    """The terms of the branch are functions of m = (n - residue)/period, and are written in n."""

    branch: Branch
    n: sp.Symbol

    @staticmethod
    def of(branch: Branch) -> Notation:
        return Notation(branch, index_symbol(branch.base))

    @property
    def base(self) -> Ring:
        return self.branch.base

    @property
    def index(self) -> sp.Expr:
        return (self.n - self.branch.residue) / self.branch.period

    def inside(self, k: sp.Symbol, low: int) -> Notation:
        """For the summand of a sum over k ≥ low."""
        return Notation(self.branch._replace(first=low, anchor=low, period=1, residue=0), k)

    def value(self, function: Element, times: sp.Expr | int = 1, nodes: Sequence[Element] = ()) -> sp.Expr:
        """`times` a rational function of the sequences that the variables stand for."""
        ring, period, residue = function.ring, self.branch.period, self.branch.residue
        maps = affine_maps(ring)
        if period > 1:
            pairs = zip(ring.generators, maps, strict=True)
            function = function.substitute([(v - b * residue) / period if a == 1 else v for v, (a, b) in pairs])
        values = [
            to_expr(b) * self.n if a == 1 else power(to_expr(a), self.index) + to_expr(b / (1 - a)) for a, b in maps
        ]
        return to_expr(function, values, times=times, nodes=nodes)

    def bound_symbols(self, *beside: sp.Expr) -> Iterator[sp.Symbol]:
        """Indices for sums and products that clash with no name in the ring or in the expressions."""
        taken = {*self.base.parameters, *self.base.symbols, index_symbol(self.base).name, self.n.name}
        taken |= {symbol.name for symbol in sp.Tuple(*beside).atoms(sp.Symbol)}
        while True:
            name = next((name for name in "kjil" if name not in taken), fresh_name("k", taken))
            taken.add(name)
            yield sp.Symbol(name, integer=True)
