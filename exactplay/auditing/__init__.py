"""A whole suite, and its findings."""
