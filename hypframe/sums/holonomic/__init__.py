"""Sums of any terms that have recurrences, and sums of such sums.

Start with `definite`. `reader` writes a summand as a combination of `atoms`, on one of the `cones` into which the
region of summation is cut. `reduction` takes the sum of a combination, which is a combination again.
"""
