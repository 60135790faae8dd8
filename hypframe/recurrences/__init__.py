"""Closed forms of recurrences with right-hand sides and initial values."""
