"""A sum as a family in its parameters."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import sympy as sp
from sympy.logic.boolalg import Boolean

from hypframe.base.errors import InputError, UndecidedError
from hypframe.forms.cases.family import Case, Family, Ingredients, Locus, Values, branches_of
from hypframe.forms.cases.single_points import with_shared_terms_first
from hypframe.forms.cases.splitting import Splitting, joined
from hypframe.forms.cases.substitution import at_values
from hypframe.forms.regions.poles import sign_cases
from hypframe.forms.regions.region import Region, is_linear
from hypframe.reading.sums import Limit, PosedSum
from hypframe.sums.closing.free_tops import with_bottoms_free_of
from hypframe.sums.closing.integer_symbols import in_bottoms, in_limits, without_minus_signs
from hypframe.sums.closing.steps import Step, steps
from hypframe.sums.summands.ranges import rounded
from hypframe.symbolic.functions import QPochhammer, Sum
from hypframe.symbolic.values import fresh_symbol


class SumFamily(Family):
    """The `counts` are parameters that are known to be integers from 0 on. They are then further indices."""

    def __init__(
        self, posed: PosedSum, is_complete: bool, counts: frozenset[sp.Symbol] = frozenset(), taken: Sequence[Step] = ()
    ) -> None:
        self._posed, self._is_complete, self._counts = posed, is_complete, counts
        self.steps = taken or steps(posed, counts)
        self.originals, last = posed.originals, self.steps[-1]
        if last.value is None:
            assert last.found is not None
            raise last.found.denial(posed.originals)[1]
        self.form, self.has_a_start = last.value, last.found is not None
        self._spans = [limit.span for limit in posed.limits]
        self._bound = {limit.symbol for limit in posed.limits}
        self.domain = self._indices(last).where(*counts)
        in_summand = in_bottoms(posed.summand) - self._bound
        self.bottoms = frozenset(in_summand - self.domain.symbols)
        if self.bottoms:
            self.form = with_bottoms_free_of(self.form, self.form.free_symbols - self.bottoms - self.domain.symbols)

    def _indices(self, last: Step) -> Region:
        """A single index is not negative. Of several in one range, the cases cover negative ones too."""
        k, low, high = last.limit.span
        if last.found is None:
            self._summand = self._posed.summand.xreplace({k: (j := fresh_symbol("j", self._posed.summand, k))})
            self._spans = [*self._spans[:-1], (j, low, k - 1)]
            return Region.of([k], least=0)
        self._summand, read = self._posed.summand, last.found.posed
        symbols = (in_limits(self._posed.limits) | read.meaning.free_symbols) - self._bound
        if self._is_endless:
            return Region.of(symbols | read.generic | read.counts, least=0)
        is_single = len(symbols) < 2
        is_signed = self._is_complete and not is_single and len(self._spans) == 1
        region = Region.of(symbols, least=None if is_signed else last.first)
        region = Region(region.symbols | self._counts, region.conditions)
        return region if is_single else region.where(high - low)

    @property
    def _is_endless(self) -> bool:
        return sp.Tuple(*self._spans).has(sp.oo, -sp.oo)

    def special_cases(self) -> list[Case]:
        """Those that come before the general form."""
        splitting = Splitting(self._is_complete)
        cases = [*self._outside_the_domain(), *with_shared_terms_first(self, splitting.cases(self))]
        splitting.report(self.originals)
        return cases

    def with_cases(self, special: Sequence[Case]) -> sp.Expr:
        return sp.Piecewise(*joined(special, branches_of(self.form))) if special else self.form

    def ingredients(self) -> Ingredients:
        return [(self._summand, self._spans)]

    def statement(self) -> sp.Basic:
        return self._summand

    def is_proved_on(self, region: Region, are_whole: bool) -> bool:
        if all(step.found is not None and not step.found.sections for step in self.steps):
            return True  # the form is the terms themselves, and jumps with them
        integers = region.symbols & {*self.bottoms, *self.domain.symbols}
        if region.symbols & self.parameters - integers or not are_whole:
            return False
        return self.steps[-1].holds_at_all_integers or all(map(region.implies, integers))

    def unproved(self) -> list[Locus]:
        """A proof that leaves out terms, which vanish at integers from 0 on, says nothing about other values."""
        counts = {symbol for step in self.steps if step.found for symbol in step.found.posed.counts} - self._bound
        loci = []
        for symbol in sp.ordered(counts):
            if symbol not in {*in_limits(self._posed.limits), *self._counts}:
                loci.append(Locus(~_is_a_count(symbol), misleads=True))
            elif not self.domain.implies(symbol):
                loci.append(Locus(symbol <= -1, misleads=True))
        return loci

    def _outside_the_domain(self) -> list[Case]:
        """A form in several indices is proved for a range that has terms, and an inner sum for indices from 0 on."""
        last, indices = self.steps[-1], in_limits(self._posed.limits) - self._bound
        _, low, high = last.limit.span
        if (
            last.found is None
            or self._is_endless
            or (last.argument and not self._is_complete)  # such a form has its own case for an empty range
            or len(indices if self._is_complete else (high - low).free_symbols) < 2
        ):
            return []
        rest, cases = Region.of(indices, least=None if self._is_complete else 0), list[Case]()
        if not _vanishes_on(self.form, rest.where_negative(high - low)):
            rest, cases = rest.where(high - low), [(sp.S.Zero, sp.Lt(*without_minus_signs(high - low)))]
        for index in sp.ordered(indices) if len(self._spans) > 1 else ():
            if not (part := rest.where_negative(index)).is_empty():
                has_terms = not part.with_ranges(self._spans).is_empty()
                cases.append((self._as_it_stands(part) if has_terms else sp.S.Zero, index < 0))
            rest = rest.where(index)
        return cases

    def at(self, values: Values) -> Family | None:
        if not (self._is_complete or self._is_endless) and self.form.has(Sum) and self.parameters - values.keys():
            raise UndecidedError("where the form holds a sum too, the sum itself serves for its cases")
        summand = at_values(self._posed.summand, values)
        if summand.has(sp.nan, sp.zoo):
            return None
        if any(function.args[1].xreplace(values) == 0 for function in self._posed.summand.atoms(QPochhammer)):
            raise InputError("the base 0 makes no difference field")
        # A power of 0 is no hypergeometric term, but binomial(0, k) is, and has all of its values at integers.
        zeros, integers = (
            [power for power in summand.atoms(sp.Pow) if power.base == 0],
            self.domain.symbols | self._bound,
        )
        if not all(is_linear(power.exp, whole=True) and power.free_symbols <= integers for power in zeros):
            raise InputError("a power of 0 makes no hypergeometric term")
        summand = summand.xreplace({power: sp.binomial(0, power.exp) for power in zeros})
        limits = [Limit(k, *(None if b is None else b.xreplace(values) for b in own)) for k, *own in self._posed.limits]
        counts = self._counts - values.keys()
        special = SumFamily(self._posed._replace(summand=summand, limits=limits), self._is_complete, counts)
        if len(limits) == 1 and len(special.domain.symbols - counts) > 1 and not special._is_endless:
            k, low, high = limits[0].span  # the range has terms, and none of them may divide by 0
            ends = [power.exp.xreplace({k: end}) for power in zeros for end in (low, high)]
            special.domain = special.domain.where(*(e for e in ends if e.free_symbols <= special.domain.symbols))
        return special

    def directly(self, locus: Locus) -> list[Case]:
        if locus.region is not None and _vanishes_on(self._summand, locus.region.with_ranges(self._spans)):
            return [(sp.S.Zero, self._wherever_all_terms_vanish(locus.test, locus.region))]
        if self._is_endless or (not self._is_complete and locus in self.unproved()):
            return []
        cases = [*self._at_counts(locus), (self._as_it_stands(self.domain), sp.true)]
        return [(value, locus.test & test) for value, test in cases]

    def _wherever_all_terms_vanish(self, test: Boolean, box: Region) -> Boolean:
        """The test for the box, without the sides that are not needed for that."""
        parts = list(test.args if isinstance(test, sp.And) else [test])
        for side in [part for part in parts if isinstance(part, (sp.Le, sp.Ge))]:
            others = (_slack(part) for part in parts if part != side and isinstance(part, (sp.Le, sp.Ge)))
            wider = replace(self.domain, symbols=box.symbols).where(*others)
            if _vanishes_on(self._summand, wider.with_ranges(self._spans)):
                parts.remove(side)
        return sp.And(*parts)

    def _at_counts(self, locus: Locus) -> list[Case]:
        """Terms that vanish at integers may be all that keeps the sum from a closed form."""
        is_possible = locus.region is None or not locus.region.where(*self.bottoms).is_empty()
        return self._cases_at_counts if self.bottoms and is_possible and not self.unproved() else []

    @cached_property
    def _cases_at_counts(self) -> list[Case]:
        are_counts = sp.And(*map(_is_a_count, self.bottoms))
        with suppress(InputError, UndecidedError):
            if not (family := SumFamily(self._posed, self._is_complete, self.bottoms)).form.has(sp.Sum):
                return [(value, are_counts & test) for value, test in Splitting(self._is_complete).whole(family)]
        return []

    def _as_it_stands(self, region: Region) -> sp.Expr:
        """SymPy's sum over a reversed range is not 0."""
        total = self._summand
        for depth, (k, low, high) in enumerate(self._spans, 1):
            first, last = rounded(low, sp.ceiling), rounded(high, sp.floor)
            is_ordered = region.with_ranges(self._spans[depth:]).implies(last - first + 1)
            total = Sum(total, (k, first, last if is_ordered else sp.Max(last, first - 1)))
        return total


def _slack(side: sp.Le | sp.Ge) -> sp.Expr:
    return side.lhs - side.rhs if isinstance(side, sp.Ge) else side.rhs - side.lhs


def _is_a_count(symbol: sp.Symbol) -> Boolean:
    return sp.Eq(sp.Mod(symbol, 1, evaluate=False), 0, evaluate=False) & (symbol >= 0)


def _vanishes_on(expr: sp.Expr, region: Region) -> bool:
    """Whether each term has a factor that is 0, at each point of the region."""
    return region.is_empty() or not _support(expr, region)


def _support(expr: sp.Expr, region: Region) -> list[Region]:
    """Parts of the region, outside of which the expression is 0."""
    if isinstance(expr, sp.Piecewise):
        return [own for value, part in region.branches(expr) for own in _support(value, part)]
    if expr.is_Add:
        return [region] * any(_support(term, region) for term in expr.args)
    if expr.is_Mul:
        parts = [region]
        for factor in expr.args:
            parts = [own for part in parts for own in _support(factor, part)]
        return parts
    function, power = expr.as_base_exp()
    if expr == 0 or not power.is_Integer:
        return [region] * (expr != 0)
    return [case.region for case in sign_cases(function, region) if case.order(function) * power >= 0]
