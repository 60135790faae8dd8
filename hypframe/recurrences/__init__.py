"""Closed forms of recurrences with right-hand sides and initial values.

Start with `rsolve`. `rewriting` brings a problem into a difference field, `unrolling` computes its first terms, and
`closing` finds its closed form. `results` has what users receive. `minimal` finds the least recurrence.
`series` expands a solution in a parameter.
"""

from hypframe.base.storing import stored_in

stored_in(f"{__name__}.results.solution", "RecurrenceSolution")
stored_in(f"{__name__}.results.sequence", "RecurrenceSequence")
stored_in(f"{__name__}.series.solution", "SeriesSolution")
