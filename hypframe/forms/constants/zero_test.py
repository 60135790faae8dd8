"""Whether a SymPy value is zero: proved so, proved not so, or open.

Zero means zero for all values of the symbols that their assumptions allow, and is shown exactly.
Not zero is shown exactly, or by a certified ball at a point that the assumptions allow.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice, product
from math import lcm

import sympy as sp

from hypframe.algebra.number_fields.balls import FUNCTIONS, Ball, working_digits
from hypframe.base.errors import InputError
from hypframe.forms.constants.gamma_relations import (
    at_integers_in,
    for_generic_symbols,
    in_few_gammas,
    in_q_gammas,
    vanishes_in_each_case,
)
from hypframe.forms.regions.region import Region
from hypframe.reading.context import exact_constant
from hypframe.symbolic.enclosures import enclosure
from hypframe.symbolic.functions import ParametricRoot, QPochhammer
from hypframe.symbolic.q_binomials import without_q_binomials
from hypframe.symbolic.sample_points import sample_points
from hypframe.symbolic.values import to_expr

_DIGITS = 120
_AGREEING_DIGITS = 60
_MOST_RESIDUES = 500  # cases of integer symbols; with more, the question stays open

_PERIODIC = (sp.floor, sp.ceiling, sp.Mod, sp.sin, sp.cos, sp.exp)
# Without branch cuts or jumps, a function that vanishes on an open set vanishes everywhere.
_MEROMORPHIC = (
    *(sp.exp, sp.sin, sp.cos, sp.tan, sp.cot, sp.sinh, sp.cosh, sp.tanh),
    *(sp.gamma, sp.factorial, sp.binomial, sp.rf, sp.ff, sp.harmonic),
)


def decide_zero(value: sp.Expr) -> bool | None:
    """True and False are proved, and None is open."""
    if value.is_Rational:
        return bool(value == 0)
    if value.has(sp.nan, sp.zoo):
        return None
    value = without_q_binomials(value)
    value = value.xreplace({p: p.base ** sp.expand(p.exp) for p in value.atoms(sp.Pow) if p.exp.is_Mul})
    if _balls_exclude_zero(value, _DIGITS):
        return False
    # Exact arithmetic and `simplify` take the arguments of Gamma functions for generic.
    meets_poles = bool(at_integers_in(value))
    if not meets_poles and (verdict := _decide_exactly(value)) is not None:
        return verdict
    if not meets_poles and _has_a_known_relation(value):
        return True
    # Terms can cancel by as many digits as the value has.
    digits = sum(max(abs(number.p), number.q).bit_length() for number in value.atoms(sp.Rational))
    if _balls_exclude_zero(value, 8 * _DIGITS + digits):
        return False
    if meets_poles:
        integers = Region.of(symbol for symbol in value.free_symbols if symbol.is_integer)
        return vanishes_in_each_case(value, integers, _is_zero_away_from_poles) or None
    is_zero = _vanishes_on_all_residues(value) or (not has_special_functions(value) and _simplifies_to_zero(value))
    return is_zero or None


def is_nonzero_somewhere(value: sp.Expr) -> bool:
    """Whether a ball shows that at one admissible point. The lengths of q-Pochhammer symbols are counts there."""
    value = without_q_binomials(value)
    lengths = {symbol for function in value.atoms(QPochhammer) for symbol in function.args[2].free_symbols}
    value = value.xreplace({s: sp.Dummy(integer=True, positive=True) for s in lengths if s == sp.Symbol(s.name)})
    points = list(sample_points(value.free_symbols))
    # A binomial may be 0 at all integers but those near the numbers in it.
    near = sorted(
        {sign * abs(c.p) + j for c in value.atoms(sp.Integer) for sign in (1, -1) for j in (0, 1, -1)}, key=abs
    )
    integers = sorted((symbol for symbol in value.free_symbols if symbol.is_integer), key=sp.default_sort_key)
    choices = ([number for number in map(sp.Integer, near) if sp.check_assumptions(number, s)] for s in integers)
    for numbers in islice(product(*choices), _MOST_RESIDUES if points else 0):
        points.append(points[0] | dict(zip(integers, numbers, strict=True)))
    with working_digits(8 * _DIGITS):
        return any(_excludes_zero(enclosure(value, point)) for point in points)


def is_negligible(value: sp.Expr) -> bool | None:
    """Whether the value is below 10^-60 at a sample point; None if it cannot be enclosed."""
    value = in_q_gammas(without_q_binomials(value))
    # An identity that is linear in the initial values holds whatever a function without an enclosure is worth.
    unknown = [f for f in value.atoms(sp.Function, sp.Integral) if type(f).__name__ not in {*FUNCTIONS, "hyper"}]
    value = value.xreplace({function: sp.Dummy() for function in unknown})
    for point in sample_points(value.free_symbols):
        for digits in (_DIGITS, 8 * _DIGITS, 64 * _DIGITS):
            with working_digits(digits):
                ball = enclosure(value, point)
                if _excludes_zero(ball) or abs(ball) * 10**_AGREEING_DIGITS < 1:
                    return not _excludes_zero(ball)
            if digits > _DIGITS and not ball.is_finite():  # a pole, as a rule; more digits take long
                break
    return None


def with_real_arguments(value: sp.Expr) -> sp.Expr:
    """A real argument that is written with I loses it: on a branch cut, SymPy would evaluate the rounding noise."""

    def real(argument: sp.Expr) -> sp.Expr:
        is_suspect = isinstance(argument, sp.Expr) and argument.is_number and argument.has(sp.I)
        return canonical if is_suspect and not (canonical := _canonical(argument)).has(sp.I) else argument

    if not value.has(sp.I):
        return value
    return value.replace(lambda part: part.is_Function or part.is_Pow, lambda part: part.func(*map(real, part.args)))


def has_numbered_roots(value: sp.Expr) -> bool:
    """Exact arithmetic with several conjugates needs their splitting field, which may be huge."""
    return bool(value.has(sp.CRootOf, ParametricRoot))


def has_special_functions(value: sp.Expr) -> bool:
    """Their values satisfy relations that the exact arithmetic here does not know."""
    return bool(value.has(sp.hyper, sp.besseli, sp.besselj, sp.besselk, sp.bessely))


def _has_a_known_relation(value: sp.Expr) -> bool:
    if value.has(sp.sin, sp.cos) and _decide_exactly(_in_single_angles(value)):
        return True
    return bool(value.has(QPochhammer) and _decide_exactly(in_q_gammas(value)))


def _is_zero_away_from_poles(value: sp.Expr) -> bool:
    reduced = in_few_gammas(value)
    if _decide_exactly(reduced) or _has_a_known_relation(reduced) or _vanishes_on_all_residues(reduced):
        return True
    return bool(decide_zero(for_generic_symbols(reduced)))


def _excludes_zero(ball: Ball) -> bool:
    return bool(ball.is_finite() and not ball.contains(0))


def _balls_exclude_zero(value: sp.Expr, digits: int) -> bool:
    """One point is a proof. But a value such as |u| - u is zero for many u, and no sample may choose among them."""
    with working_digits(digits):
        balls = (enclosure(value, point) for point in sample_points(value.free_symbols))
        verdicts = (_excludes_zero(ball) for ball in balls if ball.is_finite())
        return any(verdicts) if _is_meromorphic(value) else set(verdicts) == {True}


def _is_meromorphic(value: sp.Expr) -> bool:
    """Whether the value has no branches, jumps or periods in its symbols."""
    functions = [f for f in value.atoms(sp.Function, sp.Max, sp.Min, ParametricRoot) if f.free_symbols]
    powers = [power for power in value.atoms(sp.Pow) if power.free_symbols and not power.exp.is_Integer]
    return (
        all(isinstance(function, _MEROMORPHIC) for function in functions)
        and all(power.base.is_number for power in powers)
        and not any(symbol.is_integer for atom in (*functions, *powers) for symbol in atom.free_symbols)
    )


def _decide_exactly(value: sp.Expr) -> bool | None:
    """Transcendental constants are taken as unknowns, so only a zero is a proof where they are left."""
    if has_special_functions(value):  # so are the high roots in Wronskians, whose number field is huge
        roots = filter(_is_a_high_root, value.atoms(sp.Pow))
        if unknowns := {root: sp.Dummy() for root in roots}:
            return _decide_exactly(value.xreplace(unknowns)) or None
    try:
        exact = exact_constant(_with_canonical_arguments(value))
    except InputError:
        return None
    if not exact:
        return True
    is_algebraic = all(name.isidentifier() for name in exact.ring.parameters) or exact.is_rational()
    return False if is_algebraic and not any(s.is_zero for s in value.free_symbols) else None


def _is_a_high_root(power: sp.Pow) -> bool:
    """Of a degree above 2, such as 2^(u + 1/7) or sqrt(1 + I)."""
    rational, _ = power.exp.as_coeff_Add()
    is_nested = power.base.is_number and not power.base.is_Rational
    return isinstance(rational, sp.Rational) and rational.q > (1 if is_nested else 2)


def _with_canonical_arguments(value: sp.Expr) -> sp.Expr:
    """Equal arguments get one spelling, from the inside out, so that equal constants cancel."""

    return value.replace(lambda part: part.is_Function, lambda part: part.func(*map(_canonical, part.args)))


def _canonical(argument: sp.Expr) -> sp.Expr:
    if isinstance(argument, sp.Expr) and not argument.is_Atom:
        with suppress(InputError):
            return to_expr(exact_constant(argument), factored=False)
    return argument


def _in_single_angles(value: sp.Expr) -> sp.Expr:
    """The numerator, with cos(k·t) and sin(k·t) written out, and with no square of a sine."""
    numerator = sp.expand(sp.expand_trig(value).as_numer_denom()[0])
    squares = [p for p in numerator.atoms(sp.Pow) if isinstance(p.base, sp.sin) and p.exp.is_Integer and p.exp > 1]
    return numerator.xreplace(
        {p: p.base ** (p.exp % 2) * (1 - sp.cos(*p.base.args) ** 2) ** (p.exp // 2) for p in squares}
    )


def _vanishes_on_all_residues(value: sp.Expr) -> bool:
    """On a residue class of an integer symbol, floors are polynomials and periodic terms are constants."""
    signs = [power for power in value.atoms(sp.Pow) if power.base == -1]
    periodic = [atom for atom in (*value.atoms(*_PERIODIC), *signs) if atom.free_symbols]
    integers = sorted({s for atom in periodic for s in atom.free_symbols if s.is_integer}, key=str)
    period = 2 * lcm(*_moduli(periodic))
    if not integers or period ** len(integers) > _MOST_RESIDUES:
        return False
    quotients = [sp.Symbol(f"{symbol.name} div {period}", integer=True) for symbol in integers]
    for residues in product(range(period), repeat=len(integers)):
        classes = {s: period * quotient + r for s, quotient, r in zip(integers, quotients, residues, strict=True)}
        if not _decide_exactly(sp.expand(value.xreplace(classes))):
            return False
    return True


def _moduli(periodic: list[sp.Expr]) -> Iterator[int]:
    for atom in periodic:
        yield from (number.q for number in atom.atoms(sp.Rational))
        if isinstance(atom, sp.Mod) and atom.args[1].is_Integer:
            yield int(atom.args[1])


def _simplifies_to_zero(value: sp.Expr) -> bool:
    with suppress(TypeError, ValueError):  # SymPy gives up by raising
        logarithms = value.replace(sp.log, lambda argument: sp.expand_log(sp.log(sp.factor(argument))))
        return bool(sp.simplify(logarithms) == 0)
    return False
