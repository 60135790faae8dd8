"""The operator ring, exterior powers, and factoring."""
