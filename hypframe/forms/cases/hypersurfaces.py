"""The zeros of a factor in the parameters, as substitutions that leave one parameter less."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

import sympy as sp
from sympy.logic.boolalg import Boolean

from hypframe.forms.cases.divisors import irreducible_factors
from hypframe.forms.cases.family import Locus

# Whether the problem stays the same when this amount is added to a symbol.
HasPeriod = Callable[[sp.Symbol, sp.Expr], bool]
_HIGHEST_DEGREE = 4  # of an equation that is solved; the zeros of another become a locus without values


def hypersurfaces(factor: sp.Expr, has_period: HasPeriod) -> Iterator[Locus]:
    """Together they cover the zeros. Each holds for the points that no earlier one has."""
    return _common_zeros([factor], has_period)


def _common_zeros(equations: Sequence[sp.Expr], has_period: HasPeriod) -> Iterator[Locus]:
    equations = [equation for equation in map(sp.expand, equations) if equation != 0]
    if not equations:
        yield Locus(sp.true, {})
        return
    for factor in irreducible_factors(_without_radicals(equations[0])):
        for outer in _zeros_of(factor, has_period):
            if outer.values is None:
                yield outer
                continue
            for inner in _common_zeros([equation.xreplace(outer.values) for equation in equations[1:]], has_period):
                yield _within(outer, inner)


def _within(outer: Locus, inner: Locus) -> Locus:
    if outer.values is None or inner.values is None:
        return Locus(outer.test & inner.test)
    values = {symbol: value.xreplace(inner.values) for symbol, value in outer.values.items()}
    return Locus(outer.test & inner.test, {**values, **inner.values})


def _without_radicals(expr: sp.Expr) -> sp.Expr:
    """The product of its conjugates."""
    radicals = [p for p in expr.atoms(sp.Pow) if p.free_symbols and p.exp.is_Rational and not p.exp.is_Integer]
    if not radicals:
        return expr
    outermost, root = max(sp.ordered(radicals), key=sp.count_ops), sp.Dummy()
    radicand, degree = outermost.base, sp.Rational(outermost.exp).q
    powers = {p: root ** (p.exp * degree) for p in radicals if p.base == radicand and (p.exp * degree).is_Integer}
    polynomial = sp.numer(sp.together(expr.xreplace(powers)))
    if not polynomial.is_polynomial(root):
        return expr
    return _without_radicals(sp.resultant(sp.numer(sp.together(root**degree - radicand)), polynomial, root))


def _zeros_of(factor: sp.Expr, has_period: HasPeriod) -> Iterator[Locus]:
    """For an irreducible factor. It is solved for the symbol that needs the least."""
    polynomials = [sp.Poly(factor, s) for s in factor.free_symbols if factor.is_polynomial(s)]
    if not polynomials:
        yield from _of_functions(factor, has_period)
        return

    def effort(polynomial: sp.Poly) -> tuple[int, bool, bool, str]:
        return polynomial.degree(), bool(polynomial.LC().free_symbols), abs(polynomial.LC()) != 1, polynomial.gen.name

    polynomial = min(polynomials, key=effort)
    symbol, leading = polynomial.gen, polynomial.LC()
    if leading.free_symbols:  # where that vanishes too, the roots have no value
        yield from _common_zeros([leading, factor - leading * symbol ** polynomial.degree()], has_period)
    if not (roots := _roots(polynomial)):
        yield Locus(sp.Eq(factor, 0))
    for root in roots:
        divides = polynomial.degree() == 1 and leading.free_symbols
        test = sp.Eq(leading * symbol, -polynomial.TC()) if divides else sp.Eq(symbol, root)
        yield Locus(test, {symbol: root})


def _roots(polynomial: sp.Poly) -> list[sp.Expr]:
    """All of them, or none."""
    degree, is_rational = polynomial.degree(), all(c.is_Rational for c in polynomial.coeffs())
    if degree == 1:
        return [sp.factor(-polynomial.TC() / polynomial.LC())]
    if degree == 2 or (is_rational and degree <= _HIGHEST_DEGREE and polynomial.length() == 2):
        roots = sp.roots(polynomial)
        return list(sp.ordered(roots)) if sum(roots.values()) == degree else []
    return polynomial.all_roots() if is_rational and degree <= _HIGHEST_DEGREE else []


def _of_functions(factor: sp.Expr, has_period: HasPeriod) -> list[Locus]:
    """Sines, cosines and exponentials of one symbol vanish periodically. One period serves, if the problem has it."""
    unsolved, symbols = [Locus(sp.Eq(factor, 0))], factor.free_symbols
    if isinstance(factor, sp.log):
        return list(hypersurfaces(factor.args[0] - 1, has_period))
    exponentials = factor.rewrite(sp.exp)
    if len(symbols) > 1 or not (atoms := [atom for atom in exponentials.atoms(sp.exp) if atom.free_symbols]):
        return unsolved
    (symbol,), z = symbols, sp.Dummy()
    unit = sp.I if all(atom.has(sp.I) for atom in atoms) else sp.S.One
    slopes = [atom.args[0] / (unit * symbol) for atom in atoms]
    if not all(slope.is_Rational for slope in slopes):
        return unsolved
    turns = sp.ilcm(1, *(sp.Rational(slope).q for slope in slopes))
    in_z = exponentials.xreplace({atom: z ** (slope * turns) for atom, slope in zip(atoms, slopes, strict=True)})
    if in_z.has(symbol) or not has_period(symbol, 2 * sp.pi * turns * sp.I / unit):
        return unsolved
    roots = [_roots(sp.Poly(own, z)) for own in irreducible_factors(in_z) if own != z]
    if not all(roots):
        return unsolved
    values = [sp.expand_complex(turns * sp.log(root) / unit) for own in roots for root in own]
    return [Locus(_same_angle(symbol / turns, value / turns, unit), {symbol: value}) for value in values]


def _same_angle(angle: sp.Expr, value: sp.Expr, unit: sp.Expr) -> Boolean:
    if unit == 1:
        return sp.Eq(sp.exp(angle), sp.exp(value))
    same_cosine = sp.Eq(sp.cos(angle), sp.cos(value))
    return same_cosine if sp.sin(value) == 0 else same_cosine & sp.Eq(sp.sin(angle), sp.sin(value))
