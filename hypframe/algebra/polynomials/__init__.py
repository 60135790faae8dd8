"""Rational functions over the constants, and their factors.

Start with `ring`: its `Element` is the one exact value of hypframe. It has its arithmetic from
`rational_functions` and the powers of τ from `automorphism`. `raw` wraps FLINT's polynomials.
"""
