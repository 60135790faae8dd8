"""The values of a parameter at which a problem has more hypergeometric solutions than at a generic value.

Start with `search`. `candidates` states the theorem, and docs/how/special-values.md proves it.
"""
