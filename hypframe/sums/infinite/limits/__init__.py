"""The limit of an exact form. Start with `limit`, which has `terms` expand the form in the scales of `expansions`."""
