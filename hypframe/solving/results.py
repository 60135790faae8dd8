"""What solving returns. SymPy values are built only when they are asked for."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, overload

from hypframe.algebra import Element, Ring
from hypframe.algebra.difference.sequences import first_regular_index, value_at
from hypframe.algebra.linear.matrices import Matrix, dot
from hypframe.algebra.number_fields.extensions import conjugate_rings, minimal_polynomial
from hypframe.algebra.polynomials.fractions import product
from hypframe.algebra.polynomials.unknowns import relabelled
from hypframe.base.errors import InputError
from hypframe.base.locking import exclusive
from hypframe.base.names import INDEX
from hypframe.base.storing import State, Stored
from hypframe.base.types import (
    Expr,
    MatrixBase,
    Symbol,
)
from hypframe.core.coordinates import ChangesVariable, Chart, lowest_terms
from hypframe.core.difference_ring import DifferenceRing
from hypframe.core.monitor import Statistics
from hypframe.core.orbits import Ratio, factored
from hypframe.core.problem import Problem
from hypframe.core.spaces import ExactSolution, TypeSpace

if TYPE_CHECKING:
    from hypframe.solving.solution_forms import FormInSequences, SolutionForm


class View(NamedTuple):
    """How the solutions of a problem read to the caller: as a scalar, or through a linear map."""

    is_scalar: bool
    readout: Matrix | None = None

    def entries(self, vector: Sequence[Element]) -> list[Element]:
        return list(vector) if self.readout is None else [dot(row, vector, vector[0].ring) for row in self.readout]


class Solution(Stored):
    """One hypergeometric solution Y = hyp(ratio)·vector; for a scalar problem, y = hyp(ratio)·vector[0]."""

    def __init__(self, problem: Problem, term: ExactSolution, ring: Ring, view: View) -> None:
        self._problem = problem
        self._term = term
        self._ring = ring
        self._view = view

    def _state(self) -> State:
        return self._problem, *self._term, self._ring, *self._view

    @classmethod
    def _from_state(cls, *state: Any) -> Any:
        problem, ratio, vector, ring, is_scalar, readout = state
        return Solution(problem, ExactSolution(ratio, vector), ring, View(is_scalar, readout))

    @cached_property
    def ratio(self) -> Expr:
        """λ, in SymPy."""
        from hypframe.symbolic.values import ratio_expr

        return ratio_expr(self._term.ratio, self._ring)

    @cached_property
    def vector(self) -> MatrixBase:
        """P, as a SymPy column."""
        import sympy

        from hypframe.symbolic.values import to_expr

        return sympy.ImmutableMatrix([to_expr(self._ring.adopt(entry)) for entry in self._entries])

    @property
    def index(self) -> Symbol:
        """The symbol n of the closed form. A variable with the base q is q^n there."""
        from hypframe.symbolic.values import index_symbol

        return index_symbol(self._ring)

    @property
    @exclusive()
    def orbit(self) -> dict[Symbol, Expr]:
        """For each variable of the field, the sequence in `index` that it stands for in the closed form."""
        import sympy

        from hypframe.forms.writing.writer import along_orbit

        values = along_orbit(self._problem.field, self._ring, self._ring.generators)
        return dict(zip(map(sympy.Symbol, self._ring.variables), values, strict=True))

    @cached_property
    def start(self) -> int:
        """The index, 0 or more, from which the closed form is finite and is a solution."""
        _, ratio, entries, poles = self._sequence
        unit = ratio.ring(ratio.constant)
        parts = [*(prime.value for prime in ratio.factors), unit, *poles]
        divisors = [part.denominator for part in (*parts, *entries)]
        return first_regular_index([*(part.numerator for part in parts), *divisors], 0)

    @exclusive()
    def as_expr(self) -> Expr | Any:
        """The closed form in `index`, right from `start` on; a `Matrix` for a system."""
        import sympy

        entries = self._form.entries()
        return entries[0] if self._view.is_scalar else sympy.Matrix(entries)

    @exclusive()
    def terms(self, count: int, start: int | None = None) -> list[Expr | Any]:
        """The exact values of the closed form at `count` indices from `start` on."""
        import sympy

        from hypframe.symbolic.values import to_expr

        first = self.start if start is None else start
        if first < self.start:
            raise InputError(f"the closed form holds from the index {self.start} on, not from {first}")
        _, whole, entries, _ = self._sequence
        ring, ratio = whole.ring, whole.value
        value = ring.adopt(self._form.scale)
        value *= product((ring(value_at(ratio, n) or 0) for n in range(self.start, first)), ring)
        values = []
        for n in range(first, first + count):
            row = [to_expr(self._reading.adopt(value * ring(value_at(entry, n) or 0))) for entry in entries]
            values.append(row[0] if self._view.is_scalar else sympy.Matrix(row))
            value *= value_at(ratio, n) or 0
        return values

    def verify(self) -> bool:
        """Substitute into the problem again, exactly."""
        return self._problem.is_solution(*self._term)

    def __repr__(self) -> str:
        from hypframe.symbolic.printing import plain

        if self._view.is_scalar:
            return f"hyp({plain(self.ratio)})" + ("" if self.vector[0] == 1 else f" * ({plain(self.vector[0])})")
        return f"hyp({plain(self.ratio)}) * {plain(list(self.vector))}"

    def _repr_latex_(self) -> str:
        from hypframe.symbolic.printing import latex

        factor = latex(self.vector) if not self._view.is_scalar else rf"\left({latex(self.vector[0])}\right)"
        is_bare = self._view.is_scalar and self.vector[0] == 1
        return rf"$\operatorname{{hyp}}\left({latex(self.ratio)}\right){'' if is_bare else factor}$"

    @cached_property
    def _entries(self) -> list[Element]:
        return self._view.entries(self._term.vector)

    @cached_property
    def _sequence(self) -> _InSequences:
        field, ring = self._problem.field, self._ring
        if not isinstance(field, ChangesVariable):
            return _InSequences(field, self._term.ratio, self._entries, [])
        chart = Chart.of_orbit(field, ring)
        inner = relabelled(chart.ring, {**ring.symbols, INDEX: self.index})
        ratio, *entries = (
            inner.adopt(chart.there(ring.adopt(value))) for value in (self._term.ratio.value, *self._entries)
        )
        poles = [inner.adopt(lowest_terms(chart.there(variable))[1]) for variable in ring.generators]
        return _InSequences(chart.field, factored(chart.field, ratio), entries, poles)

    @property
    def _reading(self) -> Ring:
        """The conjugate in which the sequence is meant."""
        return self._sequence.ratio.ring if isinstance(self._problem.field, ChangesVariable) else self._ring

    @cached_property
    def _form(self) -> SolutionForm | FormInSequences:
        from hypframe.forms.exact.alphabets import has_gamma_functions
        from hypframe.solving.solution_forms import FormInSequences, SolutionForm

        field, ratio, entries, _ = self._sequence
        if has_gamma_functions(field, ratio.ring):
            return SolutionForm(field, ratio, entries, self._reading, self.start)
        return FormInSequences(field, ratio.value, entries, self._reading, self.start)


class _InSequences(NamedTuple):
    """A solution over variables that stand for sequences. At the zeros of `poles`, the orbit is at infinity."""

    field: DifferenceRing
    ratio: Ratio
    entries: list[Element]
    poles: list[Element]


@exclusive()
def factor_and_vector(solution: Solution) -> tuple[Expr, list[Expr]]:
    """The closed form of a system's solution, with what its entries share in front."""
    return solution._form.factor_and_vector()


