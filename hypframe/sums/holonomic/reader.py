"""A summand in SymPy as a combination of atoms. With numbers for the indices, that is its exact value."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache
from math import floor, lcm

import sympy as sp

from hypframe.algebra import Element
from hypframe.base.errors import InputError, UndecidedError
from hypframe.forms.regions.region import is_linear
from hypframe.reading.atoms import gamma_factors
from hypframe.reading.sums import NOT_HYPERGEOMETRIC, TRY_SYMPY
from hypframe.reading.sympy_calls import require_small_power
from hypframe.sums.holonomic.affine import Affine, NeedsResidues
from hypframe.sums.holonomic.atoms import ExactRecurrence, gamma_quotient
from hypframe.sums.holonomic.combinations import (
    Combination,
    added,
    is_invertible,
    multiplied,
    of_constant,
    of_element,
    of_power,
    raised,
    scaled,
)
from hypframe.sums.holonomic.cones import Cone, NoValue, direction_of
from hypframe.sums.holonomic.contiguous import period_of_series, recurrence_of_series
from hypframe.sums.holonomic.forms import (
    STEPS,
    NoRule,
    Values,
    by_constants,
    chosen,
    linear,
    with_parameters,
)
from hypframe.sums.holonomic.frame import Frame
from hypframe.sums.holonomic.reduction import summed
from hypframe.sums.holonomic.rewriting import as_sympy, is_sum
from hypframe.symbolic.known_recurrences import index_of, known_recurrence, wave
from hypframe.symbolic.periodic import Periodic
from hypframe.symbolic.values import to_expr

_GAMMAS = (sp.gamma, sp.factorial, sp.binomial, sp.rf, sp.ff)


class Reader:
    """For the parts of one expression, which is `in_basic_functions`."""

    def __init__(self, frame: Frame, whole: sp.Expr, fineness: int) -> None:
        self._frame, self._fineness = frame, fineness
        waves = (term for wave in whole.atoms(sp.sin, sp.cos) for term in sp.Add.make_args(sp.expand(wave.args[0])))
        self._wave_terms = [term.as_coeff_Mul(rational=True) for term in waves]

    def read(self, expr: sp.Expr, values: Values, cone: Cone) -> Combination:
        frame = self._frame
        if _symbols_of(expr).isdisjoint(values):
            return frame.memo((of_constant, expr), lambda: of_constant(as_sympy(expr), frame))
        if isinstance(expr, sp.Symbol):
            return of_element(frame.linear(values[expr]))
        if expr.is_Add:
            return added([self.read(term, values, cone) for term in expr.args])
        if expr.is_Mul:
            return multiplied([self.read(factor, values, cone) for factor in expr.args], frame)
        if is_sum(expr):
            return self._signed_sum(expr, values, cone)
        # A factor often lacks some indices, and so meets the same values again.
        key = expr, *(values.get(symbol) for symbol in _symbols_of(expr))
        try:
            return cone.memo(key, lambda: self._function(expr, values, cone))
        except NoRule as refusal:
            raise _no_recurrence(as_sympy(expr), refusal.cause) from None

    def sum(self, term: sp.Expr, k: sp.Symbol, low: Affine, high: Affine, values: Values, cone: Cone) -> Combination:
        return summed(lambda index, own: self.read(term, {**values, k: index}, own), low, high, cone)

    def _signed_sum(self, total: sp.Expr, values: Values, cone: Cone) -> Combination:
        """As in SymPy, a reversed range has the terms between its bounds, with a minus sign."""
        term, k, *bounds = total.args
        assert isinstance(k, sp.Symbol)
        try:
            low, high = (linear(bound, values, cone) for bound in bounds)
        except NoRule:
            names = ", ".join(sorted(map(str, values)))
            raise UndecidedError(
                f"the bounds {bounds[0]} and {bounds[1]} of the inner sum over {k} are not linear in {names} alone"
            ) from None
        low, high = low.ceiling(), high.floor()
        if cone.is_negative(high.minus(low).plus(1)):
            return scaled(self.sum(term, k, high.plus(1), low.plus(-1), values, cone), -1)
        return self.sum(term, k, low, high, values, cone)

    def _function(self, expr: sp.Expr, values: Values, cone: Cone) -> Combination:
        base, exponent = expr.as_base_exp()
        if isinstance(expr, (sp.Pow, sp.exp)) and not _symbols_of(exponent).isdisjoint(values):
            return self._exponential(base, exponent, values, cone)
        if isinstance(expr, sp.Pow) and exponent.is_Integer:
            return self._power(base, int(exponent), values, cone)
        if isinstance(expr, _GAMMAS):
            return self._gammas(expr, 1, values, cone)
        if isinstance(expr, sp.floor) and _is_curved(expr.args[0]) and expr.free_symbols <= values.keys():
            whole, rest = self._whole_part(expr.args[0], values)
            return of_element(whole + self._frame.exact(sp.floor(rest)))
        if isinstance(expr, STEPS):
            return of_element(self._frame.linear(linear(expr, values, cone)))
        if isinstance(expr, sp.Piecewise):
            return self.read(chosen(expr, values, cone), values, cone)
        if isinstance(expr, Periodic):
            listed, index = expr.args
            residue = linear(sp.Mod(index, len(listed.args), evaluate=False), values, cone)
            return self.read(listed.args[int(residue.constant)], values, cone)
        if isinstance(expr, (sp.sin, sp.cos)):
            return self._wave(expr, values, cone)
        if isinstance(expr, sp.hyper):
            return self._series(expr, values, cone)
        return self._term_of_sequence(expr, values, cone)

    def _power(self, base: sp.Expr, exponent: int, values: Values, cone: Cone) -> Combination:
        if isinstance(base, _GAMMAS):
            return self._gammas(base, exponent, values, cone)
        value = self.read(base, values, cone)
        if exponent < 0 and not is_invertible(value):
            for level in (level for monomial in value for level, own in monomial.bases if own == -1):
                raise NeedsResidues(level, 2)
            if not base.is_rational_function(*values):
                raise NoRule("has a term that is not rational in a denominator")
            value = of_element(self._frame.rational(base, self._elements(values)))
        primes = (prime for c in value.values() for prime in self._frame.primes(c.numerator)) if exponent < 0 else ()
        for prime in primes:
            if direction_of(prime, cone.level) is None:
                raise UndecidedError(
                    f"cannot decide whether this sum has a recurrence: the denominator {to_expr(prime)} is no "
                    "polynomial in one integer combination of the indices"
                )
        return raised(value, exponent, cone)

    def _elements(self, values: Values) -> dict[sp.Expr, Element]:
        return {symbol: self._frame.linear(form) for symbol, form in values.items()}

    def _gammas(self, function: sp.Expr, exponent: int, values: Values, cone: Cone) -> Combination:
        gammas = []
        for argument, power in _gamma_factors(function):
            generic, position = with_parameters(argument, values, cone)
            whole = position.ceiling().plus(-1)
            offset = position.constant - whole.constant
            gammas.append((sp.S.One if offset == 1 and generic is sp.S.Zero else generic + sp.S(offset), whole, power))
        if isinstance(function, sp.binomial) and gammas[1][0] is sp.S.One and cone.is_negative(gammas[1][1]):
            return raised({}, exponent, cone)
        sign = 1 if exponent > 0 else -1
        return raised(gamma_quotient([(a, p, e * sign) for a, p, e in gammas], cone), abs(exponent), cone)

    def _exponential(self, base: sp.Expr, exponent: sp.Expr, values: Values, cone: Cone) -> Combination:
        frame, factors = self._frame, []
        if not _symbols_of(base).isdisjoint(values):
            raise NoRule
        if base == 0:
            if (sign := cone.sign(linear(exponent, values, cone))) < 0:
                raise NoValue
            return of_element(frame.ring(1 - sign))
        for constant, part in by_constants(exponent, frozenset(values)).items():
            if part.is_number:
                factors.append(of_constant(base ** (constant * part), frame))
            elif _is_curved(part) and base**constant == -1:
                turns = self._whole_part(part / 2, values)[1]
                factors.append(of_constant(sp.S.NegativeOne ** (2 * turns), frame))
            elif _is_curved(part):
                raise NoRule("has an exponent that is not linear")
            else:
                form = linear(part, values, cone)
                whole = form.floor()
                for number in (*whole.slopes, whole.constant):
                    require_small_power(base, constant * int(number))
                factors.append(of_power(frame.exact(base**constant), whole))
                if rest := form.constant - whole.constant:
                    factors.append(of_constant(base ** (constant * sp.S(rest)), frame))
        return multiplied(factors, frame)

    def _whole_part(self, polynomial: sp.Expr, values: Values) -> tuple[Element, sp.Expr]:
        """The terms that hold an index, and the constant. On fine enough residue classes, the first are integers."""
        value = self._frame.rational(polynomial, self._elements(values))
        constant = value.substitute(self._frame.images(()))
        for monomial, c in (value - constant).terms().items():
            if (denominator := int(sp.denom(to_expr(c)))) > 1:
                level = max(level for level, power in enumerate(monomial) if power)
                raise NeedsResidues(level, min(sp.factorint(denominator)))
        return value - constant, to_expr(constant)

    def _wave(self, call: sp.Expr, values: Values, cone: Cone) -> Combination:
        parts = by_constants(sp.expand(call.args[0]), frozenset(values))
        angle, *others = (constant for constant, part in parts.items() if not part.is_number)
        if others:
            first, rest = angle * parts[angle], sp.expand(call.args[0] - angle * parts[angle])
            own, derivative = (call.func(first), sp.cos(first) if isinstance(call, sp.sin) else -sp.sin(first))
            return self.read(own * sp.cos(rest) + derivative * sp.sin(rest), values, cone)
        # All multiples of one angle are counted in one unit, so that the ring needs a single cosine.
        moving = ((c, term.as_independent(*values, *self._frame.indices, as_Add=False)) for c, term in self._wave_terms)
        unit = lcm(*(int(sp.denom(c)) for c, (outside, inside) in moving if outside == angle and inside != 1))
        unit *= self._fineness
        form = linear(parts[angle], values, cone).times(unit)
        whole = form.floor()
        phase = sp.Add(*(c * part for c, part in parts.items() if c != angle))
        phase += sp.S(form.constant - whole.constant) * angle / unit
        return ExactRecurrence.of(wave(call.func, angle / unit, phase), self._frame).at(whole, cone)

    def _series(self, call: sp.hyper, values: Values, cone: Cone) -> Combination:
        m, *others = _symbols_of(call).intersection(values)
        if others:
            raise NoRule
        position, known = values[m], self._frame.memo((sp.hyper, call), lambda: recurrence_of_series(call, m))
        if known is None and (period := period_of_series(call, m)) > 1:
            position = values[m].times(Fraction(1, period)).floor()
            section = call.xreplace({m: period * m + int(values[m].constant) % period})
            assert isinstance(section, sp.hyper)
            known = self._frame.memo((sp.hyper, section), lambda: recurrence_of_series(section, m))
        if known is None:
            raise NoRule
        return ExactRecurrence.of(known, self._frame).at(position, cone)

    def _term_of_sequence(self, call: sp.Expr, values: Values, cone: Cone) -> Combination:
        if (index := index_of(call)) is None:
            raise NoRule
        generic, form = with_parameters(index, values, cone)
        whole = form.floor()
        anchor = generic + sp.S(form.constant - floor(form.constant))
        known = self._frame.memo((known_recurrence, call, anchor), lambda: known_recurrence(call, anchor))
        if known is None or not _symbols_of(sp.Tuple(known.term, *known.coefficients)).isdisjoint(values):
            raise NoRule
        return ExactRecurrence.of(known, self._frame).at(whole, cone)


def _no_recurrence(part: sp.Expr, cause: str) -> InputError:
    return InputError(f"{NOT_HYPERGEOMETRIC}{part} {cause or 'is no function with a known recurrence'}{TRY_SYMPY}")


@lru_cache(maxsize=1024)
def _is_curved(expr: sp.Expr) -> bool:
    """Whether it is a polynomial over Q that is not linear."""
    if not expr.free_symbols or expr.atoms(sp.Function, sp.Min, sp.Max) or not expr.is_polynomial():
        return False
    return all(c.is_Rational for c in sp.Poly(expr, *expr.free_symbols).coeffs()) and not is_linear(expr)


@lru_cache(maxsize=4096)
def _symbols_of(expr: sp.Basic) -> frozenset[sp.Symbol]:
    return frozenset(expr.free_symbols)


_gamma_factors = lru_cache(maxsize=1024)(gamma_factors)
