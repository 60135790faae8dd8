"""Reduction of order that also peels off irreducible subsystems, and writes their shares in special functions.

Each level takes all subsystems of the kinds met so far, beside its hypergeometric solutions. So a direct sum is one
level, and a sum over a special function appears only where the system does not split.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from itertools import count
from math import inf

import sympy as sp

from hypframe.algebra import Element
from hypframe.algebra.difference import ore
from hypframe.algebra.linear.matrices import Echelon, Matrix, Row, dot, identity, row_times, sparse
from hypframe.algebra.linear.pencils import cyclic_operator
from hypframe.core.problem import Problem
from hypframe.forms.exact.form import Form
from hypframe.forms.writing.writer import stray_constant_of
from hypframe.operators.factors.beke import FactorSearch
from hypframe.recurrences.closing.coverings import Covering
from hypframe.recurrences.closing.liouvillian import Solver, solver_of
from hypframe.recurrences.closing.reduction import Level, LevelBlock, Subsystem
from hypframe.recurrences.closing.special_shares import NoSpecialForm, SpecialShare
from hypframe.recurrences.unrolling.sequences import Sequences
from hypframe.solvers.maps import rational_maps, system_of_maps
from hypframe.solvers.parts import chosen_engine
from hypframe.special.bases import Terminating
from hypframe.special.pairs import SolutionPair, State
from hypframe.special.solutions import SpecialPart
from hypframe.special.squares import Square
from hypframe.special.systems import special_basis
from hypframe.special.terms import terms_of

_LARGEST: ContextVar[float] = ContextVar("the largest dimension that is searched for special functions", default=0)


@contextmanager
def with_special_functions(largest: float = inf) -> Iterator[None]:
    """In this block, what has no closed form is searched for special functions, up to this dimension."""
    token = _LARGEST.set(largest)
    try:
        yield
    finally:
        _LARGEST.reset(token)


def is_searching() -> bool:
    return bool(_LARGEST.get())


def special_forms(
    sequences: Sequences, originals: Mapping[sp.Symbol, sp.Symbol], exponential: bool
) -> list[Form] | None:
    """None if none is found, or if none is asked for."""
    if is_searching() and sequences.recurrence.ring.is_shift:
        with suppress(NoSpecialForm):
            return _SpecialSolver(**vars(solver_of(sequences, exponential)), originals=originals).closed_forms()
    return None


@dataclass
class _SpecialSolver(Solver):
    originals: Mapping[sp.Symbol, sp.Symbol] = field(default_factory=dict)
    _kinds: list[Matrix] = field(default_factory=list, init=False)
    _bases: dict[int, tuple[Terminating | SolutionPair | Square, list[Element]]] = field(
        default_factory=dict, init=False
    )

    def closed_forms(self) -> list[Form]:
        while not (reduced := self.reductions())[2]:
            levels, anchor, _ = reduced
            stuck = levels[-1].quotient if levels else self.matrix
            if not any(level.blocks for level in levels) and (forms := self._on_a_covering(levels, anchor)):
                return forms
            self._kinds.append(self._irreducible_part(stuck))
        levels, anchor, _ = reduced
        for block in (block for level in levels for block in level.blocks):
            if not self._find_basis(levels, block, anchor):
                return self._in_sections(block.matrix, anchor)
        anchor = max([anchor, *(basis.start(anchor) for basis, _ in self._bases.values())])
        return self.assembled(levels, self._splitting_index(levels, anchor))

    def _irreducible_part(self, matrix: Matrix) -> Matrix:
        """Of a system without hypergeometric solutions."""
        if len(matrix) == 2:
            return matrix
        if len(matrix) > _LARGEST.get() or (operator := cyclic_operator(matrix, self.ring)) is None:
            raise NoSpecialForm
        search, order = FactorSearch(self.field), len(matrix)
        while (right := search.proper_factor(operator, closure=False)) is not None:
            operator = right
        return matrix if len(operator) > order else ore.companion(operator)

    def _subsystems(self, matrix: Matrix) -> list[Subsystem]:
        if matrix in self._kinds:
            units = identity(len(matrix), self.ring)
            return [Subsystem(matrix, [[row.get(j, self.ring.zero) for j in range(len(matrix))] for row in units])]
        found, span, target = [], Echelon(len(matrix)), Problem.from_matrix(self.field, self.ring, matrix)
        for kind in (kind for kind in self._kinds if len(kind) <= len(matrix)):
            maps = system_of_maps(Problem.from_matrix(self.field, self.ring, kind), target)
            for entries in rational_maps(maps, chosen_engine(self.field)):
                vectors = [entries[j :: len(kind)] for j in range(len(kind))]
                # The image of an irreducible system lies in the span of the others, or meets it in 0.
                if all(span.add(sparse(vector)) is None for vector in vectors):
                    found.append(Subsystem(kind, vectors))
        return found

    def _splitting_index(self, levels: Sequence[Level], least: int) -> int:
        return next(n for n in count(least) if all(level.weights_at(n) is not None for level in levels))

    def _coordinates(self, levels: Sequence[Level], block: LevelBlock, n: int) -> list[Row]:
        depth = _depth_of(block, levels)
        weights, state = levels[depth].weights_at(n), self._states(levels, n)[depth]
        if weights is None:
            raise NoSpecialForm
        return [row_times(self._values(row, n), state) for row in weights[block.own]]

    def _state(self, coordinates: Sequence[Row]) -> State:
        parts = [self.constants.parts(coordinate) for coordinate in coordinates]
        atoms = dict.fromkeys(atom for part in parts for atom in part)
        return {
            atom: [self.ring.adopt(part[atom]) if atom in part else self.ring.zero for part in parts] for atom in atoms
        }

    def _find_basis(self, levels: Sequence[Level], block: LevelBlock, anchor: int) -> bool:
        """A block without a share needs none."""
        coordinates, depth = self._coordinates(levels, block, anchor), _depth_of(block, levels)
        is_driven = any(block.coupling) and (depth + 1 < len(levels))
        is_driven = is_driven or any(any(side.column) for side in self.sides)
        if not is_driven and all(map(self.constants.decide_zero, coordinates)):
            return True
        is_determined = not (is_driven or self.constants.are_any_free(coordinates))
        problem = Problem.from_matrix(self.field, self.ring, block.matrix)
        state = (lambda n: self._state(self._coordinates(levels, block, n))) if is_determined else None
        basis = special_basis(problem, shown := self._shown(levels, block), anchor, state, self.originals)
        if basis is None or (is_driven and not isinstance(basis, SolutionPair)):
            return False
        self._bases[id(block)] = basis, shown
        return True

    def _shown(self, levels: Sequence[Level], block: LevelBlock) -> list[Element]:
        """The combination of its coordinates that the answer will hold: in the readout, or else under a sum."""
        depth = _depth_of(block, levels)
        rows = self.readout
        for level in levels[:depth]:
            rows = [{i: row[f] for i, f in enumerate(level.free) if f in row} for row in rows]
            rows = [*(mode.coupling for mode in level.modes if mode.ratio.ring is self.ring), *rows]
        combinations = ([dot(row, vector, self.ring) for vector in block.vectors] for row in rows)
        return next(filter(any, combinations), [self.ring(int(not j)) for j in range(len(block.vectors))])

    def _special_share(self, block: LevelBlock, coordinates: list[Row], anchor: int) -> SpecialShare:
        if id(block) not in self._bases:
            return SpecialShare([])
        basis, shown = self._bases[id(block)]
        pair = basis if isinstance(basis, SolutionPair) else None
        if not self.constants.are_free(coordinates):
            for coordinate in coordinates:
                self.constants.settle(coordinate)
            state = self._state(coordinates)
            return SpecialShare(basis.parts(state, anchor) if state else [], pair)
        assert not isinstance(basis, Terminating)
        parts = [part for own in basis.solutions() for part in self._with_a_constant(own, shown, anchor)]
        for j, coordinate in enumerate(coordinates):
            self.constants.assign(coordinate, sp.Add(*(part.entry_at(j, anchor) for part in parts)))
        return SpecialShare(parts, pair)

    def _with_a_constant(self, parts: list[SpecialPart], shown: list[Element], anchor: int) -> list[SpecialPart]:
        """A free multiple of a solution, which shows no other constant."""
        branch, constant = self._branch(anchor), self.constants.new_symbol()
        stray = stray_constant_of(terms_of(parts, shown, branch)[0], branch)
        return [part._replace(outer=constant, column=[entry / stray for entry in part.column]) for part in parts]

    def _in_sections(self, matrix: Matrix, anchor: int) -> list[Form]:
        """A recurrence in steps of 2 or more interlaces sequences of a lower order."""
        for size in (size for size in (2, 3) if len(matrix) > size and not len(matrix) % size):
            covering = Covering(len(matrix) // size, ((1, self.ring.one),))
            section = covering.lifted(covering.step(matrix), self.ring, self.ring, 0)
            if len(self._irreducible_part(section)) < len(matrix):
                return self._interlaced(covering, anchor, None)
        raise NoSpecialForm


def _depth_of(block: LevelBlock, levels: Sequence[Level]) -> int:
    return next(depth for depth, level in enumerate(levels) if any(own is block for own in level.blocks))
