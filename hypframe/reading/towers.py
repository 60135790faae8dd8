"""Coefficients such as n! and harmonic(n), as the variables of a tower."""

from __future__ import annotations

from contextlib import suppress
from itertools import product

import sympy as sp

from hypframe.algebra import Element
from hypframe.algebra.difference.sequences import first_regular_index
from hypframe.algebra.difference.tower_values import TowerValues
from hypframe.base.errors import FieldError, InputError, UndecidedError, beyond_the_fields
from hypframe.base.limits import require_within
from hypframe.base.names import fresh_name
from hypframe.core.field import DifferenceField
from hypframe.fields import ShiftField
from hypframe.reading.atoms import gamma_factors, term_ratio
from hypframe.reading.context import field_context, field_ring
from hypframe.reading.values import as_tree
from hypframe.symbolic.finite_values import finite_value
from hypframe.symbolic.harmonic import NESTED_SUMS
from hypframe.symbolic.increments import next_terms, upper_limit
from hypframe.symbolic.values import to_expr
from hypframe.towers.field import TowerField
from hypframe.towers.level import TowerLevel, below

_STEEPEST = 100  # slope of the limit of a sum
_MOST_DELAYED = 4  # steps; a farther shift would not be recognised in the answer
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


def has_far_sums(expr: sp.Basic, n: sp.Symbol) -> bool:
    """Whether two harmonic numbers lie so far apart that the terms between them swell each step in their tower."""
    offsets = [atom.args[0].subs(n, 0) for atom in expr.atoms(sp.harmonic) if atom.has(n)]
    return any((a - b).is_Integer and a - b > max(_NEAR) for a, b in product(offsets, repeat=2))


