"""The expansion of one sequence. Start with `analysis`.

`basis` ranks the formal solutions, `certified` encloses their constants, and `exact` takes those from a closed form.
"""
