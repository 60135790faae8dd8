"""The numerical value of a series without a closed form: a partial sum, less the formal expansion of its form."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import lru_cache

import mpmath
import sympy as sp

from hypframe.algebra import Element
from hypframe.base.errors import HypframeError
from hypframe.base.locking import exclusive
from hypframe.base.storing import stored
from hypframe.forms.exact.form import Branch
from hypframe.forms.exact.terms import Term
from hypframe.forms.exact.words import Letter, Word, lower_limit
from hypframe.sums.infinite.limits.expansions import CONSTANT, AtInfinity
from hypframe.sums.infinite.limits.limit import limit_of
from hypframe.sums.infinite.limits.terms import TermExpander, has_an_expansion, single_terms
from hypframe.sums.infinite.partial_sums import partial_sums
from hypframe.symbolic.functions import Sum
from hypframe.symbolic.values import to_expr

_DOUBLINGS = 8  # of the number of terms, until two values agree


@stored
class InfiniteSum(Sum):
    """A series as it stands. `N` finds its value, also where it converges as slowly as Σ log(k)/k² does."""

    @exclusive()
    def _eval_evalf(self, prec: int) -> sp.Expr | None:
        if self.free_symbols or len(self.limits) > 1:
            return None
        (k, low, high), total = self.limits[0], sp.S.Zero
        summand = self.function.xreplace({x: sp.Rational(x) for x in self.function.atoms(sp.Float)})
        with suppress(HypframeError):
            for half, first in halves(summand, k, low, high):
                if (value := _digits(half, k, int(first), prec)) is None:
                    return None
                total += value
            return total
        return None


def halves(summand: sp.Expr, k: sp.Symbol, low: sp.Expr, high: sp.Expr) -> list[tuple[sp.Expr, sp.Expr]]:
    """Summands, each with the index from which it runs up to infinity."""
    if high == sp.oo and low != -sp.oo:
        return [(summand, low)]
    mirrored = summand.xreplace({k: -k})
    return [(summand, sp.S.Zero), (mirrored, sp.S.One)] if high == sp.oo else [(mirrored, -high)]


def _digits(summand: sp.Expr, k: sp.Symbol, low: int, prec: int) -> sp.Expr | None:
    """None if the series diverges."""
    form = partial_sums(summand, k, low)
    if not all(map(has_an_expansion, form.branches)):
        return _extrapolated(summand, k, low, prec // 3 + 1)
    if (limit := limit_of(form)).is_infinite:
        return limit.constant
    branch, digits = form.branches[0], prec // 3 + 1
    terms, length = single_terms(branch), digits // 2 + 4
    with mpmath.workdps(2 * digits + 30):
        index, previous = max(branch.anchor, 0) + 3 * length, mpmath.inf
        for _ in range(_DOUBLINGS):
            value = _AtIndex(index).limit(terms, branch, length)
            if abs(value - previous) <= abs(value) * mpmath.mpf(10) ** -digits:
                return _as_float(value, digits)
            index, previous = 2 * index, value
    return None


def _as_float(value: mpmath.mpc, digits: int) -> sp.Expr:
    real, imaginary = (sp.Float(part, digits) for part in (value.real, value.imag))
    return real + sp.I * imaginary if abs(value.imag) * 10**digits > abs(value) else real


def _extrapolated(summand: sp.Expr, k: sp.Symbol, low: int, digits: int) -> sp.Expr | None:
    """By the first of mpmath's methods that gives the same from two starting points."""
    term = sp.lambdify(k, summand, "mpmath")
    with mpmath.workdps(digits + 10), suppress(ArithmeticError, NameError, ValueError, TypeError):
        head = mpmath.fsum(term(mpmath.mpf(index)) for index in range(low, low + 2 * digits))
        for method in ("richardson+shanks", "euler-maclaurin"):
            whole, tail = (mpmath.nsum(term, [low + skip, mpmath.inf], method=method) for skip in (0, 2 * digits))
            if abs(whole - head - tail) * 10**digits <= abs(whole):
                return _as_float(whole, digits)
    return None


@lru_cache(maxsize=64)
def _approximated(root: sp.CRootOf, digits: int) -> sp.Expr:
    """SymPy's `N` would bisect."""
    return root.eval_approx(digits)


class _AtIndex:
    """The constant of a word is its value at one late index, less the rest of its expansion there."""

    def __init__(self, index: int) -> None:
        self._index, self._sums = index, dict[Word, dict[int, mpmath.mpc]]()

    def limit(self, terms: Sequence[Term], branch: Branch, length: int) -> mpmath.mpc:
        return TermExpander(self, length).terms(terms, branch.anchor).terms.get(CONSTANT, mpmath.mpf(0))

    def number(self, value: sp.Expr) -> mpmath.mpc:
        if isinstance(value, sp.Rational):
            return mpmath.mpf(value.p) / value.q
        value = value.xreplace({root: _approximated(root, mpmath.mp.dps) for root in value.atoms(sp.CRootOf)})
        real, imaginary = (
            mpmath.mpf(sp.Float(part, mpmath.mp.dps)) for part in sp.N(value, mpmath.mp.dps).as_real_imag()
        )
        return mpmath.mpc(real, imaginary) if imaginary else real

    def constant(self, word: Word, rest: AtInfinity) -> mpmath.mpc:
        n = mpmath.mpf(self._index)
        factorial, harmonic, total = mpmath.factorial(n), mpmath.harmonic(n), self._values(word)[self._index]
        for rate in rest.rates:
            size = factorial**rate.factorials * self.number(rate.base) ** self._index * n ** self.number(rate.power)
            total -= size * sum(c * n**order * harmonic**logs for (_, order, logs), c in rest.known(rate))
        return total

    def _values(self, word: Word) -> dict[int, mpmath.mpc]:
        """From its lower limit to the index."""
        if word not in self._sums:
            letter, total, sums = word[0], mpmath.mpf(0), {}
            inner = self._values(word[1:]) if word[1:] else None
            for index, term in self._terms(letter, lower_limit(word)).items():
                added = term if inner is None else term * inner[index]
                sums[index] = total if letter.stops_early else total + added
                total += added
            self._sums[word] = sums
        return self._sums[word]

    def _terms(self, letter: Letter, low: int) -> dict[int, mpmath.mpc]:
        ratio, rational, terms = self._function(letter.ratio), self._function(letter.rational), {}
        term = self.number(to_expr(letter.term(low)))
        for index in range(low, self._index + 1):
            terms[index] = term * rational(index)
            term *= ratio(index)
        return terms

    def _function(self, function: Element) -> Callable[[int], mpmath.mpc]:
        parts = function.numerator, function.denominator
        above, below = ([self.number(to_expr(c)) for c in reversed(part.coefficients())] for part in parts)
        return lambda index: mpmath.polyval(above, index) / mpmath.polyval(below, index)
