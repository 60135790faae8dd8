"""The functions that a series stands for: itself, a classical polynomial, or the two solutions of a classical equation.

Up to Gamma functions and powers, each satisfies all contiguous relations of the series. The formulas are in chapters
10, 12, 13, 15 and 18 of the NIST Digital Library of Mathematical Functions.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import sympy as sp

from hypframe.algebra import Element
from hypframe.algebra.polynomials.fractions import product
from hypframe.special.recognition import square_root
from hypframe.special.series import MovingSeries, integer_classes, rising, slope
from hypframe.symbolic.twins import hyper
from hypframe.symbolic.values import to_expr


class Named(NamedTuple):
    """The series is function·ΠΓ(argument)^power·base^exponent, where none of the `counts` is a negative integer."""

    function: sp.Expr
    base: Element
    exponent: Element
    gammas: Sequence[tuple[Element, int]] = ()
    counts: Sequence[Element] = ()
    is_the_series: bool = True  # and not another solution of its relations

    def factor_over(self, other: Named | None) -> Element:
        """The factor beside the function, over that of a contiguous one. Without one, its value at an index."""
        gammas = [*self.gammas, *((argument, -power) for argument, power in (other.gammas if other else ()))]
        steps = (self.exponent - other.exponent if other else self.exponent).integer()
        assert steps is not None
        return self.base**steps * _gamma_product(gammas, self.base.ring.one)

    def at(self, n: int) -> Named:
        def value(element: Element) -> Element:
            return element.substitute([element.ring(n)])

        return self._replace(exponent=value(self.exponent), gammas=[(value(a), power) for a, power in self.gammas])


def _gamma_product(gammas: Sequence[tuple[Element, int]], one: Element) -> Element:
    """The powers add up to 0 in each class modulo the integers, but for that of 1."""
    origins = [own[0] for own in integer_classes(argument for argument, _ in gammas)]
    origins = [one if (whole := origin.integer()) is not None and whole > 0 else origin for origin in origins]
    runs = ((origin, (argument - origin).integer(), power) for argument, power in gammas for origin in origins)
    return product((one * rising(origin, steps) ** power for origin, steps, power in runs if steps), one.ring)


# It gives None for a contiguous series that has no such name.
Name = Callable[[MovingSeries], Named | None]


class Wronskian(NamedTuple):
    """first[0]·second[1] - first[1]·second[0] = value. Each factor is a multiple of the function for some series."""

    first: Sequence[tuple[Element, MovingSeries]]
    second: Sequence[tuple[Element, MovingSeries]]
    value: sp.Expr


class NamedPair(NamedTuple):
    """Two independent solutions for one series."""

    names: tuple[Name, Name]
    wronskian: Callable[[MovingSeries], Wronskian] | None


def _shown(value: Element) -> sp.Expr:
    return to_expr(value, factored=value.is_constant() and not value.den.is_one())


def plain(series: MovingSeries) -> Named:
    uppers, bottoms = (list(map(_shown, own)) for own in (series.uppers, series.bottoms))
    counts = [*(b - 1 for b in series.bottoms), *(-top for top in series.ending_tops()[:1])]
    return Named(hyper(uppers, bottoms, to_expr(series.argument)), series.ring.one, series.ring.zero, counts=counts)


def polynomial_name(series: MovingSeries) -> Name | None:
    """For one that terminates, if it is a classical polynomial at a real point."""
    z = series.argument
    if not series.ending_tops() or any(map(slope, series.bottoms)):
        return None
    if series.is_quadratic and series.bottoms:
        x = _real_root(1 / (1 - z))
        return None if x is None else partial(_gegenbauer, x=x)
    if series.is_quadratic:
        x, scaled = _real_root(-1 / z), _real_root(-2 / z)
        if scaled and scaled.ring is z.ring:
            return partial(_hermite, function=sp.hermite_prob, x=scaled, base=scaled)
        return None if x is None else partial(_hermite, function=sp.hermite, x=x, base=2 * x)
    if series.kind == (2, 1) and not slope(series.tops[0] + series.tops[1]):
        return _jacobi
    return _laguerre if series.kind == (1, 1) else None


def _real_root(square: Element) -> Element | None:
    """A polynomial in a parameter is not written with the square root of that."""
    if square.is_rational() and square.num.leading_coefficient() < 0:
        return None
    root = square_root(square)
    return root if square.is_rational() or (root.ring is square.ring and not to_expr(root).has(sp.I)) else None


def _hermite(series: MovingSeries, function: Callable[..., sp.Expr], x: Element, base: Element) -> Named:
    (top,) = series.tops
    return Named(function(_shown(-top), to_expr(x)), base, top, counts=[-top])


def _gegenbauer(series: MovingSeries, x: Element) -> Named:
    degree, twice = -series.tops[0], 2 * series.bottoms[0] - 1
    function = sp.gegenbauer(_shown(degree), _shown(twice / 2), to_expr(x))
    return Named(function, x, -degree, [(degree + 1, 1), (twice + degree, -1), (twice, 1)], [degree])


def _with_its_value_at_zero(series: MovingSeries, function: sp.Expr, degree: Element) -> Named:
    """For a polynomial that is (c)_degree/degree! where the argument of the series is 0."""
    (c,) = series.bottoms
    return Named(function, c.ring.one, c.ring.zero, [(degree + 1, 1), (c + degree, -1), (c, 1)], [degree])


def _laguerre(series: MovingSeries) -> Named:
    degree, alpha = -series.tops[0], series.bottoms[0] - 1
    function = sp.assoc_laguerre(_shown(degree), _shown(alpha), to_expr(series.argument))
    return _with_its_value_at_zero(series, function, degree)


def _jacobi(series: MovingSeries) -> Named | None:
    """SymPy has no right value where α + β is one of 0, -1, -2, ..."""
    degree, alpha, both = -series.ending_tops()[0], series.bottoms[0] - 1, series.tops[0] + series.tops[1] - 1
    if (whole := both.integer()) is not None and whole <= 0:
        return None
    x, a, b = to_expr(1 - 2 * series.argument), _shown(alpha), _shown(both - alpha)
    if not x.could_extract_minus_sign():
        return _with_its_value_at_zero(series, sp.jacobi(_shown(degree), a, b, x), degree)
    mirrored = _with_its_value_at_zero(series, sp.jacobi(_shown(degree), b, a, -x), degree)
    return mirrored._replace(base=-mirrored.base, exponent=degree)


def named_pairs(series: MovingSeries) -> Iterator[NamedPair]:
    if series.kind == (0, 1) and slope(series.bottoms[0]) > 0:
        yield _bessel_pair(series.argument)
    if series.is_quadratic and not series.bottoms and not series.ending_tops():
        yield _parabolic_pair(series.argument)
    if series.is_quadratic and series.bottoms and slope(series.tops[0]) < 0 and series.bottoms[0].integer():
        square = 1 / (1 - series.argument)
        if square.is_rational() and 0 < square.num.leading_coefficient() < 1:
            yield _ferrers_pair(square_root(square), bool(series.ending_tops()))


def looks_negative(value: Element) -> bool:
    """For a number, whether it is. With parameters, either answer gives a right formula."""
    shown = to_expr(value)
    return bool(shown.is_negative) if shown.is_number else value.num.leading_coefficient() < 0


def _in_steps(sign: int, value: Callable[[MovingSeries], sp.Expr]) -> Callable[[MovingSeries], Wronskian]:
    """For f(m)·g(m + 1) - sign·f(m + 1)·g(m), where m is the one parameter of the series."""

    def wronskian(series: MovingSeries) -> Wronskian:
        one, following = series.ring.one, series.moved([1])
        return Wronskian([(one, series), (one * sign, following)], [(one, series), (one, following)], value(series))

    return wronskian


def _bessel_pair(argument: Element) -> NamedPair:
    """J_ν(z) is (z/2)^ν/Γ(ν + 1) times 0F1(; ν + 1; -z²/4), and I_ν(z) likewise at z²/4."""
    oscillates = looks_negative(argument)
    half = square_root(-argument if oscillates else argument)
    z = to_expr(2 * half)

    def name(function: Callable[..., sp.Expr], base: Element) -> Name:
        return lambda own: Named(
            function(_shown(own.bottoms[0] - 1), z), base, 1 - own.bottoms[0], [(own.bottoms[0], 1)]
        )

    if oscillates:
        return NamedPair((name(sp.besselj, half), name(sp.bessely, half)), _in_steps(1, lambda _: -2 / (sp.pi * z)))
    return NamedPair((name(sp.besseli, half), name(sp.besselk, -half)), _in_steps(-1, lambda _: 1 / z))


def _parabolic_pair(argument: Element) -> NamedPair:
    """SymPy has no parabolic cylinder function. Up to a factor, D_(-m) is T(m, x) = Σ Γ((m + j)/2)·x^j/j!.

    Its even and its odd part are series 1F1. For an imaginary x, the real solutions are the parts of i^m·T(m, x).
    """
    sign = 1 if looks_negative(argument) else -1
    root = square_root(-4 * sign / argument)
    x, square = to_expr(root), to_expr(-1 / argument)

    def name(weights: Callable[[sp.Expr], tuple[sp.Expr | int, sp.Expr | int]], base: Element) -> Name:
        def named(own: MovingSeries) -> Named:
            m, half = _shown(own.tops[0]), sp.S.Half
            even = sp.gamma(m / 2) * hyper([m / 2], [half], square)
            odd = x * sp.gamma(m / 2 + half) * hyper([m / 2 + half], [3 * half], square)
            first, second = weights(sp.pi * m / 2)
            return Named(first * even + second * odd, base, own.tops[0], [(own.tops[0], -1)], [own.tops[0] - 1])

        return named

    def value(own: MovingSeries) -> sp.Expr:
        m = _shown(own.tops[0])
        return 2 ** (1 - m) * sp.sqrt(sp.pi) * sp.gamma(m) * sp.exp(square)

    def beside_the_series(own: MovingSeries) -> Wronskian:
        """For x > 0, T(m, -x) is 2·Γ(m)/x^m times the Borel sum of the series."""
        one, following, m = own.ring.one, own.moved([1]), _shown(own.tops[0])
        value = 2 ** (1 - m) * sp.sqrt(sp.pi) * sp.exp(square) * x**m
        return Wronskian([(one, own), (-one, following)], [(one, own), (own.tops[0] / root, following)], value)

    if sign < 0:
        names = name(lambda t: (sp.cos(t), -sp.sin(t)), -root), name(lambda t: (sp.sin(t), sp.cos(t)), -root)
        return NamedPair(names, _in_steps(1, value))
    if x.is_positive:
        return NamedPair((name(lambda _: (1, 1), -root), plain), beside_the_series)
    names = name(lambda _: (1, 1), -root), name(lambda _: (1, -1), root)
    return NamedPair(names, _in_steps(-1, lambda own: 2 * value(own)))


def _ferrers_pair(root: Element, terminates: bool) -> NamedPair:
    """Gegenbauer's equation for 0 < x < 1 has a logarithm at each end. Its real solutions come from its series at 0.

    Γ(λ)·C_ν^λ(x) is Σ cos(π(ν - j)/2)·Γ(λ + (ν + j)/2)/Γ(1 + (ν - j)/2)·(2x)^j/j!, and the sines give another solution.
    """
    x, half = to_expr(root), sp.S.Half

    def name(wave: Callable[[sp.Expr], sp.Expr]) -> Name:
        def named(own: MovingSeries) -> Named:
            nu, order = _shown(-own.tops[0]), _shown(own.bottoms[0]) - half
            parts = (
                wave(sp.pi * (nu - j) / 2)
                * (2 * x) ** j
                * sp.gamma(order + (nu + j) / 2)
                / sp.gamma(1 + (nu - j) / 2)
                * hyper([(j - nu) / 2, order + (nu + j) / 2], [half + j], x**2)
                for j in (0, 1)
            )
            return _gegenbauer(own, root)._replace(function=sp.Add(*parts) / sp.gamma(order), is_the_series=False)

        return named

    return NamedPair(((lambda own: _gegenbauer(own, root)) if terminates else name(sp.cos), name(sp.sin)), None)
