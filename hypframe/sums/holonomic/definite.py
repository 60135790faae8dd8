"""A sum of terms with recurrences as a sequence in n: an entry of a first-order system, on each residue class."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cached_property, reduce
from typing import NamedTuple

import sympy as sp

from hypframe.algebra import Element
from hypframe.algebra.difference import ore
from hypframe.algebra.difference.annihilators import Annihilator, spread
from hypframe.algebra.linear.pencils import uncouple
from hypframe.base.errors import InputError, NoClosedFormError
from hypframe.base.limits import require_within
from hypframe.forms.exact.form import Form
from hypframe.recurrences.closing.stages import exact_form
from hypframe.recurrences.unrolling.sequences import Sequences
from hypframe.sums.holonomic.affine import Affine, NeedsResidues
from hypframe.sums.holonomic.atoms import SequenceAtom
from hypframe.sums.holonomic.combinations import Combination, Monomial, closure, of_constant
from hypframe.sums.holonomic.cones import Cone, NoValue
from hypframe.sums.holonomic.frame import Frame, NeedsConstant
from hypframe.sums.holonomic.reader import Reader
from hypframe.sums.holonomic.reduction import Total
from hypframe.sums.holonomic.rewriting import in_basic_functions, indices_by_depth
from hypframe.sums.holonomic.spelling import spelled
from hypframe.sums.summands.plane import Axis
from hypframe.sums.telescoping.sum_sequence import SumSequence
from hypframe.symbolic.finite_values import finite_value
from hypframe.symbolic.values import fresh_symbol


class ResidueClass(NamedTuple):
    """At the index period·n + residue the sequence is `value`, whose monomials have the shifts `rules`."""

    cone: Cone
    value: Combination
    rules: dict[Monomial, Combination]

    @property
    def atoms(self) -> Iterator[object]:
        return (atom for monomial in self.value for atom, _ in monomial.atoms)


class HolonomicSum(SumSequence):
    """The sequence in n that an expression gives. Its sums have SymPy's convention for reversed bounds.

    The angles of sines and cosines are counted in the `fineness`-th part of their unit.
    """

    def __init__(self, expr: sp.Expr, n: sp.Symbol, fineness: int = 1) -> None:
        self.n, self.expr, self._fineness = n, expr, fineness
        self._whole = in_basic_functions(expr, [n])
        self._indices, self._constants = [n], list[sp.Expr](sp.ordered(expr.free_symbols - {n}))
        for k in indices_by_depth(self._whole):
            is_taken = isinstance(k, sp.Dummy) or k in (*self._indices, *self._constants)
            self._indices.append(fresh_symbol("j", expr, *self._indices) if is_taken else k)
        self._period, self._index = 1, Affine((1,))
        while not self._is_derived():
            pass

    def _is_derived(self) -> bool:
        """False if it must start again, with a further constant in the ring or with a longer period."""
        self.frame = Frame(self._indices, self._constants)
        self.axis, self._reader = self.frame.axis(0), Reader(self.frame, self._whole, self._fineness)
        self._numbers, self._values = Cone(self.frame), dict[int, Combination | None]()
        try:
            self.classes = [self._on_class(Affine((self._period,), r)) for r in range(self._period)]
        except NeedsConstant as needs:
            self._constants.append(needs.constant)
        except NeedsResidues as needs:
            self._period *= needs.period
            require_within("order", self._period, "the period of the summand")
        except NoValue:
            raise InputError("the summand has a pole inside the range") from None
        else:
            return True
        return False

    def section(self, residue: int) -> HolonomicSum:
        """The sequence at period·n + residue."""
        part = HolonomicSum.__new__(HolonomicSum)
        vars(part).update({name: value for name, value in vars(self).items() if name not in ("annihilator", "least")})
        part.classes, part._period, part._index = [self.classes[residue]], 1, Affine((self._period,), residue)
        return part

    def _on_class(self, n: Affine) -> ResidueClass:
        cone = Cone(self.frame)
        value = self._reader.read(self._whole, {self.n: n}, cone)
        return ResidueClass(cone, value, closure(value, cone))

    @property
    def period(self) -> int:
        return self._period

    @property
    def start(self) -> int:
        """The index from which the classes hold."""
        return self._period * max(own.cone.start for own in self.classes)

    @cached_property
    def annihilator(self) -> Annihilator:
        sections = (self._of_class(own, residue) for residue, own in enumerate(self.classes))
        return reduce(Annihilator.plus, sections)

    def _of_class(self, own: ResidueClass, residue: int) -> Annihilator:
        place, ring = {monomial: i for i, monomial in enumerate(own.rules)}, self.axis.ring
        form, *matrix = ({place[m]: self.axis(c) for m, c in row.items()} for row in (own.value, *own.rules.values()))
        operator = spread(ore.primitive(uncouple(matrix, form, ring)), self._period, residue)
        assert operator is not None
        return Annihilator(operator, self.start)

    def closed(self) -> Form | None:
        with suppress(NoClosedFormError):
            return exact_form(Sequences(self._scalar(self.annihilator)))
        return None

    def telescoped(self) -> sp.Expr | None:
        """The value from `start` on in the summand's own functions, if no sum is left in it."""
        own, *others = self.classes
        return None if others or any(isinstance(a, Total) for a in own.atoms) else spelled(own.value, self.frame)

    @property
    def has_special_functions(self) -> bool:
        atoms = (atom for own in self.classes for atom in own.atoms)
        return any(isinstance(atom, SequenceAtom) and atom.recurrence.known.is_special for atom in atoms)

    def least_axis(self, values: Iterable[Element]) -> Axis:
        return self.axis

    def _parts(self, n: int) -> dict[sp.Expr, Element] | None:
        if (n := int(self._index.at([Affine((), n)]).constant)) not in self._values:
            try:
                self._values[n] = self._reader.read(self._whole, {self.n: Affine((), n)}, self._numbers)
            except NoValue:
                self._values[n] = None
            except NeedsConstant:  # it occurs at single indices only
                whole = finite_value(self.expr, self.n, n)
                self._values[n] = None if whole is None else of_constant(whole, self.frame)
        value = self._values[n]
        return None if value is None else {monomial.constant: c for monomial, c in value.items()}
