"""Conjugate constants that have a real spelling: a complex pair as a rotation, roots of unity as a period."""

from __future__ import annotations

from typing import Any, NamedTuple

import sympy as sp

from hypframe.algebra import Element, Ring
from hypframe.algebra.number_fields.extensions import coordinates, cyclotomic_order, relative_norm, trace
from hypframe.symbolic.values import symbol, to_expr, with_assumptions


class Rotation(NamedTuple):
    """The constant α = radius·exp(i·angle) of a ratio α·rest, where `rest` lies in the base.

    `imaginary` is radius·sin(angle). The last three are in SymPy.
    """

    constant: Element
    rest: Element
    radius: Any
    angle: Any
    imaginary: Any


def in_base(value: Element, base: Ring) -> Element | None:
    """The value as an element of the subfield, if it is one."""
    first, *others = coordinates(value, base)
    return None if any(others) else first


def split_constant(ratio: Element, base: Ring) -> tuple[Element, Element] | None:
    """(α, rest) with ratio = α·rest, a constant α and `rest` over the base, if there are such."""
    constant = ratio.ring(ratio.numerator.leading_coefficient() / ratio.denominator.leading_coefficient())
    rest = in_base(ratio / constant, base)
    return None if rest is None else (constant, rest)


def rotation_of(ratio: Element, base: Ring) -> Rotation | None:
    """If the ratio's constant and its one conjugate are known to be a complex pair, or hold a cosine as one would."""
    parts = split_constant(ratio, base) if ratio.ring.degree == 2 * base.degree else None
    if parts is None or in_base(parts[0], base) is not None:
        return None
    real, norm = trace(parts[0], base) / 2, relative_norm(parts[0], base)
    for name, parameter in zip(base.parameters, base.parameter_elements, strict=True):
        if isinstance(cosine := symbol(base, name), sp.cos) and norm in _norms(real, parameter, cosine):
            radius, angle = to_expr(real / parameter), cosine.args[0]
            return Rotation(*parts, radius, angle, radius * sp.sin(angle))
    if not norm.is_rational() and (ratio_of_squares := real * real / norm).is_rational():
        # α is a rational function of the parameters times a number, so any sign of that function will do.
        radius = sp.powdenest(sp.sqrt(sp.factor(to_expr(norm))), force=True)
        cosine = sp.cancel(to_expr(real) / radius)
        if (
            radius.is_rational_function()
            and not radius.has(sp.I)
            and cosine.is_number
            and 0 <= to_expr(ratio_of_squares) < 1
        ):
            return Rotation(*parts, radius, sp.acos(cosine), radius * sp.sqrt(1 - cosine**2))
    square = to_expr(norm - real * real)
    if not (with_assumptions(square, base).is_positive and with_assumptions(to_expr(real), base).is_real):
        return None
    radius = sp.sqrt(to_expr(norm))
    return Rotation(*parts, radius, sp.acos(to_expr(real) / radius), sp.sqrt(square))


def _norms(real: Element, parameter: Element, cosine: Any) -> list[Element]:
    """The squared radius of a number with this real part and this cosine, also as cos² + sin²."""
    ring, squared = real.ring, (real / parameter) ** 2
    pairs = zip(ring.parameters, ring.parameter_elements, strict=True)
    sines = [sine for name, sine in pairs if symbol(ring, name) == sp.sin(*cosine.args)]
    return [squared, *(squared * (parameter**2 + sine**2) for sine in sines)]


def order_of_unity(constant: Element, base: Ring) -> int | None:
    """The order of a root of unity over the rationals; None for any other constant."""
    if constant in (1, -1):
        return 1 if constant == 1 else 2
    return cyclotomic_order(constant) if base.degree == 1 and constant.ring.degree > 1 else None
