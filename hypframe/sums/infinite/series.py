"""One infinite series: its value, and the condition on the parameters under which it converges."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from math import lcm
from typing import NamedTuple

import sympy as sp
from sympy.logic.boolalg import Boolean

from hypframe.base.errors import InputError, UndecidedError
from hypframe.base.limits import require_within
from hypframe.forms.cases.family import Case
from hypframe.forms.regions.region import Region, is_linear
from hypframe.reading.atoms import gamma_factors
from hypframe.reading.sums import Limit, at_integers
from hypframe.sums.closing.integer_symbols import inside, jumps, natural_bounds
from hypframe.sums.infinite.digits import InfiniteSum, halves
from hypframe.sums.infinite.dirichlet import dirichlet_series
from hypframe.sums.infinite.free_index import by_recurrence, integer_poles
from hypframe.sums.infinite.limits.convergence import NoLimitError, all_of, no_limit
from hypframe.sums.infinite.limits.limit import FormLimit, limit_of
from hypframe.sums.infinite.limits.terms import has_an_expansion
from hypframe.sums.infinite.numbers import is_zero
from hypframe.sums.infinite.other_terms import other_series
from hypframe.sums.infinite.partial_sums import partial_sums, require_no_moving_pole, require_values
from hypframe.sums.infinite.power_series import inside_its_radius
from hypframe.sums.infinite.zeta_values import zeta_series
from hypframe.symbolic.finite_values import gaps_of
from hypframe.symbolic.known_recurrences import index_of
from hypframe.symbolic.printing import plain
from hypframe.symbolic.twins import hyper
from hypframe.symbolic.values import fresh_symbol

_SHORT_PERIODS = (1, 2, 3, 4, 6, 8, 12)  # their sines and cosines are sums of square roots of integers
_LATEST_START = 200  # beyond it, the terms before a rational series are not added up


class SeriesValue(NamedTuple):
    """Under the condition, the series `itself` converges to the value. That is None if it has no closed form.

    The `cases` come first. They are special values of the parameters at which the general value is not defined.
    """

    value: sp.Expr | None
    condition: Boolean
    itself: sp.Expr
    cases: tuple[Case, ...] = ()
    sides: tuple[tuple[sp.Expr, int], ...] = ()  # if it is a sum of these series, each from an index up

    def as_expr(self) -> sp.Expr:
        """As in SymPy, the series stands for itself where the condition fails."""
        if self.value is None:
            return self.itself
        return sp.Piecewise(*self.cases, (self.value, self.condition), (self.itself, True))


@dataclass(frozen=True)
class InfiniteSeries:
    """The symbols in `integers` are integers from 0 on, and `assumed` has the caller's own symbols."""

    summand: sp.Expr
    limit: Limit
    integers: frozenset[sp.Symbol]
    assumed: Mapping[sp.Symbol, sp.Symbol]

    def value(self, is_complete: bool = False) -> SeriesValue:
        """With `is_complete`, it is right at special values of all parameters, and else at those of the integers."""
        general = self.general()
        if general.value is None:
            return general
        cases, condition = list[Case](), general.condition
        for symbol, number in dict.fromkeys(self._suspects(general.value, is_complete)):
            with suppress(InputError, UndecidedError):  # it has a pole there, or diverges
                special = self.at(symbol, number).value(is_complete)
                own = special.as_expr() if special.cases or special.value is None else special.value
                cases.append((own, sp.Eq(symbol, number) & (sp.true if special.cases else special.condition)))
        if is_complete:
            condition &= sp.And(*(sp.Ne(factor, 0) for factor in _curved_divisors(general.value)))
        return general._replace(condition=condition, cases=(*cases, *general.cases))

    def at(self, symbol: sp.Symbol, value: sp.Expr) -> InfiniteSeries:
        k, low, high = self.limit.span
        summand = at_integers(self.summand, {symbol: value})
        if summand.has(sp.nan, sp.zoo):
            raise InputError(f"the summand has a pole at {symbol} = {value}")
        limit = Limit(k, low.xreplace({symbol: value}), high.xreplace({symbol: value}))
        return replace(self, summand=summand, limit=limit, integers=self.integers - {symbol})

    def _suspects(self, value: sp.Expr, is_complete: bool) -> Iterator[tuple[sp.Symbol, sp.Expr]]:
        general = value.args[-1][0] if isinstance(value, sp.Piecewise) else value
        if general.has(sp.oo, -sp.oo):  # oo·a has no value where 1/a has none
            general = 1 / general.xreplace({sp.oo: sp.S.One, -sp.oo: sp.S.One})
        for n in sp.ordered(self.integers):
            yield from ((n, sp.Integer(index)) for index in sorted(integer_poles(general, n)))
        for factor in _divisors(general):
            is_wanted = is_complete or (len(factor.free_symbols) > 1 and factor.free_symbols <= self.integers)
            if is_wanted and (root := _root_of(factor)) is not None:
                yield root

    def general(self) -> SeriesValue:
        """For general values of the parameters."""
        k, low, high = self.limit.span
        if sp.Tuple(low, high).has(k):
            raise InputError(f"a bound of the sum holds its own index {k}")
        low, high = _rounded(low, sp.ceiling), _rounded(high, sp.floor)
        start = self._lowest_term() if low == -sp.oo and high == sp.oo else low
        sides = [self._from_its_first_term(half, first) for half, first in halves(self.summand, k, start, high)]
        if start == -sp.oo and high.free_symbols == set():  # so that a pole is named in the index as it was given
            require_values(self.summand, k, sorted(-j for j in gaps_of(sides[-1][0], k, sides[-1][1])))
        try:
            limit = _added([self._one_sided(half, first) for half, first in sides])
        except NoLimitError as error:
            self._require_no_end()
            raise NoLimitError(f"the series diverges: its partial sums {error.behaviour}", error.behaviour) from None
        if limit.is_infinite:
            self._require_no_end()
        value, cases = limit.value(self.integers), list[Case]()
        if limit.is_infinite and self.summand.xreplace({**self.assumed, k: sp.Dummy(real=True)}).is_positive:
            value = sp.oo
        if len(sides) == 1 and (value is None or value.has(sp.hyper)):
            value = self._through_a_recurrence(*sides[0]) or _plainest_hyper(value, sides[0][0], k, sides[0][1])
        if isinstance(value, sp.Piecewise) and limit.condition == sp.true:
            cases, value = [(own, test) for own, test in value.args[:-1]], value.args[-1][0]
        return SeriesValue(
            value, self._at_integers(limit.condition), InfiniteSum(self.summand, (k, low, high)), (*cases,), (*sides,)
        )

    def _natural_bounds(self) -> tuple[list[sp.Expr], list[sp.Expr]]:
        """Those that hold symbols. Beyond them the summand is zero, but only where the symbols are integers."""
        signed = {symbol for symbol, own in self.assumed.items() if own.is_integer and symbol != self.limit.symbol}
        integers = {*self.integers, *(() if self.summand.has(sp.binomial) else signed)}
        lows, highs = natural_bounds(self.summand, self.limit, integers) if integers else ([], [])
        return [bound for bound in lows if bound.free_symbols], [bound for bound in highs if bound.free_symbols]

    def _lowest_term(self) -> sp.Expr:
        return next(iter(self._natural_bounds()[0]), -sp.oo)

    def _require_no_end(self) -> None:
        lows, highs = self._natural_bounds()
        if (highs and self.limit.high == sp.oo) or (lows and self.limit.low == -sp.oo and self.limit.high != sp.oo):
            raise UndecidedError("the series is not decided: it diverges in general, but ends at integers") from None

    def _from_its_first_term(self, summand: sp.Expr, low: sp.Expr) -> tuple[sp.Expr, int]:
        """The terms binomial(k, m) with k < m vanish at integers alone. A form for general m would be 0·∞ there."""
        k, counts = self.limit.symbol, inside([], self.integers)
        for bound in natural_bounds(summand, Limit(k, low, sp.oo), set(self.integers))[0] if self.integers else ():
            if bound.free_symbols and counts.implies(bound - low):
                low = bound
        if not low.is_Integer or (low > _LATEST_START and summand.is_rational_function(k)):
            summand, low = summand.xreplace({k: k + low}), sp.S.Zero
        for factor, _ in jumps(summand, inside([Limit(k, low, sp.oo)], self.integers), self.integers):
            raise UndecidedError(f"{factor} may jump at integer values of its symbols, so the series is not decided")
        require_no_moving_pole(summand, k, self.integers)
        return summand, int(low)

    def _one_sided(self, summand: sp.Expr, low: int) -> FormLimit:
        k = self.limit.symbol
        _require_fixed_switches(summand, k)
        summand = _without_powers_of_zero(summand, inside([Limit(k, sp.Integer(low), sp.oo)], self.integers))
        if (period := _period(summand, k)) > 1:
            require_within("order", period, "the period of the summand")
            whole = sp.Dummy(integer=True)  # so that floor(k/2) is evaluated
            sections = (summand.subs(k, period * whole + low + j).xreplace({whole: k}) for j in range(period))
            with suppress(NoLimitError):
                return _added([self._one_sided(section, 0) for section in sections])
            raise UndecidedError(f"the series is not decided: it diverges on a residue class modulo {period}")
        if (found := self._at_a_general_angle(summand, low)) is not None:
            return found
        form = partial_sums(summand, k, low)
        if all(map(has_an_expansion, form.branches)):
            return limit_of(form, self.assumed)
        found = zeta_series(summand, k, low, self._one_sided) or self._term_by_term(summand, low)
        return found or other_series(summand, k, low)

    def _term_by_term(self, summand: sp.Expr, low: int) -> FormLimit | None:
        """For terms with a power such as k^s, or with a function such as legendre(k, x). Each must converge."""
        k, limits, rest = self.limit.symbol, list[FormLimit](), list[sp.Expr]()
        for term in sp.Add.make_args(sp.expand_mul(summand, deep=False) if summand.is_Add else summand):
            if _has_a_free_power(term, k):
                own = [dirichlet_series(part, k, low, self.assumed) for part in _without_waves(term, k)]
            elif _has_a_special_factor(term, k):
                own = [inside_its_radius(term, k, low, self.assumed)]
            else:
                rest.append(term)
                continue
            if not all(own):
                return None
            limits += filter(None, own)
        if not limits:
            return None
        return _added([*limits, self._one_sided(sp.Add(*rest), low)] if rest else limits)

    def _at_a_general_angle(self, summand: sp.Expr, low: int) -> FormLimit | None:
        """The limit with a parameter for the π in cos(2πk/7), if that is continuous at π. It is far shorter."""
        k = self.limit.symbol
        turns = {wave: wave.args[0].diff(k) / (2 * sp.pi) for wave in summand.atoms(sp.sin, sp.cos)}
        if not any(isinstance(turn, sp.Rational) and turn.q not in _SHORT_PERIODS for turn in turns.values()):
            return None
        angle = fresh_symbol("angle", summand)
        general = summand.xreplace({wave: wave.xreplace({sp.pi: angle}) for wave in turns})
        with suppress(InputError, UndecidedError):
            constant, condition = limit_of(partial_sums(general, k, low), self.assumed)
            constant, condition = constant.xreplace({angle: sp.pi}), condition.xreplace({angle: sp.pi})
            below = (power.base for power in constant.atoms(sp.Pow) if power.exp.is_negative)
            if (
                condition != sp.false
                and not constant.has(sp.nan, sp.zoo, sp.oo, -sp.oo)
                and not any(map(is_zero, below))
            ):
                return FormLimit(constant, condition)
        return None

    def _at_integers(self, condition: Boolean) -> Boolean:
        """Without the parts that the assumptions decide, or that have one truth value at all integers from 0 on."""
        counts = {symbol: sp.Dummy(integer=True, nonnegative=True) for symbol in self.integers}
        verdicts = {test: test.xreplace({**self.assumed, **counts}) for test in condition.atoms(sp.Rel)}
        alternatives = {test for either in condition.atoms(sp.Or) for test in either.atoms(sp.Rel)}
        decided = {
            test: verdict
            for test, verdict in verdicts.items()
            if verdict == sp.true or (verdict == sp.false and test in alternatives)
        }
        return all_of([condition.xreplace(decided)]).xreplace({sp.re(symbol): symbol for symbol in self.integers})

    def _through_a_recurrence(self, summand: sp.Expr, low: int) -> sp.Expr | None:
        for n in sp.ordered(self.integers & summand.free_symbols):

            def value_at(index: int, n: sp.Symbol = n) -> sp.Expr | None:
                try:
                    value = self.at(n, sp.Integer(index)).general().value
                except InputError:
                    return None
                if value is None or value.has(sp.hyper):
                    raise UndecidedError("an initial value has no closed form")
                return None if value.has(sp.oo, -sp.oo) else value

            if (form := by_recurrence(summand, self.limit.symbol, low, n, value_at)) is not None:
                return form
        return None


