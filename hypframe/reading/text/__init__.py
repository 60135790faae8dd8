"""From characters to trees, without SymPy.

Start with `parser`, which makes a tree from `tokens`. `expressions` hands it one expression and `statements` each
equation of a text. `tables` splits a matrix into entries, and `files` decodes bytes.
"""
