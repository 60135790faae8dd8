"""Algebraic numbers from SymPy, and rings that hold the constants of two others."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import isqrt, prod

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.solvers.diophantine.diophantine import descent

from hypframe.algebra import Element, Rational, Ring, adjoin_root, factor
from hypframe.base.errors import InputError
from hypframe.base.locking import exclusive
from hypframe.base.names import INDEX
from hypframe.symbolic.branches import have_one_branch, may_be_root_of_a_power
from hypframe.symbolic.independence import require_independent
from hypframe.symbolic.sample_points import sample_points
from hypframe.symbolic.values import root_value, symbol, to_expr, vanishing, with_assumptions


@exclusive()
def adjoin_value(ring: Ring, value: sp.Expr, radicand: Element | None = None) -> Element:
    """An algebraic number, or a root of `radicand`, in the smallest extension of `ring` that has it."""
    if radicand is not None:
        return _radical(ring, value, radicand) if radicand else ring.zero
    try:
        coefficients = sp.minimal_polynomial(value, polys=True, domain=sp.QQ).all_coeffs()
    except (sp.polys.polyerrors.BasePolynomialError, NotImplementedError):
        raise InputError(f"{value} is not known to be an algebraic number") from None
    return _root_of(ring.polynomial([Rational(*map(int, c.as_numer_denom())) for c in reversed(coefficients)]), value)


def _radical(ring: Ring, value: sp.Expr, radicand: Element) -> Element:
    base, exponent = value.as_base_exp()
    degree = int(sp.denom(exponent))
    root = _root_of(ring.generators[0] ** degree - radicand, value)
    has_split = root.ring.degree < ring.degree * degree
    if has_split and may_be_root_of_a_power(with_assumptions(base, ring), degree):
        raise _ambiguous(value)
    return root


def _root_of(polynomial: Element, value: sp.Expr) -> Element:
    primes = [prime for prime, _ in factor(polynomial)]
    return adjoin_root(primes[0] if len(primes) == 1 else _prime_of(value, primes), value)


def _prime_of(value: sp.Expr, primes: Sequence[Element]) -> Element:
    """The prime that vanishes at `value`. A sample finds it, once it is shown to be the same everywhere."""
    ring = primes[0].ring
    sums = [
        [with_assumptions(to_expr(c) * sp.Pow(value, k, evaluate=False), ring) for k, c in enumerate(p.coefficients())]
        for p in primes
    ]
    everything = sp.Tuple(with_assumptions(value, ring), *(term for terms in sums for term in terms))
    if not have_one_branch(everything):
        raise _ambiguous(value)
    points = sample_points(everything.free_symbols | everything.atoms(AppliedUndef))
    choices = {vanishing(sums, 1, point)[0] for point in points}
    if len(choices) != 1:
        raise _ambiguous(value)
    return primes[choices.pop()]


def _ambiguous(value: sp.Expr) -> InputError:
    return InputError(
        f"the value of {value} depends on a branch, given the other constants; simplify it, or give it a name"
    )


def embedding(source: Ring, target: Ring) -> Callable[[Element], Element]:
    """The map from `source` into the smallest extension of `target` that holds its algebraic numbers.

    The target has the same variables, and at least the same parameters.
    """
    if target.contains(source):
        return target
    leading: list[Element] = []
    if source.adjunction is not None:
        step = source.adjunction
        inner = embedding(step.parent, target)
        polynomial = [inner(c) for c in step.polynomial]
        root = _root_of(polynomial[0].ring.polynomial(polynomial), root_value(source))
        target = root.ring
        leading = [target((root + sum(map(inner, step.parent.leading_generators)) * step.offset) * inner(step.scale))]
    parameters = [target.parameter_elements[target.parameters.index(name)] for name in source.parameters]
    return lambda value: target.evaluate(value, [*leading, *target.generators, *parameters])


@exclusive()
def common_ring(left: Ring, right: Ring) -> tuple[Callable[[Element], Element], Callable[[Element], Element]]:
    """Maps from two rings with the same variables and the same τ into one ring."""
    # A variable that one ring shows as a power q^n is the same variable as the other's plain one.
    powers = {v: ring.symbols[v] for ring in (right, left) for v in ring.variables if not symbol(ring, v).is_Symbol}
    symbols = {**right.symbols, **left.symbols, **powers}
    for name in left.symbols.keys() & right.symbols.keys() - {INDEX, *powers}:
        if left.symbols[name] != right.symbols[name]:
            raise InputError(f"two different symbols are both called {name}")
    parameters = sorted({*left.parameters, *right.parameters})
    opaque = (symbols[p] for p in parameters if not isinstance(symbols.get(p, sp.Symbol(p)), sp.Symbol))
    require_independent(opaque, parameters)
    if left.variables != right.variables:
        names = " and in ".join(", ".join(ring.variables) for ring in (left, right))
        raise InputError(f"the two operands belong to different difference fields, in {names}; give them one field")
    base = Ring(left.variables, parameters, symbols)
    from_left = embedding(left, base)
    from_right = embedding(right, from_left(left.one).ring)
    still = from_right(right.one).ring
    if [*map(from_left, left.images(1))] != [*map(from_right, right.images(1))]:
        raise InputError("the two operands belong to different difference fields")
    ring = still.with_shift(*([from_right(image) for image in right.images(steps)] for steps in (1, -1)))
    return (lambda value: ring.adopt(still(from_left(value)))), (lambda value: ring.adopt(from_right(value)))


@exclusive()
def conic_point(a: Rational, b: Rational) -> tuple[Rational, Rational, Rational] | None:
    """A non-zero rational solution (x, y, z) of a·x² + b·y² = z², if SymPy finds one."""
    roots, cores = [], []
    for number in (a, b):
        integer = int(number.p * number.q)
        core = prod(int(p) for p, power in abs(number.p * number.q).factor() if power % 2) * (1 if integer > 0 else -1)
        roots.append(Rational(isqrt(integer // core), int(number.q)))
        cores.append(core)
    if max(cores) < 0:
        return None
    try:
        z, x, y = map(int, descent(*cores))
    except (TypeError, ValueError):  # how SymPy says that it found no solution
        return None
    is_point = any((x, y, z)) and cores[0] * x * x + cores[1] * y * y == z * z
    return (x / roots[0], y / roots[1], Rational(z)) if is_point else None