def _rounded(bound: sp.Expr, rounding: type[sp.Function]) -> sp.Expr:
    whole = bound.xreplace({symbol: sp.Dummy(integer=True) for symbol in bound.free_symbols})
    return bound if whole.is_integer or whole.is_infinite else rounding(bound)


def _without_powers_of_zero(summand: sp.Expr, region: Region) -> sp.Expr:
    """0^k is no hypergeometric term, but binomial(0, k) is, and has the same values at the integers from 0 on."""
    powers = (p for p in summand.atoms(sp.Pow) if p.base == 0 and is_linear(p.exp, whole=True))
    return summand.xreplace({p: sp.binomial(0, p.exp) for p in powers if region.implies(p.exp)})


def _period(summand: sp.Expr, k: sp.Symbol) -> int:
    """The least one on whose residue classes all Gamma functions have whole slopes, as in (k/2)! or floor(k/2)!."""
    arguments = [argument for f in summand.atoms(sp.Function) for argument, _ in gamma_factors(f)]
    arguments += [f.args[0] / 2 for f in summand.atoms(sp.factorial2)]
    arguments += [f.args[0] for f in sp.Tuple(*arguments).atoms(sp.floor, sp.ceiling)]
    return lcm(*(slope.q for argument in arguments if isinstance(slope := argument.diff(k), sp.Rational)))


