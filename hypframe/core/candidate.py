"""What step BP1 hands to the engine."""

from __future__ import annotations

from typing import NamedTuple

from hypframe.core.orbits import Ratio


class Candidate(NamedTuple):
    """A/B. With a `denominator` U, the vector P is rational and U·P is polynomial."""

    ratio: Ratio
    denominator: Ratio | None = None
