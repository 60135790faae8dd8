"""Copies of a ring: with other variables, with other symbols, or with numbers for parameters."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Iterator, Mapping, Sequence

import gmpy2
from flint import fmpq_mpoly, fmpq_mpoly_ctx

from hypframe.algebra.polynomials import raw
from hypframe.algebra.polynomials.ring import Adjunction, Element, Rational, Ring, element_from_plain
from hypframe.base.types import Expr

_GENERIC_POINTS = 4


def with_variables(ring: Ring, variables: Sequence[str]) -> Ring:
    """The same constants and τ, with variables appended or the appended ones taken off again."""
    count = len(variables)

    def resized(poly: raw.Plain, home: Ring) -> raw.Plain:
        return _resized(poly, home, count)

    step = ring.adjunction
    if step is not None:
        step = _same_root(ring, step, with_variables(step.parent, variables), resized)
    still = Ring(variables, ring.parameters, ring.symbols, step)
    fixed = still.generators[len(ring.variables) :]
    images = [[moved(image, still) for image in ring.images(steps)[:count]] + fixed for steps in ring.given_shifts]
    return still.with_shift(*images) if images else still


def moved(value: Element, ring: Ring) -> Element:
    """The value in a ring from `with_variables`. It must not hold a variable that was taken off."""
    parts = (_resized(raw.to_plain(part), value.ring, len(ring.variables)) for part in (value.num, value.den))
    return ring.fraction(*(raw.from_plain(part, ring.context) for part in parts))


def regrouped(ring: Ring, variables: Sequence[str], parameters: Sequence[str], symbols: Mapping[str, object]) -> Ring:
    """The same algebraic numbers over other names, and no τ. A variable may become a parameter."""

    def reordered(poly: raw.Plain, home: Ring) -> raw.Plain:
        target = raw.context(home.offset + len(variables) + len(parameters))
        images = _images_by_name(home, [*variables, *parameters], target)
        return raw.to_plain(raw.compose(raw.from_plain(poly, home.context), images))

    step = ring.adjunction
    if step is not None:
        step = _same_root(ring, step, regrouped(step.parent, variables, parameters, symbols), reordered)
    return Ring(variables, parameters, symbols, step)


def in_one_variable(ring: Ring, variable: int) -> Ring:
    """The subfield of the variable at this position, which τ must keep. `by_name` carries values there and back."""

    def build() -> Ring:
        still = regrouped(ring, [ring.variables[variable]], ring.parameters, ring.symbols)
        return still.with_shift([by_name(ring.images(1)[variable], still)])

    return ring.memo((in_one_variable, variable), build)


def by_name(value: Element, ring: Ring) -> Element:
    """The value in a ring from `regrouped`, which must have each name that occurs in it."""
    images = _images_by_name(value.ring, ring.variables + ring.parameters, ring.context)
    num, den = (raw.compose(part, images) for part in (value.num, value.den))
    lead = den.leading_coefficient()
    return Element(ring, num / lead, ring.unit if den.is_constant() else den / lead)


def _images_by_name(ring: Ring, names: Sequence[str], context: fmpq_mpoly_ctx) -> list[fmpq_mpoly]:
    generators = context.gens()
    named = dict(zip(names, generators[ring.offset :], strict=True))
    own = (named.get(name, context.constant(0)) for name in ring.variables + ring.parameters)
    return [*generators[: ring.offset], *own]


def _same_root(ring: Ring, step: Adjunction, parent: Ring, carry: Callable[[raw.Plain, Ring], raw.Plain]) -> Adjunction:
    """The step that gave `ring`, from a copy of its parent. `carry` rewrites a polynomial of either for the copy."""

    def in_parent(value: Element) -> Element:
        return element_from_plain(parent, *(carry(raw.to_plain(part), value.ring) for part in (value.num, value.den)))

    return dataclasses.replace(
        step,
        parent=parent,
        polynomial=tuple(map(in_parent, step.polynomial)),
        scale=in_parent(step.scale),
        modulus=carry(step.modulus, ring),
        beta=step.beta and (carry(step.beta[0], ring), carry(step.beta[1], ring)),
    )


def relabelled(
    ring: Ring, symbols: Mapping[str, object], relabel: Callable[[Expr], Expr] = lambda value: value
) -> Ring:
    """A copy that shows its names as `symbols`, and the SymPy values of its roots through `relabel`."""
    step = ring.adjunction
    if step is not None:
        parent = relabelled(step.parent, symbols, relabel)
        step = dataclasses.replace(
            step,
            parent=parent,
            polynomial=tuple(map(parent.adopt, step.polynomial)),
            scale=parent.adopt(step.scale),
            choice=step.choice if isinstance(step.choice, int) else relabel(step.choice),
        )
    still = Ring(ring.variables, ring.parameters, symbols, step)
    return still.with_shift(*map(ring.images, ring.given_shifts)) if ring.given_shifts else still


def at_parameters(value: Element, numbers: Sequence[Rational], ring: Ring) -> Element:
    """The value with numbers for its parameters, in a `ring` over Q with the same variables."""
    first = value.ring.span.stop
    point: dict[str | int, Rational] = dict(enumerate(numbers, first))
    num, den = (part.subs(point).project_to_context(ring.context) for part in (value.num, value.den))
    if den.is_zero():
        raise ZeroDivisionError("a denominator vanishes at this point")
    return ring.fraction(num, den)


def generic_points(dimension: int) -> Iterator[list[Rational]]:
    """A few points whose coordinates are quotients of distinct primes, so no short relation holds among them."""
    prime = 7
    for _ in range(_GENERIC_POINTS):
        primes = [prime := int(gmpy2.next_prime(prime)) for _ in range(2 * dimension)]
        yield [Rational(top, bottom) for top, bottom in zip(primes[dimension:], primes, strict=False)]


def generic_value(value: Element) -> Rational:
    """A number that depends Q-linearly on the value where its variables are 0, and is that value if it is rational.

    Different constants have the same one only by accident, so it serves as a key for proposals that are verified.
    """
    ring = value.ring

    def generic_point() -> list[Rational]:
        point = [Rational(1009 + 30 * j, 10007 + 210 * j) for j in range(ring.context.nvars())]
        point[ring.span] = [Rational(0)] * len(ring.variables)
        return point

    point = ring.memo(generic_value, generic_point)
    return value.num(*point) if value.den is ring.unit else value.num(*point) / value.den(*point)


def _resized(poly: raw.Plain, ring: Ring, count: int) -> raw.Plain:
    kept, added = ring.offset + min(count, len(ring.variables)), (0,) * (count - len(ring.variables))
    return tuple((m[:kept] + added + m[ring.span.stop :], p, q) for m, p, q in poly)
