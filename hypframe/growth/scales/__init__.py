"""Arithmetic on asymptotic expansions. Start with `expansions`, whose terms are multiples of a `scale`.

`functions` expands an expression.
"""
