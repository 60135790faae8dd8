"""Elements and ratios as SymPy expressions."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache

import sympy as sp

from hypframe.algebra import Element, Ring, Scalar
from hypframe.algebra.difference.sequences import affine_maps, point
from hypframe.algebra.number_fields.extensions import coordinates, last_step, minimal_polynomial, top_root
from hypframe.algebra.polynomials.factoring import without_common_primes
from hypframe.algebra.polynomials.nesting import SHORT, Factored, Primes, RawPolynomial, nested, primes_of
from hypframe.base.errors import UndecidedError
from hypframe.base.locking import exclusive
from hypframe.base.names import ASSUMED, INDEX, fresh_name
from hypframe.core.orbits import Ratio
from hypframe.symbolic.functions import ParametricRoot

FACTORED_UP_TO = 120  # terms; factoring a longer polynomial for display may cost more than solving
_FIRST_INDICES = 12
_DIGITS = (50, 400, 3000)


def symbol(ring: Ring, name: str) -> sp.Expr:
    """The caller's own symbol or constant of that name, or else a plain symbol."""
    own: sp.Expr = ring.symbols[name] if name in ring.symbols else sp.Symbol(name)
    return own


def fresh_symbol(stem: str, *taken: sp.Basic) -> sp.Symbol:
    """A symbol whose name occurs in none of the expressions, not even bound."""
    return sp.Symbol(fresh_name(stem, {own.name for own in sp.Tuple(*taken).atoms(sp.Symbol)}))


def with_assumptions(expr: sp.Expr, ring: Ring) -> sp.Expr:
    """The expression in the caller's own symbols, for decisions that depend on their assumptions."""
    return expr.xreplace(dict(ring.symbols.get(ASSUMED, ())))


def index_symbol(ring: Ring) -> sp.Symbol:
    """The n of closed forms: the typed index, or the shift variable, or a new symbol."""
    if INDEX in ring.symbols:
        name = ring.symbols[INDEX]
    elif ring.shift_variable is not None:
        name = ring.variables[ring.shift_variable]
    elif ring.variables[1:] and ring.images(1)[0] == ring.generators[0] + 1:
        name = ring.variables[0]
    else:
        name = fresh_name("n", ring.variables + ring.parameters)
    index: sp.Symbol = ring.symbols.get(name, sp.Symbol(name)) if isinstance(name, str) else name
    return index


@exclusive()
def to_expr(
    value: Scalar,
    variables: Sequence[sp.Expr] | None = None,
    factored: bool = True,
    times: sp.Expr | int = 1,
    nodes: Sequence[Element] = (),
) -> sp.Expr:
    """`value`·`times` in SymPy, with `variables` in place of the ring's own if they are given.

    A long prime with parameters is tried in nested forms around the `nodes`, and around the first indices.
    """
    if not isinstance(value, Element):
        return sp.Rational(int(value.p), int(value.q)) * times
    ring = value.ring
    if variables is None:
        variables = [symbol(ring, name) for name in ring.variables]
    generators = [*[sp.S.One] * ring.offset, *variables, *(symbol(ring, name) for name in ring.parameters)]
    if value.is_algebraic():
        return _algebraic_expr(value, variables, factored) * times
    if not (factored and is_worth_factoring(value)):
        return _polynomial(value.num, generators) * times / _polynomial(value.den, generators)
    parts = primes_of(value.num), primes_of(value.den)
    tried = _nodes(ring, parts, nodes) if ring.parameters and value.size() > SHORT else []
    above, below = (nested(part, tried) for part in parts)
    whole = Factored(above.content / below.content, [*above.parts, *((part, -power) for part, power in below.parts)])
    return _product(whole, generators, times)


def sequence_expr(function: Scalar, ring: Ring, n: sp.Expr, times: sp.Expr | int = 1) -> sp.Expr:
    """`times` a rational function at the index n."""
    values = [to_expr(b) * n if a == 1 else to_expr(a) ** n + to_expr(b / (1 - a)) for a, b in affine_maps(ring)]
    return to_expr(ring.adopt(function) if isinstance(function, Element) else function, values, times=times)


def is_worth_factoring(value: Element) -> bool:
    """Length that comes from many unknowns is cheap to factor; a high degree is not."""
    degree = max(*value.num.degrees(), *value.den.degrees())
    return value.size() <= FACTORED_UP_TO or (bool(value.ring.parameters) and degree <= FACTORED_UP_TO)


def _nodes(ring: Ring, parts: Sequence[Primes], given: Sequence[Element]) -> list[RawPolynomial]:
    indices = range(_FIRST_INDICES if ring.given_shifts and ring.affine else 0)
    nodes = (*(ring.generators[0] - point(ring, index)[0] for index in indices), *given)
    own = (prime for _, primes in parts for prime, _ in primes if len(prime) <= SHORT)
    return [*(ring(node).num for node in nodes if ring.contains(node.ring) and not node.is_algebraic()), *own]


def _product(product: Factored, generators: Sequence[sp.Expr], times: sp.Expr | int = 1) -> sp.Expr:
    def written(part: RawPolynomial | tuple[Factored, Factored]) -> sp.Expr:
        if isinstance(part, tuple):
            return sp.Add(*(_product(term, generators) for term in part))
        return _polynomial(part, generators)

    return sp.Mul(to_expr(product.content), times, *(written(part) ** power for part, power in product.parts))


