from collections.abc import Iterable, Sequence

from sympy import Expr, Symbol

def linsolve(system: Sequence[Expr], symbols: Sequence[Symbol], /) -> Iterable[Sequence[Expr]]: ...
