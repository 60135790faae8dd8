"""The four parts of the algorithm and the values that they exchange, under one name.

Subclass a protocol to inherit its optional methods. Each is defined in `core`; start with `DifferenceField`.
"""

from hypframe.core.candidate import Candidate
from hypframe.core.expansion import Constraint, Exponent, Fit, LocalExpansion
from hypframe.core.field import DifferenceField
from hypframe.core.solver import PolySolver
from hypframe.core.strategy import CandidateStrategy

__all__ = [
    "Candidate",
    "CandidateStrategy",
    "Constraint",
    "DifferenceField",
    "Exponent",
    "Fit",
    "LocalExpansion",
    "PolySolver",
]
