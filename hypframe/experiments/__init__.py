"""Comparing strategies, explaining a run, and running batches."""
