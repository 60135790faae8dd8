"""A ring with extra variables that τ fixes: the unknowns of polynomial equations."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence

from flint import fmpq_mpoly, fmpz_mpoly_ctx, fmpz_mpoly_vec

from hypframe.algebra import raw
from hypframe.algebra.element import Element, integer_scale
from hypframe.algebra.ring import Ring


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


def _resized(poly: raw.Plain, ring: Ring, count: int) -> raw.Plain:
    kept, added = ring.offset + min(count, len(ring.variables)), (0,) * (count - len(ring.variables))
    return tuple((m[:kept] + added + m[ring.span.stop :], p, q) for m, p, q in poly)


def groebner_basis(polynomials: Sequence[Element]) -> list[Element]:
    """A lexicographic Gröbner basis over the constants, by FLINT.

    The algebraic number and the parameters are the lowest variables, so the basis stays one when
    they are taken as constants.
    """
    ring = polynomials[0].ring
    size = ring.context.nvars()
    order = [*range(size)[ring.span], *range(ring.offset), *range(ring.span.stop, size)]
    back = [order.index(i) for i in range(size)]
    ctx = fmpz_mpoly_ctx.get(ring.context.names(), "lex")
    given: list[fmpq_mpoly] = [(p * integer_scale([p])).num for p in polynomials]
    if ring.modulus is not None:
        given.append(ring.modulus * integer_scale([Element(ring, ring.modulus, ring.unit)]))
    generators = [ctx.from_dict({tuple(m[i] for i in order): c.p for m, c in poly.terms()}) for poly in given]
    basis = fmpz_mpoly_vec(generators, ctx).buchberger_naive().autoreduction(groebner=True)  # type: ignore[attr-defined,call-arg]
    results = [ring.context.from_dict({tuple(m[i] for i in back): c for m, c in poly.terms()}) for poly in basis]
    reduced = [Element(ring, poly if ring.modulus is None else poly % ring.modulus, ring.unit) for poly in results]
    return [polynomial for polynomial in reduced if polynomial]
