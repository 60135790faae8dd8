"""Coefficients that are sequences with constant recurrences, such as the Fibonacci numbers.

Start with `field`, which solves on the residue classes of the index. `factors` brings the answers back as products.
"""

from hypframe.base.storing import stored_in

stored_in(f"{__name__}.field", "RecurrentField")
