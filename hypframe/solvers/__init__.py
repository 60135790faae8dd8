"""Step BP3, and the runs of the engine that are built on it, for any field.

Start with `ansatz`, the plain polynomial solver; `modular` is the default. `rational` adds denominators,
`closure` repeats the engine over extensions of the constants, and `parts` assembles an engine from arguments.
"""
