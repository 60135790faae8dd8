"""The one exact closed form behind `rsolve`, `summation`, `prove_equal` and `Solution.as_expr`.

Start with `exact`, which has the term and the form. `regions` say where a form holds, `constants` decides whether
a value is zero, and `writing` is the one way from a form to SymPy.
"""
