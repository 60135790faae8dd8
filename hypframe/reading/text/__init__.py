"""From characters to trees, without SymPy.

Start with `parser`, which reads one expression from `tokens`. `statements` splits a text into equations,
`tables` a matrix into entries, and `files` decodes bytes.
"""
