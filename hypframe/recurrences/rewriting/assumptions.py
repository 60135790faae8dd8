"""Solving with plain symbols, and handing the caller's own back.

Under assumptions SymPy simplifies what solving relies on: binomial(0, n) and Eq(n, 0) both vanish
for a positive n, although the initial value is at 0.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import sympy as sp

from hypframe.base.names import fresh_name
from hypframe.reading.sympy_trees import index_name, without_polys


class PlainSymbols:
    """The arguments of `rsolve` without assumptions, in `equations`, `unknowns` and `init`."""

    def __init__(self, equations: object, unknowns: object, init: object) -> None:
        expressions = list(_expressions([equations, unknowns, init]))
        symbols = {s for expr in expressions for s in expr.free_symbols if isinstance(s, sp.Symbol)}
        symbols -= {base.label for expr in expressions for base in expr.atoms(sp.IndexedBase)}
        names = [symbol.name for symbol in symbols]
        plain = {symbol: sp.Symbol(symbol.name) for symbol in symbols if names.count(symbol.name) == 1}
        plain = {symbol: new for symbol, new in plain.items() if symbol.is_commutative}  # the reader refuses others
        plain = {symbol: new for symbol, new in plain.items() if new != symbol}  # or SymPy would rebuild everything
        self.originals = {new: old for old, new in plain.items() if new != old}
        self.equations, self.unknowns = _replaced(equations, plain), _replaced(unknowns, plain)
        # As in SymPy, the index inside an initial value is just a constant of the same name.
        index = index_name(list(_expressions(equations if unknowns is None else unknowns)))
        for symbol in (symbol for symbol in symbols if symbol.name == index):
            plain[symbol] = sp.Symbol(fresh_name(f"{index}_", names))
            self.originals[plain[symbol]] = symbol
        self.init = _replaced(init, plain)


def restored(expr: sp.Expr, originals: Mapping[sp.Symbol, sp.Symbol], index: sp.Symbol, first: int) -> sp.Expr:
    """If the assumptions on the index exclude its first value, they must not simplify the result."""
    own = originals.get(index, index)
    if own == index or sp.check_assumptions(sp.Integer(first), own):
        return expr.xreplace(originals)
    # The parameters go in beside an integer index: binomial(m, n) is a pole for a negative m otherwise.
    integer = sp.Dummy(integer=True) if own.is_integer else index
    expr = expr.xreplace({**originals, index: integer})
    with sp.evaluate(False):
        return expr.xreplace({integer: own})


def _expressions(value: object) -> Iterator[sp.Basic | sp.MatrixBase]:
    if isinstance(value, (sp.Basic, sp.MatrixBase)):
        yield value
    elif isinstance(value, (Mapping, list, tuple, set, frozenset)):
        for item in value.items() if isinstance(value, Mapping) else value:
            yield from _expressions(item)


def _replaced(value: object, table: Mapping[sp.Symbol, sp.Symbol]) -> object:
    if isinstance(value, (sp.Basic, sp.MatrixBase)):
        return without_polys(value).xreplace(table)
    if isinstance(value, Mapping):
        return {_replaced(key, table): _replaced(item, table) for key, item in value.items()}
    if isinstance(value, (list, tuple, set, frozenset)):
        return [
            _replaced(item, table)
            for item in (sorted(value, key=str) if isinstance(value, (set, frozenset)) else value)
        ]
    return value
