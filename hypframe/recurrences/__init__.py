"""Closed forms of recurrences with right-hand sides and initial values.

Start with `rsolve`. `sequence` unrolls the first terms, `liouvillian` finds the form by `reduction` of order,
and `answers` presents it. `minimal` finds the least recurrence of a sequence.
"""

from hypframe.base.storing import stored_in

stored_in(f"{__name__}.answers", "RecurrenceSolution")
stored_in(f"{__name__}.terms", "RecurrenceSequence")