def _require_fixed_switches(summand: sp.Expr, k: sp.Symbol) -> None:
    """For a general m, KroneckerDelta(k, m) would be 0."""
    steps = summand.atoms(
        sp.KroneckerDelta, sp.Heaviside, sp.Abs, sp.sign, sp.Max, sp.Min, sp.floor, sp.ceiling, sp.Mod
    )
    for switch in sp.ordered([*steps, *summand.atoms(sp.Rel)]):
        if switch.has(k) and switch.free_symbols != {k}:
            raise UndecidedError(f"the series is not decided: where {switch} changes its form depends on a parameter")


def _added(limits: list[FormLimit]) -> FormLimit:
    """Each part must converge on its own."""
    infinite = {own.constant for own in limits if own.is_infinite}
    if len(infinite) > 1:
        raise no_limit("tend to different infinities on different parts of the range")
    total = infinite.pop() if infinite else sp.Add(*(own.constant for own in limits))
    if (condition := all_of(own.condition for own in limits)) == sp.false:
        raise no_limit("settle for no general values of the parameters")
    return FormLimit(total, condition)


def _has_a_free_power(term: sp.Expr, k: sp.Symbol) -> bool:
    return any(power.base.has(k) and not power.exp.is_Integer for power in term.atoms(sp.Pow))


