"""Arithmetic with τ itself: operators, first-order systems, and terms at an index.

Start with `ore`, the ring F[τ] on lists of coefficients. `sequences` gives an element its values, and
`unrolling` steps a recurrence through its singular indices.
"""
