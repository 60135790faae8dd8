"""The constant terms of nested sums at infinity, in known functions. Start with `words`, which picks the method."""
