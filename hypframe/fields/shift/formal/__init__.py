"""Formal solutions at infinity: an exponential part, times x^d, times a series in u = x^(-1/r) and log x.

Start with `basis`. It takes the exponential parts from `operators` or `systems`, and the series from `frobenius`.
`puiseux` has the series in u, and `exponential` divides an equation by an exponential part.
"""
