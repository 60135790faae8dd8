"""Recurrences whose right-hand sides have none of their own, such as sqrt(n) and log(n). Start with `sequences`.

`splitting` takes such a side apart into `sides`, each of which has one formal particular solution.
"""
