"""Exact arithmetic. This is the only package that imports FLINT.

Extensions of hypframe need the names exported here and no others. Start with `Element`, the one exact value.
Each sub-package builds on those before it: polynomials, linear, modular, number_fields, difference, varieties.
"""

from hypframe.algebra.linear.matrices import SparseMatrix, SparseRow, constant_relations, nullspace
from hypframe.algebra.number_fields.extensions import adjoin_root
from hypframe.algebra.number_fields.logarithms import exact_logarithm
from hypframe.algebra.polynomials.factoring import factor, roots, valuation
from hypframe.algebra.polynomials.ring import Element, Rational, Ring, Scalar, as_integer

__all__ = [
    "Element",
    "Rational",
    "Ring",
    "Scalar",
    "SparseMatrix",
    "SparseRow",
    "adjoin_root",
    "as_integer",
    "constant_relations",
    "exact_logarithm",
    "factor",
    "nullspace",
    "roots",
    "valuation",
]
