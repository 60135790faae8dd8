"""A basis of the formal solutions, with one of each set of conjugates.

There are as many as the dimension (Birkhoff and Trjitzinsky; Turrittin). Solutions with different exponential parts
or indices are independent, and so are those with independent leading terms.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from math import factorial, lcm

from hypframe.algebra import Element, Rational, Ring, Scalar, SparseMatrix, SparseRow, adjoin_root, factor
from hypframe.algebra.linear.matrices import ZERO, echelon, identity, sparse
from hypframe.algebra.number_fields.extensions import coordinates
from hypframe.base.errors import VerificationError
from hypframe.core.formal import FormalSeries, LogSeries
from hypframe.core.local.simple_forms import with_rising_precision
from hypframe.core.problem import Problem
from hypframe.fields.shift.formal.entries import Entry, SystemEntries, require_solutions, unit_equations, valuation
from hypframe.fields.shift.formal.exponential import ExponentialPart
from hypframe.fields.shift.formal.frobenius import Frobenius
from hypframe.fields.shift.formal.operators import operator_equation, operator_parts
from hypframe.fields.shift.formal.systems import final_forms
from hypframe.fields.shift.translations import in_unit_steps

_SPARE_PRECISION = 12  # powers of x that the reduction of a system may use up before it starts again
_SAMPLE = 1009


def formal_basis(problem: Problem, order: int, readout: SparseMatrix | None) -> list[FormalSeries]:
    """See `LocalExpansion.formal_solutions`. Higher slopes come first."""
    if problem.order > 1 and readout is not None:
        problem = Problem.from_matrix(problem.field, problem.ring, problem.matrix)
    if problem.size == 1 and readout is None:
        basis = list(_operator_basis(in_unit_steps(problem.coefficients), order))
    else:
        basis = with_rising_precision(partial(_system_basis, problem, order, readout), order + _SPARE_PRECISION)
    if sum(member.ring.degree for member in basis) != problem.dimension * problem.ring.degree:
        raise VerificationError("the formal solutions are not as many as the dimension; please report this")
    return sorted(basis, key=lambda member: -member.slope)


def _operator_basis(coefficients: Sequence[Element], order: int) -> Iterator[FormalSeries]:
    for part in operator_parts(coefficients):
        length = order * part.ramification
        equation, indicial = operator_equation(coefficients, part, length)
        for index, multiplicity in _indices(indicial):
            if not order:
                yield from [_member(part, index, ())] * multiplicity
                continue
            own = equation.with_index(index, length)
            solutions = Frobenius(own).solutions(multiplicity, length)
            require_solutions(own, solutions, length)
            yield from (_normalised(part, index, [solution], order) for solution in solutions)


def _system_basis(problem: Problem, order: int, readout: SparseMatrix | None, precision: int) -> list[FormalSeries]:
    """Columns that agree in their first terms get more terms, so that the truncations are a basis too."""
    found = [
        (form, index, multiplicity)
        for form, indicial in final_forms(unit_equations(problem), precision)
        for index, multiplicity in _indices(indicial)
    ]
    if not order:
        return [_member(form.part, index, ()) for form, index, multiplicity in found for _ in range(multiplicity)]
    rows = readout or identity(problem.size, problem.ring)
    classes = [(form.part, index, SystemEntries(problem, rows, form, index, count)) for form, index, count in found]
    known = order
    while True:
        solutions = [
            (part, index + own.pole, entries) for part, index, own in classes for entries in own.to_order(known)
        ]
        for kept in range(order, known + 1):
            basis = [_normalised(*solution, kept) for solution in solutions]
            if readout is not None or _are_independent(basis, problem.ring, _SAMPLE + kept):
                return basis
        order, known = known + 1, known + 1 + known // 4


def _indices(indicial: Element) -> list[tuple[Element, int]]:
    """One of each set of conjugate roots, with its multiplicity. Rational ones come first, from the highest down."""
    primes = factor(indicial) if indicial.degree() > 1 else [(indicial, 1)]
    roots = [(adjoin_root(prime), multiplicity) for prime, multiplicity in primes]
    return sorted(roots, key=lambda root: (1, ZERO) if isinstance(d := root[0].unboxed(), Element) else (0, -d))


def _member(part: ExponentialPart, index: Element, entries: tuple[LogSeries, ...]) -> FormalSeries:
    part = part.over(index.ring)
    return FormalSeries(part.ramification, part.slope, part.constant, part.exponential, index, entries)


def _normalised(part: ExponentialPart, index: Element, entries: Sequence[Entry], order: int) -> FormalSeries:
    """The largest entry starts at u^0, and the first such has the leading coefficient 1."""
    part, r = part.over(index.ring), part.ramification
    starts = {j: valuation(part.series, entry) for j, entry in enumerate(entries) if entry}
    first = min(starts, key=starts.__getitem__)
    lowest = starts[first]
    log = max(log for log, series in entries[first].items() if part.series.order(series) == lowest)
    scale = factorial(log) / part.series.constant_term(part.series.lower(entries[first][log], lowest))

    def coefficients(entry: Entry, end: int) -> LogSeries:
        cut = {log: own for log, series in entry.items() if (own := part.series.truncate(series, end))}
        rows = [
            (cut[log] * (scale / factorial(log))).coefficients() if log in cut else [] for log in range(max(cut) + 1)
        ]
        return tuple((*row, *[ZERO] * (end - len(row)))[lowest:] for row in rows)

    listed = tuple(coefficients(entry, starts[j] + order * r) if entry else () for j, entry in enumerate(entries))
    return _member(part, index - Rational(lowest, r), listed)


def _are_independent(basis: Sequence[FormalSeries], base: Ring, sample: int) -> bool:
    """True proves that the determinant of the truncated columns is not zero: it is not at one value of u and of log x.

    The conjugates of a column span the same space as its coordinates over the problem's constants.
    """
    common = lcm(*(member.ramification for member in basis))
    rows: list[SparseRow] = []
    for member in basis:
        u = Rational(1, sample ** (common // member.ramification))
        values = (_at([_at(row, u) for row in entry], Rational(sample, 7)) for entry in member.entries)
        rows += map(sparse, zip(*(coordinates(member.ring(value), base) for value in values), strict=True))
    return len(echelon([{j: c.unboxed() for j, c in row.items()} for row in rows], len(rows))) == len(rows)


def _at(coefficients: Sequence[Scalar], point: Rational) -> Scalar:
    total: Scalar = ZERO
    for c in reversed(coefficients):
        total = total * point + c
    return total
