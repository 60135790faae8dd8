"""From a recurrence and its first terms to a closed form, or to the proof that there is none.

Start with `stages`. `liouvillian` finds the form by `reduction` of order, and `lifting` puts the levels together.
"""
