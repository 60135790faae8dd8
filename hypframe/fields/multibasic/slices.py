"""Which coefficients in the scaled variables a solution can have, whatever its degree in the shift variable x.

At one value of x, P is a polynomial in the scaled variables. So `Sampling`'s annihilator kills its values at points
that share this x. The same holds one step further along the path of each point, and so on. These conditions are
linear in the initial values on those paths, and their rank can only drop at a point modulo p.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice
from operator import mul
from typing import NamedTuple

from hypframe.algebra.modular.reductions import Reduction, Residue, Unlucky, image_terms, reductions, scatter
from hypframe.algebra.modular.sampling import Path, Sampling
from hypframe.algebra.modular.vectors import Vector, combine, has_invertible_pivots, kernel, restrict
from hypframe.algebra.polynomials.rational_functions import Monomial
from hypframe.core.flow import Flow
from hypframe.core.orbits import Ratio
from hypframe.core.problem import Problem


class Slice(NamedTuple):
    """What one value of x shows of the P whose coefficients are any sequences in x.

    Attributes:
        dimension: An upper bound on the dimension of their space.
        support: The pairs of an entry and a monomial in the scaled variables that seem to occur.
    """

    dimension: int
    support: list[tuple[int, Monomial]]


def slice_of(problem: Problem, ratio: Ratio, box: tuple[int, ...]) -> Slice | None:
    """For the solutions hyp(ratio)·P of a system, with P within `box`. None at an unlucky point."""
    reduction = next(reductions(problem.ring))
    *start, x = (scatter(reduction.prime, -2 - index) for index in range(len(box) + 1))
    try:
        across = problem.memo(Slice, lambda: Path(reduction, [*start, x]))
        sampling = problem.memo((Slice, box), lambda: Sampling(across, (*box, 0)))
        flows = [_flow(problem, reduction, (*across[point][:-1], x)) for point in range(sampling.length + 1)]
        basis = [] if _is_plainly_empty(flows, ratio, sampling) else _initial_values(flows, ratio, sampling)
    except Unlucky:
        return None
    values = ((j, vector[j : -problem.size : problem.size]) for vector in basis for j in range(problem.size))
    support = {(j, monomial[:-1]) for j, own in values for monomial in image_terms(sampling.interpolate(own))}
    return Slice(len(basis), sorted(support))


def _is_plainly_empty(flows: Sequence[Flow], ratio: Ratio, sampling: Sampling) -> bool:
    """The first conditions are a square of blocks, which gives the usual answer much sooner."""
    steps = len(flows)
    weights = _weights(flows, ratio, sampling, steps)
    columns = [map(mul, flow.fundamental_matrices(steps), own) for flow, own in zip(flows, weights, strict=True)]
    return has_invertible_pivots(list(zip(*columns, strict=True)))


def _initial_values(flows: Sequence[Flow], ratio: Ratio, sampling: Sampling) -> list[list[Residue]]:
    """A basis of the initial values on all paths, one path after another. Steps are added while they cut."""
    prime, step = sampling.prime, len(flows)
    basis = kernel(_conditions(flows, ratio, sampling, range(step)), len(flows) * flows[0].problem.size, prime)
    while basis:
        further = _conditions(flows, ratio, sampling, range(step, step + 1))
        narrower = kernel(restrict(further, basis, prime), len(basis), prime)
        if len(narrower) == len(basis):
            break
        basis, step = combine(narrower, basis, prime), step + 1
    return basis


def _conditions(flows: Sequence[Flow], ratio: Ratio, sampling: Sampling, steps: range) -> list[Vector]:
    """For each of these steps and each entry of P, the annihilator applied across the paths."""
    problem, conditions = flows[0].problem, dict[tuple[int, int], Vector]()
    for point, (flow, weights) in enumerate(zip(flows, _weights(flows, ratio, sampling, steps.stop), strict=True)):
        for step, state in zip(steps, islice(flow.fundamental_states(), steps.start, None), strict=False):
            for j in range(problem.size):
                term = (state[j] * weights[step]).left_shift(point * problem.size)
                conditions[step, j] = conditions[step, j] + term if point else term
    return list(conditions.values())


def _weights(flows: Sequence[Flow], ratio: Ratio, sampling: Sampling, steps: int) -> list[list[Residue]]:
    """For each path, its coefficient in the annihilator over hyp(ratio) at each step."""
    pairs = zip(flows, sampling.annihilator, strict=True)
    return [[scale * weight for scale in flow.reciprocal_terms(ratio, steps)] for flow, weight in pairs]


def _flow(problem: Problem, reduction: Reduction, start: tuple[int, ...]) -> Flow:
    return problem.memo((Flow, start), lambda: Flow(problem, Path(reduction, start)))
