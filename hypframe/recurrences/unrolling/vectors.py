"""Operators, systems and equations between columns, as the scalar equations that the reader takes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import sympy as sp

from hypframe.base.errors import InitialValueError
from hypframe.base.names import fresh_name
from hypframe.forms.writing.writer import along_orbit
from hypframe.operators.operator import Operator
from hypframe.operators.system import System, exact_system
from hypframe.symbolic.values import index_symbol

_COLUMNS = (list, tuple, sp.MatrixBase)


def as_scalar_equations(equations: object, unknowns: object, init: object) -> tuple[object, object, object]:
    """The three arguments of `rsolve`. Where the unknowns have an order, `init` may map an index to a column."""
    if isinstance(equations, Operator):
        return equations.to_recurrence(), unknowns, init
    ordered = unknowns
    if isinstance(equations, System):
        equations, ordered = _equations_of(equations)
    elif isinstance(equations, sp.Eq) and isinstance(equations.lhs, sp.MatrixBase):
        equations = equations.lhs - equations.rhs
    if isinstance(init, Mapping) and isinstance(ordered, _COLUMNS):
        init = _named_values(init, list(ordered))
    return equations, unknowns, init


def _equations_of(system: System) -> tuple[list[sp.Expr], Sequence[sp.Expr]]:
    """They and their unknowns y1(n), y2(n), ..."""
    field, ring, matrix = exact_system(system)
    n, taken = index_symbol(ring), ring.variables + ring.parameters
    unknowns = [sp.Function(fresh_name(f"y{i + 1}", taken))(n) for i in range(len(matrix))]
    rows = (zip(row, along_orbit(field, ring, row.values()), strict=True) for row in matrix)
    rights = (sp.Add(*(entry * unknowns[j] for j, entry in row)) for row in rows)
    return [y.subs(n, n + 1) - right for y, right in zip(unknowns, rights, strict=True)], unknowns


def _named_values(init: Mapping[object, object], unknowns: Sequence[object]) -> dict[object, object]:
    names = [str(unknown).partition("(")[0] for unknown in unknowns]
    values: dict[object, object] = {}
    for key, given in init.items():
        if not isinstance(given, _COLUMNS):
            values[key] = given
        elif len(given) == len(names):
            values |= {f"{name}({key})": value for name, value in zip(names, given, strict=True)}
        else:
            raise InitialValueError(f"the column at the index {key} needs {len(names)} values, and has {len(given)}")
    return values
