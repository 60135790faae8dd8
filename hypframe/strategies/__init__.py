"""Step BP1: candidates from orbits and offsets alone, for any field."""
