"""What every other package needs, and no mathematics.

Start with `errors`, the tree of all errors, and `limits`. `storing` says what a pickle holds.
"""
