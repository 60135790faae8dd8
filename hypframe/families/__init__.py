"""Seeded problems with known answers, in any difference field.

The answers hold by construction, so tests, the conformance kit and benchmarks can all rely on them. Start with
`planted`. This is the public name of `testing/families.py` and `testing/series_families.py`.
"""

from hypframe.testing.families import (
    FAMILIES,
    Case,
    apparent_singularity,
    high_degree,
    lclm,
    many_orbits,
    planted,
    wide_dispersion,
)
from hypframe.testing.series_families import epsilon_system

__all__ = [
    "FAMILIES",
    "Case",
    "apparent_singularity",
    "epsilon_system",
    "high_degree",
    "lclm",
    "many_orbits",
    "planted",
    "wide_dispersion",
]
