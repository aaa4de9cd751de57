"""A claim on one run, or under every tiebreak."""
