"""What lets `sympy.limit` take hypframe's functions of an index to infinity.

SymPy first asks for a leading term in 1/n, which is declined here. It then runs Gruntz's algorithm on the rewriting
"tractable". There a function gives some terms of its expansion, and an unknown bounded factor times the error.
"""

from __future__ import annotations

from functools import lru_cache
from importlib import import_module
from typing import Any

import sympy as sp

_EXPANSIONS = "hypframe.growth.tractable"  # by name, since that package builds on this one


class Bounded(sp.Dummy):
    """A bounded sequence, of which Gruntz's algorithm sees a constant. A limit that is free of it holds.

    Attributes:
        source: The function in whose expansion it stands.
        meaning: It as an expression in `_Basic` sequences, so that equal ones cancel.
    """

    source: sp.Expr
    meaning: sp.Expr

    @staticmethod
    def of(source: sp.Expr, bounds: sp.Expr | None = None, **assumptions: bool | None) -> sp.Expr:
        """A limit that depends on it shows the `bounds` in its place. Without them, that limit is refused."""
        basic = _Basic("basic", finite=True, **assumptions)
        basic.bounds = bounds
        return _standing_for(basic, source)

    def _eval_power(self, exponent: sp.Expr) -> sp.Expr | None:
        if exponent.is_negative and not self.is_nonzero:  # its inverse need not be bounded
            raise undecided(self.source)
        is_bounded = exponent.is_Integer or (exponent.is_Rational and self.is_positive)
        return _standing_for(sp.expand(self.meaning**exponent), self.source) if is_bounded else None

    def _eval_rewrite_as_intractable(self, *_: object, **__: object) -> sp.Expr:
        """SymPy calls this on the finished limit."""
        if (bounds := _bounds_of(self.meaning)) is None:
            raise undecided(self.source)
        return bounds


class _Basic(sp.Dummy):
    bounds: sp.Expr | None


def _bounds_of(meaning: sp.Expr) -> sp.Expr | None:
    table = {own: own.bounds for own in meaning.atoms(_Basic) if own.bounds is not None}
    return meaning.xreplace(table) if table.keys() == meaning.atoms(_Basic) else None


@lru_cache(maxsize=1024)
def _standing_for(meaning: sp.Expr, source: sp.Expr) -> sp.Expr:
    if not meaning.has(_Basic):
        return meaning
    ends = bounds.args if isinstance(bounds := _bounds_of(meaning), sp.AccumBounds) else (meaning,)
    signs = {"positive": all(end.is_positive for end in ends), "negative": all(end.is_negative for end in ends)}
    made = Bounded("bounded", finite=True, **{sign: True for sign, holds in signs.items() if holds})
    made.source, made.meaning = source, meaning
    return made


def _with_one_bounded(expr: sp.Expr) -> sp.Expr:
    """Gruntz's algorithm would divide by b - 2 as by any constant. As one `Bounded`, that may be zero, and refuses."""
    constants, others = sp.sift(expr.args, lambda own: isinstance(own, Bounded) or own.is_number, binary=True)
    sources = [own.source for own in constants if isinstance(own, Bounded)]
    if not (sources and constants[1:]) or sp.Tuple(*constants).has(sp.oo, -sp.oo, sp.zoo, sp.nan):
        return expr
    meaning = sp.expand(expr.func(*(own.meaning if isinstance(own, Bounded) else own for own in constants)))
    return expr.func(_standing_for(meaning, sources[0]), *others)


# SymPy applies these to each new sum and product that has a `Bounded` among its arguments, and to no other.
sp.Basic._constructor_postprocessor_mapping[Bounded] = {"Add": [_with_one_bounded], "Mul": [_with_one_bounded]}  # type: ignore[attr-defined]


class WithLimit:
    """A base for functions of an index. By default the index is the last argument, and `asymptotics` expands them."""

    __slots__ = ()

    def _indices(self: Any) -> tuple[sp.Expr, ...]:
        return (self.args[-1],)

    def _expansion(self: Any, n: sp.Symbol) -> sp.Expr:
        expansion: sp.Expr = import_module(_EXPANSIONS).tractable(self, n)
        return expansion

    def _eval_rewrite_as_tractable(self, *_: object, limitvar: sp.Symbol | None = None, **__: object) -> sp.Expr | None:
        if limitvar is None or not any(limitvar in index.free_symbols for index in self._indices()):
            return None
        return self._expansion(limitvar)

    def _eval_is_meromorphic(self: Any, x: sp.Symbol, point: sp.Expr) -> bool | None:
        return None if x in self.free_symbols else True

    def _eval_as_leading_term(self, x: sp.Symbol, *options: Any, **named: Any) -> Any:
        self._require_finite_indices(x)
        if any(isinstance(own, sp.Tuple) for own in self.args) and x in self.free_symbols:  # type: ignore[attr-defined]
            raise sp.PoleError(f"{self} has no leading term in {x}")
        return super()._eval_as_leading_term(x, *options, **named)  # type: ignore[misc]

    def _eval_nseries(self, x: sp.Symbol, *options: Any, **named: Any) -> Any:
        self._require_finite_indices(x)
        return super()._eval_nseries(x, *options, **named)  # type: ignore[misc]

    def _require_finite_indices(self, x: sp.Symbol) -> None:
        if any(x in index.free_symbols and index.subs(x, 0).has(sp.zoo, sp.nan) for index in self._indices()):
            raise sp.PoleError(f"{self} has no power series at infinity")


def undecided(source: sp.Expr, cause: object = "") -> NotImplementedError:
    """The error by which SymPy gives up on a limit."""
    because = f" ({cause})" if cause else ""
    return NotImplementedError(
        f"SymPy cannot take this limit through {source}{because}; try hypframe.limit_seq on its recurrence"
    )
