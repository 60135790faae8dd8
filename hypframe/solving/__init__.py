"""Hypergeometric, rational and polynomial solutions, as users ask for them.

Start with `solutions`. `problems` brings any input to the engine's form, and `results` is what comes back.
"""
