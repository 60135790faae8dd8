"""Step BP1: candidates from orbits and offsets alone, for any field.

Start with `versions`, the paper's three, and `bounds`, which they share. A `cut` removes candidates:
`power_bounds`, `growth` and `p_curvature` are the built-in ones, and `automatic` chooses among them.
"""
