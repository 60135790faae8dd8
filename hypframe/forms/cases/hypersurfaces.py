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
    """Sines, cosines and exponentials vanish periodically. One period serves, if the problem has it."""
    if isinstance(factor, sp.log):
        return list(hypersurfaces(factor.args[0] - 1, has_period))
    solved = (_in_one_period(factor.rewrite(sp.exp), symbol, has_period) for symbol in sp.ordered(factor.free_symbols))
    return next(filter(None, solved), [Locus(sp.Eq(factor, 0))])


def _in_one_period(factor: sp.Expr, symbol: sp.Symbol, has_period: HasPeriod) -> list[Locus]:
    """For a polynomial in z = exp(rate·symbol). None for another factor."""
    atoms, z = [atom for atom in sp.ordered(factor.atoms(sp.exp)) if atom.has(symbol)], sp.Dummy()
    if not atoms:
        return []
    unit = (atoms[0].args[0] / symbol).as_coeff_Mul()[1]
    slopes = [atom.args[0] / (unit * symbol) for atom in atoms]
    if unit.has(symbol) or not all(slope.is_Rational for slope in slopes):
        return []
    turns = sp.ilcm(1, *(sp.Rational(slope).q for slope in slopes))
    in_z = factor.xreplace({atom: z ** (slope * turns) for atom, slope in zip(atoms, slopes, strict=True)})
    rate = unit / turns
    if in_z.has(symbol) or not has_period(symbol, 2 * sp.pi * sp.I / rate):
        return []
    primes = [own for own in irreducible_factors(in_z) if own != z]
    roots = [_roots(sp.Poly(own, z)) if own.is_polynomial(z) and own.has(z) else [] for own in primes]
    if not all(roots) or not all(_is_never_zero(root) for own in roots for root in own):
        return []
    logarithms = [_logarithm(root) for own in roots for root in own]
    return [Locus(_same_exponential(rate * symbol, own), {symbol: sp.cancel(own / rate)}) for own in logarithms]


def _is_never_zero(root: sp.Expr) -> bool:
    return all(factor.is_number or isinstance(factor, sp.exp) for factor in sp.Mul.make_args(root))


def _logarithm(root: sp.Expr) -> sp.Expr:
    """Any of them."""
    return sp.expand_log(sp.expand_complex(sp.log(root)) if root.is_number else sp.log(root), force=True)


def _same_exponential(exponent: sp.Expr, value: sp.Expr) -> Boolean:
    angle, own = sp.expand(exponent / sp.I), sp.expand(value / sp.I)
    if angle.has(sp.I):
        return sp.Eq(sp.exp(exponent).rewrite(sp.Pow), sp.exp(value).rewrite(sp.Pow))
    same_cosine, same_sine = sp.Eq(sp.cos(angle), sp.cos(own)), sp.Eq(sp.sin(angle), sp.sin(own))
    return same_cosine if sp.sin(own) == 0 else same_sine if sp.cos(own) == 0 else same_cosine & same_sine
