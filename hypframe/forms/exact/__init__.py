"""Closed forms as exact values. Start with `terms`, which `form` adds up.

`products` is the normal form of a term, in the functions of `gammas`. `nested_sums` is that of its `words`.
"""
