"""Infinite series, as the limits of the exact forms of their partial sums.

Start with `sums`, and then `series`. `limits` finds the limit of a form, and
`constants` names the numbers that its sums tend to.
"""
