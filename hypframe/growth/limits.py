"""The entry point for limits. Each sequence in the expression is replaced by its expansion, until that decides."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress

import sympy as sp

from hypframe.algebra.number_fields.balls import working_digits
from hypframe.algebra.number_fields.embeddings import rising_digits
from hypframe.base.errors import InputError, UndecidedError, UnprovedZeroWarning
from hypframe.base.limits import require_within
from hypframe.base.locking import exclusive
from hypframe.base.types import Expr, InitialValuesLike, ValueLike
from hypframe.base.warning import warn
from hypframe.growth.asymptotics import FEWEST_DIGITS, checked_digits
from hypframe.growth.numbers import (
    Abbreviation,
    Enclosed,
    ball_of,
    float_of,
    parameters_in,
    sign_of,
    with_plain_radicals,
    written_out,
)
from hypframe.growth.posing import SequenceLike
from hypframe.growth.quantities import Quantity, posed_quantity
from hypframe.growth.scales.expansions import Expansion, Oscillates, Summand, TooShort, Undefined
from hypframe.growth.scales.functions import ExpressionExpander
from hypframe.growth.scales.scale import ONE, real_and_imaginary
from hypframe.sums.infinite.limits.convergence import NoLimitError
from hypframe.symbolic.printing import plain

_LENGTHS = (2, 5)  # of the expansions; and then the same for the recurrences of the parts that cancel
_LONGEST = 12


@exclusive()
def limit_seq(
    problem: SequenceLike, init: InitialValuesLike | None = None, of: ValueLike | None = None, digits: int = 30
) -> Expr:
    """The limit of a sequence, or of an expression in several, as n tends to infinity.

    Args:
        problem: As for `asymptotics`, or a `ContinuedFraction`.
        init: Initial values, as for `rsolve`.
        of: The expression, such as "p(n)/q(n)" or "a(n) - log(n)". By default the one unknown.
        digits: Of a limit that no closed form gives. All of them are certified.

    Returns:
        An exact value, a `Float`, `oo` or `-oo`.

    Raises:
        NoLimitError: If it is proved that there is no limit.

    Examples:
        >>> limit_seq("a(n) = a(n-1) + a(n-2)", init=[0, 1], of="a(n+1)/a(n)")
        1/2 + sqrt(5)/2
        >>> limit_seq("a(n) = a(n-1) + a(n-2)/(n+1)^2", init=[1, 1], digits=12)
        1.45523641194
    """
    return limit_of_quantity(posed_quantity(problem, init, of), digits)


def limit_of_quantity(quantity: Quantity, digits: int) -> Expr:
    digits = checked_digits(digits)
    for working in rising_digits("the limit", max(digits + 5, FEWEST_DIGITS)):
        search = _LimitSearch(quantity, working)
        if (value := _rounded(search.limit(), digits, working)) is not None:
            for doubt in search.doubts:
                warn(UnprovedZeroWarning(doubt))
            return value.xreplace(quantity.originals)
    raise AssertionError("unreachable")


class _LimitSearch:
    def __init__(self, quantity: Quantity, digits: int) -> None:
        self._quantity, self._digits, self._n = quantity, digits, quantity.n
        self._expanders: list[ExpressionExpander] = []

    @property
    def doubts(self) -> list[str]:
        """The zeros that rest on digits alone."""
        cancelled = f"terms of the expression cancel to {self._digits} digits; that they cancel is not proved"
        is_assumed = any(expand.has_assumed_a_zero for expand in self._expanders)
        return self._quantity.doubts(self._digits) + [cancelled] * is_assumed

    def _expander(self, length: int) -> ExpressionExpander:
        self._expanders.append(self._quantity.expander(length, self._digits))
        return self._expanders[-1]

    def limit(self) -> sp.Expr:
        try:
            return self._on_classes(self._quantity.expr, 1)
        except Undefined as error:
            raise self._no_limit(str(error)) from None

    def _on_classes(self, expr: sp.Expr, period: int) -> sp.Expr:
        """The expression is taken on a residue class of this period. A periodic phase is constant on a finer one."""
        for expand, own in self._attempts(expr):
            with suppress(TooShort):
                try:
                    return self._limit(expand, own)
                except (Oscillates, NoLimitError, TooShort) as error:
                    if expand.period == 1:
                        if isinstance(error, TooShort):  # so nothing rests on this attempt
                            self._expanders.remove(expand)
                        raise
                require_within("order", period * expand.period, "the period of the expression")
                classes = (expr.subs(self._n, expand.period * self._n + r) for r in range(expand.period))
                return self._common([self._on_classes(part, period * expand.period) for part in classes])
        raise UndecidedError(f"the first {_LONGEST} terms of the expansions cancel, and the limit is not decided")

    def _attempts(self, expr: sp.Expr) -> Iterator[tuple[ExpressionExpander, sp.Expr]]:
        """Terms may cancel to all orders, as in a(n) - 2^n. The difference then shows its own, slower growth."""
        for length in _LENGTHS:
            yield self._expander(length), expr
        joined = self._quantity.with_joined_parts(expr)
        for length in (*_LENGTHS * (joined != expr), _LONGEST):
            yield self._expander(length), joined

    def _limit(self, expand: ExpressionExpander, expr: sp.Expr) -> sp.Expr:
        try:
            value = expand(expr)
        except Oscillates:
            if _is_wandering_quotient(expand, *map(expand, expr.as_numer_denom())):
                raise self._no_limit("it is a quotient of two sequences that oscillate out of step") from None
            raise
        if value.envelope is None or value.envelope.compared(ONE) < 0:
            return sp.S.Zero
        leading = value.leading()
        steady = sp.Add(*(c for scale, c in leading if scale.has_the_phase_of(ONE)))
        waves = [(scale, c) for scale, c in leading if not scale.has_the_phase_of(ONE)]
        if not value.envelope.compared(ONE):
            if waves:
                raise self._no_limit("it oscillates")
            return _cancelled(steady)
        if steady == 0:
            raise self._no_limit("it oscillates, and is not bounded")
        if waves:
            return self._beside_waves(steady, waves)
        return _infinity(steady)

    def _beside_waves(self, steady: sp.Expr, waves: list[Summand]) -> sp.Expr:
        """Two conjugate waves reach their whole amplitude again and again, unless their phase is periodic.

        The caller takes evident periods apart. An angle such as acos(r) may hide one, and then half of it is reached.
        """
        weights = [c for _, c in waves]
        may_be_periodic = any(c.has(sp.Function) for scale, _ in waves for _, c in scale.phase)
        with working_digits(self._digits):
            size, amplitude = abs(ball_of(steady)), sum(abs(ball_of(c)) for c in weights)
            is_real = bool(ball_of(sp.Add(steady, *weights)).imag.contains(0))
            if size > amplitude and is_real and ball_of(steady).imag.is_zero():
                return _infinity(steady)
            if size * (1 + may_be_periodic) < amplitude and len(waves) == 2 and is_real:
                raise self._no_limit("it changes its sign again and again, and is not bounded")
        raise Oscillates("the expression is not bounded, and it is not decided whether its oscillation reaches zero")

    def _common(self, limits: list[sp.Expr]) -> sp.Expr:
        compare, first = self._expander(1), limits[0]
        for other in limits[1:]:
            is_finite = not sp.Tuple(first, other).has(sp.oo, -sp.oo)
            if not (compare.vanishes(first - other) if is_finite else first == other):
                shown = (plain(_rounded(own, 6, self._digits) or own) for own in (first, other))
                raise self._no_limit(f"it tends to {' along some indices, and to '.join(shown)} along others")
        return min(limits, key=lambda limit: bool(limit.has(Enclosed)))

    def _no_limit(self, cause: str) -> NoLimitError:
        doubts = "".join(f"; but {doubt}" for doubt in self.doubts)
        return NoLimitError(f"{plain(self._quantity.expr)} has no limit: {cause}{doubts}")


def _is_wandering_quotient(expand: ExpressionExpander, above: Expansion, below: Expansion) -> bool:
    """If above/below had a limit and both have one size, their leading terms would be proportional."""
    if above.envelope is None or below.envelope is None or above.envelope.compared(below.envelope):
        return False
    (scale, weight), *_ = bottom = below.leading()
    shared = sp.Add(*(c for own, c in above.leading() if own.has_the_phase_of(scale)))
    parts = expand.scaled(Expansion(tuple(above.leading())), weight), expand.scaled(Expansion(tuple(bottom)), -shared)
    return bool(expand.total(parts).terms)


def _cancelled(value: sp.Expr) -> sp.Expr:
    """A constant that is known by its digits alone may drop out."""
    while value.is_Add and value.free_symbols:
        if len((reduced := _reduced(value)).free_symbols) < len(value.free_symbols):
            value = reduced
        if not value.has(Abbreviation):
            break
        value = written_out(value)
    return written_out(value)


def _reduced(value: sp.Expr) -> sp.Expr:
    """A quotient that does not depend on its symbols has the value that it has where they are 1."""
    above, below = value.as_numer_denom()
    ones = dict.fromkeys(below.free_symbols, sp.S.One)
    top, bottom = above.xreplace(ones), below.xreplace(ones)
    return (
        sp.radsimp(top / bottom) if bottom != 0 and sp.expand(above * bottom - below * top) == 0 else sp.factor(value)
    )


def _infinity(direction: sp.Expr) -> sp.Expr:
    direction = written_out(direction)
    if parameters := parameters_in(direction):
        raise InputError(f"the sign of the infinite limit depends on {', '.join(sorted(map(str, parameters)))}")
    with working_digits(30):
        ball = ball_of(direction)
        if not direction.has(Enclosed):
            real, imaginary = real_and_imaginary(direction)
            return (sp.sign(direction) if sign_of(imaginary) else sign_of(real)) * sp.oo
        unit = ball / abs(ball)
        return (1 if ball.real > 0 else -1) * sp.oo if ball.imag.contains(0) else float_of(unit, 15) * sp.oo


def _rounded(value: sp.Expr, digits: int, working: int) -> sp.Expr | None:
    """None if cancellation has left too few digits."""
    if not value.has(Enclosed):
        return _tidied(value)
    if parameters_in(value):
        return value.xreplace({own: float_of(ball_of(own), digits) for own in value.atoms(Enclosed)})
    with working_digits(working + 20):
        ball = ball_of(value)
        return float_of(ball, digits) if ball.rad() * 10 ** (digits + 1) < ball.abs_lower() else None


def _tidied(value: sp.Expr) -> sp.Expr:
    if value.has(sp.oo, -sp.oo, sp.CRootOf) or value.is_Atom:
        return value
    if value.is_number and any(power.is_real is False for power in value.atoms(sp.Pow, sp.exp)):
        value = min(value, sp.expand_complex(value), key=lambda own: len(plain(own)))
    value = with_plain_radicals(value)
    simplified = value if value.has(sp.log) else sp.simplify(value)  # which would put factors under a logarithm
    return min((value, sp.cancel(value), sp.factor(value), simplified), key=lambda own: len(plain(own)))
