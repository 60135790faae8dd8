"""Local analysis at a place, for any τ that is v -> a·v + b in each variable.

Start with `leading_terms` in `leading`. It uses `newton` for an operator, and `simple_forms` for a system.
`axes` leaves one variable free, for the methods that work in one variable.
"""
