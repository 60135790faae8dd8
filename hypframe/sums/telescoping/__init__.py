"""From a summand to a recurrence for its sum.

Start with `creative`, which finds a telescoper. `boundary` adds what the bounds leave, and `definite` holds the result.
"""
