"""The terms that a recurrence defines, one by one.

Start with `sequences`, which unrolls them. `preparation` leads there from the arguments of `rsolve`, and `indexing`
shows them at the indices, and in the symbols, of the caller.
"""
