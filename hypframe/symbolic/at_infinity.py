"""What lets `sympy.limit` take hypframe's functions of an index to infinity.

SymPy first asks for a leading term in 1/n, which is declined here. It then runs Gruntz's algorithm on the rewriting
"tractable". There a function gives some terms of its expansion, and an unknown bounded factor times the error.
"""

from __future__ import annotations

from importlib import import_module
from typing import Any

import sympy as sp

_EXPANSIONS = "hypframe.growth.tractable"  # by name, since that package builds on this one


class Bounded(sp.Dummy):
    """A bounded sequence, of which Gruntz's algorithm sees a constant. A limit that is free of it holds.

    Attributes:
        source: The function in whose expansion it stands.
        bounds: What a limit shows in its place, if anything.
    """

    source: sp.Expr
    bounds: sp.Expr | None

    @staticmethod
    def of(source: sp.Expr, bounds: sp.Expr | None = None, **assumptions: bool | None) -> Bounded:
        made = Bounded("bounded", finite=True, **assumptions)
        made.source, made.bounds = source, bounds
        return made

    def _eval_power(self, exponent: sp.Expr) -> None:
        if exponent.is_negative and not self.is_nonzero:  # its inverse need not be bounded
            raise undecided(self.source)

    def _eval_rewrite_as_intractable(self, *_: object, **__: object) -> sp.Expr:
        """SymPy calls this on the finished limit."""
        if self.bounds is None:
            raise undecided(self.source)
        return self.bounds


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
