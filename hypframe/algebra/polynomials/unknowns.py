"""Copies of a ring: with extra variables that τ fixes, with other symbols, or with numbers for parameters."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import gmpy2

from hypframe.algebra.polynomials import raw
from hypframe.algebra.polynomials.ring import Element, Rational, Ring

_GENERIC_POINTS = 4


def with_variables(ring: Ring, variables: Sequence[str]) -> Ring:
    """The same constants and τ, with variables appended or the appended ones taken off again."""
    count = len(variables)

    def plain(poly: raw.Plain) -> raw.Plain:
        return _resized(poly, ring, count)

    step = ring.adjunction
    if step is not None:
        parent = with_variables(step.parent, variables)
        step = dataclasses.replace(
            step,
            parent=parent,
            polynomial=tuple(moved(c, parent) for c in step.polynomial),
            scale=moved(step.scale, parent),
            modulus=plain(step.modulus),
            beta=step.beta and (plain(step.beta[0]), plain(step.beta[1])),
        )
    still = Ring(variables, ring.parameters, ring.symbols, step)
    fixed = still.generators[len(ring.variables) :]
    images = [[moved(image, still) for image in ring.images(steps)[:count]] + fixed for steps in ring.given_shifts]
    return still.with_shift(*images) if images else still


def moved(value: Element, ring: Ring) -> Element:
    """The value in a ring from `with_variables`. It must not hold a variable that was taken off."""
    parts = (_resized(raw.to_plain(part), value.ring, len(ring.variables)) for part in (value.num, value.den))
    return ring.fraction(*(raw.from_plain(part, ring.context) for part in parts))


def relabelled(ring: Ring, symbols: Mapping[str, Any], relabel: Callable[[Any], Any] = lambda value: value) -> Ring:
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


def _resized(poly: raw.Plain, ring: Ring, count: int) -> raw.Plain:
    kept, added = ring.offset + min(count, len(ring.variables)), (0,) * (count - len(ring.variables))
    return tuple((m[:kept] + added + m[ring.span.stop :], p, q) for m, p, q in poly)
