"""What users receive. Start with `expansion`. `writing` makes its formula, and `recognition` guesses constants."""
