"""The two sides of `prove_equal`.

Start with `sides`, which finds the recurrence of each. `reading` takes them in, `cases` splits them by parameters,
and `maps` relates two that differ.
"""
