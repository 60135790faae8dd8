"""The lowest level as a ring of its own, in which the fast parts of the shift or the q-shift work."""

from __future__ import annotations

from hypframe.algebra import Element, Ring
from hypframe.algebra.number_fields.extensions import extended_like, last_step


class Ground:
    """Moves values between the ring of a tower and `ring`, with the same constants and the first variable alone."""

    def __init__(self, tower: Ring) -> None:
        self._tower = tower
        if tower.adjunction is None:
            still = Ring(tower.variables[:1], tower.parameters, tower.symbols)
        else:
            below = Ground.of(tower.adjunction.parent)
            still = extended_like(tower, below.ring, below.down)
        self.ring: Ring = still.with_shift([_moved(tower.images(1)[0], still)])
        self._extensions: list[tuple[Ring, Ring]] = [(self.ring, tower)]

    @staticmethod
    def of(tower: Ring) -> Ground:
        return tower.memo(Ground, lambda: Ground(tower))

    def down(self, value: Element) -> Element:
        return _moved(self._tower(value), self.ring)

    def up(self, value: Element) -> Element:
        """The value may lie in an extension of `ring`."""
        return _moved(value, self._above(value.ring))

    def _above(self, ring: Ring) -> Ring:
        for lower, upper in self._extensions:
            if lower == ring:
                return upper
        self._extensions.append((ring, extended_like(ring, self._above(last_step(ring).parent), self.up)))
        return self._extensions[-1][1]


def _moved(value: Element, ring: Ring) -> Element:
    """For a value in the first variable alone."""
    absent = [ring.zero] * (len(value.ring.variables) - 1)
    return ring.evaluate(value, [*ring.leading_generators, ring.generators[0], *absent, *ring.parameter_elements])
