"""The q-shift, several bases at once, and bases beside a shift.

Start with `field`, then `expansion`. `mixed` bounds the degree in the shift variable, with the help of `slices`.
"""

from hypframe.fields.multibasic.expansion import MultibasicExpansion
from hypframe.fields.multibasic.field import MultibasicField, QShiftField

__all__ = ["MultibasicExpansion", "MultibasicField", "QShiftField"]
