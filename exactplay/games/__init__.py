"""Games, the named families and exact equilibria."""
