"""Recurrences as people write them, their initial values, and their closed forms."""
