"""The maps from the solutions of one operator or system to those of another."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple, overload

from hypframe.algebra import Element, Ring
from hypframe.algebra.difference import ore
from hypframe.algebra.linear.matrices import sparse
from hypframe.algebra.number_fields.extensions import conjugate_rings
from hypframe.base.errors import InputError
from hypframe.base.locking import exclusive
from hypframe.base.types import Expr, ExtensionLike, MatrixBase
from hypframe.core.field import DifferenceField
from hypframe.core.problem import Problem
from hypframe.operators.operator import Operator, exact_operator, in_one_ring, operator_of
from hypframe.operators.system import System, exact_system
from hypframe.reading.equations import Recurrence
from hypframe.reading.matrices import is_expression_text, is_matrix_value
from hypframe.reading.operators import recurrence_operator
from hypframe.solvers import closure
from hypframe.solvers.maps import rational_maps, system_of_maps
from hypframe.solvers.parts import ExpansionLike, SolverLike, StrategyLike, engine_for
from hypframe.solving.problems import ProblemLike, as_problem, with_constants


class TwistedMap(NamedTuple):
    """It takes each solution y to the solution hyp(ratio)·map(y).

    Attributes:
        ratio: The quotient τ(h)/h of the hypergeometric factor, in SymPy.
        map: An `Operator`, or for systems a SymPy matrix.
    """

    ratio: Expr
    map: Operator | MatrixBase


@overload
def homomorphisms(
    source: ProblemLike,
    target: ProblemLike,
    *,
    twisted: Literal[False] = False,
    extension: ExtensionLike | None = None,
    field: DifferenceField | None = None,
    strategy: StrategyLike = "auto",
    solver: SolverLike | None = None,
    expansion: ExpansionLike | None = None,
) -> list[Operator | Any]: ...


@overload
def homomorphisms(
    source: ProblemLike,
    target: ProblemLike,
    *,
    twisted: Literal[True],
    extension: ExtensionLike | None = None,
    field: DifferenceField | None = None,
    strategy: StrategyLike = "auto",
    solver: SolverLike | None = None,
    expansion: ExpansionLike | None = None,
) -> list[TwistedMap]: ...


def homomorphisms(
    source: ProblemLike,
    target: ProblemLike,
    *,
    twisted: bool = False,
    extension: ExtensionLike | None = None,
    field: DifferenceField | None = None,
    strategy: StrategyLike = "auto",
    solver: SolverLike | None = None,
    expansion: ExpansionLike | None = None,
) -> list[Operator | Any] | list[TwistedMap]:
    """A basis of the maps that take each solution of `source` to one of `target`. An empty list is a proof.

    For operators L and R, these are the G of a lower order than L with `R*G % L == 0`. If one of the two is a system,
    they are the SymPy matrices X with τ(X)·M_source = M_target·X, where an operator stands for its companion.

    Args:
        source: An `Operator`, a `System`, the text of either, or one homogeneous recurrence.
        target: Likewise, over the same field.
        twisted: Allow a hypergeometric factor. The list then holds `TwistedMap`s.
        extension: As for `hypergeometric_solutions`. By default, the factor may need any algebraic number.
        field: The `DifferenceField` of text and of bare matrices.
        strategy: As for `hypergeometric_solutions`. Only a twisted search needs one.
        solver: Likewise.
        expansion: Likewise.

    Examples:
        >>> homomorphisms("S^2 - S - x", "S^2 - S - x - 1")
        [S]
    """
    first = _read(source, field)
    second = _read(target, first.field if is_expression_text(target) or is_matrix_value(target) else field)
    if (problems := _in_one_ring(first, second)) is None:
        return []
    system, is_closed = with_constants(system_of_maps(*problems), twisted if extension is None else extension)
    engine = engine_for(system.field, strategy, solver, expansion)

    def shown(vector: Sequence[Element], ring: Ring) -> Operator | MatrixBase:
        entries, width = [ring.adopt(vector[0].ring(entry)) for entry in vector], problems[0].dimension
        if isinstance(first, Operator) and isinstance(second, Operator):
            gauge = ore.trimmed(entries[:width])
            scale = _leading_constant(ore.primitive(gauge)[-1] / gauge[-1])
            return operator_of(first.field, ring, [a * scale for a in gauge])
        return _matrix(entries, width)

    if not twisted:
        return [shown(vector, system.ring) for vector in rational_maps(system, engine)]
    from hypframe.symbolic.values import ratio_expr

    return [
        TwistedMap(ratio_expr(ratio, ring), shown(vector, ring))
        for space in closure.solve(engine, system, is_closed)
        for ratio, vector in space.basis()
        for ring in conjugate_rings(space.problem.ring, system.ring)
    ]


def _leading_constant(value: Element) -> Element:
    """A map may be scaled by a constant, and by nothing else."""
    return value.ring(value.numerator.leading_coefficient() / value.denominator.leading_coefficient())


def _read(value: ProblemLike, field: DifferenceField | None) -> Operator | System:
    given = as_problem(value, field)
    if isinstance(given, Recurrence):
        given = operator_of(*recurrence_operator(given))
    if isinstance(given, Operator) and (not given or ore.lowest_power(exact_operator(given).coefficients)):
        raise InputError("an operator needs a term without the shift here; divide it by its lowest power of the shift")
    return given


def _in_one_ring(first: Operator | System, second: Operator | System) -> tuple[Problem, Problem] | None:
    """None if one has no solution but 0. The entries of a system are joined as the coefficients of an operator are."""

    def listed(given: Operator | System) -> Operator:
        if isinstance(given, Operator):
            return given
        field, ring, matrix = exact_system(given)
        return operator_of(
            field, ring, [*(row.get(j, ring.zero) for row in matrix for j in range(len(matrix))), ring.one]
        )

    def problem(given: Operator | System, entries: ore.Ore) -> Problem:
        if isinstance(given, Operator):
            return Problem.from_coefficients(first.field, entries)
        size = given.dimension
        return Problem.from_matrix(first.field, ring, [sparse(entries[i * size :][:size]) for i in range(size)])

    ring, left, right = in_one_ring(listed(first), listed(second))
    return (problem(first, left), problem(second, right)) if left[1:] and right[1:] else None


@exclusive()
def _matrix(entries: Sequence[Element], width: int) -> MatrixBase:
    import sympy

    from hypframe.symbolic.values import to_expr

    return sympy.ImmutableMatrix(len(entries) // width, width, list(map(to_expr, entries)))
