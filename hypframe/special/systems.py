"""The special functions for an irreducible system: of dimension 2, or the symmetric square of such a one."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial

import sympy as sp

from hypframe.algebra import Element
from hypframe.algebra.linear.matrices import sparse
from hypframe.core.problem import Problem
from hypframe.special.bases import Spellings, Terminating, chosen_basis, functions_among, is_multiple
from hypframe.special.given import Given
from hypframe.special.pairs import SolutionPair, State
from hypframe.special.recognition import Map, map_from, proposals
from hypframe.special.series import Pair, system_of
from hypframe.special.squares import Square

# The state at an index, if it is determined.
StateAt = Callable[[int], State] | None


def special_basis(
    problem: Problem, shown: Sequence[Element], least: int, state: StateAt, symbols: Mapping[sp.Symbol, sp.Symbol]
) -> Terminating | SolutionPair | Square | None:
    """None proves nothing. The answer will hold shown·Y, and the system has no singularity from `least` on."""
    if problem.dimension == 3:
        return next(_squares(problem, shown, least, state, Given(symbols)), None)
    if problem.dimension != 2:
        return None
    given = Given(symbols, sp.Tuple(*state(least)).atoms(sp.hyper) if state else ())
    spelled = partial(Spellings, problem, shown=(shown[0], shown[1]), given=given)
    rounds = (map(spelled, proposed) for proposed in proposals(problem))
    return chosen_basis(rounds, least, state and (lambda vector, n: is_multiple(state(n), vector)))


def _squares(problem: Problem, shown: Sequence[Element], least: int, state: StateAt, given: Given) -> Iterator[Square]:
    for equivalent in (own for proposed in proposals(problem) for own in proposed):
        series = next(iter(functions_among(equivalent)), None)
        if series is None or (found := map_from(series, problem)) is None:
            continue
        ring, square = series.ring, Square(problem, found, shown)
        root = Problem.from_matrix(problem.field, ring, list(map(sparse, system_of(found.basis) or ())))
        identity = Map(found.basis, ring.one, [[ring.one, ring.zero], [ring.zero, ring.one]])
        spellings = Spellings(root, equivalent, square.shown, given, identity)

        def fits(vector: Pair, n: int, square: Square = square) -> bool:
            return state is not None and is_multiple(state(n), square.at(n, vector, vector))

        square.root = chosen_basis(iter([iter([spellings])]), square.regular(least), fits if state else None)
        if square.root is not None:
            yield square
