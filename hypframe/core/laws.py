"""The laws of a field that cost almost nothing to check. `hypframe.testing` samples the others."""

from __future__ import annotations

from hypframe.algebra import Element, Ring
from hypframe.algebra.number_fields.logarithms import group_of
from hypframe.base.errors import FieldError
from hypframe.core.coordinates import ChangesVariable, SolvesOnClasses
from hypframe.core.difference_ring import DifferenceRing
from hypframe.core.linear_maps import eigencoordinates, is_linear_map, require_independent
from hypframe.core.orbits import prime_image

_MOST_MIXED = 3  # variables of a linear map; with more, the field of its eigenvalues is too costly here


def _broken(message: str, law: str) -> FieldError:
    """`law` is the name that the conformance kit gives it."""
    error = FieldError(message)
    vars(error)["law"] = law
    return error


def require_lawful(field: DifferenceRing, ring: Ring) -> None:
    _require_automorphism(field, ring)
    if isinstance(field, SolvesOnClasses):
        return
    if ring.affine is not None:
        _require_no_new_constant(ring)
    scaled = [v + b / (a - 1) for v, (a, b) in zip(ring.generators, ring.affine or (), strict=False) if a != 1]
    if ring.affine is None and not isinstance(field, ChangesVariable):  # that one has checked its own coordinates
        scaled = _eigenvectors_of_lawful_map(ring)
    for fixed in scaled:
        if field.factor(fixed) and not field.is_periodic(fixed):
            raise _broken(f"τ({fixed}) = {fixed.shift()}, but periodic_primes lacks it", "periodic primes")
    for v in ring.generators:
        if field.factor(prime := 7 * v + 11):  # or it is a unit
            _require_distances(field, prime)


def _require_automorphism(field: DifferenceRing, ring: Ring) -> None:
    if ring.affine is not None:
        return
    try:
        inverses = ring.images(-1)
    except FieldError as error:
        raise _broken(f"{error}; a map such as x -> x^2 has no inverse", "automorphism") from None
    for v, image, inverse in zip(ring.generators, ring.images(1), inverses, strict=True):
        for name, value in (("τ", image), ("τ⁻¹", inverse)):
            if field.factor(value.denominator):
                cause = f"{name}({v}) = {value} is no polynomial, so primes do not stay prime"
                raise _broken(f"{cause}; see TowerField and MobiusField", "automorphism")
        if not image.shift(-1) == v == inverse.shift():
            raise _broken(f"τ⁻¹ does not undo τ at {v}", "automorphism")


def _require_no_new_constant(ring: Ring) -> None:
    """No power of τ may fix more than the constants."""
    assert ring.affine is not None
    moved = [str(v) for v, (a, b) in zip(ring.generators, ring.affine, strict=True) if a == 1 and b]
    if len(moved) > 1:
        raise _broken(f"τ translates both {moved[0]} and {moved[1]}, so it fixes a combination of them", "constants")
    for v, (a, b) in zip(ring.generators, ring.affine, strict=True):
        if (a != 1 or not b) and (order := group_of([a], ring).relation()):
            law = "constants" if a == 1 else "periodic primes"
            raise _broken(f"τ^{abs(order[0])} fixes {v}, which is no constant", law)
    bases = [ring(a) for a, _ in ring.affine if a != 1]
    if group_of(bases, ring).relation():
        raise _broken(f"the bases {bases} are multiplicatively dependent, so τ fixes a monomial", "constants")


def _eigenvectors_of_lawful_map(ring: Ring) -> list[Element]:
    """For a linear τ: those that need no extension of the constants."""
    if len(ring.variables) > _MOST_MIXED or not is_linear_map(ring):
        return []
    try:
        require_independent(coordinates := eigencoordinates(ring))
    except FieldError as error:
        raise _broken(str(error), "constants") from None
    return [z for z in coordinates if z.ring == ring and (z.shift() / z).is_constant()]


def _require_distances(field: DifferenceRing, prime: Element) -> None:
    for steps in () if field.is_periodic(prime) else (1, -2):
        if (found := field.distance(prime, image := prime_image(prime, steps))) != steps:
            raise _broken(f"the distance from {prime} to {image} is {steps}, not {found}", "distance")
