"""Right-hand sides that satisfy recurrences. The shift maps each of their monomials to a combination of monomials."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import reduce

import sympy as sp
from sympy.simplify.fu import TR8

from hypframe.base.errors import InputError
from hypframe.base.limits import require_within
from hypframe.reading.atoms import term_ratio
from hypframe.reading.recurrent import is_recurrent
from hypframe.reading.values import as_tree
from hypframe.recurrences.rewriting.periodicity import listed, on_residue, period_of, with_periodic_atoms
from hypframe.symbolic.harmonic import NESTED_SUMS
from hypframe.symbolic.increments import next_terms, upper_limit
from hypframe.symbolic.known_recurrences import POSITION, KnownRecurrence, index_of, known_recurrence
from hypframe.symbolic.periodic import Periodic
from hypframe.symbolic.root_sums import RootSum

Combination = dict[sp.Expr, sp.Expr]  # a coefficient for each monomial
_MOST_STEPS = 12


_KNOWS_SPECIAL: ContextVar[bool] = ContextVar("special right-hand sides", default=False)


@contextmanager
def special_sides(is_wanted: bool = True) -> Iterator[None]:
    """Inside, legendre(n, x) and its like follow their recurrences. Otherwise a solution holds sums over them."""
    token = _KNOWS_SPECIAL.set(is_wanted)
    try:
        yield
    finally:
        _KNOWS_SPECIAL.reset(token)


class _NoRule(Exception):  # noqa: N818
    """A factor satisfies no recurrence that is known here."""


def is_coefficient(expr: sp.Expr, n: sp.Symbol) -> bool:
    """Whether it is rational in n and in powers such as q^n."""
    powers = [p for p in expr.atoms(sp.Pow, sp.exp) if p.has(n) and _step_of_power(p, n) is not None]
    unknowns = {power: sp.Dummy() for power in powers}
    return bool(expr.xreplace(unknowns).is_rational_function(n, *unknowns.values()))


def _step_of_power(power: sp.Expr, n: sp.Symbol) -> sp.Expr | None:
    base, exponent = power.as_base_exp()
    is_geometric = not base.has(n) and base != 0 and exponent.is_polynomial(n) and not exponent.diff(n).has(n)
    return base ** exponent.diff(n) if is_geometric else None


class Monomials:
    """`rules` holds the image of each monomial met so far, and is closed.

    If the field `has_fibonacci` numbers, those are coefficients, which keeps the system small.
    """

    def __init__(self, n: sp.Symbol, has_fibonacci: bool = False) -> None:
        self._n, self._has_fibonacci = n, has_fibonacci
        self._angles: set[sp.Expr] = set()
        self._bases: dict[tuple[KnownRecurrence, sp.Expr], list[int]] = {}
        self.rules: dict[sp.Expr, Combination] = {}

    def split(self, expr: sp.Expr) -> tuple[Combination, sp.Expr]:
        """The part that follows rules, and the rest."""
        known, opaque = list[Combination](), []
        for term in sp.Add.make_args(expr):
            for monomial, c in self._combination(self._in_standard_atoms(term)).items():
                try:
                    self._close(monomial)
                    known.append({monomial: c})
                except _NoRule:
                    opaque.append(c * monomial)
        return _sum(known), sp.Add(*opaque)

    def image(self, combination: Combination) -> Combination:
        n = self._n
        return _sum(
            {m: c.subs(n, n + 1) * d for m, d in self.rules[monomial].items()} for monomial, c in combination.items()
        )

    def _close(self, monomial: sp.Expr) -> None:
        found, waiting = {}, [monomial]
        for current in waiting:
            if current not in self.rules and current not in found:
                found[current] = reduce(self._product, map(self._rule, sp.Mul.make_args(current)))
                waiting += found[current]
                require_within(
                    "order", len(self.rules) + len(found), "the order of the recurrence of a right-hand side"
                )
        self.rules |= found

    def _in_standard_atoms(self, expr: sp.Expr) -> sp.Expr:
        """With single waves at the angles a·n, and Fibonacci numbers at k·n and k·n + 1."""
        n, expr = self._n, with_periodic_atoms(expr, self._n)
        if sum(1 for part in sp.preorder_traversal(expr) if isinstance(part, (sp.sin, sp.cos)) and part.has(n)):
            expr = TR8(expr)
        atoms = expr.atoms(sp.sin, sp.cos, sp.sinh, sp.cosh, sp.fibonacci, sp.lucas)
        atoms = {atom for atom in atoms if not self._is_in_the_field(atom)}
        return expr.xreplace({atom: self._standard_atom(atom) for atom in atoms if self._is_linear(atom.args[0])})

    def _is_in_the_field(self, atom: sp.Expr) -> bool:
        return self._has_fibonacci and isinstance(atom, (sp.fibonacci, sp.lucas)) and is_recurrent(atom, self._n)

    def _is_linear(self, argument: sp.Expr) -> bool:
        return bool(
            argument.has(self._n) and argument.is_polynomial(self._n) and not argument.diff(self._n).has(self._n)
        )

    def _standard_atom(self, atom: sp.Expr) -> sp.Expr:
        n, fibonacci = self._n, sp.fibonacci
        slope, start = atom.args[0].diff(n), atom.args[0].subs(n, 0)
        if isinstance(atom, (sp.sinh, sp.cosh)):
            return atom.rewrite(sp.exp)
        if isinstance(atom, (sp.sin, sp.cos)):
            self._angles.add(sp.cos(slope).args[0] if isinstance(sp.cos(slope), sp.cos) else slope)
            cosine, sine = _at_phase(start, slope)
            at_start, derivative = (cosine, -sine) if isinstance(atom, sp.cos) else (sine, cosine)
            return at_start * sp.cos(slope * n) + derivative * sp.sin(slope * n)
        if len(atom.args) > 1 or not (slope.is_Integer and start.is_Integer):
            return atom
        return atom.func(start) * fibonacci(slope * n + 1) + atom.func(start - 1) * fibonacci(slope * n)

    def _combination(self, expr: sp.Expr) -> Combination:
        n = self._n
        is_geometric = expr.has(n) and (expr.is_Pow or isinstance(expr, sp.exp)) and _step_of_power(expr, n) is not None
        is_plain = (
            expr.is_rational_function() and not expr.atoms(sp.Function, sp.NumberSymbol)
            if not expr.has(n)
            else expr.is_rational_function(n)
        )
        base, power = expr.as_base_exp()
        is_plain = is_plain or (self._is_in_the_field(base) and power.is_Integer)
        if is_plain or (isinstance(base, sp.cos) and base.args[0] in self._angles and power.is_Integer):
            return {sp.S.One: expr}
        if expr.is_Add and (expr.has(n) or expr.has(sp.sin, sp.cos)):
            return _sum(map(self._combination, expr.args))
        if expr.is_Mul:
            return reduce(self._product, map(self._combination, expr.args))
        if expr.has(n) and isinstance(expr, sp.Pow) and expr.exp.is_Integer and expr.base.is_Add and expr.exp > 0:
            require_within("order", int(expr.exp), "the power of a right-hand side")
            return reduce(self._product, [self._combination(expr.base)] * int(expr.exp))
        if expr.has(n) and not is_geometric and is_coefficient(expr, n):
            return {sp.S.One: expr}
        return self._product({expr: sp.S.One}, {sp.S.One: sp.S.One})

    def _product(self, left: Combination, right: Combination) -> Combination:
        require_within("order", len(left) * len(right) // 10, "the number of terms on a right-hand side")
        return _sum(self._normal(a * b, c * d) for a, c in left.items() for b, d in right.items())

    def _normal(self, monomial: sp.Expr, coefficient: sp.Expr) -> Combination:
        """Periodic factors become one, and the square of the sine of an angle joins the coefficient."""
        n, periodic, others = self._n, sp.S.One, []
        for factor in sp.Mul.make_args(monomial):
            base, power = factor.as_base_exp()
            if factor.has(Periodic) and not on_residue(factor, n, 0).has(n):
                periodic *= factor
            elif isinstance(base, sp.sin) and base.args[0] in self._angles and power.is_Integer and power > 1:
                coefficient *= (1 - sp.cos(*base.args) ** 2) ** (power // 2)
                others.append(base ** (power % 2))
            else:
                others.append(factor)
        values = [on_residue(periodic, n, residue) for residue in range(period_of([periodic], n))]
        number, rest = sp.Mul(listed(values, n), *others).as_coeff_Mul()
        return {rest: coefficient * number}

    def _rule(self, factor: sp.Expr) -> Combination:
        n = self._n
        if not factor.has(n):
            return {factor: sp.S.One}
        base, power = factor.as_base_exp()
        if (ratio := self._ratio(base if power.is_Integer else factor)) is not None:
            return {factor: ratio ** (power if power.is_Integer else 1)}
        if not (power.is_Integer and power > 0):
            raise _NoRule
        require_within("order", int(power), "the power of a right-hand side")
        return reduce(self._product, [self._combination(self._shifted(base))] * int(power))

    def _ratio(self, atom: sp.Expr) -> sp.Expr | None:
        """That of a hypergeometric term."""
        try:
            ratio = _step_of_power(atom, self._n) or term_ratio(atom, self._n, as_tree(0, "", {}))
        except InputError:
            return None
        return ratio if is_coefficient(ratio, self._n) else None

    def _shifted(self, atom: sp.Expr) -> sp.Expr:
        """The atom at n + 1, in atoms at n."""
        n = self._n
        if isinstance(atom, Periodic) and atom.args[1] == n:
            return listed([*atom.args[0].args[1:], atom.args[0].args[0]], n)
        if isinstance(atom, (sp.sin, sp.cos, sp.fibonacci)) and self._is_linear(atom.args[0]):
            if isinstance(atom, (sp.sin, sp.cos)) or (
                len(atom.args) == 1 and atom.args[0].diff(n).is_Integer and atom.args[0].subs(n, 0).is_Integer
            ):
                return self._standard_atom(atom.subs(n, n + 1))
        elif isinstance(atom, (sp.harmonic, sp.Sum, *NESTED_SUMS)):
            return atom + self._in_standard_atoms(self._increment(atom))
        elif isinstance(atom, RootSum):
            return self._shifted_root_sum(atom)
        elif _KNOWS_SPECIAL.get():
            return self._by_known_recurrence(atom)
        raise _NoRule

    def _by_known_recurrence(self, atom: sp.Expr) -> sp.Expr:
        """The atom at n + 1, in as few consecutive terms as the order asks for. They begin at the first one met."""
        n, index = self._n, index_of(atom)
        if index is None or not self._is_linear(index) or not ((slope := index.diff(n)).is_Integer and slope > 0):
            raise _NoRule
        start = index.subs(n, 0)
        offset = int(sp.floor(start.as_coeff_Add(rational=True)[0]))
        known = known_recurrence(atom, start - offset)
        if known is None or sp.Tuple(known.term, *known.coefficients).has(n):
            raise _NoRule
        bases = self._bases.setdefault((known, slope), [])
        base = next((own for own in bases if own <= offset), offset)
        if known.first is not None and known.first > max(base, 0):
            raise _NoRule
        bases += [base] * (base not in bases)
        order = len(known.coefficients)
        require_within("order", offset + int(slope) - base, "the index of a function on a right-hand side")
        terms = [{known.at(slope * n + base + i): sp.S.One} for i in range(order)]
        for m in range(base, offset + int(slope) - order + 1):
            *weights, increment = (c.subs(POSITION, slope * n + m) for c in (*known.coefficients, known.increment))
            parts = ({own: c * w for own, c in term.items()} for term, w in zip(terms[-order:], weights, strict=True))
            terms.append(_sum([*parts, {sp.S.One: increment}]))
        return sp.Add(*(c * own for own, c in terms[offset + int(slope) - base].items()))

    def _increment(self, total: sp.Expr) -> sp.Expr:
        n, upper = self._n, upper_limit(total)
        if not self._is_linear(upper) or not (
            upper.diff(n).is_Integer and upper.subs(n, 0).is_Integer and upper.diff(n) > 0
        ):
            raise _NoRule
        require_within("order", int(upper.diff(n)), "the slope of the limit of a sum")
        if (terms := next_terms(total, n, int(upper.diff(n)))) is None:
            raise _NoRule
        return terms

    def _shifted_root_sum(self, total: RootSum) -> sp.Expr:
        """In the power sums of the roots."""
        n, (z,) = self._n, total.fun.variables
        weight = sp.powsimp(sp.expand(total.fun.expr * z ** (1 - n)))
        if not weight.is_rational_function(z) or weight.has(n):
            raise _NoRule
        above, below = sp.together(weight).as_numer_denom()
        reduced = sp.Poly(sp.rem(above * sp.invert(below, total.expr, z), total.expr, z), z)
        return sp.Add(*(c * RootSum(total.expr, sp.Lambda(z, z ** (n + j))) for (j,), c in reduced.terms()))


def in_single_waves(expr: sp.Expr, n: sp.Symbol) -> sp.Expr:
    """With sums for the products and powers of sines and cosines."""
    while True:
        flat = sp.expand_mul(sp.expand_multinomial(TR8(expr)))
        if flat == expr or not any(isinstance(p.base, (sp.sin, sp.cos)) and p.has(n) for p in flat.atoms(sp.Pow)):
            return flat
        expr = flat


def _at_phase(phase: sp.Expr, angle: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """The cosine and the sine of a phase. Whole multiples of the angle in it go by Chebyshev's polynomials."""
    steps = sp.expand(phase / angle).as_coeff_Add()[0]
    if not steps.is_Integer or not 0 < abs(steps) <= _MOST_STEPS:
        return sp.cos(phase), sp.sin(phase)
    rest, cosine = sp.expand(phase - steps * angle), sp.chebyshevt(abs(steps), sp.cos(angle))
    sine = sp.sign(steps) * sp.sin(angle) * sp.chebyshevu(abs(steps) - 1, sp.cos(angle))
    return cosine * sp.cos(rest) - sine * sp.sin(rest), sine * sp.cos(rest) + cosine * sp.sin(rest)


def _sum(combinations: Iterable[Combination]) -> Combination:
    parts = defaultdict(list)
    for combination in combinations:
        for monomial, c in combination.items():
            parts[monomial].append(c)
    return {monomial: total for monomial, cs in parts.items() if (total := sp.Add(*cs)) != 0}
