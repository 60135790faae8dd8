"""Towers of products and sums over the shift. Each level is solved by calling the engine on the level below.

To read it, start with `field`. docs/how/fields.md has the proof that nothing is lost.
"""
