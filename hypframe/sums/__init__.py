"""Definite sums by creative telescoping, and the equality of sequences.

Start with `summation`. `summands` makes the input exact, `telescoping` finds a recurrence for the sum, and `closing`
solves that. `holonomic` finds the recurrence for summands that are not hypergeometric, `infinite` takes infinite
series, and `comparing` serves `prove_equal`.
"""

from hypframe.base.storing import stored_in

stored_in(f"{__name__}.telescoper", "Telescoper")
stored_in(f"{__name__}.equality", "Equality")
stored_in(f"{__name__}.infinite.digits", "InfiniteSum")