class Tower:
    """Each product or sum becomes a variable, unless it is a function of the earlier ones.

    Attributes:
        labels: What each variable stands for. That is 1 or 0 at its origin, as `TowerValues` expects.
        values: Each atom in the variables.
        exact_from: The index from which those are its values, if some atom has another one before it.
    """

    def __init__(self, n: sp.Symbol, taken: set[str]) -> None:
        self._n, self._taken = n, taken
        self.field: DifferenceField = ShiftField(n)
        self.images: dict[sp.Symbol, sp.Expr] = {n: n + 1}
        self.labels: dict[sp.Symbol, sp.Expr] = {}
        self.values: dict[sp.Expr, sp.Expr] = {}
        self.exact_from: int | None = None
        self._settled = 0

    def takes(self, expr: sp.Basic) -> bool:
        """Whether all its atoms are products or sums. They are then known here."""
        return all(atom in self.values or self._add(atom) for atom in moving_atoms(expr, self._n))

    def _add(self, atom: sp.Expr) -> bool:
        if (value := self._as_shift(atom)) is None and (value := self._from_its_step(atom)) is None:
            return False
        self.values[atom] = value
        with suppress(UndecidedError):  # the variables then have no values, and nothing is unrolled
            self._compare(atom)
        return True

    def _from_its_step(self, atom: sp.Expr) -> sp.Expr | None:
        is_sum = isinstance(atom, _SUMS)
        change = _increment(atom, self._n) if is_sum else _ratio(atom, self._n)
        if change is None or not self.takes(change):
            return None
        change = change.xreplace(self.values)
        if not change.is_rational_function(*self.images):
            return None
        variable = sp.Symbol(fresh_name("t", {*self._taken, *map(str, self.images)}))
        images = self.images | {variable: variable + change if is_sum else variable * change}
        try:
            field = TowerField(images)
        except FieldError:
            return self._in_earlier_ones(atom, change, is_sum)
        first = sp.S(int(not is_sum))
        with suppress(UndecidedError):
            tower, level = TowerValues.of(field_ring(field)), len(images) - 1
            origin = tower.origin(level)
            delay = max([origin, *(turn + 1 for turn in _turns(atom, self._n))])
            if 0 < delay <= _MOST_DELAYED:  # the variable for (n - 1)! is n!, which has a value at 0
                return self._as_shift(atom) if self.takes(atom.subs(self._n, self._n + delay)) else None
            index = self._settle(atom, origin)
            if (own := finite_value(atom, self._n, index)) is None:
                return None
            other = to_expr(tower.value(level, index) or tower.ring.zero)
            first = own if index == origin else _constant(own, other, is_sum)
        if first == 0 and not is_sum:
            return first
        self.field, self.images = field, images
        self.labels[variable] = atom - first if is_sum else atom / first
        return variable + first if is_sum else variable * first

    def _settle(self, atom: sp.Expr, regular: int) -> int:
        """An index from which every atom so far follows its step. That of this one is regular from `regular` on."""
        self._settled = max(self._settled, regular, *(turn + 1 for turn in _turns(atom, self._n)))
        require_within("dispersion", self._settled, "the distance to the last singular index")
        return self._settled

    def _compare(self, atom: sp.Expr) -> None:
        """Before it settles, an atom may leave its step: binomial(2n - 1, n) is half of binomial(2n, n), but at 0."""
        tower, lowest = TowerValues.of(field_ring(self.field)), min([0, *_turns(atom, self._n)]) - 1
        for index in range(self._settle(atom, 0) - 1, lowest - 1, -1):
            point = {v: tower.value(level, index) for level, v in enumerate(self.images)}
            known = {v: to_expr(value) for v, value in point.items() if value is not None}
            if self.values[atom].has(*(point.keys() - known.keys())):
                return
            own, other = (finite_value(part, self._n, index) for part in (atom, self.values[atom].subs(known)))
            if own != other and (own is None or other is None or sp.cancel(sp.expand_func(own - other)) != 0):
                self.exact_from = index + 1 if self.exact_from is None else max(self.exact_from, index + 1)
                return

    def _as_shift(self, atom: sp.Expr) -> sp.Expr | None:
        """Of a known atom. It spares the proof that this one is not new."""
        for known, steps in product(self.values, _NEAR):
            if known.func == atom.func and known.subs(self._n, self._n + steps) == atom:
                self._settled += max(0, -steps)
                images = (to_expr(image, list(self.images)) for image in field_ring(self.field).images(steps))
                return self.values[known].xreplace(dict(zip(self.images, images, strict=True)))
        return None

    def _in_earlier_ones(self, atom: sp.Expr, change: sp.Expr, is_sum: bool) -> sp.Expr | None:
        """`change` is its ratio, or its difference. One late value fixes the constant that those leave open."""
        context = field_context(self.field)
        tree = context.add(as_tree(change, "", context.symbols))
        value = context.evaluator(self.field)(tree)
        function = _antidifference(value) if is_sum else TowerLevel(len(self.labels)).eigenvector(value)
        if function is None:
            cause = f"a power of {atom} is a function of the other coefficients, so they make no difference field"
            raise beyond_the_fields(FieldError(cause))
        expr = to_expr(function)
        divisors = [value.denominator, function.denominator, *[value.numerator, function.numerator] * (not is_sum)]
        index = self._settle(atom, first_regular_index(divisors, 0))
        own, other = (finite_value(part, self._n, index) for part in (atom, expr.xreplace(self.labels)))
        if own is None or other is None:
            return None
        return expr + _constant(own, other, is_sum) if is_sum else expr * _constant(own, other, is_sum)


def _constant(own: sp.Expr, other: sp.Expr, is_sum: bool) -> sp.Expr:
    """By which two sums, or two products, with the same step differ."""
    return sp.expand_func(own - other) if is_sum else sp.cancel(sp.combsimp(own / other))


def _turns(atom: sp.Expr, n: sp.Symbol) -> list[int]:
    """The indices at which, or just after which, the argument of one of its Gamma functions changes its sign."""
    zeros = (-argument.subs(n, 0) / argument.diff(n) for argument, _ in gamma_factors(atom) if argument.has(n))
    return [int(sp.floor(zero)) for zero in zeros if zero.is_Rational]


def _ratio(atom: sp.Expr, n: sp.Symbol) -> sp.Expr | None:
    base, exponent = atom.as_base_exp()
    if not base.has(n) and not exponent.diff(n).has(n):
        return base ** exponent.diff(n)
    with suppress(InputError):
        return term_ratio(atom, n, as_tree(0, "", {}))
    return None


def _increment(total: sp.Expr, n: sp.Symbol) -> sp.Expr | None:
    slope = upper_limit(total).diff(n)
    return next_terms(total, n, int(slope)) if slope.is_Integer and 0 < slope < _STEEPEST else None


def _antidifference(value: Element) -> Element | None:
    found = below(len(value.ring.variables), value.ring).summable_multiple(value, value.ring.zero)
    return None if found is None else found[1]
