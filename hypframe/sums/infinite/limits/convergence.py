"""Where scales tend to zero, and what becomes of a sequence if some do not."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cmp_to_key
from typing import NamedTuple

import sympy as sp
from sympy.logic.boolalg import Boolean

from hypframe.base.errors import InputError, UndecidedError
from hypframe.sums.infinite.limits.expansions import CONSTANT, Scale
from hypframe.sums.infinite.numbers import compare_sizes, is_real, sign_of

Assuming = Mapping[sp.Symbol, sp.Symbol]  # the caller's own symbols, with their assumptions


class NoLimitError(InputError):
    """It was proved that the sequence has no finite limit, and its largest part keeps no sign.

    Attributes:
        behaviour: What it does instead, as words that follow "the terms".
    """

    def __init__(self, message: str, behaviour: str = "") -> None:
        super().__init__(message)
        self.behaviour = behaviour


def no_limit(behaviour: str) -> NoLimitError:
    return NoLimitError(f"there is no finite limit: the terms {behaviour}", behaviour)


class _Bound(NamedTuple):
    """quantity < value, or quantity > value with the sign -1."""

    quantity: sp.Expr
    sign: int
    value: sp.Expr
    is_strict: bool = True

    def relation(self) -> Boolean:
        relations = (sp.Lt, sp.Gt) if self.is_strict else (sp.Le, sp.Ge)
        return relations[self.sign < 0](self.quantity, self.value)


def vanishing(scales: Iterable[Scale]) -> Boolean:
    """A condition under which all the scales tend to 0, and their sums in a form converge uniformly.

    It is also necessary, with one exception. If z^n stands beside a power of n with parameters, it holds on the circle
    |z| = 1 only where the sum converges absolutely, unless z is written as an exponential.
    """
    return _joined(part for scale in scales for part in _conditions(scale))


def all_of(conditions: Iterable[Boolean]) -> Boolean:
    """Of several bounds on one quantity the tightest is kept, and opposite ones may contradict each other."""
    whole = sp.And(*conditions)
    return _joined(
        _Bound(part.lhs, 1 if "<" in part.rel_op else -1, part.rhs, "=" not in part.rel_op)
        if isinstance(part, (sp.Lt, sp.Le, sp.Gt, sp.Ge)) and part.rhs.is_number
        else part
        for part in (whole.args if isinstance(whole, sp.And) else [whole])
    )


def _joined(parts: Iterable[_Bound | Boolean]) -> Boolean:
    bounds: dict[tuple[sp.Expr, int], _Bound] = {}
    others = []
    for part in parts:
        if not isinstance(part, _Bound):
            others.append(part)
            continue
        known = bounds.setdefault(part[:2], part)
        tighter = part.sign * sign_of(known.value - part.value)
        if tighter > 0 or (tighter == 0 and part.is_strict):
            bounds[part[:2]] = part
    for quantity, sign in list(bounds):
        if sign > 0 and (below := bounds.get((quantity, -1))):
            above = bounds[quantity, 1]
            if (width := sign_of(above.value - below.value)) <= 0:
                is_point = width == 0 and not (above.is_strict or below.is_strict)
                others.append(sp.Eq(quantity, above.value) if is_point else sp.false)
                del bounds[quantity, 1], bounds[quantity, -1]
    relations = [bound.relation() for bound in bounds.values()]
    # Among alternatives, those that the bounds decide are true or false.
    decided: dict[Boolean, Boolean] = dict.fromkeys(relations, sp.true)
    for point in (part for part in others if isinstance(part, sp.Eq)):
        decided |= dict.fromkeys((sp.Lt(*point.args), sp.Gt(*point.args)), sp.false)
    return sp.And(*relations, *(part.xreplace(decided) if isinstance(part, sp.Or) else part for part in others))


def _as_relation(part: _Bound | Boolean) -> Boolean:
    return part.relation() if isinstance(part, _Bound) else part


def _conditions(scale: Scale) -> Iterator[_Bound | Boolean]:
    (factorials, base, power), order, _ = scale
    power += order
    if factorials:
        yield sp.true if factorials < 0 else sp.false
    elif base.is_number and (size := compare_sizes(base, sp.S.One)):
        yield sp.true if size < 0 else sp.false
    elif base.is_number:
        yield _has_negative_real_part(power)
    elif not power.is_number:
        yield _in_the_disc(base, is_strict=False)
        cases = [_in_the_disc(base, is_strict=True), _has_negative_real_part(power + 1)]
        if base.has(sp.exp):  # a Fourier series has nothing but the circle, so there the longer condition pays
            cases.append(_is_not_one(base) & _as_relation(_has_negative_real_part(power)))
        yield sp.Or(*map(_as_relation, cases))
    elif sign_of(power) >= 0:
        yield _in_the_disc(base, is_strict=True)
    else:
        yield _in_the_disc(base, is_strict=False)
        if sign_of(power + 1) >= 0:  # at the base 1, the sum is one order larger
            yield _is_not_one(base)


def _has_negative_real_part(value: sp.Expr, is_strict: bool = True) -> _Bound | Boolean:
    if value.is_number:
        return sp.true if sign_of(value) < int(not is_strict) else sp.false
    constant, moving = sp.expand(value).as_independent(*value.free_symbols, as_Add=True)
    content, quantity = sp.re(moving).as_content_primitive()
    sign = -1 if quantity.could_extract_minus_sign() else 1
    return _Bound(sign * quantity, sign, -sign * sp.re(constant) / content, is_strict)


def _in_the_disc(base: sp.Expr, is_strict: bool) -> _Bound | Boolean:
    constant, moving = base.as_independent(*base.free_symbols, as_Add=False)
    inner, exponent = moving.as_base_exp()
    if moving.is_Mul and all(isinstance(factor, sp.exp) for factor in moving.args):
        inner, exponent = sp.E, sp.Add(*(factor.as_base_exp()[1] for factor in moving.args))
    if inner.is_number and inner.is_positive and inner > 1:
        return _has_negative_real_part(sp.log(abs(constant)) / sp.log(inner) + exponent, is_strict)
    if exponent.is_Rational:
        return _Bound(sp.Abs(inner), int(sp.sign(exponent)), sp.radsimp(abs(constant) ** (-1 / exponent)), is_strict)
    return _Bound(sp.Abs(moving), 1, sp.radsimp(1 / abs(constant)), is_strict)


def _is_not_one(base: sp.Expr) -> Boolean:
    constant, moving = base.as_independent(*base.free_symbols, as_Add=False)
    if isinstance(moving, sp.exp) and constant in (1, -1) and not (angle := moving.exp / sp.I).has(sp.I):
        return sp.Ne(sp.cos(angle), constant)
    if isinstance(moving, sp.Pow) and moving.exp == 2:
        return sp.And(*(sp.Ne(moving.base, sign * sp.sqrt(1 / constant)) for sign in (1, -1)))
    return sp.Ne(moving, 1 / constant)


def infinite_limit(lasting: Sequence[tuple[Scale, sp.Expr]], assuming: Assuming) -> sp.Expr:
    """±oo, given the leading terms of the rates that do not tend to zero; else a `NoLimitError`."""
    symbols = sp.Tuple(*(part for scale, _ in lasting for part in scale.rate[1:])).free_symbols
    in_general = f", for general {', '.join(sorted(map(str, symbols)))}" * bool(symbols)
    top = max(scale.rate.factorials for scale, _ in lasting)
    largest = [term for term in lasting if term[0].rate.factorials == top]
    if len(largest) > 1 and symbols:
        raise no_limit(f"do not settle{in_general}")
    key = cmp_to_key(_compare)
    lead = max(key(scale) for scale, _ in largest)
    largest = [(scale, c) for scale, c in largest if len(largest) == 1 or key(scale) == lead]
    steady = [(scale, c) for scale, c in largest if _keeps_its_sign(scale, assuming)]
    if len(steady) == 1:
        c = steady[0][1]
        margin = sp.Abs(c) - sp.Add(*(sp.Abs(d) for scale, d in largest if scale != steady[0][0]))
        if len(largest) == 1 or (margin.is_number and sign_of(margin) > 0):
            return _towards(c, assuming)
    if len(steady) > 1:
        raise UndecidedError("the limit is not decided, since two of its parts grow alike and may cancel")
    if symbols:
        raise no_limit(f"do not settle{in_general}")
    raise no_limit("oscillate without a bound" if _compare(largest[0][0], CONSTANT) else "oscillate")


def _compare(left: Scale, right: Scale) -> int:
    if left == right:
        return 0
    return (
        left.rate.factorials - right.rate.factorials
        or compare_sizes(left.rate.base, right.rate.base)
        or sign_of(left.rate.power + left.order - right.rate.power - right.order)
        or left.logs - right.logs
    )


def _keeps_its_sign(scale: Scale, assuming: Assuming) -> bool:
    _, base, power = scale.rate
    is_positive = is_real(base) and sign_of(base) > 0 if base.is_number else base.xreplace(assuming).is_positive
    return bool(is_positive) and is_real(power.xreplace(assuming))


def _towards(direction: sp.Expr, assuming: Assuming) -> sp.Expr:
    """As in SymPy, a factor of unknown sign stays beside oo."""
    constant, moving = sp.factor(direction).as_independent(*direction.free_symbols, as_Add=False)
    own = moving.xreplace(assuming)
    moving = sp.S.One if own.is_positive else -sp.S.One if own.is_negative else moving
    return sp.oo * (sign_of(constant) if is_real(constant) else constant) * moving
