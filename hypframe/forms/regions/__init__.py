"""Sets of integer points, on which a form holds or a function has poles. Start with `region`."""
