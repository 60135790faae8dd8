"""The built-in difference fields, and the local analysis that a field of your own can reuse.

Start with `shift`, the paper's own case. Each field is a sub-package with its expansion; `core.local` serves all.
"""

from hypframe.core.local.leading import leading_terms
from hypframe.core.local.places import LeadingTerms, Place, leading_term
from hypframe.fields.multibasic.expansion import MultibasicExpansion
from hypframe.fields.multibasic.field import MultibasicField, QShiftField
from hypframe.fields.shift.expansion import ShiftExpansion, indicial_polynomial
from hypframe.fields.shift.field import ShiftField
from hypframe.fields.transported import LinearField, MobiusField, TransportedField

__all__ = [
    "LeadingTerms",
    "LinearField",
    "MobiusField",
    "MultibasicExpansion",
    "MultibasicField",
    "Place",
    "QShiftField",
    "ShiftExpansion",
    "ShiftField",
    "TransportedField",
    "indicial_polynomial",
    "leading_term",
    "leading_terms",
]
