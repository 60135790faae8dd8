"""What users receive. Start with `sequence`; a `solution` is a sequence with its closed form."""
