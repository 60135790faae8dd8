"""A sequence whose operator leaves a right-hand side that has no recurrence."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property, partial

import sympy as sp
from sympy.logic.boolalg import Boolean

from hypframe.algebra import Element, SparseRow
from hypframe.algebra.difference import ore
from hypframe.algebra.linear.matrices import row_times
from hypframe.algebra.linear.pencils import uncouple
from hypframe.algebra.number_fields.balls import Ball, working_digits
from hypframe.base.errors import InputError, VerificationError
from hypframe.base.limits import require_within
from hypframe.growth.forced.sides import AnalyticSide
from hypframe.growth.forced.splitting import sides_of
from hypframe.growth.numbers import ball_of, is_zero
from hypframe.growth.scales.scale import real_and_imaginary
from hypframe.growth.sequences import ScalarSequence
from hypframe.recurrences.unrolling.sequences import Sequences
from hypframe.symbolic.enclosures import enclosure
from hypframe.symbolic.periodic import Periodic, periodic
from hypframe.symbolic.values import to_expr

_CHECKED_DIGITS = 40


class ForcedSequence:
    """The operator of `terms` takes them to `side`, not to zero. From `settled` on, that is the sum of `sides`."""

    def __init__(
        self, terms: ScalarSequence, n: sp.Symbol, side: sp.Expr, sides: Sequence[AnalyticSide], settled: int
    ) -> None:
        side = side.replace(Periodic, lambda values, index: periodic(values.args, index))  # which has no enclosure
        self.terms, self.sides, self.settled, self._n, self._side = terms, sides, settled, n, side
        self._coefficients = [to_expr(c, [n]) for c in terms.operator]
        own = self.by_symbols()[sp.S.One]
        following = own.value(terms.start + terms.order) if own is terms else None
        with working_digits(_CHECKED_DIGITS):
            stepped = self.advanced(list(map(ball_of, own.window)), terms.start + 1)[-1]
            if following is not None and not stepped.overlaps(ball_of(following)):
                raise VerificationError("a right-hand side does not give the next term; please report this")

    def by_symbols(self) -> dict[sp.Expr, ScalarSequence]:
        """The side belongs to the part that no symbol multiplies, also if that part starts with zeros."""
        return {sp.S.One: self.terms.with_window([sp.S.Zero] * self.terms.order)} | self.terms.by_symbols()

    def advanced(self, window: Sequence[Ball], high: int) -> list[Ball]:
        """From the terms at the start to those at `high`, at the working precision."""
        return [_dot(row, (*window, 1)) for row in self._steps(self.terms.start, high)]

    def _steps(self, low: int, high: int) -> list[list[Ball]]:
        """As an affine map, by halves. Balls that go through the steps one by one widen at an exponential rate."""
        if high - low == 1:
            *lower, lead, side = (enclosure(c, {self._n: sp.Integer(low)}) for c in (*self._coefficients, self._side))
            shifts = [[lead * 0 + (j == i) for j in range(len(lower) + 1)] for i in range(1, len(lower))]
            return [*shifts, [*(-c / lead for c in lower), side / lead]]
        middle = (low + high) // 2
        columns = list(zip(*self._steps(low, middle), [0] * self.terms.order + [1], strict=True))
        return [[_dot(row, column) for column in columns] for row in self._steps(middle, high)]

    @cached_property
    def is_real(self) -> bool:
        """Whether the side is proved to be real. Before it has settled, it may hold the root of a negative number."""
        early = (self._side.subs(self._n, k) for k in range(self.terms.start, self.settled))
        is_real_later = all(is_zero(real_and_imaginary(side.constant)[1]) for side in self.sides)
        return is_real_later and all(value.is_real for value in early)

    def constant_of_the_sum(self) -> sp.Expr | None:
        """For partial sums of powers and of logarithms of n + s, the constant term; from Hurwitz's ζ and from Γ."""
        start, total = self.terms.start, self.terms.window[0]
        if self._coefficients != [-1, 1] or total.free_symbols or self.settled > start:
            return None
        for side in self.sides:
            for coefficient, powers, logarithms in side.terms:
                primes = {*(p for p, _ in powers), *logarithms}
                if side.base == 1 and not primes:
                    total -= side.weight * coefficient * start
                    continue
                if side.base != 1 or len(primes) != 1 or (p := primes.pop()).degree() > 1:
                    return None
                exponent = sp.Add(*(e for _, e in powers))
                if not logarithms and not exponent.is_Integer:
                    total += side.weight * coefficient * _hurwitz(-exponent, p.eval(start))
                elif len(logarithms) == 1 and exponent == 0:
                    total += side.weight * coefficient * (sp.log(2 * sp.pi) / 2 - sp.log(sp.gamma(p.eval(start))))
                else:
                    return None
        return sp.S.Zero if is_zero(total := sp.expand(total, factor=True)) else total


