"""Where SymPy's value of an expression at integers is not its limit from generic values of the symbols.

A product is continuous where no factor has a pole or jumps. Gamma functions and linear factors do that on regions, so
finitely many cases decide. The zeros of other sums of terms, such as m² - n, are not looked for.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import sympy as sp

from hypframe.forms.regions.poles import exponent_of, sign_cases
from hypframe.forms.regions.region import Region, is_linear
from hypframe.symbolic.functions import QPochhammer
from hypframe.symbolic.harmonic import NESTED_SUMS
from hypframe.symbolic.periodic import Periodic
from hypframe.symbolic.q_binomials import QBinomial

JUMPING = (sp.binomial, sp.rf, sp.ff, QBinomial, QPochhammer)  # the functions in which poles can cancel
Moves = Callable[[sp.Expr], bool]  # whether an argument varies in the limit


class Defect(NamedTuple):
    """One product on one region. Each simple zero and pole is listed as the symbols that bring it about."""

    region: Region
    zeros: tuple[set[sp.Symbol], ...] = ()
    poles: tuple[set[sp.Symbol], ...] = ()
    jumping: sp.Expr | None = None
    is_in_a_sum: bool = False
    shows_late: bool = False  # a pole needs a further parameter's value, as in x + 1/0 or binomial(-1, x)
    polynomials: tuple[sp.Expr, ...] = ()  # the other factors that are sums of terms; their zeros are not known

    @property
    def misleads(self) -> bool:
        """Whether the value may be finite and wrong. A sum shows its poles only after a zero has swallowed it."""
        return len(self.zeros) <= len(self.poles) and (self.jumping is not None or self.is_in_a_sum)

    @property
    def depends_on_the_order(self) -> bool:
        """Whether `subs` can make a factor 0, and with it the product, before a pole has shown."""
        return len(self.zeros) <= len(self.poles) and any(pole - zero for pole in self.poles for zero in self.zeros)


def defects(expr: sp.Expr, region: Region, moves: Moves = lambda _: False) -> Iterator[Defect]:
    """The cases in which a factor has a pole or jumps."""
    for term in sp.Add.make_args(expr):
        alone = (case for factor in sp.Mul.make_args(term) for case in _cases(factor, Defect(region), moves))
        if any(case.poles or case.jumping for case in alone):
            yield from (case for case in _cases(term, Defect(region), moves) if case.poles or case.jumping)


def _cases(expr: sp.Expr, before: Defect, moves: Moves) -> Iterator[Defect]:
    """The cases of `before` times the expression, for each product in that."""
    base, power = (expr.base, int(expr.exp)) if isinstance(expr, sp.Pow) and expr.exp.is_Integer else (expr, 1)
    region = before.region
    if not expr.has(*region.symbols):
        yield before
    elif expr.is_Mul:
        yield from _of_product(expr.args, before, moves)
    elif (edge := _vanishing_with(base, region)) is not None:
        parts = {region.where(edge, -edge): -power, region.where_negative(edge): 0, region.where_negative(-edge): 0}
        yield from (_times(before, part, order, base) for part, order in parts.items() if not part.is_empty())
    elif power > 0 and (terms := _terms_of(base)):
        has_parameters = not base.free_symbols <= region.symbols
        for case in (case for term in terms for case in _cases(term, before, moves)):
            is_hidden = has_parameters and case.poles != before.poles and not case.is_in_a_sum
            yield case._replace(shows_late=case.shows_late or is_hidden)
    elif isinstance(base, sp.Piecewise):
        for value, part in region.branches(base):
            yield from _cases(value, before._replace(region=part), moves)
    elif isinstance(base, (sp.Sum, sp.Product)):
        yield before
        insides = (before._replace(region=part) for part in region.inside(base.limits))
        for case in (case for inside in insides for case in _cases(base.function, inside, moves)):
            yield case._replace(is_in_a_sum=case.is_in_a_sum or case.poles != before.poles)
    elif isinstance(base, (sp.harmonic, *NESTED_SUMS)):
        yield from _cases(sp.factorial(base.args[0 if isinstance(base, sp.harmonic) else -1]), before, moves)
    elif base.is_Add and power > 0:
        yield before._replace(polynomials=(*before.polynomials, base))
    else:
        yield from _of_function(base, power, before, moves)


def _of_function(function: sp.Expr, power: int, before: Defect, moves: Moves) -> Iterator[Defect]:
    for signs in sign_cases(function, before.region):
        cause = bottom_of(function) if signs.cuts_off(function) else function
        case = _times(before, signs.region, signs.order(function) * power, cause)
        if isinstance(function, sp.binomial) and case.poles != before.poles:
            case = case._replace(shows_late=not function.args[1].free_symbols <= signs.region.symbols)
        # Where poles cancel, the limit depends on its direction, and SymPy's moves the first argument alone.
        cancel = signs.poles and not sum(own for _, own in signs.poles)
        yield case._replace(zeros=before.zeros, jumping=function) if cancel and moves(bottom_of(function)) else case


def bottom_of(function: sp.Expr) -> sp.Expr:
    """That of a binomial, or the length of a product."""
    return function.args[1 if isinstance(function, QBinomial) else -1]


def _of_product(factors: Sequence[sp.Expr], before: Defect, moves: Moves) -> Iterator[Defect]:
    for case in _cases(factors[0], before, moves):
        yield from _of_product(factors[1:], case, moves) if factors[1:] else [case]


def _terms_of(expr: sp.Expr) -> Sequence[sp.Expr]:
    """Values that make up the expression, with coefficients that have no poles."""
    if isinstance(expr, sp.RootSum):
        return [expr.fun.expr]
    if isinstance(expr, Periodic):
        return expr.args[0].args
    return expr.args if expr.is_Add and not expr.is_polynomial() else ()


def _times(before: Defect, region: Region, order: int, cause: sp.Expr) -> Defect:
    symbols = (cause.free_symbols & region.symbols,)
    return before._replace(region=region, zeros=before.zeros + symbols * -order, poles=before.poles + symbols * order)


def _vanishing_with(factor: sp.Expr, region: Region) -> sp.Expr | None:
    """The linear form that has the zeros of a factor such as n - m or q^n - q^m."""
    edge: sp.Expr | None = factor
    if factor.is_Add and len(factor.args) == 2 and (powers := [p for p in factor.atoms(sp.Pow) if p.exp.free_symbols]):
        edge = exponent_of(-factor.args[0] / factor.args[1], powers[0].base)
    if edge is None or not edge.free_symbols <= region.symbols:
        return None
    return edge if edge.is_polynomial() and is_linear(edge) else None
