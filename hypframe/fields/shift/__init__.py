"""The shift x -> x + 1.

Start with `field`, then `expansion`, which is step BP2 as the paper has it. `formal_factors` serves factoring,
and `formal` finds the formal solutions.
"""

from hypframe.fields.shift.expansion import ShiftExpansion
from hypframe.fields.shift.field import ShiftField

__all__ = ["ShiftExpansion", "ShiftField"]
