"""Rational functions over the constants, and their factors.

Start with `ring`: its `Element` is the one exact value of hypframe. `raw` wraps FLINT's polynomials.
"""
