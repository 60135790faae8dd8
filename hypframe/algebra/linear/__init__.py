"""Sparse exact linear algebra.

Start with `Echelon` in `matrices`. `pencils` uses it on implicit first-order systems.
"""

from hypframe.algebra.linear.matrices import Echelon

__all__ = ["Echelon"]
