"""Parametrised telescoping in any field, as the rational solutions of one triangular system."""

from __future__ import annotations

from collections.abc import Sequence

from hypframe.algebra import Element
from hypframe.core.coordinates import SolvesOnClasses
from hypframe.core.difference_ring import DifferenceRing
from hypframe.core.problem import Problem
from hypframe.solvers.parts import engine_for
from hypframe.solvers.rational import rational_solutions
from hypframe.strategies.versions import VersionII


def telescoping_combinations(
    field: DifferenceRing, ratio: Element, functions: Sequence[Element]
) -> list[list[Element]]:
    """A basis of the vectors (g, c_1, ..., c_m) with constants c_i and ratio·τ(g) - g = Σ c_i·functions[i].

    These are the rational solutions of that equation together with τ(c_i) = c_i.
    """
    ring, size = ratio.ring, len(functions) + 1
    constants = [{i: ring.one} for i in range(1, size)]
    matrix = [{0: 1 / ratio} | {i: f / ratio for i, f in enumerate(functions, 1) if f}, *constants]
    if isinstance(field, SolvesOnClasses):
        return field.rational_vectors(ring, matrix)
    inverse = [{0: ratio} | {i: -f for i, f in enumerate(functions, 1) if f}, *constants]
    problem, engine = Problem.from_matrix(field, ring, matrix, inverse), engine_for(field)
    return rational_solutions(problem, VersionII().bounds(problem), engine.expansion, engine.solver)
