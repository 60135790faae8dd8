"""The laws of a field that cost almost nothing to check. `hypframe.testing` samples the others."""

from __future__ import annotations

from hypframe.algebra import Element, Ring
from hypframe.algebra.number_fields.logarithms import group_of
from hypframe.base.errors import FieldError
from hypframe.core.difference_ring import DifferenceRing


class BrokenLawError(FieldError):
    """`law` is the name that the conformance kit gives it."""

    def __init__(self, message: str, law: str = "") -> None:
        super().__init__(message)
        self.law = law


def require_lawful(field: DifferenceRing, ring: Ring) -> None:
    _require_automorphism(ring)
    if ring.affine is not None:
        _require_no_new_constant(ring)
    for v, (a, b) in zip(ring.generators, ring.affine or (), strict=False):
        if a != 1 and not field.is_periodic(fixed := v + b / (a - 1)):
            raise BrokenLawError(f"τ({fixed}) = {fixed.shift()}, but periodic_primes lacks it", "periodic primes")
    for v in ring.generators:
        _require_distances(field, 7 * v + 11)


def _require_automorphism(ring: Ring) -> None:
    if ring.affine is not None:
        return
    if -1 not in ring.given_shifts:
        cause = "τ is not v -> a*v + b, so it needs an inverse_substitution; a map such as x -> x^2 has none"
        raise BrokenLawError(cause, "automorphism")
    for v, image in zip(ring.generators, ring.images(-1), strict=True):
        if not image.is_polynomial():
            cause = (
                f"τ⁻¹({v}) = {image} is no polynomial, so τ does not keep primes prime; for products use a TowerField"
            )
            raise BrokenLawError(cause, "automorphism")
        if not v.shift().shift(-1) == v == image.shift():
            raise BrokenLawError(f"τ⁻¹ does not undo τ at {v}", "automorphism")


def _require_no_new_constant(ring: Ring) -> None:
    """No power of τ may fix more than the constants."""
    assert ring.affine is not None
    moved = [str(v) for v, (a, b) in zip(ring.generators, ring.affine, strict=True) if a == 1 and b]
    if len(moved) > 1:
        raise BrokenLawError(
            f"τ translates both {moved[0]} and {moved[1]}, so it fixes a combination of them", "constants"
        )
    for v, (a, b) in zip(ring.generators, ring.affine, strict=True):
        if (a != 1 or not b) and (order := group_of([a], ring).relation()):
            law = "constants" if a == 1 else "periodic primes"
            raise BrokenLawError(f"τ^{abs(order[0])} fixes {v}, which is no constant", law)
    bases = [ring(a) for a, _ in ring.affine if a != 1]
    if not any(base.is_algebraic() for base in bases) and group_of(bases, ring).relation():
        raise BrokenLawError(f"the bases {bases} are multiplicatively dependent, so τ fixes a monomial", "constants")


def _require_distances(field: DifferenceRing, prime: Element) -> None:
    for steps in () if field.is_periodic(prime) else (1, -2):
        if (found := field.distance(prime, image := prime.shift(steps))) != steps:
            raise BrokenLawError(f"the distance from {prime} to {image} is {steps}, not {found}", "distance")
