"""Right factors, left factors and factorisations.

Start with `factoring`, what users call, and then `beke`, the search. It solves an `exterior` power, and
picks the factors among the solutions by the `pluecker` relations. `contents` brings a product to its standard form.
"""
