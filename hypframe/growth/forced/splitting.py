"""A right-hand side as a sum of `AnalyticSide`s.

Roots and logarithms of distinct prime polynomials are independent over the rational functions. So once like terms
are collected, no side is zero.
"""

from __future__ import annotations

from collections import defaultdict
from itertools import product
from typing import NamedTuple, TypeVar

import sympy as sp

from hypframe.algebra.difference import ore
from hypframe.base.errors import InputError
from hypframe.growth.forced.sides import AnalyticSide, SideTerm
from hypframe.growth.numbers import is_zero
from hypframe.growth.scales.expansions import logarithm_of
from hypframe.symbolic.periodic import Periodic, periodic
from hypframe.symbolic.printing import plain

_Key = TypeVar("_Key")


class _SideShape(NamedTuple):
    """weight·base^n times roots of primes, with exponents between 0 and 1, times logarithms of primes."""

    weight: sp.Expr
    base: sp.Expr
    roots: tuple[tuple[sp.Poly, sp.Expr], ...]
    logarithms: tuple[sp.Poly, ...]


def sides_of(expr: sp.Expr, n: sp.Symbol, operator: ore.Ore, start: int) -> tuple[list[AnalyticSide], int]:
    """Their sum is the expression from the index on that comes with them, which is `start` or a later one."""
    splitter, parts = _SideSplitter(n), defaultdict(list)
    for shape, rational in map(splitter.shape_of, splitter.products(expr)):
        parts[shape].append(rational)
    alike = defaultdict(list)
    for shape, rationals in parts.items():
        if (rational := sp.cancel(sp.Add(*rationals))) != 0:
            lead, powers = splitter.primes_of(rational)
            term = SideTerm(lead, (*powers, *shape.roots), shape.logarithms)
            alike[shape.weight, shape.base, term.degree % 1].append(term)
    if alike and not operator[-1].ring.is_plain:
        raise InputError("beside a root or a logarithm of the index, the coefficients must hold rational numbers only")
    weights: dict[tuple[sp.Expr, tuple[SideTerm, ...]], sp.Expr] = defaultdict(lambda: sp.S.Zero)
    for (weight, base, _), terms in alike.items():  # weights such as log(6) and log(2) + log(3) may cancel
        lead = terms[0].coefficient
        weights[base, tuple(term._replace(coefficient=term.coefficient / lead) for term in terms)] += weight * lead
    sides = [AnalyticSide(operator, c, base, terms) for (base, terms), c in weights.items() if not is_zero(c)]
    return sides, max([start, *splitter.indices_past_the_roots()])


class _SideSplitter:
    """Symbols stand for the primes under roots, for their logarithms, and for the powers c^n."""

    def __init__(self, n: sp.Symbol) -> None:
        self._n = n
        self._primes: dict[sp.Poly, sp.Expr] = defaultdict(lambda: sp.Dummy(positive=True))
        self._logarithms: dict[sp.Poly, sp.Expr] = defaultdict(sp.Dummy)
        self._bases: dict[sp.Expr, sp.Expr] = defaultdict(sp.Dummy)

    def products(self, expr: sp.Expr) -> list[sp.Expr]:
        """The terms of the expression, multiplied out."""
        n, (base, exponent) = self._n, expr.as_base_exp()
        if expr.is_Add and not self._is_rational(expr):
            return [term for part in expr.args for term in self.products(part)]
        if expr.is_Mul or (exponent.is_Integer and exponent > 1 and not self._is_rational(expr)):
            factors = expr.args if expr.is_Mul else [base] * int(exponent)
            return [sp.Mul(*own) for own in product(*map(self.products, factors))]
        if self._is_rational(expr) or not expr.free_symbols:
            return [expr]
        if base.is_Rational and (step := base ** exponent.diff(n)).is_Rational and not exponent.diff(n).has(n):
            return [own * self._bases[step] for own in self.products(base ** exponent.subs(n, 0))]
        if isinstance(expr, Periodic) and len(values := expr.args[0].args) == 2:  # the reader's name for (-1)^n
            return self.products(periodic(values, expr.args[1]))
        inner = expr.args[0] if isinstance(expr, sp.log) else base
        if exponent.is_Rational and self._is_rational(inner):
            lead, powers = self.primes_of(inner)
            if lead > 0 and isinstance(expr, sp.log):
                return [*sp.Add.make_args(logarithm_of(lead)), *(e * self._logarithms[p] for p, e in powers)]
            if lead > 0:
                return [lead**exponent * sp.Mul(*(self._primes[p] ** (e * exponent) for p, e in powers))]
        raise InputError(
            f"asymptotics and limits do not take {plain(expr)} on a right-hand side. That may hold sequences with "
            "recurrences, or else products of powers c^n with roots and logarithms of rational functions, over Q"
        )

    def shape_of(self, term: sp.Expr) -> tuple[_SideShape, sp.Expr]:
        """And the rational function that multiplies it."""
        number, rest = term.as_independent(*term.free_symbols, as_Add=False) if term.free_symbols else (term, sp.S.One)
        coefficient, weight = number.as_coeff_Mul()
        exponents = rest.as_powers_dict()

        def taken(table: dict[_Key, sp.Expr]) -> list[tuple[_Key, sp.Expr]]:
            return [(key, exponents.pop(symbol)) for key, symbol in table.items() if symbol in exponents]

        base = sp.Mul(*(c**e for c, e in taken(self._bases)))
        logarithms = tuple(p for p, e in taken(self._logarithms) for _ in range(int(e)))
        powers = taken(self._primes)
        whole = [*((p.as_expr(), e // 1) for p, e in powers), *exponents.items()]
        rational = coefficient * sp.Mul(*(b**e for b, e in whole))
        return _SideShape(weight, base, tuple((p, e % 1) for p, e in powers if e % 1), logarithms), rational

    def primes_of(self, rational: sp.Expr) -> tuple[sp.Expr, list[tuple[sp.Poly, sp.Expr]]]:
        """The leading coefficient, and the monic primes with their exponents."""
        above, below = (sp.Poly(part, self._n, domain=sp.QQ) for part in sp.cancel(rational).as_numer_denom())
        signed = ((p, sign * e) for part, sign in ((above, 1), (below, -1)) for p, e in part.factor_list()[1])
        return above.LC() / below.LC(), [(p.monic(), sp.Integer(e)) for p, e in signed]

    def indices_past_the_roots(self) -> list[int]:
        """A root or a logarithm splits over the primes only where those are positive."""
        primes = (*self._primes, *self._logarithms)
        roots = [-p.TC() for p in primes if p.degree() == 1]
        roots += [high for p in primes if p.degree() > 1 for (_, high), _ in p.intervals(eps=sp.S.Half)]
        return [int(sp.floor(root)) + 1 for root in roots]

    def _is_rational(self, expr: sp.Expr) -> bool:
        is_plain = all(atom.is_Rational or atom == self._n for atom in expr.atoms()) and not expr.has(sp.Function)
        return is_plain and all(power.exp.is_Integer for power in expr.atoms(sp.Pow))
