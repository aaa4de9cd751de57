"""Games, states and phases whose numbers are unknowns."""
