"""The least operator of a sequence from the relations among its terms, without exterior powers.

Let y solve a shift operator L of the order n. If its least operator has the order m, then (y, ..., τ^(n-1)y) has n - m
polynomial relations, which hold at every regular index. The degrees of a reduced basis of them add up to the degree of
that factor's minors, which the exponents of L bound. Modulo a prime and on finitely many terms there can only be more
relations. So if their n - m lowest degrees add up to more than the bound, the order is not m.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass
from math import comb
from operator import mul

from hypframe.algebra import Element, Rational, Ring
from hypframe.algebra.difference import ore
from hypframe.algebra.difference.sequences import first_regular_index
from hypframe.algebra.modular.operators import ModularOperators
from hypframe.algebra.modular.reductions import Reduction, Unlucky, word_primes
from hypframe.algebra.polynomials.unknowns import at_parameters
from hypframe.base.errors import LimitError
from hypframe.base.limits import current_limits
from hypframe.core.problem import Problem
from hypframe.core.progress import report
from hypframe.fields.shift.field import ShiftField
from hypframe.guessing.fitting import ModularTerms, RelationShape
from hypframe.guessing.lifting import lifted_operators
from hypframe.operators.factors.norton import Finding, factor_degree_bound
from hypframe.solvers.specialisation import specialised_at

_FIRST_TERMS = 8  # for each order of the operator; each later round has twice as many
_SPARE = 8  # terms that a relation must meet unchanged, before it is lifted
_TERMS_PER_DIMENSION = 200  # that are worth trying, for each dimension of the exterior power


@dataclass
class UnrolledTerms:
    """`count` terms from the index `start` on. The operator is regular there, and `window` has the first of them."""

    ring: Ring
    operator: ore.Ore
    window: Sequence[Element]
    start: int
    count: int

    def sampler(self, prime: int) -> Callable[[Sequence[int]], ModularTerms]:
        return lambda parameters: self._sample(Reduction(self.ring, prime, parameters))

    def _sample(self, reduction: Reduction) -> ModularTerms:
        *lower, lead = map(reduction.polynomial, self.operator)
        values = [reduction.constant(value) for value in self.window]
        for j in range(self.count - len(lower)):
            n = self.start + j
            if not (divisor := lead(n)):
                raise Unlucky
            values.append(-sum(map(mul, (a(n) for a in lower), values[j:])) / divisor)
        prime = reduction.prime
        return ModularTerms([int(value) for value in values], ModularOperators(1, 1, prime), self.start, prime)


def relation_test(
    source: Problem, window: Sequence[Element], start: int, orders: Collection[int], holds: Callable[[ore.Ore], bool]
) -> Finding:
    """A right factor that annihilates the sequence, and which of the `orders` a still lower one can have.

    `holds` must prove that an operator is such a factor. The ring has no algebraic numbers.
    """
    order, (values, bounds) = source.order, _degree_bounds(source, start, orders)
    if bounds is None:
        return Finding(None, list(orders))
    longest = _TERMS_PER_DIMENSION * max((comb(order, m) for m in bounds), default=0)
    count, least, primes = _FIRST_TERMS * order, None, word_primes()
    while bounds and count <= min(longest, current_limits().degree_bound):
        report(source, count, factor_order=0)
        terms, prime = UnrolledTerms(source.ring, source.coefficients, window, start, count), next(primes)
        with suppress(Unlucky):
            numbers = Reduction(Ring(source.ring.variables), prime, [])
            basis = terms.sampler(prime)([int(numbers.constant(v)) for v in values]).basis(order - 1, count)
            bounds = {m: bound for m, bound in bounds.items() if sum(sorted(basis.degrees)[: order - m]) <= bound}
            rows = [k for k, settled in enumerate(basis.settled) if settled + _SPARE <= count - order]
            if order - len(rows) in bounds:
                degree, used = max(basis.degrees[k] for k in rows), order - 1 + max(basis.settled[k] for k in rows)
                terms.count = used + _SPARE
                if found := _proved(terms, RelationShape(order - 1, degree, used, terms.count), prime, holds):
                    least = found if least is None else min(least, found, key=len)
                    bounds = {m: bound for m, bound in bounds.items() if m < len(least) - 1}
        count *= 2
    return Finding(least, list(bounds))


def _degree_bounds(
    source: Problem, start: int, orders: Collection[int]
) -> tuple[Sequence[Rational], dict[int, int] | None]:
    """Values of the parameters, and the bounds at them. A special sequence has no higher order than the general one."""
    # The bounds need the orbits of the shift. Another field with this τ may have others, or none.
    field = ShiftField()
    general = source if type(source.field) is ShiftField else Problem.from_coefficients(field, source.coefficients)
    for values in field.specialisations(source.ring) if source.ring.parameters else [()]:
        special = specialised_at(general, values) if values else general
        if special is not None and (special is general or _is_regular(general, values, start)):
            with suppress(LimitError):  # singularities can lie far apart
                return values, {m: bound for m in orders if (bound := factor_degree_bound(special, m)) >= 0}
    return (), None


def _is_regular(source: Problem, values: Sequence[Rational], start: int) -> bool:
    """Whether each step from `start` on is still invertible at these values of the parameters."""
    ring = Ring(source.ring.variables)
    ring = ring.with_shift([ring.generators[0] + 1])
    ends = [at_parameters(source.coefficients[k], values, ring) for k in (0, -1)]
    return all(ends) and first_regular_index(ends, start) == start


def _proved(terms: UnrolledTerms, shape: RelationShape, prime: int, holds: Callable[[ore.Ore], bool]) -> ore.Ore | None:
    """None if the relations hold only by chance: modulo this prime, or on these terms."""
    previous = None
    for operator in lifted_operators(terms, shape, prime):
        if operator == previous:
            return None
        if holds(operator):
            return operator
        previous = operator
    return None