@exclusive()
def ratio_expr(ratio: Ratio, ring: Ring) -> sp.Expr:
    """The ratio, still factored, in a conjugate `ring` of its own."""
    constant, factors = ratio.ring(ratio.constant), []
    for prime, power in ratio.factors.items():
        shown = presentable(prime.value)
        constant *= (prime.value / shown) ** power
        factors.append(to_expr(ring.adopt(shown), factored=False) ** power)
    return sp.Mul(to_expr(ring.adopt(constant)), *factors)


def presentable(prime: Element) -> Element:
    """A multiple of the prime with integer coefficients, or a monic one if it has algebraic numbers."""
    ring = prime.ring
    if prime.monic().is_algebraic():
        return prime.monic()
    parts = [part for part, _ in prime.monic().num.factor()[1] if any(part.degrees()[ring.span])]
    return Element(ring, parts[0], ring.unit) if len(parts) == 1 else prime


@exclusive()
def root_value(ring: Ring) -> sp.Expr:
    """The SymPy value of the root that was adjoined last."""
    choice = last_step(ring).choice
    value: sp.Expr = (
        ring.memo("root value", lambda: _conjugate_values(ring)[choice]) if isinstance(choice, int) else choice
    )
    return value


def _numeric(expr: sp.Expr, point: Mapping[sp.Expr, sp.Expr], digits: int) -> sp.Expr:
    """The roots go in together with the point, since their bound variable may have the name of a symbol."""
    roots = {root: root.eval_approx(digits) for root in expr.atoms(sp.CRootOf)}
    return sp.N(expr.xreplace(roots | {unknown: sp.N(value, digits) for unknown, value in point.items()}), digits)


def vanishing(sums: Sequence[Sequence[sp.Expr]], count: int, point: Mapping[sp.Expr, sp.Expr]) -> list[int]:
    """The positions of the `count` sums that are zero, given that exactly so many are."""
    for digits in _DIGITS:
        values = [[_numeric(term, point, digits) for term in terms] for terms in sums]
        small = [abs(sp.N(sum(v), digits)) <= sum(map(abs, v)) * sp.Float(10) ** (-digits // 2) for v in values]
        # A zero always passes the test, so the answer is right once nothing else does.
        if sum(map(bool, small)) == count:
            return [index for index, is_small in enumerate(small) if is_small]
    raise UndecidedError("conjugate algebraic numbers could not be told apart numerically")


def _polynomial(poly: RawPolynomial, generators: Sequence[sp.Expr]) -> sp.Expr:
    power = cache(lambda index, exponent: generators[index] ** int(exponent))
    terms = ((to_expr(c), *(power(i, e) for i, e in enumerate(monomial) if e)) for monomial, c in poly.terms())
    return sp.Add(*(sp.Mul(*factors) for factors in terms))


def _algebraic_expr(value: Element, variables: Sequence[sp.Expr], factored: bool) -> sp.Expr:
    """Constants are written in the adjoined roots, not in the primitive element."""
    ring = value.ring
    if not value.is_constant():
        top, bottom = value.numerator, value.denominator
        if bottom.size() <= FACTORED_UP_TO:
            top, bottom = without_common_primes([top, bottom])
        lead = top.leading_coefficient() if factored else ring.one
        monomials = [
            (c, sp.Mul(*(v**e for v, e in zip(variables, m, strict=True)))) for m, c in (top / lead).terms().items()
        ]
        polynomial = sp.Add(*(to_expr(c) * monomial for c, monomial in monomials))
        return to_expr(lead) * polynomial / to_expr(bottom, variables, factored)
    parent, root = last_step(ring).parent, root_value(ring)
    if root.is_Symbol and value.size() > 2 and (multiple := value * top_root(ring)).is_rational():
        return to_expr(multiple) / root
    terms = [to_expr(c) * root**power for power, c in enumerate(coordinates(value, parent))]
    return sp.Add(*(sp.expand_mul(term) if term.is_number or root.is_Add else term for term in terms))


def _conjugate_values(ring: Ring) -> list[sp.Expr]:
    step = last_step(ring)
    coefficients = [to_expr(c, factored=False) for c in step.polynomial]
    degree = len(coefficients) - 1
    if degree == 2:
        constant, linear, _ = coefficients
        root = sp.sqrt(sp.expand(linear**2 / 4 - constant))
        return [-linear / 2 + root, -linear / 2 - root]
    if all(c.is_Rational for c in coefficients):
        return _numbered_roots(coefficients, ring)
    if all(c.is_number for c in coefficients):
        base = step.parent
        while base.adjunction is not None:
            base = base.adjunction.parent
        absolute = [to_expr(c) for c in minimal_polynomial(top_root(ring), base)]
        if all(c.is_Rational for c in absolute):
            roots = _numbered_roots(absolute, ring)
            sums = [[c * sp.Pow(root, k, evaluate=False) for k, c in enumerate(coefficients)] for root in roots]
            return [roots[index] for index in vanishing(sums, degree, {})]
    if not any(coefficients[1:-1]):
        return [sp.root(-coefficients[0], degree, k) for k in range(degree)]
    return [ParametricRoot(coefficients[::-1], k) for k in range(degree)]


def _numbered_roots(coefficients: list[sp.Expr], ring: Ring) -> list[sp.Expr]:
    # SymPy substitutes into a CRootOf's bound variable too, so it must not be one of the problem's.
    polynomial = sp.Poly(
        coefficients[::-1], sp.Symbol(fresh_name("z", {*ring.variables, *ring.parameters, *ring.symbols}))
    )
    return [sp.CRootOf(polynomial, index) for index in range(polynomial.degree())]
