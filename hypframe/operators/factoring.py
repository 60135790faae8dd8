"""Right factors, left factors and complete factorisations, as users call for them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from numbers import Integral
from typing import Any, NamedTuple

from hypframe.algebra import Ring
from hypframe.algebra.extensions import conjugate_rings
from hypframe.algebra.unknowns import moved, with_variables
from hypframe.errors import InputError, UndecidedError
from hypframe.operators import ore
from hypframe.operators.beke import Progress, Search
from hypframe.operators.exterior import require_small_power
from hypframe.operators.operator import Operator, as_operator
from hypframe.operators.pluecker import Piece
from hypframe.parts import constants_for


class _Outcome(NamedTuple):
    """How a right factor R of the operator without its powers of τ becomes an answer."""

    operator: Operator
    shifts: int
    is_left: bool

    def of(self, factor: ore.Ore, ring: Ring) -> Operator:
        """τ^shifts·R, or the quotient by it, read in the conjugate `ring`."""
        own = factor[-1].ring
        result = ore.primitive([own.zero] * self.shifts + [a.shift(self.shifts) for a in factor])
        if self.is_left:
            home = with_variables(self.operator._ring, own.variables)
            result = ore.divide([own(moved(a, home)) for a in self.operator._ore], result)[0]
        return Operator._of(self.operator.field, ring, map(ring.adopt, result))


class FactorFamily:
    """Infinitely many factors: `coefficients` at all values of `parameters` that satisfy `conditions`."""

    def __init__(self, piece: Piece, outcome: _Outcome, conjugate: int) -> None:
        self._piece = piece
        self._outcome = outcome
        self._conjugate = conjugate

    @property
    def parameters(self) -> list[Any]:
        """The SymPy symbols that stand for constants."""
        from hypframe.symbolic.values import to_expr

        return [to_expr(self._ring().generators[index]) for index in self._piece.free]

    @property
    def conditions(self) -> list[Any]:
        """Polynomials in the parameters that must vanish."""
        from hypframe.symbolic.values import to_expr

        return [to_expr(self._ring().adopt(condition)) for condition in self._piece.component.conditions]

    @property
    def coefficients(self) -> list[Any]:
        """The coefficients of the general member, in SymPy."""
        return self._general().coefficients

    def __iter__(self) -> Iterator[Operator]:
        """Distinct members, without end. Raises `UndecidedError` when no further one can be found."""
        own = with_variables(self._ring(), self._piece.source.ring.variables)
        inner = with_variables(self._piece.component.values[0].ring, own.variables)
        for factor in self._piece.factors():
            ring = factor[-1].ring
            each = ring.degree // inner.degree
            yield self._outcome.of(factor, conjugate_rings(ring, self._outcome.operator._ring)[self._conjugate * each])

    def _ring(self) -> Ring:
        ring = self._piece.component.values[0].ring
        return conjugate_rings(ring, with_variables(self._outcome.operator._ring, ring.variables))[self._conjugate]

    def _general(self) -> Operator:
        return self._outcome.of(self._piece.generic(), self._ring())

    def __repr__(self) -> str:
        from hypframe.symbolic.printing import plain

        where = (
            f" with {', '.join(f'{plain(condition)} = 0' for condition in self.conditions)}" if self.conditions else ""
        )
        return f"{self._general()}, for all {', '.join(map(str, self.parameters))}{where}"

    def _repr_latex_(self) -> str:
        from hypframe.symbolic.printing import latex

        where = "".join(rf",\ {latex(condition)} = 0" for condition in self.conditions)
        general, parameters = self._general()._repr_latex_().strip("$"), ", ".join(map(latex, self.parameters))
        return rf"${general} \quad (\forall {parameters}{where})$"


class Factors:
    """All factors of one order: those in `isolated`, and the members of `families`.

    Iteration gives the isolated factors and a few members of each family, so it ends; iterate a
    family for more. It raises `UndecidedError` at a family in which no member can be found.
    """

    def __init__(self, isolated: Sequence[Operator], families: Sequence[FactorFamily]) -> None:
        self.isolated = list(isolated)
        self.families = list(families)

    def __iter__(self) -> Iterator[Operator]:
        given = list(self.isolated)
        yield from self.isolated
        for family in self.families:
            has_member = False
            try:
                for member in islice(family, len(family._piece.free) + 1):
                    has_member = True
                    if member not in given:
                        given.append(member)
                        yield member
            except UndecidedError:
                if not has_member:
                    raise

    def __bool__(self) -> bool:
        return next(iter(self), None) is not None

    def __repr__(self) -> str:
        return "\n".join(map(repr, (*self.isolated, *self.families))) or "no factors"

    def _repr_latex_(self) -> str:
        shown = [operator._repr_latex_().strip("$") for operator in self.isolated]
        shown += [family._repr_latex_().strip("$") for family in self.families]
        return "$" + (r";\quad ".join(shown) or r"\text{no factors}") + "$"


def right_factors(
    operator: Any,
    order: int,
    extension: Any = False,
    *,
    strategy: Any = "auto",
    solver: Any = None,
    progress: Callable[[Progress], None] | None = None,
) -> Factors:
    """All R of this order with operator = Q·R, up to a factor on the left. Each is checked by division.

    Args:
        operator: An `Operator`, its text, or a homogeneous recurrence.
        order: The order of the factors.
        extension: False for the field of the coefficients, True for its algebraic closure, or
            algebraic numbers to adjoin.
        strategy: As for `hypergeometric_solutions`.
        solver: Likewise.
        progress: Called with a `Progress` as the search goes on.

    >>> right_factors(Operator("S^2 + x*S - 3").lclm("S^2 - x"), 2)
    S^2 - x
    S^2 + x*S - 3
    """
    given, closure = _prepared(operator, extension)
    return _factors(
        given, _checked_order(order), closure, Search(given.field, strategy, solver, progress), is_left=False
    )


def left_factors(
    operator: Any,
    order: int,
    extension: Any = False,
    *,
    strategy: Any = "auto",
    solver: Any = None,
    progress: Callable[[Progress], None] | None = None,
) -> Factors:
    """All Q of this order with operator = Q·R, up to a factor on the right; see `right_factors`."""
    given, closure = _prepared(operator, extension)
    search = Search(given.field, strategy, solver, progress)
    return _factors(given, given.order - _checked_order(order), closure, search, is_left=True)


def factor(
    operator: Any,
    extension: Any = False,
    *,
    strategy: Any = "auto",
    solver: Any = None,
    progress: Callable[[Progress], None] | None = None,
) -> list[Operator]:
    """Irreducible operators whose product, left to right, is the input; see `right_factors`.

    Factorisations are not unique, and this is one. An operator of order 0 is its own.

    >>> factor("S^4 + 2*S^3 + 3*S^2 + 2*S + 2")
    [S^2 + 2*S + 2, S^2 + 1]
    """
    given, closure = _prepared(operator, extension)
    search = Search(given.field, strategy, solver, progress)
    return [given._like(part) for part in search.factorisation(given._ore, closure)]


def is_irreducible(
    operator: Any, extension: Any = False, *, progress: Callable[[Progress], None] | None = None
) -> bool:
    """Whether the operator has positive order and no proper factor. Raises `UndecidedError` if that is open."""
    given, closure = _prepared(operator, extension)
    return given.order > 0 and Search(given.field, progress=progress).proper_factor(given._ore, closure) is None


def _prepared(value: Any, extension: Any) -> tuple[Operator, bool]:
    operator = as_operator(value)
    if not operator:
        raise InputError("every operator divides the zero operator")
    ring, closure = constants_for(operator._ring, extension)
    return Operator._of(operator.field, ring, operator._ore), closure


def _checked_order(order: Any) -> int:
    if not isinstance(order, Integral) or order < 0:
        raise InputError(f"the order of a factor must be a non-negative integer, not {order!r}")
    return int(order)


def _factors(operator: Operator, order: int, closure: bool, search: Search, is_left: bool) -> Factors:
    """The right factors of τ^k·L are the τ^j·R with j ≤ k and R a right factor of L."""
    base, regular = operator._ring, ore.without_left_shifts(operator._ore)
    top = len(regular) - 1
    isolated, families = [], []
    orders = [m for m in range(min(order, top), -1, -1) if order - m <= operator.order - top]
    for m in orders:
        require_small_power(top, m)
    for m in orders:
        outcome = _Outcome(operator, order - m, is_left)
        if m in (0, top):
            isolated.append(outcome.of(regular if m else [base.one], base))
            continue
        for piece in search.pieces(search.problem(regular), m, closure):
            if piece.free:
                count = piece.component.values[0].ring.degree // base.degree
                families += [FactorFamily(piece, outcome, conjugate) for conjugate in range(count)]
            else:
                (found,) = piece.factors()
                isolated += [outcome.of(found, ring) for ring in conjugate_rings(found[-1].ring, base)]
    return Factors(isolated, families)
