"""Right factors, left factors and complete factorisations, as users call for them."""

from __future__ import annotations

from collections.abc import Callable
from numbers import Integral

from hypframe.algebra.difference import ore
from hypframe.algebra.number_fields.extensions import conjugate_rings
from hypframe.base.errors import InputError
from hypframe.base.rendering import RenderedList
from hypframe.base.types import (
    ExtensionLike,
)
from hypframe.core.field import DifferenceField
from hypframe.core.progress import Progress, reporting
from hypframe.operators.factors.beke import FactorSearch, Unfinished
from hypframe.operators.factors.exterior import require_small_power
from hypframe.operators.factors.results import FactorConversion, FactorFamily, Factors
from hypframe.operators.operator import Operator, OperatorLike, as_operator, exact_operator, operator_of
from hypframe.reading.extensions import constants_for
from hypframe.reading.operators import ExactOperator
from hypframe.solvers.parts import ExpansionLike, SolverLike, StrategyLike, engine_for


def right_factors(
    operator: OperatorLike,
    order: int,
    extension: ExtensionLike = False,
    *,
    field: DifferenceField | None = None,
    strategy: StrategyLike = "auto",
    solver: SolverLike | None = None,
    expansion: ExpansionLike | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Factors:
    """All R of this order with operator = Q·R, up to a factor on the left. Each is checked by division.

    Args:
        operator: An `Operator`, its text, or a homogeneous recurrence.
        order: The order of the factors.
        extension: False for the field of the coefficients, True for its algebraic closure, or
            algebraic numbers to adjoin.
        field: The `DifferenceField` of an operator in text.
        strategy: As for `hypergeometric_solutions`.
        solver: Likewise.
        expansion: Likewise.
        progress: Called with a `Progress` as the search goes on.

    Examples:
        >>> right_factors(hf.Operator("S^2 + x*S - 3").lclm("S^2 - x"), 2)
        S^2 - x
        S^2 + x*S - 3
    """
    given, closure, search = prepared(operator, extension, field, strategy, solver, expansion)
    with reporting(progress):
        return _factors(given, _checked_order(order), closure, search, is_left=False)


def left_factors(
    operator: OperatorLike,
    order: int,
    extension: ExtensionLike = False,
    *,
    field: DifferenceField | None = None,
    strategy: StrategyLike = "auto",
    solver: SolverLike | None = None,
    expansion: ExpansionLike | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Factors:
    """All Q of this order with operator = Q·R, up to a factor on the right; see `right_factors`.

    Examples:
        >>> left_factors("(S - x)*(S^2 - x)", 1)
        S - x
    """
    given, closure, search = prepared(operator, extension, field, strategy, solver, expansion)
    with reporting(progress):
        return _factors(given, len(given.coefficients) - 1 - _checked_order(order), closure, search, is_left=True)


def factor(
    operator: OperatorLike,
    extension: ExtensionLike = False,
    *,
    field: DifferenceField | None = None,
    strategy: StrategyLike = "auto",
    solver: SolverLike | None = None,
    expansion: ExpansionLike | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> list[Operator]:
    """Irreducible operators whose product, left to right, is the input; see `right_factors`.

    Factorisations are not unique, and this is one. An operator of order 0 is its own. If the search
    ends in an `UndecidedError` or a `LimitError`, its `factors` are those found so far.

    Examples:
        >>> factor("S^4 + 2*S^3 + 3*S^2 + 2*S + 2")
        [S^2 + 2*S + 2, S^2 + 1]
    """
    given, closure, search = prepared(operator, extension, field, strategy, solver, expansion)

    def as_operators(parts: list[ore.Ore]) -> list[Operator]:
        return RenderedList((operator_of(given.field, part[-1].ring, part) for part in parts), product_latex)

    try:
        with reporting(progress):
            return as_operators(search.factorisation(given.coefficients, closure))
    except Unfinished as stop:
        stop.cause.factors = as_operators(stop.factors)
        if len(stop.factors) > 1:
            orders = ", ".join(str(len(part) - 1) for part in stop.factors)
            stop.cause.args = (f"{stop.cause}. The factors so far have the orders {orders}; the error holds them",)
        raise stop.cause from None


def product_latex(factors: list[Operator]) -> str:
    return " ".join(rf"\left({part._repr_latex_().strip('$')}\right)" for part in factors)


def is_irreducible(
    operator: OperatorLike,
    extension: ExtensionLike = False,
    *,
    field: DifferenceField | None = None,
    strategy: StrategyLike = "auto",
    solver: SolverLike | None = None,
    expansion: ExpansionLike | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> bool:
    """Whether the operator has positive order and no proper factor. Raises `UndecidedError` if that is open.

    Examples:
        >>> is_irreducible("S^2 - 2"), is_irreducible("S^2 - 2", extension=True)
        (True, False)
    """
    given, closure, search = prepared(operator, extension, field, strategy, solver, expansion)
    with reporting(progress):
        return len(given.coefficients) > 1 and search.proper_factor(given.coefficients, closure) is None


def prepared(
    value: OperatorLike,
    extension: ExtensionLike,
    field: DifferenceField | None,
    strategy: StrategyLike,
    solver: SolverLike | None,
    expansion: ExpansionLike | None,
) -> tuple[ExactOperator, bool, FactorSearch]:
    """The operator over its constants, whether those are closed, and the search with these parts."""
    operator = as_operator(value, field)
    if not operator:
        raise InputError("every operator divides the zero operator")
    own_field, own_ring, coefficients = exact_operator(operator)
    engine_for(own_field, strategy, solver, expansion)  # refuses a wrong part, even if the search would not need it
    ring, closure = constants_for(own_ring, extension)
    search = FactorSearch(own_field, strategy, solver, expansion)
    return ExactOperator(own_field, ring, [ring(a) for a in coefficients]), closure, search


def _checked_order(order: object) -> int:
    if not isinstance(order, Integral) or order < 0:
        raise InputError(f"the order of a factor must be a non-negative integer, not {order!r}")
    return int(order)


def _factors(operator: ExactOperator, order: int, closure: bool, search: FactorSearch, is_left: bool) -> Factors:
    """The right factors of τ^k·L are the τ^j·R with j ≤ k and R a right factor of L."""
    base, regular = operator.ring, ore.without_left_shifts(operator.coefficients)
    top, shifts = len(regular) - 1, ore.lowest_power(operator.coefficients)
    isolated, families = [], []
    orders = [m for m in range(min(order, top), -1, -1) if order - m <= shifts]
    for m in orders:
        require_small_power(top, m)
    for m in orders:
        conversion = FactorConversion(operator_of(*operator), order - m, is_left)
        if m in (0, top):
            isolated.append(conversion.of(regular if m else [base.one], base))
            continue
        for piece in search.pieces(search.problem(regular), m, closure):
            if piece.free:
                count = piece.component.values[0].ring.degree // base.degree
                families += [FactorFamily(piece, conversion, conjugate) for conjugate in range(count)]
            else:
                (found,) = piece.factors()
                isolated += [conversion.of(found, ring) for ring in conjugate_rings(found[-1].ring, base)]
    return Factors(isolated, families)
