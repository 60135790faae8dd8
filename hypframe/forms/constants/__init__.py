"""Questions about the constants that users give. Start with `zero_test`."""