def _has_a_special_factor(term: sp.Expr, k: sp.Symbol) -> bool:
    calls = (call for call in term.atoms(sp.Function) if (index := index_of(call)) is not None and index.has(k))
    return not all(isinstance(call, (sp.harmonic, sp.polygamma, sp.zeta)) for call in calls)


def _without_waves(term: sp.Expr, k: sp.Symbol) -> tuple[sp.Expr, ...]:
    """Its terms, with exponentials for sines and cosines."""
    waves = {wave: wave.rewrite(sp.exp, deep=False) for wave in term.atoms(sp.sin, sp.cos) if wave.has(k)}
    others, periodic = term.as_independent(*waves, as_Add=False) if waves else (term, sp.S.One)
    return tuple(others * part for part in sp.Add.make_args(sp.expand(periodic.xreplace(waves))))


def _plainest_hyper(value: sp.Expr | None, summand: sp.Expr, k: sp.Symbol, low: int) -> sp.Expr | None:
    """The summand's own series, if it is one hypergeometric term and that is shorter than its reduced form."""
    ratio = None if value is None else sp.hypersimp(summand, k)
    if value is None or ratio is None:
        return value
    constant, parameters = sp.S.One, (list[sp.Expr](), list[sp.Expr]())
    for factor in sp.Mul.make_args(sp.factor((k + 1) * ratio.subs(k, k + low))):
        base, power = factor.as_base_exp()
        if factor.has(k) and base.diff(k).has(k):
            return value
        constant *= base.diff(k) ** power if factor.has(k) else factor
        if factor.has(k):
            parameters[bool(power < 0)].extend([sp.expand(base.subs(k, 0) / base.diff(k))] * abs(int(power)))
    first = summand.subs(k, low).doit()
    if first == 0 or any(a.is_Integer and a <= 0 for own in parameters for a in own):
        return _plainest_hyper(value, summand, k, low + 1) if first == 0 and low < 1 else value
    return min(first * hyper(*parameters, constant), value, key=lambda own: len(plain(own)))


def _divisors(value: sp.Expr) -> list[sp.Expr]:
    """The irreducible polynomials in the parameters at whose zeros a part of the value is not defined."""
    parts = [power.base for power in value.atoms(sp.Pow) if not power.exp.is_nonnegative]
    parts += [own.args[0] for own in value.atoms(sp.log)]
    factors = (factor.as_base_exp()[0] for part in parts for factor in sp.Mul.make_args(sp.factor(part)))
    return list(sp.ordered({factor for factor in factors if factor.free_symbols}))


def _root_of(factor: sp.Expr) -> tuple[sp.Symbol, sp.Expr] | None:
    """A symbol and its value, if the factor is linear in it."""
    for symbol in sp.ordered(factor.free_symbols):
        if (slope := factor.diff(symbol)).is_Rational and slope != 0:
            return symbol, sp.expand(symbol - factor / slope)
    return None


def _curved_divisors(value: sp.Expr) -> list[sp.Expr]:
    return [factor for factor in _divisors(value) if _root_of(factor) is None]
