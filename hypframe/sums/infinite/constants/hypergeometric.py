"""The sum of a hypergeometric term: reduced to series with known sums, or else as `hyper`.

Terms whose parameters differ by integers are rational multiples of one another. Modulo what telescopes they span a
space of a small dimension, so parametrised telescoping writes the given term in the known ones, exactly.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import chain, islice, product
from typing import NamedTuple

import sympy as sp

from hypframe.algebra import Element, Rational
from hypframe.algebra.difference.sequences import first_regular_index, point
from hypframe.algebra.linear.matrices import echelon, sparse
from hypframe.algebra.polynomials import fractions
from hypframe.fields import ShiftField
from hypframe.forms.exact.words import Letter, Word, word_value
from hypframe.solvers.telescoping.gosper import gosper_combinations
from hypframe.sums.infinite.constants.known_series import KNOWN_SERIES, KnownSeries
from hypframe.sums.infinite.kernels import all_offsets, leading, offsets, order_at_infinity
from hypframe.sums.infinite.limits.expansions import CONSTANT, AtInfinity
from hypframe.sums.infinite.limits.terms import TermExpander
from hypframe.symbolic.twins import hyper
from hypframe.symbolic.values import to_expr

_MOST_RELATIVES = 6  # of one known series; the space that they span has a lower dimension


class Relative(NamedTuple):
    """A known series, whose term is `letter`, and `multiple` times the hypergeometric factor of the given term."""

    letter: Letter
    multiple: Element
    value: sp.Expr
    weighted: Callable[[sp.Expr], sp.Expr | None]  # its sum with the harmonic weights of an offset

    def scale(self, given: Letter, index: int) -> Element:
        """The constant quotient of multiple·hyp(ratio) by the term of this series."""
        return self.multiple.substitute(point(given.ratio.ring, index)) * given.term(index) / self.letter.term(index)


def hypergeometric_constant(letter: Letter) -> sp.Expr | None:
    """None if the series diverges, and is not reduced to known ones."""
    relatives: list[Relative] = []
    waiting = relatives_of(letter)
    for found in waiting:
        relatives += found
        if (relation := contiguity(letter, relatives)) is None:
            continue
        if len(relation.weights) > 1:  # one series is plainer than several, unless it needs further functions
            kinds = {type(f) for own, _ in relation.weights for f in own.value.atoms(sp.Function)}
            candidates = (own for group in chain([relatives], waiting) for own in group)
            plain = (own for own in candidates if {*map(type, own.value.atoms(sp.Function))} <= kinds)
            relation = next(
                filter(None, (contiguity(letter, [own]) for own in islice(plain, 2 * _MOST_RELATIVES))), relation
            )
        return _by_relation(letter, relation)
    return as_hyper(letter)


class ReducedTerm(NamedTuple):
    """The given term plus the weighted relatives is the difference of certificate·hyp(ratio)."""

    certificate: Element
    weights: list[tuple[Relative, Element]]

    def regular_from(self, letter: Letter) -> int:
        parts = (part for own, _ in self.weights for part in (own.multiple.numerator, own.multiple.denominator))
        return first_regular_index([self.certificate.denominator, *parts], max(letter.low, letter.anchor, 1))


def contiguity(letter: Letter, relatives: Sequence[Relative]) -> ReducedTerm | None:
    ratio, ring, count = letter.ratio, letter.ratio.ring, len(relatives)
    vectors = gosper_combinations(
        ShiftField(ring.variables[0]), ratio, [letter.rational, *(own.multiple for own in relatives)]
    )
    # With the columns in this order, the pivots take out the last relatives, and keep the first.
    rows = (sparse([own, *weights[::-1], certificate]) for certificate, own, *weights in vectors)
    if (row := echelon(rows, count + 1, ordered=True).rows.get(0)) is None:
        return None
    weights = [(own, ring(row[count - j])) for j, own in enumerate(relatives) if count - j in row]
    return ReducedTerm(ring(row.get(count + 1, 0)), weights)


def _by_relation(letter: Letter, relation: ReducedTerm) -> sp.Expr:
    ring, (certificate, used) = letter.ratio.ring, relation
    late = relation.regular_from(letter)
    rest = _before(letter, late) - certificate.substitute(point(ring, late)) * letter.term(late)
    value = _constant_term(letter, certificate)
    for own, weight in used:
        scale = weight * own.scale(letter, late)
        rest += scale * _before(own.letter, late)
        value -= to_expr(scale) * own.value
    return value + to_expr(rest)


def _before(letter: Letter, index: int) -> Element:
    return word_value((letter,), index - 1 + int(letter.stops_early), letter.ratio.ring)


class _Exactly:
    def number(self, value: sp.Expr) -> sp.Expr:
        return value

    def constant(self, word: Word, rest: AtInfinity) -> sp.Expr:
        raise AssertionError(f"unreachable: a single term has no sum {word} beside {rest}")


def _constant_term(letter: Letter, multiple: Element) -> sp.Expr:
    """That of the expansion of multiple·hyp(ratio). Only a term that grows like a whole power of n has one."""
    power = whole_power(letter.ratio)
    if not multiple or power is None or (order := power + order_at_infinity(multiple)) < 0:
        return sp.S.Zero
    expansion = TermExpander(_Exactly(), order + 1).product(sp.S.One, letter.ratio, multiple, letter.anchor)
    constant: sp.Expr = expansion.terms.get(CONSTANT, sp.S.Zero)
    return constant


def whole_power(ratio: Element) -> int | None:
    """The integer p with hyp(ratio) ~ c·n^p, if there is one."""
    excess = (ratio - 1) * ratio.ring.generators[0]
    if not excess or order_at_infinity(excess) < 0:
        return 0
    return leading(excess).integer() if order_at_infinity(excess) == 0 else None


def home_of(a: Element) -> Element:
    """The member of the class modulo 1 whose rational part lies in (0, 1]."""
    part = a.num(*[Rational(0)] * a.num.context().nvars()) if a.den.is_one() else Rational(0)
    return a + int((-part).floor()) + 1


def _classes(uppers: Sequence[Element], lowers: Sequence[Element]) -> dict[Element, int]:
    count = Counter(map(home_of, uppers))
    count.subtract(map(home_of, lowers))
    return {home: excess for home, excess in count.items() if excess}


def relatives_of(letter: Letter) -> Iterator[list[Relative]]:
    """Those from each known series that has any."""
    ratio, ring = letter.ratio, letter.ratio.ring
    uppers, lowers, poles = offsets(ratio.numerator), offsets(ratio.denominator), offsets(letter.rational.denominator)
    if uppers is None or lowers is None or poles is None:
        return
    z, (n,), wanted = leading(ratio), ring.generators, _classes(uppers, lowers)
    homes = list(dict.fromkeys(map(home_of, [*uppers, *lowers, *poles, ring.one])))
    seen = set()
    for known in KNOWN_SERIES:
        found = []
        for free in _choices(known, homes, letter) if known.at is None or z == known.at else ():
            above, below = ([*map(ring, part)] for part in known.parameters(*free))
            if _classes(above, below) != wanted or any(home_of(b) not in homes and b + 1 not in above for b in below):
                continue
            own = z * fractions.product((n + a for a in above), ring) / fractions.product((n + b for b in below), ring)
            is_regular = all((integer := a.integer()) is None or integer > 0 for a in (*above, *below))
            power = whole_power(own)  # then a divergent series has a logarithm, or a constant of its own
            if own in seen or not is_regular or (power is not None and power >= -1):
                continue
            value = known.value(to_expr(z), *map(to_expr, free))
            if value is not None and _is_finite(value):
                seen.add(own)
                multiple = _from_homes([*above, *lowers], n) / _from_homes([*below, *uppers], n)
                weighted = partial(known.weighted, to_expr(z), *map(to_expr, free))
                found.append(Relative(Letter(own, ring.one, 0, 0), multiple, value, weighted))
            if len(found) == _MOST_RELATIVES:
                break
        if found:
            yield found


def _from_homes(parameters: Sequence[Element], n: Element) -> Element:
    """Π Γ(n + a)/Γ(n + home of a)."""
    total = n.ring.one
    for a in parameters:
        steps = (a - (home := home_of(a))).integer() or 0
        run = fractions.product((n + home + j for j in range(min(steps, 0), max(steps, 0))), n.ring)
        total *= run if steps > 0 else 1 / run
    return total


def _is_finite(value: sp.Expr) -> bool:
    return not value.has(sp.nan, sp.zoo, sp.oo, -sp.oo) and all(p.base != 0 for p in value.atoms(sp.Pow))


def _choices(known: KnownSeries, homes: Sequence[Element], letter: Letter) -> Iterator[tuple[Element, ...]]:
    """Values of the free parameters. The first one also takes its neighbours, which span the rest of the space."""
    uppers, lowers = known.parameters(*[letter.ratio.ring.one] * known.free)
    if len(uppers) - len(lowers) != order_at_infinity(letter.ratio):
        return
    room = letter.ratio.denominator.degree() + letter.rational.denominator.degree()
    if len(lowers) > room + 2:
        return
    for steps in (0, 1, -1, 2, 3) if known.free else (0,):
        for free in product(homes, repeat=known.free):
            yield tuple(a + steps * (j == 0) for j, a in enumerate(free))


def as_hyper(letter: Letter) -> sp.Expr | None:
    """One series if the numerator of the rational factor splits, and else one for each of its terms."""
    ring, rational = letter.ratio.ring, letter.rational
    ratio = letter.ratio * rational.shift() / rational
    power = whole_power(ratio)
    if order_at_infinity(ratio) > 0 or (power is not None and power >= -1):
        return None
    if offsets(rational.numerator) is not None:
        start = first_regular_index([rational.numerator], letter.low)
        return to_expr(_before(letter, start)) + to_expr(letter.value(start)) * series_of_ratio(ratio.shift(start))
    (n,), rest, total = ring.generators, rational.numerator, []
    falling = 1 / rational.denominator
    for start in range(letter.low, letter.low + rest.degree() + 1):  # Newton's interpolation at the first indices
        c = rest.substitute(point(ring, start))
        first = c * falling.substitute(point(ring, start)) * letter.term(start)
        total.append(to_expr(first) * series_of_ratio((letter.ratio * falling.shift() / falling).shift(start)))
        rest, falling = (rest - c) / (n - start), falling * (n - start)
    return sp.Add(*total)


def series_of_ratio(ratio: Element) -> sp.Expr:
    """The series that begins with 1 at the index 0."""
    with_factorial = ratio * (ratio.ring.generators[0] + 1)
    uppers, lowers = (list(all_offsets(part)) for part in (with_factorial.numerator, with_factorial.denominator))
    return hyper(uppers, lowers, to_expr(leading(ratio)))
