"""Algebraic constants, and numbers that are only enclosed.

Start with `adjoin_root` in `extensions`. `subfields` finds where a prime splits, `powers` decides
multiplicative relations, and `balls` is certified numerics.
"""
