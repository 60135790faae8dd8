"""Coefficients such as n! and harmonic(n), as the variables of a tower."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from itertools import product

import sympy as sp

from hypframe.algebra import Element
from hypframe.algebra.difference.tower_values import TowerValues
from hypframe.base.errors import FieldError, InputError, UndecidedError, beyond_the_fields
from hypframe.base.names import fresh_name
from hypframe.core.field import DifferenceField
from hypframe.fields import ShiftField
from hypframe.reading.atoms import term_ratio
from hypframe.reading.context import field_context, field_ring
from hypframe.reading.values import as_tree
from hypframe.symbolic.harmonic import NESTED_SUMS
from hypframe.symbolic.values import to_expr
from hypframe.towers.field import TowerField
from hypframe.towers.level import TowerLevel, below

_SAMPLE_INDEX = 23
_STEEPEST = 100  # slope of the limit of a sum
_NEAR = [steps for size in range(1, 9) for steps in (size, -size)]
_SUMS = (sp.harmonic, sp.Sum, *NESTED_SUMS)


def moving_atoms(expr: sp.Basic, n: sp.Symbol) -> list[sp.Expr]:
    """The functions of n and the powers with n in the exponent, the plainest first."""
    if not expr.has(n) or expr.is_Atom:
        return []
    if isinstance(expr, (sp.Function, sp.Sum, sp.Product)) or (isinstance(expr, sp.Pow) and expr.exp.has(n)):
        return [expr]
    atoms = {atom for part in expr.args for atom in moving_atoms(part, n)}
    return sorted(atoms, key=lambda atom: (isinstance(atom, _SUMS), sp.count_ops(atom), sp.default_sort_key(atom)))


class Tower:
    """Each product or sum becomes a variable, unless it is a function of the earlier ones.

    Attributes:
        labels: What each variable stands for. That is 1 or 0 at its origin, as `TowerValues` expects.
        values: Each atom in the variables.
    """

    def __init__(self, n: sp.Symbol, taken: set[str]) -> None:
        self._n, self._taken = n, taken
        self.field: DifferenceField = ShiftField(n)
        self.images: dict[sp.Symbol, sp.Expr] = {n: n + 1}
        self.labels: dict[sp.Symbol, sp.Expr] = {}
        self.values: dict[sp.Expr, sp.Expr] = {}

    def takes(self, expr: sp.Basic) -> bool:
        """Whether all its atoms are products or sums. They are then known here."""
        return all(atom in self.values or self._add(atom) for atom in moving_atoms(expr, self._n))

    def _add(self, atom: sp.Expr) -> bool:
        for known, steps in product(self.values, _NEAR):
            if known.func == atom.func and known.subs(self._n, self._n + steps) == atom:
                self.values[atom] = self._shifted(self.values[known], steps)
                return True
        is_sum = isinstance(atom, _SUMS)
        change = _increment(atom, self._n) if is_sum else _ratio(atom, self._n)
        if change is None or not self.takes(change):
            return False
        change = change.xreplace(self.values)
        if not change.is_rational_function(*self.images):
            return False
        variable = sp.Symbol(fresh_name("t", {*self._taken, *map(str, self.images)}))
        images = self.images | {variable: variable + change if is_sum else variable * change}
        try:
            field = TowerField(images)
        except FieldError:
            self.values[atom] = self._in_earlier_ones(atom, change, is_sum)
            return True
        self.field, self.images, first = field, images, sp.S(int(not is_sum))
        with suppress(UndecidedError):  # the label then tells the writer that the values are not known
            at_origin = atom.subs(self._n, TowerValues.of(field_ring(field)).origin(len(images) - 1)).doit()
            first = first if at_origin.has(sp.nan, sp.zoo) or (at_origin == 0 and not is_sum) else at_origin
        self.labels[variable] = atom - first if is_sum else atom / first
        self.values[atom] = variable + first if is_sum else variable * first
        return True

    def _shifted(self, value: sp.Expr, steps: int) -> sp.Expr:
        """It spares the proof that the atom is not new."""
        images = field_ring(self.field).images(steps)
        return value.xreplace(
            {v: to_expr(image, list(self.images)) for v, image in zip(self.images, images, strict=True)}
        )

    def _in_earlier_ones(self, atom: sp.Expr, change: sp.Expr, is_sum: bool) -> sp.Expr:
        """`change` is its ratio, or its difference. One value fixes the constant that those leave open."""
        context = field_context(self.field)
        tree = context.add(as_tree(change, "", context.symbols))
        value = context.evaluator(self.field)(tree)
        function = _antidifference(value) if is_sum else TowerLevel(len(self.labels)).eigenvector(value)
        if function is None:
            cause = f"a power of {atom} is a function of the other coefficients, so they make no difference field"
            raise beyond_the_fields(FieldError(cause))
        expr = to_expr(function)
        own, other = (part.subs(self._n, _SAMPLE_INDEX).doit() for part in (atom, expr.xreplace(self.labels)))
        return expr + sp.expand_func(own - other) if is_sum else expr * sp.cancel(sp.combsimp(own / other))


def _ratio(atom: sp.Expr, n: sp.Symbol) -> sp.Expr | None:
    base, exponent = atom.as_base_exp()
    if not base.has(n) and not exponent.diff(n).has(n):
        return base ** exponent.diff(n)
    with suppress(InputError):
        return term_ratio(atom, n, as_tree(0, "", {}))
    return None


def _increment(total: sp.Expr, n: sp.Symbol) -> sp.Expr | None:
    upper = (
        total.limits[-1][2] if isinstance(total, sp.Sum) else total.args[0 if isinstance(total, sp.harmonic) else -1]
    )
    slope = upper.diff(n)
    if not (slope.is_Integer and 0 < slope < _STEEPEST):
        return None
    new: Sequence[sp.Expr] = [upper + step for step in range(1, int(slope) + 1)]
    if isinstance(total, sp.Sum):
        is_indefinite = len(total.limits) == 1 and not sp.Tuple(total.function, total.limits[0][1]).has(n)
        return sp.Add(*(total.function.subs(total.limits[0][0], k) for k in new)) if is_indefinite else None
    if isinstance(total, sp.harmonic):
        order = (*total.args, sp.S.One)[1]
        return sp.Add(*(k**-order for k in new)) if order.is_Integer else None
    assert isinstance(total, NESTED_SUMS)
    (a, b, order, weight), inner = total.letters(*total.args[:-1])[0], [part.args[1:] for part in total.args[:-1]]
    return sp.Add(*(weight**k / (a * k + b) ** order * total.func(*inner, k) for k in new))


def _antidifference(value: Element) -> Element | None:
    found = below(len(value.ring.variables), value.ring).summable_multiple(value, value.ring.zero)
    return None if found is None else found[1]
