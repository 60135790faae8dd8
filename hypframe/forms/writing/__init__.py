"""The one way from a form to SymPy. Convention decides between spellings, and length only among equals.

Start with `writer`. It hands conjugates to `conjugates`, and sums of terms to `combinations`. One term is put in
order by `arrangement`, and spelled by `hypergeometric`.
"""
