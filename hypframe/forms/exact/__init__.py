"""Closed forms as exact values. Start with `terms`; `nested_sums` adds them up."""
