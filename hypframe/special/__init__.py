"""Irreducible systems of dimension 2 and 3, solved in hypergeometric series whose parameters move with the index.

Start with `recognition`. It reads the `invariants` of a system, finds the `families` of series and the `offsets` of
their parameters that have the same, and asks the engine for a map. `series` derives the recurrences, `neighbours` and
`names` choose the spelling, and `bases` meets the initial values. docs/special-functions.md has the method.
"""
