"""Where a form has a pole or jumps on a lattice, although the problem has a value."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import sympy as sp
from sympy.logic.boolalg import Boolean

from hypframe.forms.cases.divisors import brackets
from hypframe.forms.cases.family import Family, Locus
from hypframe.forms.cases.hypersurfaces import hypersurfaces
from hypframe.forms.cases.lattices import Lattice, index_slope, lattices
from hypframe.forms.cases.outline import has_degree_one, outline
from hypframe.forms.cases.single_points import at_indices, index_values
from hypframe.forms.regions.defects import JUMPING, Defect, bottom_of, defects
from hypframe.forms.regions.region import Region

_MOST_HYPERPLANES = 6  # a wider region is treated as a whole


def integer_loci(family: Family, only_misleading: bool) -> Iterator[Locus]:
    for setting in _settings(family):
        if not only_misleading or setting.may_mislead():
            yield from (locus for locus in setting.loci(only_misleading) if locus.misleads or not only_misleading)


def _settings(family: Family) -> Iterator[_Setting]:
    """Each lattice alone, and each beside integer bottoms."""
    bottoms = [Lattice(symbol, symbol, symbol, symbol) for symbol in sp.ordered(family.bottoms)]
    jumping = [f for expr, _ in family.ingredients() for f in expr.atoms(*JUMPING) if bottom_of(f).has(*family.bottoms)]
    expressions, parameters = [family.watched, *jumping], family.parameters | family.bottoms
    if len(family.domain.symbols) > 1:
        yield _Setting(family, [], family.domain.symbols)
    if bottoms:
        yield _Setting(family, bottoms, family.bottoms)
        for lattice in lattices(expressions, parameters - family.bottoms):
            yield _Setting(family, [*bottoms, lattice], {lattice.symbol})
    for lattice in lattices(expressions, parameters):
        if [lattice] != bottoms:
            yield _Setting(family, [lattice], {lattice.symbol})


class _Setting:
    """The form is right while the `moving` symbols are generic. It stays so at integers where all is continuous."""

    def __init__(self, family: Family, lattices: Sequence[Lattice], moving: Collection[sp.Symbol]) -> None:
        self._family, self._lattices, self._moving = family, lattices, {*moving}
        self._meanings = {lattice.symbol: lattice.meaning for lattice in lattices}
        self._region = replace(family.domain, symbols=family.domain.symbols.union(self._meanings))
        self._is_plain = all(symbol == meaning for symbol, meaning in self._meanings.items())
        # On a curved lattice, a long polynomial may be a linear factor.
        self._is_flat = all(has_degree_one(lattice.meaning) for lattice in lattices)
        self._form = self._applied(outline(family.watched) if self._is_flat else family.watched)

    def _applied(self, expr: sp.Expr) -> sp.Expr:
        for lattice in self._lattices:
            expr = lattice.applied(expr)
        return expr

    def _moves(self, argument: sp.Expr) -> bool:
        return argument.has(*self._moving)

    def may_mislead(self) -> bool:
        """That takes a jump, or a factor that can swallow or cancel another before the index has its value."""
        everything = sp.Tuple(self._form, *(self._applied(expr) for expr, _ in self._family.ingredients()))
        if any(self._moves(bottom_of(function)) for function in everything.atoms(*JUMPING)):
            return True
        constants = self._form.free_symbols - self._family.domain.symbols
        if len(constants) > 1 and (any(brackets(self._form)) or self._form.has(sp.binomial)):
            return True
        factors = {factor for product in self._form.atoms(sp.Mul) for factor in product.args if self._moves(factor)}
        return any(
            factor.free_symbols <= constants or (power.is_negative and index_slope(base, constants))
            for factor in factors
            for base, power in [factor.as_base_exp()]
        )

    def loci(self, only_misleading: bool) -> Iterator[Locus]:
        found = [defect for defect in defects(self._form, self._region, self._moves) if self._is_new(defect)]
        for expr, spans in self._family.ingredients():
            if any(self._moves(bottom_of(function)) for function in self._applied(expr).atoms(*JUMPING)):
                own = defects(self._applied(expr), self._region.with_ranges(spans), self._moves)
                found += [defect for defect in own if defect.jumping and defect.misleads and self._is_new(defect)]
        if only_misleading:  # a part of a defect misleads only if the whole does, or by its polynomials
            found = [defect for defect in found if defect.polynomials or self._misleads(defect)]
        poles = list(self._poles_of_the_problem()) if found else []
        for defect in found:
            parts = [defect.region]
            for region in poles:
                inner = region.symbols - self._region.symbols
                parts = [rest for part in parts for rest in part.outside(region, *inner)]
            for left in (defect._replace(region=part) for part in parts):
                yield from self._covering(left) if not only_misleading or self._misleads(left) else []

    def _is_new(self, defect: Defect) -> bool:
        if any(pole & self._moving for pole in defect.poles):
            return True
        return defect.jumping is not None and not self._is_proved(defect)

    def _is_proved(self, defect: Defect) -> bool:
        return self._family.is_proved_on(defect.region, self._is_plain)

    def _poles_of_the_problem(self) -> Iterator[Region]:
        """Their inner indices get names of their own."""
        for expr, spans in self._family.ingredients():
            fresh = {index: sp.Dummy() for index, _, _ in spans}
            region = self._region.with_ranges([(fresh[k], a.xreplace(fresh), b.xreplace(fresh)) for k, a, b in spans])
            terms = sp.Add.make_args(self._applied(expr).xreplace(fresh))
            for factor in dict.fromkeys(factor for term in terms for factor in sp.Mul.make_args(term)):
                yield from (defect.region for defect in defects(factor, region) if defect.poles)

    def _jumps(self, defect: Defect) -> bool:
        return defect.jumping is not None and defect.misleads and not self._is_proved(defect)

    def _misleads(self, defect: Defect) -> bool:
        # A zero that needs an index comes too late: with the indices given first, `subs` takes a true limit.
        is_swallowed = any(not zero & (defect.region.symbols - self._meanings.keys()) for zero in defect.zeros)
        if defect.depends_on_the_order and (is_swallowed or len(self._family.domain.symbols) > 1):
            return True
        if self._may_cancel(defect):
            return True
        return (defect.shows_late and 0 < len(defect.zeros) <= len(defect.poles)) or self._jumps(defect)

    def _may_cancel(self, defect: Defect) -> bool:
        """Whether the parameters can turn a polynomial into the linear factor that has the pole at a few indices."""
        indices = self._family.domain.symbols
        has_a_pole = any(pole & indices and pole & self._moving for pole in defect.poles)
        is_possible = has_a_pole and any(polynomial.has(*self._moving) for polynomial in defect.polynomials)
        return is_possible and index_values(self._family, defect.region) is not None

    def _covering(self, defect: Defect) -> Iterator[Locus]:
        region, family, misleads = defect.region, self._family, self._misleads(defect)
        levels = self._levels(region)
        if (points := index_values(family, region)) is not None and not self._jumps(defect):
            for point in points:
                ((index, value),) = point.items()
                if not (part := region.where(index - value, value - index)).is_empty():
                    own = self._levels(part) if levels else []
                    yield from at_indices(family, [point], own, misleads, self._is_flat)
        elif levels or (levels := self._diagonals(region)):
            yield from (locus._replace(misleads=misleads) for locus in levels)
        elif points is not None:
            yield from at_indices(family, points, [], misleads)
        else:
            yield self._hull(region)._replace(misleads=misleads)

    def _levels(self, region: Region) -> list[Locus]:
        """Values of a moving symbol that cover the region, if a few do."""
        for symbol in sp.ordered(self._moving):
            if (levels := region.values_of(symbol)) is not None and len(levels) <= _MOST_HYPERPLANES:
                return [locus for level in levels for locus in self._where_zero(symbol - level)]
        return []

    def _diagonals(self, region: Region) -> list[Locus]:
        """The same for values that depend on other symbols, as in m = n."""
        for symbol in sp.ordered(self._meanings or self._moving):
            slices = region.projected(self._region.symbols).slices([symbol], _MOST_HYPERPLANES)
            if loci := [locus for _, value in slices for locus in self._where_zero(symbol - value)]:
                return loci
        return []

    def _where_zero(self, edge: sp.Expr) -> Iterator[Locus]:
        """It is solved for a parameter, if it has one."""
        edge = sp.expand(edge.xreplace(self._meanings))
        indices, rest = edge.as_independent(*edge.free_symbols - self._family.domain.symbols, as_Add=True)
        if indices.is_number or rest == 0:
            yield from hypersurfaces(edge, self._family.has_period)
            return
        slope, pivot = min((term.as_coeff_Mul() for term in sp.Add.make_args(rest)), key=str)
        value = pivot - edge / slope
        yield Locus(sp.Eq(pivot, value), {pivot: value} if isinstance(pivot, sp.Symbol) else None)

    def _hull(self, region: Region) -> Locus:
        """The least box around the region, in the symbols that matter."""
        tests: list[Boolean] = []
        box = self._region
        for symbol in sp.ordered(self._meanings or self._moving):
            meaning = self._meanings.get(symbol, symbol)
            tests += [sp.Eq(sp.Mod(meaning, 1, evaluate=False), 0, evaluate=False)] * (symbol in self._meanings)
            for sign in (1, -1):
                if (bound := region.greatest(sign * symbol)) is not None and not box.implies(bound - sign * symbol):
                    box = box.where(bound - sign * symbol)
                    tests.append(_at_most(sign * meaning, bound))
        return Locus(sp.And(*tests), region=box if self._is_plain else None)


def _at_most(value: sp.Expr, bound: int) -> Boolean:
    constant, rest = sp.expand(value).as_coeff_Add()
    content, rest = rest.as_content_primitive()
    limit = (bound - constant) / content
    return -rest >= -limit if rest.could_extract_minus_sign() else rest <= limit
