"""A summand as an exact value in two indices, and the range of its sum. Start with `summand`."""
