"""Laurent expansions of a solution in a parameter ε, with a closed form for each coefficient.

Start with `expansion`. `lattice` removes the poles from the system, `orders` makes one system of all coefficients,
and `terms` gives their values. Values are expanded by `coefficients` where the ring holds them, and else by `laurent`.
"""
