"""Where a form divides by a polynomial that vanishes, although the problem has a value.

A divisor is either free of the indices, or runs through a family p(e) with a linear form e in them: a polynomial in e,
or 1 - c·q^e. The problem has no value where the direct computation divides by the same member of that family.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

import sympy as sp

from hypframe.forms.cases.divisors import Divisor, brackets, divisors, irreducible_factors, is_never_negative, zeros
from hypframe.forms.cases.family import Family, Locus, Values, branches_of
from hypframe.forms.cases.hypersurfaces import hypersurfaces
from hypframe.forms.cases.lattices import index_slope
from hypframe.forms.cases.outline import atoms_of_polynomial, outline
from hypframe.forms.cases.single_points import at_indices, index_values
from hypframe.forms.cases.substitution import at_values
from hypframe.forms.constants.gamma_relations import steps_between
from hypframe.forms.regions.defects import defects
from hypframe.forms.regions.region import Region, is_linear

_PLACE = sp.Dummy("e")
_MOST_MEMBERS = 6  # that are solved one by one


class _Run(NamedTuple):
    """The divisor is `shape` with `place` for its variable. For 1 - c·q^e, the `scale` is c and the `base` q."""

    shape: sp.Expr
    place: sp.Expr
    scale: sp.Expr | None = None
    base: sp.Expr | None = None

    def member(self, place: int) -> sp.Expr:
        return self.shape.xreplace({_PLACE: sp.Integer(place)})

    def gap_to(self, other: _Run) -> sp.Expr | None:
        """A linear form that is zero where the two have the same zeros."""
        if self.scale is None or self.base is None or other.scale is None or self.base != other.base:
            return self.place - other.place if self.shape == other.shape else None
        for sign in (1, -1):
            if (steps := steps_between(self.scale, other.scale**sign, self.base)) is not None:
                return self.place - steps - sign * other.place
        return None


def fixed_loci(family: Family) -> Iterator[Locus]:
    """The zeros of the divisors that are free of the indices."""
    found = [*divisors(family.watched, family.domain)]
    found += [zero for expr in family.degenerations() for zero in zeros(expr, family.domain)]
    regions = sp.sift((divisor for divisor in found if not divisor.moves), lambda divisor: divisor.factor)
    for factor in sp.ordered(regions):
        yield from _of_a_fixed_divisor(regions[factor], _loci_of(factor, family), family)


def _of_a_fixed_divisor(uses: Sequence[Divisor], levels: Iterable[Locus], family: Family) -> Iterator[Locus]:
    for level in levels:
        yield from _with_a_value(level, family, [divisor.region for divisor in uses])


def may_fail_late(family: Family, locus: Locus) -> bool:
    """Whether a divisor can wait for the `ends` before it vanishes there. A factor 0 then swallows the pole.

    At t = π, sin(n·t)/sin(N·t) is 0 once n is an integer.
    """
    for value, _ in branches_of(family.form):
        below = [power.base for power in value.atoms(sp.Pow) if power.exp.is_negative]
        waits = any(part.has(*family.ends) for part in (*below, *value.atoms(sp.Function, sp.Product, sp.Sum)))
        if waits and not any(_vanishes_at_once(divisor, locus, family.ends) for divisor in below):
            return True
    return False


def _vanishes_at_once(divisor: sp.Expr, locus: Locus, ends: frozenset[sp.Symbol]) -> bool:
    if locus.values is None or locus.test.has(sp.Function) or divisor.subs(locus.values) != 0:
        return False
    # For r = s, r^N - s^N is 0, but SymPy has two spellings for a power of the number that they get.
    powers = (power.subs(locus.values) for power in divisor.atoms(sp.Pow))
    return all(value.is_number for value in locus.values.values()) or not any(power.has(*ends) for power in powers)


def swallowed_loci(family: Family) -> Iterator[Locus]:
    """Those of the fixed loci on which a factor 0 meets a pole inside a sum, a bracket or a power."""
    form = outline(family.form)
    pairs = brackets(form, with_powers=True)
    suspects = [pair for pair in pairs if pair[0].free_symbols & pair[1].free_symbols & family.parameters]
    found = [divisor for divisor in divisors(form, family.domain) if not divisor.moves] if suspects else []
    regions = sp.sift((own for own in found if own.factor.has(*family.parameters)), lambda divisor: divisor.factor)
    for factor in sp.ordered(regions):
        levels = [
            level._replace(misleads=True)
            for level in _loci_of(factor, family)
            if level.values is not None and any(_swallows(*pair, level.values, family.domain) for pair in suspects)
        ]
        yield from (locus for locus in _of_a_fixed_divisor(regions[factor], levels, family) if locus.misleads)


def _swallows(bracket: sp.Expr, factor: sp.Expr, values: Values, domain: Region) -> bool:
    """A `Sum` shows its poles once it has its limits, so only a factor that vanishes before that can hide them."""
    if not any(_may_vanish(own, values, domain) for own in sp.Mul.make_args(factor)):
        return False
    outside = factor.subs(values)
    if not _may_vanish(outside, {}, domain):
        return False
    special = bracket.subs(values)
    late = [power.exp.free_symbols & special.free_symbols for power in special.atoms(sp.Pow) if _waits(power, domain)]
    if outside == 0:
        return (any(late) or special.has(sp.zoo, sp.Sum)) and (bracket * factor).subs(values) == 0
    zero_powers = [
        own.exp.free_symbols for own in sp.Mul.make_args(outside) if isinstance(own, sp.Pow) and own.base == 0
    ]
    if any(own - early for own, early in product(late, zero_powers)):  # 0^b·(1 - 0^(a - b)) is 0 before a is known
        return True
    if special.free_symbols <= domain.symbols:  # the index then makes a number of it, unless it holds a sum
        sums = special.atoms(sp.Sum)
        special = special.xreplace({total: sp.Dummy() for total in sums}) if sums else sp.S.One
    return special.is_Add and special.has(sp.zoo)


def _may_vanish(factor: sp.Expr, values: Values, domain: Region) -> bool:
    """At these values, or then at some index."""
    base, power = factor.as_base_exp()
    if atoms_of_polynomial(base) and power.is_Integer and not base.has(*domain.symbols):
        return bool(power > 0) and base.xreplace(values) == 0
    special = factor.subs(values)
    has_a_power_of_zero = any(own.base == 0 for own in special.atoms(sp.Pow))
    return special == 0 or has_a_power_of_zero or any(defect.poles for defect in defects(1 / special, domain))


def _waits(power: sp.Pow, domain: Region) -> bool:
    """Whether it may turn out to be infinite once its exponent is known."""
    return power.base.has(sp.zoo) or (power.base == 0 and not is_never_negative(power.exp, domain))


def _loci_of(factor: sp.Expr, family: Family) -> Iterator[Locus]:
    return hypersurfaces(factor, family.has_period)


def _with_a_value(locus: Locus, family: Family, regions: Sequence[Region] = ()) -> Iterator[Locus]:
    """The part of it on which the problem has a value, in these regions. Often that ends after a few indices."""
    if locus.values is None:
        own = (found.factor for expr, _ in family.ingredients() for found in divisors(expr, family.domain))
        valued = [] if any(sp.Eq(factor, 0) == locus.test for factor in own) else [family.domain]
    else:
        valued = _without_poles(family, locus.values)
    common = (region.where(*part.conditions) for region in regions or [family.domain] for part in valued)
    points = [index_values(family, part) for part in common if not part.is_empty()]
    if not points or (locus.values is not None and not family.needs(locus.values)):
        return
    if any(own is None for own in points) or not family.has_a_start:
        yield locus
    else:
        yield from at_indices(family, [point for own in points for point in own or ()], [locus], locus.misleads)


def _without_poles(family: Family, values: Values) -> list[Region]:
    parts = [family.domain]
    for expr, spans in family.ingredients():
        if (special := at_values(expr, values)).has(sp.nan, sp.zoo):
            return []
        for poles in _poles(special, family.domain.with_ranges(spans)):
            parts = [rest for part in parts for rest in part.outside(poles, *poles.symbols - family.domain.symbols)]
    return parts


def _poles(expr: sp.Expr, region: Region) -> Iterator[Region]:
    for factor in sp.Mul.make_args(expr):
        base, exponent = factor.as_base_exp()
        if base == 0 and exponent.free_symbols <= region.symbols and is_linear(exponent):
            yield region.where_negative(exponent)
        yield from (defect.region for defect in defects(factor, region) if defect.poles)


def moving_loci(family: Family, only_misleading: bool) -> Iterator[Locus]:
    """The zeros of the divisors that hold an index, and are not linear in it."""
    parameters = family.parameters
    found = [d for d in dict.fromkeys(divisors(family.watched, family.domain, only_moving=True)) if d.moves]
    found = [divisor for divisor in found if not index_slope(divisor.factor, parameters)]
    own = list(_divisors_of_the_problem(family)) if found else []
    for divisor in found:
        run, parts = _run_of(divisor), [divisor.region]
        for other in own:
            if (gap := run.gap_to(_run_of(other))) is not None:
                poles, inner = other.region.where(gap, -gap), other.region.symbols - family.domain.symbols
                parts = [rest for part in parts for rest in part.outside(poles, *inner)]
        for part in parts:
            loci = _covering(divisor._replace(region=part), run, family)
            yield from (locus for locus in loci if locus.misleads or not only_misleading)


def _divisors_of_the_problem(family: Family) -> Iterator[Divisor]:
    for expr, spans in family.ingredients():
        fresh = {index: sp.Dummy() for index, _, _ in spans}
        region = family.domain.with_ranges([(fresh[k], a.xreplace(fresh), b.xreplace(fresh)) for k, a, b in spans])
        yield from (divisor for divisor in divisors(expr.xreplace(fresh), region) if divisor.moves)


def _run_of(divisor: Divisor) -> _Run:
    factor, indices = divisor.factor, divisor.factor.free_symbols & divisor.region.symbols
    if factor.is_Add and len(factor.args) == 2:
        scale, moving = sp.expand_power_exp(-factor.args[0] / factor.args[1]).as_independent(*indices, as_Add=False)
        powers = [power.as_base_exp() for power in sp.Mul.make_args(moving)]
        base, place = powers[0][0], sp.Add(*(exponent for _, exponent in powers))
        if all(own == base for own, _ in powers) and not base.has(*indices) and is_linear(place, whole=True):
            return _Run(1 - scale * base**_PLACE, place, scale, base)
    if len(indices) == 1 and factor.is_polynomial(*indices):
        polynomial = sp.Poly(factor, *indices).monic()
        # Shifts of one polynomial differ by integers in the mean of their roots.
        mean = sp.expand(polynomial.all_coeffs()[1] / polynomial.degree()).as_coeff_Add()[0] // 1
        return _Run(sp.expand(polynomial.as_expr(_PLACE - mean)), polynomial.gen + mean)
    return _Run(factor, sp.S.Zero)


def _covering(divisor: Divisor, run: _Run, family: Family) -> Iterator[Locus]:
    region, points = divisor.region, index_values(family, divisor.region)
    places = region.values_of(run.place) if run.shape.has(_PLACE) else None
    swallowed = _swallowed_places(run, family)

    def members(places: Sequence[int], marked: Callable[[int], bool]) -> Iterator[Locus]:
        for place in places:
            yield from (locus._replace(misleads=marked(place)) for locus in _loci_of(run.member(place), family))

    if places is not None and len(places) <= _MOST_MEMBERS:
        levels = list(members(places, lambda place: run.base is None or place in swallowed))
        if points is not None:
            yield from at_indices(family, points, levels, True)
        else:
            yield from (locus for level in levels for locus in _with_a_value(level, family))
    elif points is not None:
        yield from at_indices(family, points, [], bool(swallowed))
    else:
        listed = [] if run.shape.has(_PLACE) else list(_may_meet(divisor, family))
        for place in swallowed:
            part, levels = region.where(run.place - place, place - run.place), list(members([place], lambda _: True))
            if run.base is None and (own := index_values(family, part)) is not None:
                yield from at_indices(family, own, levels, True)
            elif not part.is_empty():
                listed += levels
        if run.base is not None and run.scale is not None and run.scale.as_base_exp()[0] in (1, -1, run.base):
            listed += [*_loci_of(run.base - 1, family), *_loci_of(run.base + 1, family)]
        yield from (locus for level in listed for locus in _with_a_value(level, family))
        vanishes = sp.Eq(divisor.factor, 0)
        is_visible = divisor.factor.free_symbols <= family.form.free_symbols
        yield Locus(vanishes if is_visible else sp.true, cause=vanishes)


def _constant_factors(family: Family) -> list[sp.Expr]:
    """The factors in the numerators of the form that hold parameters and no index."""
    constants = family.form.free_symbols - family.domain.symbols
    powers = {f.as_base_exp() for term in family.form.atoms(sp.Mul) for f in term.args}
    return [f for f, power in powers if power.is_positive and f.free_symbols and f.free_symbols <= constants]


def _may_meet(divisor: Divisor, family: Family) -> Iterator[Locus]:
    """The zeros of constant factors, where nothing is known about the indices at which the divisor shares them."""
    parameters = divisor.factor.free_symbols & family.parameters
    for factor in sp.ordered(_constant_factors(family)):
        if factor.is_polynomial() and factor.free_symbols <= parameters:
            yield from (locus._replace(misleads=True) for locus in _loci_of(factor, family))


def _swallowed_places(run: _Run, family: Family) -> list[int]:
    """The e for which the member p(e) shares its zeros with a constant factor."""
    factors = _constant_factors(family)
    if run.scale is None or run.base is None:
        return sorted({place for factor in factors for place in _places_of_multiples(run.shape, factor)})
    ratios = [-f.args[0] / f.args[1] for f in factors if f.is_Add and len(f.args) == 2]
    steps = (steps_between(run.scale, ratio**sign, run.base) for ratio in ratios for sign in (1, -1))
    return sorted({place for place in steps if place is not None})


def _places_of_multiples(shape: sp.Expr, factor: sp.Expr) -> Iterator[int]:
    """The integers e at which a prime of the factor divides the polynomial shape(e)."""
    numerator = sp.numer(sp.together(shape))
    if not (numerator.has(_PLACE) and numerator.is_polynomial() and factor.is_polynomial()):
        return
    for prime in irreducible_factors(factor) if factor.free_symbols & numerator.free_symbols else ():
        symbols = list(sp.ordered((numerator.free_symbols | prime.free_symbols) - {_PLACE}))
        remainder = sp.numer(sp.together(sp.rem(numerator, prime, next(sp.ordered(prime.free_symbols)))))
        common = sp.gcd_list(sp.Poly(remainder, *symbols).coeffs())
        yield from (int(root) for root in sp.Poly(common, _PLACE).ground_roots() if root.is_Integer)
