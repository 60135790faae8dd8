"""Powers with a symbolic exponent, which SymPy leaves apart: x^(n + 1) for x·x^n."""

from __future__ import annotations

from collections import defaultdict
from itertools import permutations

import sympy as sp

from hypframe.symbolic.values import fresh_symbol


def power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    """The exponent stands for an integer, so (x²)^n is x^(2n), and 4^(n/2) is 2^n."""
    if base == 1:
        return base
    root, degree = (base, sp.S.One) if base == sp.I else base.as_base_exp()
    if root.is_Rational and root > 0 and (below := sp.denom(sp.together(exponent))) != 1:
        plainer = root ** (1 / below)
        root, degree = (plainer, degree * below) if plainer.is_Rational else (root, degree)
    return root ** _tidy(degree * exponent)


def with_joined_powers(expr: sp.Expr) -> sp.Expr:
    return expr.replace(lambda part: part.is_Mul and any(map(_is_moving, part.args)), _joined_also_in_brackets)


def at_index(expr: sp.Expr, n: sp.Symbol, index: sp.Expr) -> sp.Expr:
    """A closed form at another index. The variable of a sum in it gets another name, if the index has that one."""
    incoming = {symbol.name for symbol in index.free_symbols}
    for bound in {bound for loop in (*expr.atoms(sp.Sum), *expr.atoms(sp.Product)) for bound in loop.variables}:
        if bound.name in incoming:
            expr = expr.xreplace({bound: sp.Symbol(fresh_symbol("j", expr, index).name, integer=True)})
    return with_joined_powers(expr.subs(n, index))


def _is_moving(factor: sp.Expr) -> bool:
    return isinstance(factor, sp.Pow) and not factor.exp.is_Number


def _tidy(exponent: sp.Expr) -> sp.Expr:
    if exponent.is_Atom:
        return exponent
    expanded = sp.expand(exponent)
    is_quadratic = any(part.exp == 2 for part in expanded.atoms(sp.Pow))
    return sp.factor(expanded) if is_quadratic else expanded


def _joined_also_in_brackets(product: sp.Expr) -> sp.Expr:
    """x^m·(x^(n - m) - 1) is x^n - x^m, which has no pole at x = 0."""
    factors = sp.Mul.make_args(joined := _joined(product))
    for outside, bracket in permutations(factors, 2):
        if not (_is_moving(outside) and (base := outside.args[0]).is_Symbol and bracket.is_Add):
            continue
        parts = [term.as_coeff_Mul() for term in bracket.args]
        exponents = [sp.S.Zero if own == 1 else own.as_base_exp()[1] for _, own in parts]
        is_in_powers = all(own == 1 or own.as_base_exp()[0] == base for _, own in parts)
        divides = any(
            term.could_extract_minus_sign() for e in exponents for term in sp.Add.make_args(e) if term.free_symbols
        )
        if is_in_powers and divides:
            terms = (c * base ** _tidy(outside.args[1] + e) for (c, _), e in zip(parts, exponents, strict=True))
            return sp.Mul(sp.Add(*terms), *(factor for factor in factors if factor not in (outside, bracket)))
    return joined


def _joined(product: sp.Expr) -> sp.Expr:
    number: sp.Expr
    number, rest = product.as_coeff_Mul()
    moving = {factor.as_base_exp()[0] for factor in sp.Mul.make_args(rest) if _is_moving(factor)} - {sp.S.NegativeOne}
    exponents: dict[sp.Expr, list[sp.Expr]] = defaultdict(list)
    others = []
    for factor in sp.Mul.make_args(rest):
        base, exponent = factor.as_base_exp()
        if base.is_Add and base not in moving and -base in moving and exponent.is_Integer:
            base, number = -base, number * (-1) ** exponent
        if base in moving:
            exponents[base].append(exponent)
        else:
            others.append(factor)
    for base in sorted(exponents, key=sp.default_sort_key):
        if not (isinstance(base, sp.Rational) and isinstance(number, sp.Rational)):
            continue
        if steps := _steps(number, base) or _cancelled_steps(number, base, sp.Add(*exponents[base])):
            exponents[base].append(sp.Integer(steps))
            number /= base**steps
    if all(len(own) == 1 for own in exponents.values()):
        return product
    return sp.Mul(number, *others, *(base ** _tidy(sp.Add(*own)) for base, own in exponents.items()))


def _steps(number: sp.Rational, base: sp.Rational) -> int:
    """The power of the base that takes in the whole numerator of the number, or its whole denominator; else 0."""
    above, below, size = abs(number.p), number.q, abs(base.p)
    if base.q > 1 or size < 2:
        return 1 if number == base else -1 if number * base == 1 else 0
    for part, sign in ((below, -1), (above, 1)):
        steps = sp.multiplicity(size, part)
        if steps and size**steps == part and (base > 0 or (number < 0) == bool(steps % 2)):
            return sign * steps
    return 0


def _cancelled_steps(number: sp.Rational, base: sp.Rational, exponent: sp.Expr) -> int:
    """The same for a number that undoes the offset in the exponent, as 6 does in 6·2^(n - 1)."""
    offset = exponent.as_coeff_Add()[0]
    if base.q > 1 or abs(base.p) < 2 or not offset.is_Integer or not offset:
        return 0
    steps = min(int(sp.multiplicity(abs(base.p), abs(number.p) if offset < 0 else number.q)), abs(int(offset)))
    return steps if offset < 0 else -steps
