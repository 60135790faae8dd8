"""The built-in difference fields, and the local analysis that a field of your own can reuse."""

from hypframe.fields.leading import leading_terms
from hypframe.fields.multibasic import MultibasicField, QShiftField
from hypframe.fields.multibasic_expansion import MultibasicExpansion
from hypframe.fields.places import LeadingTerms, Place, leading_term
from hypframe.fields.shift import ShiftExpansion, ShiftField

__all__ = [
    "LeadingTerms",
    "MultibasicExpansion",
    "MultibasicField",
    "Place",
    "QShiftField",
    "ShiftExpansion",
    "ShiftField",
    "leading_term",
    "leading_terms",
]
