"""Polynomial equations in several unknowns, as the Plücker relations need them solved.

Start with `components` in `decomposition`, which branches on the members of a `groebner` basis.
"""

from hypframe.algebra.varieties.decomposition import Component

__all__ = ["Component"]
