"""The bases of a multibasic ring, and the chains of places at which it is expanded."""

from __future__ import annotations

from hypframe.algebra import Ring
from hypframe.algebra.number_fields.logarithms import group_of
from hypframe.base.errors import FieldError
from hypframe.core.local.places import Place

Chain = tuple[Place, ...]


class Bases:
    """Read from the ring, not from the field, so that a power of τ needs no new field.

    The scaled variables come first, and the shift variable, if any, last.
    """

    def __init__(self, ring: Ring) -> None:
        scaled = (ring.affine or [])[: ring.shift_variable]
        if len(scaled) + (ring.shift_variable is not None) != len(ring.variables) or any(b for _, b in scaled):
            raise FieldError(
                "this needs y -> q*y in each variable, but for x -> x + 1 in the last one. For a τ that is so in other "
                "coordinates, use a LinearField, or subclass TransportedField"
            )
        self.group = group_of([a for a, _ in scaled], ring)
        self.count = len(self.group.bases)
        self.has_shift = self.count < len(ring.variables)
        self._variables = len(ring.variables)
        self.tops = [self._starting_at(Place(variable)) for variable in range(self._variables)]
        self.bottoms = [self._starting_at(Place(variable, 0)) for variable in range(self.count)]

    @staticmethod
    def of(ring: Ring) -> Bases:
        return ring.memo(Bases, lambda: Bases(ring))

    def _starting_at(self, first: Place) -> Chain:
        return (first, *(Place(variable) for variable in range(self._variables) if variable != first.variable))