def _dot(row: Sequence[Ball], column: Sequence[Ball | int]) -> Ball:
    return sum(x * y for x, y in zip(row, column, strict=True))


def _hurwitz(s: sp.Expr, first: sp.Expr) -> sp.Expr:
    """With its argument between 0 and 1."""
    steps = int(sp.ceiling(first)) - 1
    whole = sp.zeta(s) if first.is_Integer else sp.zeta(s, first - steps)
    return whole - sp.Add(*((first - k) ** -s for k in range(1, steps + 1)))


def unknown_of(terms: Sequences, unknown: int, start: int) -> ScalarSequence | ForcedSequence:
    """One of the sequences of a recurrence, with an operator that holds from `start` on."""
    system, n, opaque = terms.system, terms.n, terms.forcing.opaque
    sides = {i: terms.forcing.terms[j].expr.subs(n, n + k) for i, (j, k) in enumerate(system.state) if j in opaque}
    if opaque and not _stand_apart(terms):
        raise InputError(
            f"with {terms.forcing.terms[opaque[0]].expr} on a right-hand side, the system must be solvable both for "
            "its last terms and for its first ones; eliminate an unknown by hand"
        )

    def inner(row: SparseRow) -> SparseRow:
        return {i: c for i, c in row.items() if i not in sides}

    def outer(row: SparseRow) -> sp.Expr:
        return sp.Add(*(to_expr(c, [n]) * sides[i] for i, c in row.items() if i in sides))

    matrix = [{} if i in sides else row for i, row in enumerate(system.matrix)]
    form = system.readout[unknown]
    operator: ore.Ore = uncouple(list(map(inner, matrix)), inner(form), terms.recurrence.ring)
    own = ScalarSequence(operator, start, partial(terms.value, unknown))
    if not sides and unknown not in terms.recurrence.offsets:
        return own
    # The term at n + k is inner(form) of the state at n, plus `rest`. The operator cancels the first part.
    rest, side = outer(form) + terms.recurrence.offsets.get(unknown, 0), sp.S.Zero
    for c in own.operator:
        side += to_expr(c, [n]) * rest
        form = row_times(_shifted(inner(form)), matrix)
        rest = rest.subs(n, n + 1) + outer(form)
    side = side.replace(sp.Piecewise, lambda *cases: _past_its_gaps(cases, n, own.start))
    parts, settled = sides_of(side, n, own.operator, own.start)
    require_within("far_index", settled, "the index from which the roots and logarithms keep their signs")
    return ForcedSequence(own, n, side, parts, settled) if parts else ScalarSequence(own.operator, settled, own.value)


def _past_its_gaps(cases: Sequence[tuple[sp.Expr, Boolean]], n: sp.Symbol, start: int) -> sp.Expr:
    """Where a side that has joined an unknown has no value, it got a case of its own."""
    *gaps, (general, otherwise) = cases
    later = start + sp.Dummy(integer=True, nonnegative=True)
    is_past = otherwise == sp.true and all(condition.subs(n, later) == sp.false for _, condition in gaps)
    return general if is_past else sp.Piecewise(*cases)


def _shifted(form: SparseRow) -> dict[int, Element]:
    return {i: c.shift() for i, c in form.items()}


def _stand_apart(terms: Sequences) -> bool:
    """Whether each side has a place in the state, and the other rows are free of the equations that keep it."""
    one, other = terms.system, terms.system_with(opaque_ratio=2)
    kept = [i for i, (j, _) in enumerate(one.state) if j not in terms.forcing.opaque]
    is_alike = (one.state, one.readout) == (other.state, other.readout)
    has_all = {j for j, _ in one.state} >= set(terms.forcing.opaque)
    return is_alike and has_all and all(one.matrix[i] == other.matrix[i] for i in kept)
