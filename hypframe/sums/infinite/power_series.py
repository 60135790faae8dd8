"""The power series of a sequence with a recurrence, through its differential equation."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

import sympy as sp

from hypframe.algebra import Element
from hypframe.algebra.difference.annihilators import Annihilator
from hypframe.algebra.difference.sequences import first_regular_index
from hypframe.algebra.linear.matrices import polynomial_dependencies, row_times
from hypframe.algebra.polynomials.fractions import product
from hypframe.base.errors import InputError, UndecidedError
from hypframe.operators.generating_functions import equation_of_series
from hypframe.recurrences.rewriting.sides import special_sides
from hypframe.recurrences.unrolling.preparation import prepared
from hypframe.recurrences.unrolling.sequences import Sequences
from hypframe.sums.infinite.first_order import solved_series
from hypframe.sums.infinite.limits.convergence import Assuming, vanishing
from hypframe.sums.infinite.limits.expansions import Rate, Scale
from hypframe.sums.infinite.limits.limit import FormLimit
from hypframe.symbolic.values import fresh_symbol


class PowerSeries(NamedTuple):
    """Σ a(n)·z^n from the index `first` ≥ 0 on, for one unknown of the sequences; or Σ a(n)·z^n/n!."""

    terms: Sequences
    unknown: int
    first: int
    z: sp.Symbol
    is_exponential: bool = False

    def coefficient(self, index: int) -> sp.Expr:
        term = self.terms.value(self.unknown, index) if index >= self.first else sp.S.Zero
        return term / sp.factorial(index) if self.is_exponential else term

    def equation(self, f: sp.Expr) -> sp.Eq:
        if self.terms.forcing.opaque or self.terms.recurrence.offsets:
            raise UndecidedError("the series has no closed form that is known, and its terms follow no recurrence")
        operator, start = self._annihilator()
        if self.is_exponential:
            ring = self.terms.recurrence.ring
            rising = (product((ring.generators[0] + j + 1 for j in range(i)), ring) for i in range(len(operator)))
            operator, start = Annihilator([p * c for p, c in zip(operator, rising, strict=True)], start).primitive()
        return equation_of_series(operator, f, self.z, self.coefficient, start, False)

    def solved(self, equation: sp.Eq, f: sp.Expr) -> sp.Expr | None:
        """Its closed form near z = 0, if the equation has at most the order 1 and gives one."""
        if equation.lhs.atoms(sp.Derivative) - {f.diff(self.z)}:
            return None
        p, q = (equation.lhs.coeff(part) for part in (f.diff(self.z), f))
        return solved_series(p, q, equation.rhs, self.z, self.coefficient)

    def _annihilator(self) -> Annihilator:
        """The first relation among the shifts of the sequence, each as a linear form in the state."""
        system, ring = self.terms.system, self.terms.recurrence.ring
        row, rows = system.readout[self.unknown], list[list[Element]]()
        while True:
            rows.append([ring(row.get(j, 0)) for j in range(len(system.state))])
            if relations := polynomial_dependencies(rows, ring):
                poles = [entry.denominator for own in rows for entry in own]
                return Annihilator(relations[0], first_regular_index(poles, max(self.terms.regular, self.first)))
            row = row_times({j: c.shift() for j, c in row.items()}, system.matrix)


def inside_its_radius(term: sp.Expr, k: sp.Symbol, low: int, assuming: Assuming) -> FormLimit | None:
    """The series of P(k)·x^k·a(k) is P(z·d/dz) of the power series of a, at z = x.

    That converges up to the nearest zero of the leading coefficient of its equation, other than 0.
    """
    if low < 0:
        term, low = term.xreplace({k: k + low}), 0
    polynomial, x, rest = _split(term, k)
    # As a plain parameter, the cos(t) of legendre(k, cos(t)) is not taken for a wave.
    waves = sp.ordered(wave for wave in rest.atoms(sp.sin, sp.cos) if wave.free_symbols and not wave.has(k))
    names = {wave: fresh_symbol(f"w{j}", term) for j, wave in enumerate(waves)}
    rest, back = rest.xreplace(names), {name: wave for wave, name in names.items()}
    z = sp.Dummy("z")  # a term of a user's sequence does not show its parameters
    f, a = sp.Function(fresh_symbol("f", term).name)(z), sp.Function(fresh_symbol("a", term).name)
    with suppress(InputError, UndecidedError), special_sides():
        terms = prepared(a(k) - rest, a(k), {low: rest.subs(k, low).doit()}).view.terms
        if not isinstance(terms, Sequences) or not terms.recurrence.ring.is_shift or terms.symbols:
            return None
        series = PowerSeries(terms, 0, low, z)
        equation = series.equation(f)
        if (value := series.solved(equation, f)) is None:
            return None
        bases = _inverse_roots(equation.lhs.coeff(f.diff(z)) or equation.lhs.coeff(f), z)
        if bases is None:
            return None
        condition = vanishing(Scale(*Rate.of(0, x * base.xreplace(back), sp.S.Zero)) for base in bases)
        if condition.xreplace(assuming) == sp.false:
            return None
        total = sp.S.Zero
        for c in sp.Poly(polynomial, k).all_coeffs():
            total = z * total.diff(z) + c * value
        total = min(total, sp.factor(total), key=sp.count_ops) if polynomial.has(k) else total
        return FormLimit(total.xreplace({z: x, **back}), condition)
    return None


def _split(term: sp.Expr, k: sp.Symbol) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
    """(P, x, a) with term = P·x^k·a, for a polynomial P."""
    polynomial, x, rest = sp.S.One, sp.S.One, sp.S.One
    for factor in sp.Mul.make_args(term):
        base, exponent = factor.as_base_exp()
        if factor.is_polynomial(k):
            polynomial *= factor
        elif not base.has(k) and not exponent.diff(k).has(k):
            x, polynomial = x * base ** exponent.diff(k), polynomial * base ** exponent.subs(k, 0)
        else:
            rest *= factor
    return polynomial, x, rest


def _inverse_roots(polynomial: sp.Expr, z: sp.Symbol) -> list[sp.Expr] | None:
    """The w with a factor 1 - w·z. None if an irreducible factor has a degree above 2.

    Where |w·z| < 1, the argument of 1 - w·z is less than π/2. So a product of two such factors meets no branch cut.
    """
    primes = [prime for prime, _ in sp.Poly(polynomial, z).factor_list()[1] if prime.TC() != 0]
    if any(prime.degree() > 2 for prime in primes):
        return None
    return [root for prime in primes for root in sp.roots(sp.Poly(prime.all_coeffs()[::-1], z))]
