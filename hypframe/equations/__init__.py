"""Recurrences as people write them, read into exact linear equations."""
