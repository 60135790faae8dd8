"""Exact arithmetic. This is the only package that imports FLINT.

Extensions of hypframe need the names exported here and no others.
"""

from hypframe.algebra.element import Element, Rational, Scalar, as_integer
from hypframe.algebra.extensions import adjoin_root
from hypframe.algebra.factoring import factor, roots, valuation
from hypframe.algebra.ring import Ring

__all__ = ["Element", "Rational", "Ring", "Scalar", "adjoin_root", "as_integer", "factor", "roots", "valuation"]
