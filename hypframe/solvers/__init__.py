"""Polynomial and rational solutions, for any field."""