class Solutions(Sequence[Solution], Stored):
    """A basis of all hypergeometric solutions. An empty one proves that there are none.

    Attributes:
        statistics: The candidates, solver calls, duplicates and time behind it.
    """

    def __init__(self, spaces: Sequence[TypeSpace], view: View, statistics: Statistics, reading: object = "") -> None:
        self._reading = reading
        self.statistics = statistics
        self._classes = [(space.problem, term) for space in spaces for term in space.basis()]
        self._items = [
            Solution(problem, term, ring, view)
            for problem, term in self._classes
            for ring in conjugate_rings(problem.ring, problem.origin.ring)
        ]

    def _state(self) -> State:
        return self._items, [(problem, *term) for problem, term in self._classes], self.statistics, self.reading

    @classmethod
    def _from_state(cls, *state: Any) -> Any:
        solutions = cls.__new__(cls)
        solutions._items, classes, solutions.statistics, solutions._reading = state
        solutions._classes = [(problem, ExactSolution(ratio, vector)) for problem, ratio, vector in classes]
        return solutions

    @property
    def reading(self) -> str:
        """How the input was read: the equations or the kind of problem, the index or the field, and the parameters."""
        return str(self._reading)

    def __len__(self) -> int:
        return len(self._items)

    @overload
    def __getitem__(self, index: int) -> Solution: ...
    @overload
    def __getitem__(self, index: slice) -> list[Solution]: ...
    def __getitem__(self, index: int | slice) -> Solution | list[Solution]:
        return self._items[index]

    def same_space(self, other: Solutions) -> bool:
        """Whether two results for one problem span the same space, by their standard forms."""
        return standard_forms(self) == standard_forms(other)

    def __repr__(self) -> str:
        if not self:
            return "no hypergeometric solutions"
        head = f"{len(self)} hypergeometric solution{'s' * (len(self) > 1)}:"
        return "\n".join([head, *(f"  {solution!r}" for solution in self)])

    def _repr_latex_(self) -> str:
        body = r",\quad ".join(solution._repr_latex_()[1:-1] for solution in self)
        return rf"$\left\langle {body} \right\rangle$" if self else r"$\text{no hypergeometric solutions}$"


def conjugate_solutions(solutions: Solutions, constants: Ring) -> Solutions:
    """The solutions of the conjugate problem, whose ring is this copy of their own problem's."""
    conjugate = copy(solutions)
    conjugate._items = [
        Solution(problem, term, ring, solutions[0]._view)
        for problem, term in solutions._classes
        for ring in conjugate_rings(problem.ring, problem.origin.ring, constants)
    ]
    return conjugate


def vector_size(solution: Solution) -> tuple[int, int]:
    """The degree of P, and its number of terms. Both are known without SymPy."""
    entries = [entry for entry in solution._entries if entry]
    return max(entry.numerator.degree() for entry in entries), sum(entry.size() for entry in entries)


def standard_forms(solutions: Solutions) -> list[str]:
    """Equal exactly for equal spaces. Conjugates are described together, by minimal polynomials."""
    classes = [(problem, *term) for problem, term in solutions._classes]
    return sorted(
        repr([minimal_polynomial(value, problem.origin.ring) for value in (ratio.value, *vector)])
        for problem, ratio, vector in classes
    )
